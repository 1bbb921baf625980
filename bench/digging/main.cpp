// Times a mine that four drills dig, on one thread. bench/digging.py runs each part and prints a
// table.
//
//     karst_digging_bench WORLD frames kept|settled
//     karst_digging_bench WORLD dig kept|settled SPHERES NEW_SAVE
//     karst_digging_bench WORLD open SAVE
//
// Each prints one line of JSON, with times in milliseconds.

#include <fmt/core.h>
#include <sys/resource.h>

#include <algorithm>
#include <cmath>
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

constexpr Vec3 kMineCentre{0, -60, 0};
constexpr double kMineHalfWidth = 48;
constexpr Box kMineBox{{-64, -128, -64}, {64, 0, 64}};
constexpr int kDrills = 4;
constexpr int kFramesInMinute = 3600;

double peak_megabytes() {
    rusage usage{};
    getrusage(RUSAGE_SELF, &usage);
    return static_cast<double>(usage.ru_maxrss) * 1024 / 1e6;
}

double percentile(std::vector<double> times, double share) {
    std::ranges::sort(times);
    return times[static_cast<std::size_t>(share * static_cast<double>(times.size() - 1))];
}

/// They wander at 0.1 voxels a frame, and turn back at the mine's edge. Every other one is smooth.
class Drills {
public:
    explicit Drills(bool keeps) : keeps_(keeps) {}

    Edit next() {
        const int drill = count_++ % kDrills;
        Vec3 &place = places_[drill], &way = ways_[drill];
        for (int axis = 0; axis < 3; ++axis) {
            const bool is_outside = std::abs(place[axis]) > kMineHalfWidth;
            way[axis] += turn_(random_) - (is_outside ? place[axis] / 200 : 0);
        }
        way = way * (1 / std::hypot(way.x, way.y, way.z));
        place = place + way * 0.1;
        const Shape ball{shapes::Sphere{1.5},    place + kMineCentre, {}, 1,
                         Operation::Subtraction, drill % 2 * 1.0};
        return {ball, History::Record, keeps_};
    }

private:
    bool keeps_;
    int count_ = 0;
    std::array<Vec3, kDrills> places_{};
    std::array<Vec3, kDrills> ways_{};
    std::mt19937_64 random_{1};
    std::uniform_real_distribution<double> turn_{-0.15, 0.15};
};

/// A frame is a sphere for each drill, `set_field`, and `update` until the terrain is idle.
void time_frames(const Field& world, bool keeps) {
    Sculptor sculptor(world);
    Terrain terrain(world, {.lod_count = 6});
    terrain.add_viewer({{0, -40, 0}});
    const auto update = [&] {
        while (!terrain.is_idle()) terrain.update(0, {10'000, 10'000, 10});
    };
    update();
    Drills drills(keeps);
    std::vector<double> times(5 * kFramesInMinute);
    for (double& time : times) {
        time = milliseconds([&] {
            for (int drill = 0; drill < kDrills; ++drill) sculptor.apply(drills.next());
            terrain.set_field(sculptor.field());
            update();
        });
    }
    const std::vector<double> first(times.begin(), times.begin() + kFramesInMinute);
    const std::vector<double> fifth(times.end() - kFramesInMinute, times.end());
    fmt::print(
        R"({{"first_ms": {:.4f}, "median_ms": {:.4f}, "p99_ms": {:.4f}, "worst_ms": {:.4f}}})"
        "\n",
        percentile(first, 0.5), percentile(fifth, 0.5), percentile(fifth, 0.99),
        percentile(times, 1));
}

void dig(const Field& world, bool keeps, int spheres, const std::filesystem::path& file) {
    if (std::filesystem::exists(file)) throw Error(file.string() + " exists");
    const double time = milliseconds([&] {
        Sculptor sculptor(world, open_save_file(file));
        Drills drills(keeps);
        for (int i = 0; i < spheres; ++i) sculptor.apply(drills.next());
        sculptor.flush();
    });
    fmt::print(R"({{"dig_ms": {:.1f}, "dig_mb": {:.1f}, "save_mb": {:.2f}}})"
               "\n",
               time, peak_megabytes(), static_cast<double>(std::filesystem::file_size(file)) / 1e6);
}

/// The mean time of rays that start in the mine's tunnels and run in any direction.
double time_rays(const Field& field, std::span<const Mesh> meshes) {
    std::mt19937_64 random(2);
    std::normal_distribution<double> spread;
    std::vector<Ray> rays;
    while (rays.size() < 1000) {
        const Mesh& mesh = meshes[random() % meshes.size()];
        const std::size_t vertex = random() % mesh.positions.size();
        const Vec3f& normal = mesh.normals[vertex];
        const Vec3 origin = mesh.world_position(vertex) + Vec3{normal.x, normal.y, normal.z};
        if (field.sample(origin) > 0)
            rays.push_back({origin, {spread(random), spread(random), spread(random)}, 200});
    }
    return milliseconds([&] {
               for (const Ray& ray : rays) static_cast<void>(raycast(field, ray));
           }) /
           static_cast<double>(rays.size());
}

void open(const Field& world, const std::filesystem::path& file) {
    std::optional<Sculptor> sculptor;
    std::vector<Mesh> meshes;
    const double opening =
        milliseconds([&] { sculptor.emplace(world, open_save_file(file, SaveAccess::ReadOnly)); });
    const double meshing = milliseconds([&] { meshes = mesh_region(sculptor->field(), kMineBox); });
    std::size_t triangles = 0;
    for (const Mesh& mesh : meshes) triangles += mesh.indices.size() / 3;
    if (triangles == 0) throw Error("there is no mine in " + file.string());
    fmt::print(
        R"({{"open_ms": {:.2f}, "mesh_ms": {:.2f}, "triangles": {}, "ray_ms": {:.5f}, "open_mb": {:.1f}}})"
        "\n",
        opening, meshing, triangles, time_rays(sculptor->field(), meshes), peak_megabytes());
}

/// False if the words are no command.
bool run(const std::vector<std::string>& words) {
    if (words.size() < 3) return false;
    const Field world(load_world(words[0]).world);
    const bool keeps = words[2] == "kept", names_kind = keeps || words[2] == "settled";
    if (words[1] == "frames" && words.size() == 3 && names_kind) {
        time_frames(world, keeps);
    } else if (words[1] == "dig" && words.size() == 5 && names_kind) {
        dig(world, keeps, std::stoi(words[3]), words[4]);
    } else if (words[1] == "open" && words.size() == 3) {
        open(world, words[2]);
    } else {
        return false;
    }
    return true;
}

}  // namespace
}  // namespace karst

int main(int argc, char** argv) try {
    if (karst::run({argv + 1, argv + argc})) return 0;
    std::fputs(
        "usage: karst_digging_bench WORLD frames kept|settled\n"
        "       karst_digging_bench WORLD dig kept|settled SPHERES NEW_SAVE\n"
        "       karst_digging_bench WORLD open SAVE\n",
        stderr);
    return 2;
} catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}
