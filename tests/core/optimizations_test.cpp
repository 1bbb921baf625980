#include "support/support.h"

namespace karst::testing {
namespace {

using namespace std::string_literals;

World hills() {
    return world_of(
        "y - 20 * n",
        {{"n", "FastNoise2D", {{"noise", NoiseSettings{.period = 128, .fractal_octaves = 4}}}}});
}

World caves() {
    return world_of("max(y - 20 * n, min(0.1 - abs(c), -y - 12))",
                    {{"n", "FastNoise2D"}, {"c", "FastNoise3D"}});
}

Counters count(const World& world, const Box& box = cube(64)) {
    Counters counters;
    EXPECT_FALSE(mesh_region(Field(world), box, {}, {.counters = &counters}).empty());
    return counters;
}

World with_switches(World world, int on) {
    world.optimizations = {.sdf_clipping = (on & 1) != 0,
                           .pruning = (on & 2) != 0,
                           .subdivision = (on & 4) != 0,
                           .xz_caching = (on & 8) != 0};
    return world;
}

TEST(Optimizations, ChangeNoMeshOfARandomGraph) {
    std::size_t with_surface = 0;
    for (int seed = 0; seed < 120; ++seed) {
        World world = random_world(seed);
        world.voxel_size = seed % 3 == 0 ? 0.7 : 1;
        const MeshOptions options{.lod = seed % 5 == 0 ? 1 : 0,
                                  .block_size = seed % 2 == 0 ? 16 : 32};
        const Box box{{-5, -24, 0}, {seed % 7 == 0 ? 32.0 : 13.0, 23, 9.0 + seed % 4}};
        const std::vector<Mesh> expected = mesh_region(Field(plain(world)), box, options);
        with_surface += expected.empty() ? 0 : 1;
        ASSERT_EQ(hash_of(mesh_region(Field(world), box, options)), hash_of(expected)) << seed;
        ASSERT_EQ(hash_of(mesh_region(Field(with_switches(world, seed % 16)), box, options)),
                  hash_of(expected))
            << seed;
    }
    EXPECT_GT(with_surface, 110U);
}

/// The last box on an axis may be short, single or a corner wider, on each level in its own way.
TEST(Optimizations, ChangeNoMeshOfABlockOfAnySize) {
    const NoiseSettings rough{.period = 24, .fractal_octaves = 3};
    for (const char* sdf :
         {"y - 40 * h", "y * h - 0.1 * sin(x * y)", "c + h", "max(c + h, c * h - 0.01 * x)"}) {
        const World world = world_of(sdf, {{"h", "FastNoise2D", {{"noise", rough}}},
                                           {"c", "FastNoise3D", {{"noise", rough}}}});
        const Field fast(world), slow(plain(world));
        int with_surface = 0;
        for (int size = 1; size <= 32; ++size) {
            const Box box{{}, {1.0 * size, 1.0 + size * 5 % 32, 1.0 + size * 11 % 32}};
            const std::vector<Mesh> expected = mesh_region(slow, box);
            with_surface += expected.empty() ? 0 : 1;
            ASSERT_EQ(hash_of(mesh_region(fast, box)), hash_of(expected)) << sdf << ", " << size;
        }
        EXPECT_GE(with_surface, 28) << sdf;
    }
}

TEST(Optimizations, EachCanBeSwitchedOffAndCountsWhatItSaved) {
    const Box box{{0, -96, 0}, {32, 96, 32}};
    const std::uint64_t expected = hash_of(mesh_region(Field(plain(caves())), box));
    for (int on = 0; on < 16; ++on) {
        const World world = with_switches(caves(), on);
        const Optimizations& options = world.optimizations;
        const Counters counters = count(world, box);
        EXPECT_EQ(hash_of(mesh_region(Field(world), box)), expected) << on;
        EXPECT_EQ(counters.blocks_clipped > 0, options.sdf_clipping) << on;
        EXPECT_EQ(counters.operations_pruned > 0, options.pruning) << on;
        EXPECT_EQ(counters.samples_subdivided > 0, options.subdivision && options.sdf_clipping)
            << on;
        EXPECT_EQ(counters.operations_cached > 0, options.xz_caching) << on;
    }
}

TEST(Optimizations, AColumnComputesItsHeightsOnce) {
    const Counters counters = count(with_switches(hills(), 8), {{0, -128, 0}, {32, 128, 32}});
    EXPECT_EQ(counters.blocks, 8U);
    EXPECT_EQ(counters.operations_run, counters.samples_evaluated + 2 * 35 * 35);
}

TEST(Optimizations, TheThresholdKeepsBlocksNearTheSurface) {
    World world = world_of("y");
    const auto clipped = [&](double threshold) {
        world.optimizations.sdf_clip_threshold = threshold;
        return count(world, {{0, -96, 0}, {32, 96, 32}}).blocks_clipped;
    };
    EXPECT_EQ(clipped(1.5), 4U);
    EXPECT_EQ(clipped(40), 2U);
}

TEST(Optimizations, DebugClippingShowsTheClippedSections) {
    World world = world_of("y");
    world.optimizations.debug_clipping = true;
    // The ground, and the borders of the sections above and below it.
    EXPECT_NEAR(facts_of(mesh_region(Field(world), cube(40))).area, 3 * 80 * 80, 1e-6);
}

TEST(Optimizations, PruningKeepsBothSidesOfASmoothSubtraction) {
    const World world = world_of(
        "cut", {{"ball", "SdfSphere", {{"radius", 40.0}}},
                {"cut", "SdfSmoothSubtract", {{"a", "y"s}, {"b", "ball"s}, {"smoothness", 4.0}}}});
    EXPECT_EQ(Field(world).sample({0, -10, 0}), 30);
    EXPECT_EQ(Field(world).sample({200, -10, 0}), -10);
    EXPECT_EQ(mesh_region(Field(world), cube(48)), mesh_region(Field(plain(world)), cube(48)));
}

TEST(Optimizations, AWideBlendIsClosedAndEqualsPlain) {
    const World world =
        world_of("max(both, edge)",
                 {{"ball", "SdfSphere", {{"radius", 30.0}}},
                  {"edge", "SdfBox", {{"size_x", 55.0}, {"size_y", 55.0}, {"size_z", 55.0}}},
                  {"both", "SdfSmoothUnion", {{"a", "y"s}, {"b", "ball"s}, {"smoothness", 40.0}}}});
    const std::vector<Mesh> meshes = mesh_region(Field(world), cube(58));
    EXPECT_EQ(meshes, mesh_region(Field(plain(world)), cube(58)));
    EXPECT_EQ(facts_of(meshes).open_edges, 0U);
}

TEST(Optimizations, EachKindOfChoiceIsPruned) {
    const std::vector<Node> nodes = {
        {"n", "FastNoise3D"},
        {"select", "Select", {{"a", "n"s}, {"t", "x"s}}},
        {"smooth", "SdfSmoothUnion", {{"a", "n + x"s}, {"smoothness", 4.0}}}};
    for (const char* text :
         {"y + min(0, n + x)", "y + max(0, n - x)", "y + lerp(n, 0, clamp(x, 0, 1))", "y + select",
          "y + smooth", "y + n * max(0, -x)"}) {
        const Counters counters = count(world_of(text, nodes), {{64, 0, 0}, {96, 32, 32}});
        EXPECT_LE(counters.operations_run, counters.samples_evaluated) << text;
        EXPECT_GT(counters.operations_pruned, 0U) << text;
    }
}

TEST(Optimizations, MorePlanesThanTheCacheHoldsAreComputedInPlace) {
    std::string sum = "y";
    for (int i = 1; i < 45; ++i) sum += " + sin(x / " + std::to_string(i) + " + z) * y / 100";
    const World world = world_of((sum + " - 3").c_str());
    EXPECT_EQ(mesh_region(Field(world), cube(8)), mesh_region(Field(plain(world)), cube(8)));
}

}  // namespace
}  // namespace karst::testing
