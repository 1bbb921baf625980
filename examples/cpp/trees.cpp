// A block pass that plants trees on blocky hills, written to trees.glb.
//
// A tree may reach into several blocks. So each block works out every tree near it from the
// position alone, and draws the part that falls inside it.

#include <karst/expr.h>
#include <karst/mesh.h>
#include <karst/mesh_file.h>
#include <karst/voxel_block.h>

#include <cmath>
#include <cstdio>
#include <exception>

namespace {

enum BlockType : std::uint8_t { Air, Grass, Wood, Leaves };

constexpr int kPlotSize = 12;  ///< Each plot has one tree, whose crown stays within it.
constexpr int kCrownRadius = 3;

struct Tree {
    karst::Vec3 foot;
    double height;

    [[nodiscard]] BlockType type_at(const karst::Vec3& position) const {
        const auto [x, y, z] = position - foot;
        if (x == 0 && z == 0 && y >= 0 && y < height) return Wood;
        return std::hypot(x, y - height, z) < kCrownRadius + 0.3 ? Leaves : Air;
    }
};

Tree tree_near(const karst::Field& heights, const karst::Vec3& position) {
    const double plot_x = std::floor(position.x / kPlotSize);
    const double plot_z = std::floor(position.z / kPlotSize);
    std::uint64_t hash = static_cast<std::int64_t>(plot_x * 7919 + plot_z);
    hash = (hash * 0x9e3779b97f4a7c15 >> 32) * 0x9e3779b97f4a7c15;
    const auto roll = [&](int shift, int sides) {
        return static_cast<double>((hash >> shift) % sides);
    };
    karst::Vec3 foot{plot_x * kPlotSize + kCrownRadius + roll(20, kPlotSize - 2 * kCrownRadius), 0,
                     plot_z * kPlotSize + kCrownRadius + roll(30, kPlotSize - 2 * kCrownRadius)};
    foot.y = std::floor(heights.sample(foot));
    return {foot, 6 + roll(40, 4)};
}

void plant_trees(const karst::Field& heights, karst::VoxelBlock& block) {
    const karst::Vec3i size = block.layout().size;
    for (int z = 0; z < size.z; ++z) {
        for (int x = 0; x < size.x; ++x) {
            const Tree tree = tree_near(heights, block.position({x, 0, z}));
            for (int y = 0; y < size.y; ++y) {
                const BlockType type = tree.type_at(block.position({x, y, z}));
                if (type != Air && block.type({x, y, z}) == Air) block.set_type({x, y, z}, type);
            }
        }
    }
}

}  // namespace

int main() try {
    using namespace karst::expr;
    const Expr height = 8 * noise2d(x, z, {.period = 120});
    const karst::Field heights({.generator = make_graph({.sdf = height})});

    karst::World world{.generator = make_graph({.type = select(+Grass, +Air, y - height)})};
    world.materials.set(Grass, {.name = "grass", .base_color = {0.2, 0.4, 0.08}});
    world.materials.set(Wood, {.name = "wood", .base_color = {0.2, 0.1, 0.04}});
    world.materials.set(Leaves, {.name = "leaves", .base_color = {0.03, 0.18, 0.03}});
    world.passes.emplace_back([heights](karst::VoxelBlock& block) { plant_trees(heights, block); });

    const auto meshes = karst::mesh_region(karst::Field(world), {{0, -16, 0}, {96, 32, 96}});
    (void)karst::save_meshes(meshes, world.materials, "trees.glb");
    return meshes.empty() ? 1 : 0;
} catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}
