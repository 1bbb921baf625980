// Seeded runs of every kind of edit, shown by a terrain, against the same edits with no
// optimisation.

#include <cmath>

#include "karst/changes.h"
#include "karst/queries.h"
#include "support/host.h"
#include "support/random_edits.h"

namespace karst::testing {
namespace {

/// A small planet, so that its mesh is closed.
World planet_for(int seed) {
    constexpr std::array kPlanets = {"sqrt(x*x + y*y + z*z) - 18.3",
                                     "6 * (sqrt(x*x + y*y + z*z) - 17 - 2 * sin(x / 3))",
                                     "(sqrt(x*x + y*y + z*z) - 17 - 4 * n) / 5"};
    World world = world_of(kPlanets[seed % 3],
                           {{"n", "FastNoise3D", {{"noise", NoiseSettings{.period = 24}}}}});
    if (seed % 4 == 1) world.precision = Precision::Double;
    if (seed % 5 == 2) world.voxel_size = 0.7;
    if (seed % 2 == 1)
        world.modifiers = {{.primitive = shapes::Torus{17, 3}, .smoothness = 2, .material = 2}};
    return world;
}

Edit any_edit(Random& random, const Box& box, const std::vector<ShapeId>& ids) {
    const History history = random.below(5) == 0 ? History::Bypass : History::Record;
    const Shape shape = random_shape_of_any_kind(random, box, 8);
    const std::uint64_t steps = 1 + std::int64_t{random.below(3)} * random.below(6);
    const int choice = random.below(ids.empty() ? 22 : 24);
    if (choice < 5) return {shape, history};
    if (choice < 11) return {shape, history, false};
    if (choice < 15) return {random_brush(random, box, 10), history};
    if (choice < 16) return {brushes::Paint{shape.position, 4, 5, 0.6, true}, history};
    if (choice < 17) return {brushes::Erase{shape.position, 6, 0.7}, history};
    if (choice < 19) return {edits::Undo{steps}};
    if (choice < 20) return {edits::Redo{steps}};
    if (choice < 22) return choice == 20 ? Edit{edits::BeginStroke{}} : Edit{edits::EndStroke{}};
    const ShapeId id = ids[random.below(static_cast<int>(ids.size()))];
    return choice == 22 ? Edit{edits::Modify{id, shape}, history}
                        : Edit{edits::Remove{id}, history};
}

class MixedRun {
public:
    explicit MixedRun(int seed)
        : world_(planet_for(seed)),
          quick_(world_, storage_, kPaging),
          plain_(Field(plain(planet_for(seed)))),
          options_{.lod_count = 2,
                   .lod_distance = 10,
                   .view_distance = 100,
                   .mesh{.block_size = seed % 4 < 2 ? 16 : 32}},
          terrain_(world_, options_),
          random_(seed) {
        terrain_.add_viewer({kViewer});
    }

    /// Enough for blocks there to be piles, with folds.
    void pile_up() {
        for (int i = 0; i < 150; ++i) apply({random_shape(random_, kSpot, 6)});
    }

    void step() {
        for (int left = 1 + random_.below(3); left > 0; --left)
            apply(any_edit(random_, kSpot, quick_.shapes()));
        if (random_.below(4) == 0) quick_.flush();
        if (random_.below(12) == 0) reopen();
        terrain_.set_field(quick_.field());
        host_.settle([&] { ASSERT_EQ(facts_of(host_.shown()).open_edges, 0U); });
    }

