#include "support/detail_support.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "karst/noise.h"

namespace karst::testing {

Field detail_hills() {
    const NoiseSettings noise{.seed = 1337, .period = 256, .fractal_octaves = 6};
    return Field(world_of("y - 60 * hills", {{"hills", "FastNoise2D", {{"noise", noise}}}}));
}

std::vector<SurfacePoint> points_on(const Mesh& mesh) {
    Random random(mesh.indices.size());
    std::vector<SurfacePoint> points;
    for (std::size_t i = 0; i < mesh.indices.size(); i += 3) {
        const auto root = static_cast<float>(std::sqrt(random.between(0.001, 0.999)));
        const auto share = static_cast<float>(random.between(0.001, 0.999));
        const auto corner = [&](const std::vector<Vec3f>& values, int n) {
            return values[mesh.indices[i + n]];
        };
        const auto blend = [&](const std::vector<Vec3f>& values) {
            return corner(values, 0) * (1 - root) + corner(values, 1) * (root * share) +
                   corner(values, 2) * (root * (1 - share));
        };
        const Vec3 p = to_double(corner(mesh.positions, 1) - corner(mesh.positions, 0));
        const Vec3 q = to_double(corner(mesh.positions, 2) - corner(mesh.positions, 0));
        const Vec3 cross{p.y * q.z - p.z * q.y, p.z * q.x - p.x * q.z, p.x * q.y - p.y * q.x};
        const Vec3f local = blend(mesh.positions);
        const Vec3 normal = to_double(blend(mesh.normals));
        points.push_back({local, mesh.origin + to_double(local), normal * (1 / length(normal)),
                          length(cross) / (2 * mesh.cell_size * mesh.cell_size)});
    }
    return points;
}

Vec3 normal_in(const DetailMap& map, const SurfacePoint& point) {
    const std::optional<Vec3f> normal = map.normal_at(point.local);
    return normal ? to_double(*normal) : point.normal;
}

double degrees_between(const Vec3& a, const Vec3& b) {
    const double cosine = (a.x * b.x + a.y * b.y + a.z * b.z) / (length(a) * length(b));
    return std::acos(std::clamp(cosine, -1.0, 1.0)) * 180 / std::numbers::pi;
}

}  // namespace karst::testing
