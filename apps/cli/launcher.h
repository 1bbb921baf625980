#pragma once

#include <optional>

#include "karst/bake.h"

// Ranks never talk to each other, so the launcher's environment is all that is needed of MPI.

namespace karst::cli {

/// The share of this process, if mpirun, mpiexec or srun started it. Throws `Error` on nonsense.
[[nodiscard]] std::optional<Shard> launcher_rank();

/// The processors that this process may use, less those of the other ranks on its machine.
[[nodiscard]] int fair_thread_count();

}  // namespace karst::cli
