// Meshes a level floor of 8 by 8 cells, which has two triangles for each.

#include <karst/expr.h>
#include <karst/mesh.h>

int main() {
    using namespace karst::expr;
    const karst::Field floor({.generator = make_graph({.sdf = y - 2.5})});
    const auto meshes = karst::mesh_region(floor, {{0, 0, 0}, {8, 8, 8}});
    return meshes.size() == 1 && meshes[0].indices.size() / 3 == 128 ? 0 : 1;
}
