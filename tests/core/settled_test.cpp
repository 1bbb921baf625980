// Settled edits: what they give, how they sit among other edits, and what they cost.

#include <cmath>

#include "karst/changes.h"
#include "karst/queries.h"
#include "support/random_edits.h"

namespace karst::testing {
namespace {

constexpr std::uint64_t kSettledHash = 5450773242939572290U;

Field ground_at(double level) {
    World world = world_of("y - level");
    world.parameters["level"] = level;
    return Field(world);
}

Shape hole(const Vec3& centre, double radius, double smoothness = 0) {
    return {shapes::Sphere{radius}, centre, {}, 1, Operation::Subtraction, smoothness};
}

/// Compares the voxels near the surface, to within the steps of a settled distance.
void expect_same_surface(const Field& found, const Field& expected, double tolerance = 1.0 / 256) {
    const VoxelBlock a = copy_voxels(found, {-16, -16, -16}, {33, 33, 33});
    const VoxelBlock b = copy_voxels(expected, {-16, -16, -16}, {33, 33, 33});
    for (int i = 0; i < 33 * 33 * 33; ++i) {
        const Vec3i at{i % 33, i / 33 % 33, i / 33 / 33};
        ASSERT_NEAR(std::clamp(a.sdf(at), -2.5F, 2.5F), std::clamp(b.sdf(at), -2.5F, 2.5F),
                    tolerance)
            << at.x - 16 << " " << at.y - 16 << " " << at.z - 16;
    }
}

TEST(Settled, DigsThatAreSnappedToTheVoxelsLeaveNoWallAndNoLid) {
    Sculptor sculptor(ground_at(0));
    const auto box = [&](const Vec3& centre, Operation operation) {
        sculptor.settle({shapes::Box{{2, 2, 2}}, centre, {}, 1, operation});
    };
    box({0, 10, 0}, Operation::Union);
    box({0, 10, 0}, Operation::Subtraction);
    for (const Mesh& mesh : mesh_region(sculptor.field(), {{-8, 4, -8}, {8, 16, 8}}))
        EXPECT_TRUE(mesh.indices.empty());
    for (const double x : {-6, -2}) box({x, -2, 0}, Operation::Subtraction);
    EXPECT_GT(sculptor.field().sample({-4, -2, 0}), 0);
    EXPECT_GT(sculptor.field().sample({-6, 0, 0}), 0);
    EXPECT_NEAR(ground_height(sculptor.field(), {-4, 9, 0}).value_or(0), -4, 0.01);
}

TEST(Settled, ADigIsAHoleInWhateverLiesBeneath) {
    for (const double smoothness : {0, 3}) {
        Sculptor settled(ground_at(0)), kept(ground_at(0));
        settled.dig({0.3, 1, 0}, 6, smoothness);
        kept.dig_sphere({0.3, 1, 0}, 6, smoothness);
        for (const Field& world : {ground_at(-12), ground_at(4), ground_at(40),
                                   ground_at(-40).with_modifiers({{shapes::Box{{9, 3, 9}}}})}) {
            settled.set_world(world);
            kept.set_world(world);
            expect_same_surface(settled.field(), kept.field());
        }
        settled.set_world(ground_at(-12));
        EXPECT_EQ(settled.field().sample({7, -1, 0}), 11);
    }
}

TEST(Settled, AnyRunOfHardShapesGivesWhatKeptOnesGive) {
    for (int seed = 0; seed < 4; ++seed) {
        Sculptor settled(ground_at(0)), kept(ground_at(0));
        Random random(seed);
        for (int i = 0; i < 80; ++i) {
            Shape shape = random_shape(random, cube(10), 10);
            shape.smoothness = 0;
            // Some stay formulas in both, and must go on acting between the settled ones.
            settled.apply({shape, History::Record, i % 5 == 2});
            kept.add(shape);
        }
        expect_same_surface(settled.field(), kept.field());
        for (const ShapeId id : settled.shapes()) {
            if (random.below(2) == 0) continue;
            settled.remove(id);
            kept.remove(id);
        }
        expect_same_surface(settled.field(), kept.field());
    }
}

TEST(Settled, ASmoothDrillDigsTheTunnelThatAKeptOneDigs) {
    Sculptor settled(ground_at(100)), kept(ground_at(100));
    for (int step = -200; step <= 200; ++step) {
        settled.dig({step / 10.0, step / 50.0, 0}, 1.5, 1);
        kept.dig_sphere({step / 10.0, step / 50.0, 0}, 1.5, 1);
    }
    expect_same_surface(settled.field(), kept.field(), 0.05);
}

TEST(Settled, DiggingNeverAddsMatterAndBuildingNeverTakesAny) {
    Sculptor sculptor(Field(world_of("y - 3 * sin(x / 4)")));
    Random random(1);
    for (int i = 0; i < 150; ++i) {
        const Shape shape = random_shape(random, cube(6), 9);
        const Field before = sculptor.field();
        sculptor.settle(shape);
        for (const auto& [material, change] : measure_volumes(before, sculptor.field()))
            ASSERT_EQ(shape.operation == Operation::Union ? change.removed : change.added, 0) << i;
    }
}

TEST(Settled, ADigGoesRightThroughASmoothBuild) {
    Sculptor sculptor(ground_at(-50));
    sculptor.settle({.primitive = shapes::Sphere{10}, .smoothness = 6});
    sculptor.dig({}, 4);
    EXPECT_NEAR(raycast(sculptor.field(), {{}, {1, 0, 0}}).value_or(Hit{}).distance, 4, 0.02);
}

TEST(Settled, WhatIsBuiltKeepsItsMaterialWhenItIsDugInto) {
    const auto wall_of_pocket = [](Sculptor& sculptor, const Vec3& centre) {
        sculptor.dig(centre, 2.5);
        return raycast(sculptor.field(), {centre, {1, 0.1, 0}}).value_or(Hit{}).material;
    };
    Sculptor sculptor(ground_at(0));
    sculptor.settle({.primitive = shapes::Sphere{6}, .position = {0, 20, 0}, .material = 2});
    EXPECT_EQ(wall_of_pocket(sculptor, {0, 20, 0}), 2);
    sculptor.dig({0, -30, 0}, 9);
    sculptor.settle({.primitive = shapes::Sphere{6}, .position = {0, -30, 0}, .material = 3});
    EXPECT_EQ(wall_of_pocket(sculptor, {0, -30, 0}), 3);
    // Buried, it changes no ground; once the ground has sunk, it stands there in its material.
    sculptor.settle({.primitive = shapes::Sphere{6}, .position = {40, -30, 0}, .material = 4});
    EXPECT_EQ(sculptor.field().sample({40, -30, 0}, Output::Material), 0);
    sculptor.set_world(ground_at(-90));
    EXPECT_EQ(raycast(sculptor.field(), {{40, 0, 0}, {0, -1, 0}}).value_or(Hit{}).material, 4);
}

TEST(Settled, AKeptShapeMovedAmongThemKeepsItsPlaceInTheOrder) {
    Sculptor sculptor(ground_at(50));
    sculptor.dig({-3, 0, 0}, 3);
    const ShapeId plug = sculptor.add_box({500, 0, 0}, {8, 8, 8});
    sculptor.dig({3, 0, 0}, 2);
    sculptor.modify(plug, {shapes::Box{{8, 8, 8}}});
    EXPECT_LT(sculptor.field().sample({-3, 0, 0}), 0);
    EXPECT_EQ(sculptor.field().sample({3, 0, 0}), 2);
}

TEST(Settled, UndoLeavesWhatBypassedTheHistory) {
    const Edit first{hole({0, 0, 0}, 6), History::Record, false};
    const Edit bypassing{hole({2, -1, 0}, 5, 2), History::Bypass, false};
    const Edit paint{brushes::Paint{{0, -5, 0}, 5, 3}, History::Bypass};
    const Edit write{brushes::SetVoxels{{{{1, -2, 1}, -2.0F, 5, MaterialBlend{}}}},
                     History::Bypass};
    const auto hash_after = [](std::initializer_list<Edit> edits) {
        const std::shared_ptr<Storage> storage = make_memory_storage();
        for (const Edit& edit : edits) Sculptor(ground_at(0), storage).apply(edit);
        return region_hash(Sculptor(ground_at(0), storage).field(), cube(16));
    };
    const Edit undo{edits::Undo{}}, redo{edits::Redo{}};
    EXPECT_EQ(hash_after({first, undo}), hash_after({}));
    EXPECT_EQ(hash_after({first, bypassing, paint, undo}), hash_after({bypassing, paint}));
    EXPECT_EQ(hash_after({first, write, bypassing, undo}), hash_after({write, bypassing}));
    EXPECT_EQ(hash_after({first, undo, bypassing, write, redo}),
              hash_after({first, bypassing, write}));
    EXPECT_NE(hash_after({first, bypassing}), hash_after({bypassing}));
}

TEST(Settled, AStrokeWithBypassingEditsWithinItUndoesAlone) {
    Sculptor sculptor(ground_at(0)), reference(ground_at(0));
    sculptor.begin_stroke();
    for (int step = 0; step < 20; ++step) {
        sculptor.dig({step * 0.5, 0, 0}, 3);
        for (Sculptor* one : {&sculptor, &reference})
            one->settle(hole({step * 0.5, -1, 2}, 2), History::Bypass);
    }
    const std::uint64_t dug = region_hash(sculptor.field(), cube(16));
    EXPECT_EQ(sculptor.undo(5), 1U);
    EXPECT_EQ(region_hash(sculptor.field(), cube(16)), region_hash(reference.field(), cube(16)));
    sculptor.redo();
    EXPECT_EQ(region_hash(sculptor.field(), cube(16)), dug);
}

TEST(Settled, GiveTheSameBitsOnEveryTargetWhateverTheHistoryAndTheSave) {
    for (int variant = 0; const Simd simd : available_simd()) {
        const Field world(world_of("y - 4 * sin(x / 5)"), simd);
        const std::shared_ptr<Storage> storage = make_memory_storage();
        const SaveOptions options{.voxel_budget = 20'000, .saves_in_background = false};
        auto sculptor = std::make_unique<Sculptor>(world, storage, options);
        sculptor->set_history_limit(variant * 7);
        Random random(2);
        for (int i = 0; i < 120; ++i) {
            const History history = (i + variant) % 3 == 0 ? History::Bypass : History::Record;
            sculptor->apply({random_shape_of_any_kind(random, cube(12), 10), history, i % 9 == 0});
            if (i % (17 + 10 * variant) != 0) continue;
            sculptor.reset();
            sculptor = std::make_unique<Sculptor>(world, storage, options);
        }
        EXPECT_EQ(region_hash(sculptor->field(), cube(20)) * 31 +
                      hash_of(mesh_region(sculptor->field(), cube(20))),
                  kSettledHash)
            << name_of(simd);
        ++variant;
    }
}

TEST(Settled, MemoryAndTheSaveGrowOnlyWithTheVolumeChanged) {
    const std::shared_ptr<Storage> storage = make_memory_storage();
    Sculptor sculptor(ground_at(100), storage, {.saves_in_background = false});
    sculptor.set_history_limit(5);
    Random random(3);
    const auto cost_after = [&](int edits) {
        for (int i = 0; i < edits; ++i) {
            sculptor.dig(random.in(cube(8)), 1.5, 1);
            if (i % 10 == 0) sculptor.remove(sculptor.add_sphere({500, 0, 0}, 1));
            if (i % 50 == 0) sculptor.flush();
        }
        sculptor.clear_history();
        sculptor.flush();
        sculptor.end_stroke();  // The next edit erases what the last has left unused.
        sculptor.flush();
        std::size_t saved = 0;
        for (std::uint8_t table = 0; table < 8; ++table)
            storage->read_all(table, [&](std::uint64_t, std::span<const std::byte> value) {
                saved += value.size();
            });
        return std::pair(sculptor.statistics().voxel_bytes, saved);
    };
    const auto [memory, saved] = cost_after(1000);
    const auto [later_memory, later_saved] = cost_after(4000);
    EXPECT_LT(later_memory, memory * 11 / 10);
    EXPECT_LT(later_saved, saved * 11 / 10);
    EXPECT_EQ(sculptor.statistics().shapes, 0U);
}

TEST(Settled, PageOutAndAreNotReadFromAfar) {
    const std::shared_ptr<Storage> storage = make_memory_storage();
    std::vector<Mesh> near, far;
    {
        Sculptor sculptor(ground_at(0), storage);
        sculptor.dig({}, 30);
        near = mesh_region(sculptor.field(), cube(40));
        far = mesh_region(sculptor.field(), cube(64), {.lod = 3});
    }
    const Sculptor reopened(ground_at(0), storage, {.voxel_budget = 50'000});
    EXPECT_EQ(mesh_region(reopened.field(), cube(64), {.lod = 3}), far);
    EXPECT_EQ(reopened.statistics().chunks_paged_in, 0U);
    EXPECT_EQ(mesh_region(reopened.field(), cube(40)), near);
    EXPECT_GT(reopened.statistics().chunks_paged_in, 200U);
    EXPECT_LE(reopened.statistics().voxel_bytes, 50'000U);
}

TEST(Settled, ALargeCraterKeepsItsShapeInCoarseCells) {
    Sculptor sculptor(ground_at(0));
    sculptor.dig({0.3, 0.2, 0.1}, 30);
    for (int lod = 0; lod <= 3; ++lod) {
        for (const Mesh& mesh : mesh_region(sculptor.field(), cube(64), {.lod = lod})) {
            for (std::size_t i = 0; i < mesh.positions.size(); ++i) {
                const Vec3 p = mesh.world_position(i) - Vec3{0.3, 0.2, 0.1};
                ASSERT_TRUE(p.y > -16 || std::abs(length(p) - 30) < 0.05 * mesh.cell_size) << lod;
            }
        }
    }
}

TEST(Settled, BrushesWorkOnTheirWallsAsOnThoseOfKeptShapes) {
    for (const Brush& brush :
         {Brush{brushes::Smooth{{}, 10}}, Brush{brushes::Grow{{}, 12, -0.5}}}) {
        Sculptor settled(ground_at(60)), kept(ground_at(60));
        settled.dig({}, 4);
        kept.dig_sphere({}, 4);
        const auto wall = [&](Sculptor& sculptor) {
            for (int dab = 0; dab < 12; ++dab) sculptor.brush(brush);
            return raycast(sculptor.field(), {{}, {1, 0.3, 0.2}}).value_or(Hit{}).distance;
        };
        EXPECT_NEAR(wall(settled), wall(kept), 0.25);
    }
}

TEST(Settled, HaveNoIdAndRefuseWhatNeedsOne) {
    Sculptor sculptor(ground_at(0));
    EXPECT_FALSE(sculptor.apply({hole({}, 3), History::Record, false}));
    const ShapeId kept = sculptor.add({});
    EXPECT_EQ(kept, ShapeId{2});
    const std::uint64_t before = region_hash(sculptor.field(), cube(8));
    const auto error = [&](const Edit& edit) { return error_of([&] { sculptor.apply(edit); }); };
    EXPECT_TRUE(mentions(error({edits::Modify{ShapeId{1}, {}}}), {"id 1", "settled"}));
    EXPECT_TRUE(mentions(error({edits::Remove{ShapeId{1}}}), {"id 1", "settled"}));
    EXPECT_TRUE(
        mentions(error({edits::Modify{kept, {}}, History::Record, false}), {"cannot settle"}));
    EXPECT_TRUE(mentions(error({hole({}, 1e6), History::Record, false}), {"65536 chunks"}));
    EXPECT_TRUE(mentions(error({hole({}, 1, 65), History::Record, false}), {"smoothness", "64"}));
    EXPECT_TRUE(mentions(error({hole({1e11, 0, 0}, 1), History::Record, false}), {"farthest"}));
    EXPECT_EQ(sculptor.revision(), 2U);
    EXPECT_EQ(region_hash(sculptor.field(), cube(8)), before);
}

}  // namespace
}  // namespace karst::testing
