// Measures detail normal maps for the default Terrain around the origin: for each LOD, their
// processor time and the mean angle to the true normal; then a cold start on two threads.
//
//     karst_detail_bench WORLD

#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <ctime>
#include <exception>
#include <map>
#include <numbers>
#include <thread>

#include "karst/queries.h"
#include "karst/terrain.h"
#include "karst/world_file.h"

namespace karst {
namespace {

using Clock = std::chrono::steady_clock;

double milliseconds_since(Clock::time_point start) {
    return std::chrono::duration<double, std::milli>(Clock::now() - start).count();
}

Vec3 widened(const Vec3f& v) { return {v.x, v.y, v.z}; }
double dot(const Vec3& a, const Vec3& b) { return a.x * b.x + a.y * b.y + a.z * b.z; }

double degrees_between(const Vec3& a, const Vec3& b) {
    const double cosine = dot(a, b) / std::sqrt(dot(a, a) * dot(b, b));
    return std::acos(std::clamp(cosine, -1.0, 1.0)) * 180 / std::numbers::pi;
}

struct Level {
    int maps = 0;
    double texels = 0;
    double bytes = 0;
    double milliseconds = 0;
    double area = 0;  ///< The weight of the next two.
    double mesh_angles = 0;
    double map_angles = 0;
};

/// The true normal is that of the surface which a ray along the mesh's normal meets.
void add_angles(const Field& field, const Mesh& mesh, const DetailMap& map, Level& level) {
    for (std::size_t i = 0; i < mesh.indices.size(); i += 21) {
        const auto corner = [&](int n) { return widened(mesh.positions[mesh.indices[i + n]]); };
        const auto blend = [&](const std::vector<Vec3f>& values) {
            return values[mesh.indices[i]] * 0.47F + values[mesh.indices[i + 1]] * 0.31F +
                   values[mesh.indices[i + 2]] * 0.22F;
        };
        const Vec3f local = blend(mesh.positions);
        const Vec3f normal = blend(mesh.normals);
        const Vec3 above = mesh.origin + widened(local) + widened(normal) * mesh.cell_size;
        const auto hit = raycast(field, {above, widened(normal) * -1, 2 * mesh.cell_size});
        if (!hit || hit->distance == 0) continue;
        const Vec3 p = corner(1) - corner(0);
        const Vec3 q = corner(2) - corner(0);
        const double area = std::sqrt(std::max(0.0, dot(p, p) * dot(q, q) - dot(p, q) * dot(p, q)));
        level.area += area;
        level.mesh_angles += area * degrees_between(widened(normal), hit->normal);
        level.map_angles +=
            area * degrees_between(widened(map.normal_at(local).value_or(normal)), hit->normal);
    }
}

void measure_levels(const Field& field) {
    std::map<int, Level> levels;
    for (const Mesh& mesh : mesh_view(field, {})) {
        if (mesh.lod < DetailOptions{}.first_lod) continue;
        const std::clock_t start = std::clock();
        const DetailMap map = make_detail_map(field, mesh, 16);
        Level& level = levels[mesh.lod];
        level.milliseconds += 1e3 * static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
        ++level.maps;
        level.texels += (map.tile_count - 1.0) * map.tile_size * map.tile_size;
        level.bytes += static_cast<double>(map.atlas.bytes.size() + map.lookup.bytes.size());
        add_angles(field, mesh, map, level);
    }
    fmt::print("LOD  maps      MB  ms/map  ns/texel  degrees without  with\n");
    for (const auto& [lod, level] : levels) {
        fmt::print("{:3} {:5} {:7.1f} {:7.2f} {:9.0f} {:16.1f} {:5.1f}\n", lod, level.maps,
                   level.bytes / 1e6, level.milliseconds / level.maps,
                   level.milliseconds * 1e6 / level.texels, level.mesh_angles / level.area,
                   level.map_angles / level.area);
    }
}

void cold_start(const Field& field, const std::optional<DetailOptions>& detail) {
    const auto executor = make_thread_pool(2);
    const Clock::time_point start = Clock::now();
    Terrain terrain(field, {.detail = detail}, executor.get());
    terrain.add_viewer({});
    double last_mesh = 0;
    for (; !terrain.is_idle(); std::this_thread::sleep_for(std::chrono::milliseconds(1))) {
        if (!terrain.update(0, {.additions = 10'000, .removals = 10'000}).shown.empty())
            last_mesh = milliseconds_since(start);
    }
    fmt::print("cold start {} maps: the last mesh after {:.0f} ms, idle after {:.0f} ms\n",
               detail ? "with" : "without", last_mesh, milliseconds_since(start));
}

}  // namespace
}  // namespace karst

int main(int argc, char** argv) try {
    if (argc != 2) {
        std::fputs("usage: karst_detail_bench WORLD\n", stderr);
        return 2;
    }
    const karst::Field field(karst::load_world(argv[1]).world);
    karst::measure_levels(field);
    karst::cold_start(field, std::nullopt);
    karst::cold_start(field, karst::DetailOptions{});
} catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}
