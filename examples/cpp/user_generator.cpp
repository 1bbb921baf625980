// Terrain from a C++ callback: a ball of gyroid lattice, written to gyroid.glb.

#include <karst/mesh.h>
#include <karst/mesh_file.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <exception>

namespace {

constexpr double kScale = 6;

void gyroid_ball(std::span<const karst::Vec3> positions, std::span<double> distances) {
    for (std::size_t i = 0; i < positions.size(); ++i) {
        const auto [x, y, z] = positions[i] * (1 / kScale);
        const double wave =
            std::sin(x) * std::cos(y) + std::sin(y) * std::cos(z) + std::sin(z) * std::cos(x);
        distances[i] =
            kScale * std::max(std::abs(wave) - 0.5, std::sqrt(x * x + y * y + z * z) - 8);
    }
}

}  // namespace

int main() try {
    // Each partial derivative of the wave is at most the root of 2, so its slope is under 2.5.
    // Knowing that lets Karst skip the space far from the surface.
    const karst::Field field(
        {.generator = karst::UserGenerator{.sdf = gyroid_ball, .lipschitz = 2.5}});
    const auto meshes = karst::mesh_region(field, {{-50, -50, -50}, {50, 50, 50}});
    (void)karst::save_meshes(meshes, field.world().materials, "gyroid.glb");
    return meshes.empty() ? 1 : 0;
} catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}
