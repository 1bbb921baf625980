// Times the default BrickClipmap: loading, standing still, flying one brick a frame, and digging.
//
//     karst_bricks_bench WORLD [FRAMES]
//
// Bricks are filled on the CPU and reported, as a host would, but that is timed apart. Times are
// the processor time of the one thread that does it all.

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <ctime>
#include <exception>
#include <numeric>
#include <string>

#include "karst/bricks.h"
#include "karst/queries.h"
#include "karst/sculptor.h"
#include "karst/world_file.h"

namespace karst {
namespace {

template <class Work>
double milliseconds_of(Work&& work) {
    const std::clock_t start = std::clock();
    work();
    return 1000.0 * static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
}

class Frames {
public:
    explicit Frames(BrickClipmap& clipmap) : clipmap_(clipmap) {}

    void run(const Field& field, const Vec3& camera) {
        std::span<const BrickRequest> fills;
        double time = milliseconds_of([&] {
            clipmap_.set_field(field);
            fills = clipmap_.update(camera).fills;
        });
        bricks_.resize(fills.size());
        filling_ += milliseconds_of([&] { fill_bricks(field, fills, bricks_); });
        ranges_.clear();
        for (const Brick& brick : bricks_) ranges_.push_back(brick.range);
        time += milliseconds_of([&] {
            for (std::size_t i = 0; i < fills.size(); ++i) clipmap_.report(fills[i], ranges_[i]);
        });
        times_.push_back(time);
        filled_ += fills.size();
    }

    void print(const char* name) {
        std::ranges::sort(times_);
        const auto frames = static_cast<double>(times_.size());
        fmt::print(
            "{}: {} frames; bookkeeping {:.3f} ms mean, {:.3f} at the 99th percentile, {:.3f} "
            "worst; {:.0f} bricks a frame, filled in {:.1f} us each\n",
            name, times_.size(), std::accumulate(times_.begin(), times_.end(), 0.0) / frames,
            times_[times_.size() * 99 / 100], times_.back(), static_cast<double>(filled_) / frames,
            1000 * filling_ / static_cast<double>(std::max<std::size_t>(filled_, 1)));
        times_.clear();
        filling_ = 0;
        filled_ = 0;
    }

private:
    BrickClipmap& clipmap_;
    std::vector<Brick> bricks_;
    std::vector<Range> ranges_;
    std::vector<double> times_;
    double filling_ = 0;
    std::size_t filled_ = 0;
};

void print_levels(const BrickClipmap& clipmap) {
    const BrickStatistics statistics = clipmap.statistics();
    fmt::print("{} bricks{}; by level, bricks/reach:", statistics.bricks,
               statistics.is_full ? " (full)" : "");
    for (const BrickLevel& level : clipmap.levels())
        fmt::print(" {}/{:.0f}", level.bricks, level.reach);
    fmt::print("\n");
}

void run_benchmark(const World& world, int frame_count) {
    Sculptor sculptor((Field(world)));
    const Field field = sculptor.field();
    const auto ground_at = [&](double x) {
        return Vec3{x, ground_height(field, {x, 1000, 0}).value_or(0), 0};
    };
    BrickClipmap clipmap(field);
    Frames frames(clipmap);
    Vec3 camera = ground_at(0) + Vec3{0, 2, 0};
    while (!clipmap.is_idle()) frames.run(field, camera);
    frames.print("loading");
    print_levels(clipmap);

    constexpr int kStillFrames = 1'000'000;
    const double still = milliseconds_of([&] {
        for (int frame = 0; frame < kStillFrames; ++frame) clipmap.update(camera);
    });
    fmt::print("still: {:.0f} ns a frame\n", still * 1e6 / kStillFrames);

    const double brick = kBrickCells * clipmap.options().voxel_size;
    for (int frame = 0; frame < frame_count; ++frame) {
        const Vec3 way = ground_at(camera.x + 4 * brick) + Vec3{0, 2, 0} - camera;
        camera = camera + way * (brick / std::hypot(way.x, way.y));
        frames.run(field, camera);
    }
    frames.print("flying");

    for (int frame = 0; frame < 40; ++frame) {
        sculptor.dig_sphere(ground_at(camera.x + frame * 0.5), 2);
        frames.run(sculptor.field(), camera);
    }
    frames.print("digging");
}

}  // namespace
}  // namespace karst

int main(int argc, char** argv) try {
    if (argc < 2) {
        std::fputs("usage: karst_bricks_bench WORLD [FRAMES]\n", stderr);
        return 2;
    }
    karst::run_benchmark(karst::load_world(argv[1]).world,
                         argc > 2 ? std::max(1, std::stoi(argv[2])) : 1024);
    return 0;
} catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}