    void compare() {
        ASSERT_EQ(host_.shown(), mesh_view(plain_.field(), kViewer, options_));
        ASSERT_EQ(region_hash(quick_.field(), kSpot), region_hash(plain_.field(), kSpot));
        for (int i = 0; i < 20; ++i) {
            const Box box = cube(i % 2 == 0 ? 0.2 : 4, random_.in(kSpot));
            const Vec3 point = random_.in(box);
            for (const Output output : {Output::Sdf, Output::Type, Output::Material})
                ASSERT_EQ(quick_.field().sample(point, output),
                          plain_.field().sample(point, output));
            const Range range = quick_.field().range(box);
            const double value = plain_.field().sample(point);
            ASSERT_TRUE(range.low <= value && value <= range.high);
        }
        const Ray ray{random_.in(cube(6, {0, 36, 0})), random_.in(cube(0.3, {0, -1, 0})), 40};
        assert_first_hit(quick_.field(), plain_.field(), ray, random_, 100);
    }

private:
    static constexpr Vec3 kViewer{0, 24, 0};
    static constexpr Box kSpot{{-9, 6, -9}, {9, 22, 9}};
    static inline const SaveOptions kPaging{.voxel_budget = 60'000, .saves_in_background = false};

    void apply(const Edit& edit) {
        quick_.apply(edit_from_bytes(to_bytes(edit)));
        plain_.apply(edit);
    }

    /// The terrain goes on from the same save, whose chunks the old snapshots must not need.
    void reopen() {
        quick_ = Sculptor(world_);
        quick_ = Sculptor(world_, storage_, kPaging);
        plain_.end_stroke();
    }

    Field world_;
    std::shared_ptr<Storage> storage_ = make_memory_storage();
    Sculptor quick_;
    Sculptor plain_;
    TerrainOptions options_;
    Terrain terrain_;
    Host host_{terrain_};
    Random random_;
};

class MixedEdits : public ::testing::TestWithParam<int> {};

TEST_P(MixedEdits, EqualPlainAndAreClosedInEveryFrame) {
    MixedRun run(GetParam());
    if (GetParam() % 3 != 1) run.pile_up();
    for (int step = 0; step < 30 && !HasFailure(); ++step) {
        SCOPED_TRACE(step);
        run.step();
        if (step % 3 == 2) run.compare();
    }
}

INSTANTIATE_TEST_SUITE_P(Seeds, MixedEdits, ::testing::Range(0, 8));

TEST(MixedEditsOnCubes, EqualPlain) {
    const World world = world_of(BuiltinGenerator{"Flat", {{"channel", std::string("Type")}}});
    Sculptor quick{Field(world)}, reference{Field(plain(world))};
    Random random(1);
    for (int step = 0; step < 200; ++step) {
        const Edit edit = any_edit(random, cube(10), quick.shapes());
        quick.apply(edit);
        reference.apply(edit);
        if (step % 5 != 0) continue;
        ASSERT_EQ(mesh_region(quick.field(), cube(20)), mesh_region(reference.field(), cube(20)))
            << step;
    }
}

TEST(EditCounters, CountTheWorkOnShapesAndChunks) {
    World world = world_of("y - 20 * n", {{"n", "FastNoise3D"}});
    world.modifiers = {{.primitive = shapes::Sphere{40}, .operation = Operation::Subtraction}};
    const auto work_on = [](const Field& field) {
        Counters counters;
        static_cast<void>(mesh_region(field, cube(64), {}, {.counters = &counters}));
        return counters;
    };
    const Counters quick = work_on(Field(world)), dense = work_on(Field(plain(world)));
    EXPECT_GT(quick.shapes_bounded, 0U);
    EXPECT_GT(quick.shapes_run, 0U);
    EXPECT_LT(10 * quick.shapes_run, dense.shapes_run);
    EXPECT_LT(8 * quick.samples_evaluated, dense.samples_evaluated);
    EXPECT_EQ(quick.edited_voxels, 0U);
    Sculptor sculptor{Field(world)};
    sculptor.dig({16, -40, 16}, 2);
    EXPECT_GT(work_on(sculptor.field()).edited_voxels, 0U);
}

TEST(EditCounters, APileIsRunOnceAndThenOnlyItsNewestShapes) {
    Sculptor sculptor(Field(world_of("y - 50")));
    const auto shapes_run = [&] {
        Counters counters;
        static_cast<void>(mesh_region(sculptor.field(), cube(16), {}, {.counters = &counters}));
        return counters.shapes_run;
    };
    for (int i = 0; i < 3000; ++i)
        sculptor.dig_sphere({9 * std::sin(i / 90.0), i / 150.0 - 10, 9 * std::cos(i / 90.0)}, 1.5,
                            1);
    const std::uint64_t first = shapes_run();
    sculptor.dig_sphere({}, 1.5, 1);
    EXPECT_LT(20 * shapes_run(), first);
    sculptor.undo(3);
    EXPECT_LT(20 * shapes_run(), first);
}

}  // namespace
}  // namespace karst::testing
