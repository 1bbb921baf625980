#include <algorithm>
#include <cmath>

#include "karst/block_cache.h"
#include "karst/voxel_block.h"
#include "support/support.h"

namespace karst::testing {
namespace {

using namespace std::string_literals;

constexpr SdfDepth kDepths[] = {SdfDepth::Bits8, SdfDepth::Bits16, SdfDepth::Bits32};

void for_each_voxel(const VoxelBlock& block, const std::function<void(const Vec3i&)>& visit) {
    const Vec3i& size = block.layout().size;
    for (int i = 0; i < size.x * size.y * size.z; ++i)
        visit({i % size.x, i / size.x % size.y, i / size.x / size.y});
}

TEST(VoxelBlock, HoldsTheFieldAtAnyOriginSizeAndLod) {
    for (int seed = 0; seed < 12; ++seed) {
        World world = random_world(seed, 5);
        world.voxel_size = 0.5;
        world.texture_mode = TextureMode::Single;
        auto& nodes = std::get<Graph>(world.generator).nodes;
        if (std::ranges::count(nodes, "ErodedTerrain", &Node::type) > 0)
            continue;  // It depends on the LOD.
        nodes.push_back({"kind", "OutputType", {{"type", "300 + n4 + x"s}}});
        nodes.push_back({"index", "OutputSingleTexture", {{"index", "100 + z"s}}});
        const Field field(world);
        const VoxelBlock block = generate_block(
            field, {{-37, -3, 5}, {37, 3, 34}, seed % 3, SdfDepth::Bits32}, Clipping::Never);
        EXPECT_EQ(block.position({1, 0, 0}), (Vec3{(-37 + (1 << seed % 3)) * 0.5, -1.5, 2.5}));
        for_each_voxel(block, [&](const Vec3i& v) {
            const Vec3 p = block.position(v);
            ASSERT_EQ(block.sdf(v), static_cast<float>(field.sample(p)));
            ASSERT_EQ(block.type(v), field.sample(p, Output::Type));
            ASSERT_EQ(block.raw(Channel::Indices, v), field.sample(p, Output::Material));
        });
        EXPECT_EQ(generate_voxel(field, {-37, -3, 5}),
                  (Voxel{block.sdf({}), block.type({}), block.material({})}));
    }
}

TEST(VoxelBlock, AClippedBlockSaysThatOnlyItsSignIsKnown) {
    const Field field(
        world_of("y + 0.1 * sqrt(x*x + z*z)", {{"kind", "OutputType", {{"type", "1 + x"s}}}}));
    EXPECT_EQ(field.sample({0, -48, 0}), -48);
    EXPECT_EQ(generate_voxel(field, {0, -48, 0}).sdf, -48);
    const VoxelBlock clipped = generate_block(field, {{0, -48, 0}});
    EXPECT_TRUE(clipped.is_clipped());
    EXPECT_TRUE(clipped.is_uniform(Channel::Sdf));
    EXPECT_LT(clipped.sdf({}), 0);
    EXPECT_EQ(clipped.type({5, 0, 0}), 6);
    const VoxelBlock exact = generate_block(field, {{0, -48, 0}}, Clipping::Never);
    EXPECT_FALSE(exact.is_clipped());
    EXPECT_NEAR(exact.sdf({}), -48, 0.01);
    EXPECT_FALSE(generate_block(field, {{0, -8, 0}}).is_clipped());
}

TEST(VoxelBlock, AUniformChannelTakesNoArray) {
    VoxelBlock block = generate_block(Field(world_of("y")), {{0, 1, 0}});
    EXPECT_EQ(block.bytes(Channel::Sdf).size(), 2U * 4096);
    EXPECT_EQ(block.memory_bytes(), sizeof block + 2 * 4096);
    const VoxelBlock before = block;
    block.set_type({1, 2, 3}, 9);
    EXPECT_EQ(block.bytes(Channel::Type)[2 * (1 + 16 * 3 + 256 * 2)], std::byte{9});
    block.set_type({1, 2, 3}, 0);
    block.compact();
    EXPECT_EQ(block, before);
    EXPECT_EQ(block.memory_bytes(), before.memory_bytes());
}

TEST(VoxelBlock, QuantisingNeverFlipsASign) {
    for (const SdfDepth depth : kDepths) {
        for (const int lod : {0, 10, 23}) {
            const BlockLayout layout{.size = {1, 1, 1}, .lod = lod, .depth = depth};
            EXPECT_GT(generate_block(Field(world_of("1e-4")), layout).sdf({}), 0);
            EXPECT_LT(generate_block(Field(world_of("-1e-30")), layout).sdf({}), 0);
            EXPECT_EQ(generate_block(Field(world_of("0")), layout).sdf({}), 0);
        }
    }
}

TEST(VoxelBlock, TheScaleFollowsTheLodAndDecodingIsReversible) {
    for (const int lod : {0, 7}) {
        for (const auto& [depth, most, cells] :
             {std::tuple(SdfDepth::Bits8, 127, 10), {SdfDepth::Bits16, 32'767, 500}}) {
            VoxelBlock block({.size = {2, 1, 1}, .lod = lod, .depth = depth}, 0.3);
            for (int steps = -most; steps <= most; ++steps) {
                const auto bits = static_cast<std::uint32_t>(steps & (2 * most + 1));
                block.set_raw(Channel::Sdf, {}, bits);
                block.set_sdf({1, 0, 0}, block.sdf({}));
                ASSERT_EQ(block.raw(Channel::Sdf, {1, 0, 0}), bits);
            }
            block.set_sdf({}, INFINITY);
            EXPECT_FLOAT_EQ(block.sdf({}), static_cast<float>(cells * 0.3 * (1 << lod)));
        }
    }
}

TEST(VoxelBlock, RefusesBadInput) {
    VoxelBlock block;
    EXPECT_TRUE(mentions(error_of([&] { (void)block.sdf({16, 0, 0}); }), {"outside"}));
    EXPECT_TRUE(mentions(error_of([&] { block.set_material({}, 16); }), {"Single"}));
    EXPECT_TRUE(mentions(error_of([&] { block.set_raw(Channel::Type, {}, 70'000); }), {"16 bits"}));
    EXPECT_TRUE(mentions(error_of([] { const VoxelBlock none({.size = {0, 1, 1}}); }), {"sides"}));
    for (const double size : {5e-324, 1e300})
        EXPECT_TRUE(mentions(error_of([&] { const VoxelBlock odd({}, size); }), {"voxel_size"}));
    EXPECT_TRUE(mentions(error_of([] { const VoxelBlock huge({.size = {1024, 1024, 1024}}); }),
                         {"voxels"}));
}

TEST(BlockPass, ShowsInVoxelsAndInClosedMeshes) {
    World world = world_of("n", {{"n", "SdfSphere", {{"radius", 9.0}}}});
    world.passes = {[](VoxelBlock& block) {
        for_each_voxel(block, [&](const Vec3i& v) {
            const auto moon = static_cast<float>(length(block.position(v) - Vec3{16, 32, 0}) - 4);
            if (moon >= block.sdf(v)) return;
            block.set_sdf(v, moon);
            block.set_type(v, moon <= 0 ? 2 : 0);
            block.set_material(v, 5);
        });
    }};
    const Field field(world);
    EXPECT_EQ(generate_voxel(field, {16, 32, 0}), (Voxel{-4, 2, {{0, 1, 2, 5}, {0, 0, 0, 255}}}));
    for (const Mesher mesher : {Mesher::Smooth, Mesher::Blocky}) {
        const auto meshes = mesh_region(field, {{-10, -10, -10}, {22, 38, 10}},
                                        {.block_size = 16, .mesher = mesher});
        EXPECT_EQ(facts_of(meshes).open_edges, 0U);
        EXPECT_NEAR(facts_of(meshes).volume, 4.19 * (729 + 64), 60);
        const Mesh& moon = meshes.back();
        EXPECT_TRUE(mesher == Mesher::Blocky ? moon.types.at(0) == 2
                                             : moon.materials.at(0).weights[3] == 255);
    }
}

TEST(BlockCache, KeepsRecentBlocksWithinItsBudget) {
    const Field field(world_of("y - 5"));
    BlockCache cache(55'000);
    const auto first = cache.get(field, {});
    EXPECT_EQ(*first, generate_block(field, {}));
    for (int i = 1; i < 10; ++i) {
        (void)cache.get(field, {{16L * i, 0, 0}});
        EXPECT_EQ(cache.get(field, {}), first);
        EXPECT_LE(cache.statistics().bytes, 55'000U);
    }
    EXPECT_EQ(cache.statistics().blocks, 3U);
    EXPECT_EQ(cache.statistics().hits, 9U);
    EXPECT_NE(cache.get(field.with_seed(1), {}), first);
    cache.clear();
    EXPECT_EQ(cache.statistics().bytes, 0U);
    EXPECT_EQ(first->sdf({0, 5, 0}), 0);
}

TEST(BlockCacheThreaded, SparesASecondMeshingAndChangesNothing) {
    const auto pool = make_thread_pool(3);
    for (const Mesher mesher : {Mesher::Smooth, Mesher::Blocky}) {
        const Field field(random_world(4));
        const MeshOptions options{.block_size = 16, .mesher = mesher};
        BlockCache cache(10'000'000);
        for (int round = 0; round < 2; ++round) {
            EXPECT_EQ(
                mesh_region(field, cube(16), options, {.executor = pool.get(), .cache = &cache}),
                mesh_region(field, cube(16), options));
        }
        EXPECT_EQ(cache.statistics().misses, 8U);
        EXPECT_EQ(cache.statistics().hits, 8U);
    }
}

}  // namespace
}  // namespace karst::testing
