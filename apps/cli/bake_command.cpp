#include <fmt/core.h>

#include <chrono>

#include "base/paths.h"
#include "commands.h"
#include "console.h"
#include "launcher.h"
#include "numbers.h"
#include "opened_world.h"
#include "precision_advice.h"
#include "region.h"

namespace karst::cli {
namespace {

/// A bar on a terminal. For a job's log, a line at each tenth and at least every minute.
class BakeProgress {
public:
    explicit BakeProgress(const std::string& label) : label_(label), bar_(label) {}

    void show(double fraction) {
        if (bar_.is_enabled()) return bar_.show(fraction);
        const int percent = static_cast<int>(fraction * 100);
        if (percent / 10 == percent_ / 10 && Clock::now() - printed_ < std::chrono::minutes(1))
            return;
        percent_ = percent;
        printed_ = Clock::now();
        print_note(fmt::format("{}: {}%", label_, percent));
    }

private:
    using Clock = std::chrono::steady_clock;

    std::string label_;
    ProgressBar bar_;
    int percent_ = 0;
    Clock::time_point printed_ = Clock::now();
};

std::string shard_text(const Shard& shard) {
    return fmt::format("{}/{}", shard.index, shard.count);
}

void print_report(const BakeReport& report, const Shard& shard,
                  const std::filesystem::path& folder) {
    print_note(fmt::format("{} {} and kept {}: {}, {:.1f} MB",
                           shard.count > 1 ? "Shard " + shard_text(shard) + " baked" : "Baked",
                           count_text(report.tiles_written, "tile"), grouped(report.tiles_kept),
                           count_text(report.triangles, "triangle"),
                           static_cast<double>(report.bytes) / 1e6));
    const std::string tileset = utf8_of(folder / "tileset.json");
    print_note(report.shards_left > 0 ? fmt::format("{} waits for {}", tileset,
                                                    count_text(report.shards_left, "more shard"))
                                      : fmt::format("{} is complete, with {}", tileset,
                                                    count_text(report.lod_count, "level")));
}

}  // namespace

void run(const BakeCommand& command, const WorldArguments& world) {
    BakeOptions options = command.options;
    const std::optional<Shard> rank = command.shard ? std::nullopt : launcher_rank();
    options.shard = command.shard.value_or(rank.value_or(Shard{}));
    const bool speaks = !rank || rank->index == 0;  // Ranks share one output.

    const OpenedWorld opened = open_world(world);
    const Region region =
        naming_file(world, [&] { return choose_region(opened, command.box, options.mesh); });
    if (speaks && !command.box)
        print_note(fmt::format("Using --box {} ({})", box_text(region.box), region.reason));
    if (const auto advice = precision_advice(opened.unedited, region.box, options.mesh.lod);
        advice && speaks)
        print_warning(*advice);

    WorldArguments threading = world;
    if (threading.threads == 0) threading.threads = fair_thread_count();
    const std::unique_ptr<Executor> executor = make_executor(threading);
    BakeReport report;
    try {
        BakeProgress progress(options.shard.count > 1 ? "Baking shard " + shard_text(options.shard)
                                                      : "Baking");
        JobOptions job{.executor = executor.get()};
        if (speaks) job.progress = [&](double fraction) { progress.show(fraction); };
        report = bake(opened.field(), region.box, command.output, options, job);
    } catch (const BakeConflict& conflict) {
        throw Error(conflict.what() + std::string("\nTo remove that bake and start afresh, add "
                                                  "--replace. To keep it, choose another folder."));
    }
    if (options.shard.count == 1 && report.triangles == 0)
        print_warning("no triangles: " + explain_empty(opened, region.box, options.mesh));
    print_report(report, options.shard, command.output);
}

}  // namespace karst::cli
