#include "launcher.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <limits>
#include <string_view>
#include <thread>

#ifdef __linux__
#include <sched.h>
#endif

#include "numbers.h"

namespace karst::cli {
namespace {

/// The names of a launcher's variables.
struct Launcher {
    const char* rank;
    const char* size;
    const char* ranks_here;
    const char* terminal = nullptr;  ///< Set for a shell, whose commands run alone.
};

// mpirun comes first, since it may start its daemons with srun. A batch script has SLURM_PROCID and
// SLURM_NTASKS too, but only what srun starts has a step.
constexpr std::array<Launcher, 3> kLaunchers{{
    {"OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE", "OMPI_COMM_WORLD_LOCAL_SIZE"},
    {"PMI_RANK", "PMI_SIZE", "MPI_LOCALNRANKS", "SLURM_PTY_PORT"},
    {"SLURM_PROCID", "SLURM_STEP_NUM_TASKS", "SLURM_STEP_TASKS_PER_NODE", "SLURM_PTY_PORT"},
}};

bool is_set(const char* name) { return name != nullptr && std::getenv(name) != nullptr; }

/// Of a list such as Slurm's `4(x2),3`, the first.
std::optional<int> number_in(const char* name, int low,
                             int high = std::numeric_limits<int>::max()) {
    const char* const value = std::getenv(name);
    if (value == nullptr) return std::nullopt;
    const std::string_view text = value;
    try {
        return parse_integer(text.substr(0, text.find_first_of("(,")), low, high);
    } catch (const Error& error) {
        throw Error(fmt::format("the environment's {}: {}", name, error.what()));
    }
}

const Launcher* active_launcher() {
    for (const Launcher& launcher : kLaunchers) {
        if (is_set(launcher.rank) && is_set(launcher.size) && !is_set(launcher.terminal))
            return &launcher;
    }
    return nullptr;
}

int allowed_processors(int installed) {
#ifdef __linux__
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) return CPU_COUNT(&allowed);
#endif
    return installed;
}

int ranks_on_this_machine() {
    if (active_launcher() == nullptr) return 1;
    for (const Launcher& launcher : kLaunchers) {
        if (const std::optional<int> ranks = number_in(launcher.ranks_here, 1)) return *ranks;
    }
    return launcher_rank().value_or(Shard{}).count;
}

}  // namespace

std::optional<Shard> launcher_rank() {
    const Launcher* const launcher = active_launcher();
    if (launcher == nullptr) return std::nullopt;
    const int size = number_in(launcher->size, 1).value_or(1);
    return Shard{number_in(launcher->rank, 0, size - 1).value_or(0), size};
}

int fair_thread_count() {
    const int installed = std::max(1, static_cast<int>(std::thread::hardware_concurrency()));
    const int share =
        number_in("SLURM_CPUS_ON_NODE", 1).value_or(installed) / ranks_on_this_machine();
    return std::clamp(share, 1, std::min(allowed_processors(installed), 1024));
}

}  // namespace karst::cli
