// Times edits, reopening and rays on one thread.
//
//     karst_editing_bench WORLD SCRATCH_SAVE [EARLIER_EDITS]
//
// An edit is timed from the sculptor's call until a default Terrain of 8 LODs has handed out all of
// the new meshes. SCRATCH_SAVE must not exist; it is removed again.

#include <fmt/core.h>
#include <sys/resource.h>

#include <algorithm>
#include <cstdio>
#include <random>

#include "karst/error.h"
#include "karst/queries.h"
#include "karst/save_file.h"
#include "karst/sculptor.h"
#include "karst/terrain.h"
#include "karst/world_file.h"
#include "stopwatch.h"

namespace karst {
namespace {

constexpr double kRadius = 8;
constexpr double kWorldWidth = 8192;

/// Spheres on the generator's surface: unions and subtractions, hard and smooth, in turn.
class Digger {
public:
    explicit Digger(Field world) : world_(std::move(world)) {}

    Vec3 spot(double width) {
        std::uniform_real_distribution<double> across(-width / 2, width / 2);
        Vec3 point{across(random_), 200, across(random_)};
        point.y = ground_height(world_, point).value_or(0);
        return point;
    }

    Shape shape(double width) {
        ++count_;
        return {shapes::Sphere{kRadius},
                spot(width),
                {},
                1,
                count_ % 2 == 0 ? Operation::Union : Operation::Subtraction,
                count_ % 4 < 2 ? 0.0 : 2.0};
    }

private:
    Field world_;
    std::mt19937_64 random_{1};
    int count_ = 0;
};

void settle(Terrain& terrain) {
    while (!terrain.is_idle()) terrain.update(0, {10'000, 10'000, 10});
}

void time_edits(const char* label, Sculptor& sculptor, Digger& digger, double width) {
    Terrain terrain(sculptor.field());
    terrain.add_viewer({digger.spot(0)});
    const double start = milliseconds([&] { settle(terrain); });
    fmt::print("{}: view built in {:.0f} ms", label, start);
    for (const bool is_brush : {false, true}) {
        std::vector<double> times(301);
        for (std::size_t i = 0; i < times.size(); ++i) {
            const Shape shape = digger.shape(width);
            const Edit edit =
                is_brush ? Edit{brushes::Grow{shape.position, kRadius, i % 2 == 0 ? 2.0 : -2.0}}
                         : Edit{shape};
            times[i] = milliseconds([&] {
                sculptor.apply(edit);
                terrain.set_field(sculptor.field());
                settle(terrain);
            });
            // Or the edits would pile up here.
            if (width > 2 * kRadius) sculptor.undo();
            terrain.set_field(sculptor.field());
            settle(terrain);
        }
        std::ranges::sort(times);
        fmt::print("; {} median {:.3f} ms, 99% {:.3f}", is_brush ? "brush" : "shape", times[150],
                   times[297]);
    }
    fmt::print("\n");
}

void time_rays(const char* label, const Field& field, double width, int count) {
    std::mt19937_64 random(2);
    std::uniform_real_distribution<double> across(-width / 2, width / 2);
    int hits = 0;
    const double time = milliseconds([&] {
        for (int i = 0; i < count; ++i)
            hits += raycast(field, {{across(random), 200, across(random)}, {0, -1, 0}}) ? 1 : 0;
    });
    fmt::print("{}: {:.0f} ground rays a second, {} of {} hit\n", label, count / time * 1000, hits,
               count);
}

void time_saves(const Field& world, const std::filesystem::path& file, int edits) {
    Digger digger(world);
    std::vector<Shape> shapes(edits);
    for (Shape& shape : shapes) shape = digger.shape(kWorldWidth);
    const double writing = milliseconds([&] {
        Sculptor sculptor(world, open_save_file(file, SaveAccess::ReadWrite));
        for (const Shape& shape : shapes) sculptor.add(shape);
        sculptor.flush();
    });
    shapes = {};
    std::unique_ptr<Sculptor> sculptor;
    const double opening = milliseconds([&] {
        sculptor = std::make_unique<Sculptor>(world, open_save_file(file),
                                              SaveOptions{.saves_in_background = false});
    });
    rusage usage{};
    getrusage(RUSAGE_SELF, &usage);
    fmt::print(
        "{} edits: made and saved in {:.0f} ms, reopened in {:.0f} ms; file {:.1f} MB, peak memory "
        "{} MB\n",
        edits, writing, opening, static_cast<double>(std::filesystem::file_size(file)) / 1e6,
        usage.ru_maxrss / 1024);
    time_rays("spread", sculptor->field(), kWorldWidth, 50'000);
    time_edits("spread", *sculptor, digger, 80);
    sculptor.reset();
    std::filesystem::remove(file);
}

void run(const Field& world, const std::filesystem::path& file, int edits) {
    if (std::filesystem::exists(file)) throw Error(file.string() + " exists");
    Digger digger(world);
    Sculptor sculptor(world);
    time_rays("unedited", world, kWorldWidth, 100'000);
    time_edits("unedited", sculptor, digger, 80);
    time_saves(world, file, edits);
    for (int i = 0; i < 10'000; ++i) sculptor.add(digger.shape(2 * kRadius));
    time_rays("10,000 in one spot", sculptor.field(), 2 * kRadius, 100);
    time_edits("10,000 in one spot", sculptor, digger, 2 * kRadius);
}

}  // namespace
}  // namespace karst

int main(int argc, char** argv) try {
    if (argc < 3 || argc > 4) {
        std::fputs("usage: karst_editing_bench WORLD SCRATCH_SAVE [EARLIER_EDITS]\n", stderr);
        return 2;
    }
    karst::run(karst::Field(karst::load_world(argv[1]).world), argv[2],
               argc > 3 ? std::stoi(argv[3]) : 100'000);
} catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}
