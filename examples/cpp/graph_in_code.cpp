// Describes hills in C++, changes a parameter, and writes the result to hills.glb.

#include <karst/expr.h>
#include <karst/mesh.h>
#include <karst/mesh_file.h>

#include <cstdio>
#include <exception>

int main() try {
    using namespace karst::expr;
    const karst::NoiseSettings settings{.period = 256, .fractal_octaves = 6};
    const Expr ground = y - parameter("height") * noise2d(x, z, settings);

    const karst::Field low(
        {.generator = make_graph({.sdf = ground}), .parameters = {{"height", 20}}});
    const karst::Field high = low.with_parameter("height", 60);

    const auto threads = karst::make_thread_pool();
    const auto meshes =
        karst::mesh_region(high, {{0, -64, 0}, {128, 64, 128}}, {}, {.executor = threads.get()});
    (void)karst::save_meshes(meshes, high.world().materials, "hills.glb");
    return meshes.empty() ? 1 : 0;
} catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}
