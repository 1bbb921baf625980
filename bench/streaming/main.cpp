// Times a cold start and a flight of the default Terrain on two threads.
//
//     karst_streaming_bench WORLD [SECONDS_OF_FLIGHT] [SPEED_UP]
//
// Frames come 60 times a simulated second, and SPEED_UP times faster than that on the clock.

#include <fmt/core.h>
#include <sys/resource.h>

#include <algorithm>
#include <chrono>
#include <cstdio>
#include <exception>
#include <map>
#include <string>
#include <thread>

#include "karst/terrain.h"
#include "karst/world_file.h"

namespace karst {
namespace {

using Clock = std::chrono::steady_clock;

constexpr double kFrame = 1.0 / 60;
constexpr double kVoxelsPerSecond = 200;

double milliseconds_since(Clock::time_point start) {
    return std::chrono::duration<double, std::milli>(Clock::now() - start).count();
}

double peak_megabytes() {
    rusage usage{};
    getrusage(RUSAGE_SELF, &usage);
    return static_cast<double>(usage.ru_maxrss) / 1024;
}

void cold_start(const World& world, Executor& executor) {
    double best = 1e300;
    TerrainStatistics statistics;
    for (int run = 0; run < 7; ++run) {
        const Field field(world);
        const Clock::time_point start = Clock::now();
        Terrain terrain(field, {}, &executor);
        terrain.add_viewer({});
        for (terrain.update(0); !terrain.is_idle();
             terrain.update(0, {.additions = 10'000, .removals = 10'000})) {
            std::this_thread::sleep_for(std::chrono::microseconds(200));
        }
        best = std::min(best, milliseconds_since(start));
        statistics = terrain.statistics();
    }
    fmt::print(
        "cold start: {:.1f} ms, best of 7; {} blocks with a surface among {}, {} triangles, {:.1f} "
        "MB\n",
        best, statistics.meshes, statistics.blocks, statistics.triangles,
        static_cast<double>(statistics.mesh_bytes) / 1e6);
}

void fly(const World& world, Executor& executor, double seconds, double speed_up) {
    Terrain terrain(Field(world), {}, &executor);
    const ViewerId viewer = terrain.add_viewer({});
    std::map<MeshId, std::shared_ptr<const Mesh>> kept;
    const auto keep = [&](const TerrainChanges& changes) {
        for (const TerrainMesh& added : changes.added) kept.emplace(added.id, added.mesh);
        for (const MeshId id : changes.removed) kept.erase(id);
    };
    for (; !terrain.is_idle(); std::this_thread::yield()) keep(terrain.update(kFrame));

    const int frames = std::max(10, static_cast<int>(seconds / kFrame));
    std::vector<double> times;
    int late_frames = 0;
    const Clock::time_point take_off = Clock::now();
    for (int frame = 1; frame <= frames; ++frame) {
        std::this_thread::sleep_until(take_off +
                                      std::chrono::duration<double>(frame * kFrame / speed_up));
        const Vec3 position =
            Vec3{0.8, 0, 0.6} * (frame * kFrame * kVoxelsPerSecond * world.voxel_size);
        const Clock::time_point start = Clock::now();
        terrain.move_viewer(viewer, position);
        const TerrainChanges& changes = terrain.update(kFrame);
        times.push_back(milliseconds_since(start));
        keep(changes);
        const Vec3 block = Vec3{16, 16, 16} * world.voxel_size;
        late_frames += terrain.is_ready({position - block, position + block}) ? 0 : 1;
        if (frame == frames / 10)
            fmt::print("peak memory after a tenth of the flight: {:.1f} MB\n", peak_megabytes());
    }
    std::ranges::sort(times);
    fmt::print("peak memory after all of it: {:.1f} MB\n", peak_megabytes());
    fmt::print("update: median {:.3f} ms, 99th percentile {:.3f} ms, worst {:.3f} ms\n",
               times[times.size() / 2], times[times.size() * 99 / 100], times.back());
    fmt::print("frames with ground not ready within 16 voxels: {} of {}\n", late_frames, frames);
}

}  // namespace
}  // namespace karst

int main(int argc, char** argv) try {
    if (argc < 2 || argc > 4) {
        std::fputs("usage: karst_streaming_bench WORLD [SECONDS_OF_FLIGHT] [SPEED_UP]\n", stderr);
        return 2;
    }
    const karst::World world = karst::load_world(argv[1]).world;
    const auto executor = karst::make_thread_pool(2);
    karst::cold_start(world, *executor);
    karst::fly(world, *executor, argc > 2 ? std::stod(argv[2]) : 60,
               argc > 3 ? std::stod(argv[3]) : 1);
} catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}
