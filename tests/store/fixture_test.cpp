// One save of each format, which is never written again: every later release must read it as this
// one does. `sculpt_fixture` wrote fixtures/format1.save, and `karst edit` made format2.save from
// format2.jsonl.

#include <cmath>

#include "karst/changes.h"
#include "karst/sculptor.h"
#include "store/records.h"

namespace karst::testing {
namespace {

shapes::Mesh octahedron() {
    std::vector<float> distances;
    for (int n = 0; n < 7 * 7 * 7; ++n) {
        const int steps = std::abs(n % 7 - 3) + std::abs(n / 7 % 7 - 3) + std::abs(n / 49 - 3);
        distances.push_back(static_cast<float>(steps - 2) / 2);
    }
    return {DistanceVolume({7, 7, 7}, {-3, -3, -3}, 1, std::move(distances))};
}

/// Shapes stand in a row at y = 20, and brushes lie along the ground.
void sculpt_fixture(Sculptor& sculptor) {
    sculptor.set_history_limit(50);
    sculptor.add({.primitive = shapes::Plane{.offset = -6}, .material = 1}, History::Bypass);
    const ShapeId ball = sculptor.add_sphere({0, 40, 0}, 1);
    sculptor.modify(ball, {.primitive = shapes::Sphere{3}, .position = {0, 20, 0}, .material = 2});
    sculptor.add({shapes::Box{{1, 2, 3}}, {10, 20, 0}, {0, 1, 0, 1}, 1.5});
    sculptor.add({.primitive = shapes::Cylinder{2, 3}, .position = {20, 20, 0}, .smoothness = 1});
    sculptor.add({shapes::Capsule{1.5, 2}, {30, 20, 0}});
    sculptor.add({shapes::Torus{3, 1}, {40, 20, 0}});
    sculptor.add({octahedron(), {50, 20, 0}});
    sculptor.add({.primitive = shapes::Sphere{500}, .operation = Operation::Intersection});
    sculptor.remove(sculptor.add_sphere({0, 10, 0}, 2));

    sculptor.begin_stroke();
    sculptor.brush(brushes::Grow{{4, 0, 4}, 3, 2});
    sculptor.brush(brushes::Smooth{{6, 1, 4}, 1.5, 0.5});
    sculptor.end_stroke();
    sculptor.brush(brushes::Flatten{{12, 1, 4}, 3, 1});
    sculptor.brush(brushes::Paint{{20, 0, 4}, 3, 5});
    sculptor.brush(brushes::SetType{{28, -2, 4}, 1.5, 300});
    const Graph lower{{{"in", "InputSDF"}, {"out", "OutputSDF", {{"sdf", "in + 0.5"}}}}};
    sculptor.brush(brushes::GraphBrush{lower, {36, 0, 4}, 2});
    sculptor.brush(brushes::SetVoxels{{{{44, 4, 4}, -0.25F}}});
    sculptor.brush(
        brushes::Paste{copy_voxels(sculptor.field(), {43, 3, 3}, {3, 3, 3}), {51, 3, 3}});

    sculptor.dig_sphere({60, 0, 4}, 3);
    sculptor.brush(brushes::Grow{{68, 0, 4}, 3, -2});
    sculptor.undo(2);
}

template <int kFormat>
class Fixture : public SaveFolder {
protected:
    Fixture() {
        copy_file(
            KARST_SOURCE_DIR "/tests/store/fixtures/format" + std::to_string(kFormat) + ".save",
            file);
    }

    static std::uint64_t hash_of(const Sculptor& sculptor) {
        return region_hash(sculptor.field(), {{-8, -8, -8}, {75, 28, 12}});
    }

    const Field ground{world_of("y")};
};

using FormatOne = Fixture<1>;
using FormatTwo = Fixture<2>;

TEST_F(FormatOne, OpensWholeWithItsValues) {
    const Sculptor sculptor(ground, read_only(), {.voxel_budget = std::nullopt});
    const Field& field = sculptor.field();
    EXPECT_EQ(sculptor.shapes().size(), 8U);
    EXPECT_EQ(sculptor.history_limit(), 50U);
    for (const auto& [position, distance] : {std::pair<Vec3, double>{{0, 20, 0}, -3},
                                             {{10, 20, 0}, -1.5},
                                             {{20, 20, 0}, -2},
                                             {{30, 20, 0}, -1.5},
                                             {{43, 20, 0}, -1},
                                             {{50, 20, 0}, -1},
                                             {{503, -50, 0}, std::hypot(503, 50) - 500},
                                             {{4, 0, 4}, -2},
                                             {{12, 1, 4}, 0},
                                             {{36, 0, 4}, 1},
                                             {{44, 4, 4}, -0.25},
                                             {{52, 4, 4}, -0.25}}) {
        EXPECT_NEAR(field.sample(position), distance, 1e-4) << position.x;
    }
    EXPECT_EQ(field.sample({0, 22.9, 0}, Output::Material), 2);
    EXPECT_EQ(field.sample({20, 0, 4}, Output::Material), 5);
    EXPECT_EQ(field.sample({28, -2, 4}, Output::Type), 300);
    EXPECT_EQ(hash_of(sculptor), 3480093466556462370U);
}

TEST_F(FormatOne, UndoesAndRedoesAsAReplayDoes) {
    Sculptor saved(ground, writable());
    Sculptor replay(ground);
    sculpt_fixture(replay);
    EXPECT_EQ(saved.redo(9), 2U);
    replay.redo(2);
    EXPECT_EQ(saved.field().sample({60, 0, 4}), 3);
    EXPECT_EQ(saved.field().sample({68, 0, 4}), 2);
    EXPECT_EQ(saved.undo_steps(), 19U);
    do {
        ASSERT_EQ(hash_of(saved), hash_of(replay)) << saved.undo_steps();
    } while (saved.undo() + replay.undo() > 0);
    EXPECT_EQ(saved.shapes(), std::vector{ShapeId{1}});
    EXPECT_EQ(saved.redo(17), 17U);
    EXPECT_EQ(saved.add_sphere({0, 99, 0}, 1), replay.add_sphere({0, 99, 0}, 1));
    saved.flush();
    EXPECT_EQ(hash_of(Sculptor(ground, read_only())), hash_of(saved));
}

TEST_F(FormatTwo, OpensWholeWithItsValuesAndItsHistory) {
    Sculptor sculptor(ground, writable());
    const Field field = sculptor.field();
    EXPECT_EQ(sculptor.shapes().size(), 3U);
    for (const auto& [position, distance] : {std::pair<Vec3, double>{{0, 16, 0}, 1},
                                             {{10, 15, 0}, 1},
                                             {{20, 20, 0}, -1},
                                             {{0, -1, 4}, 2},
                                             {{12, 1, 4}, -1},
                                             {{24, -1, 4}, 1},
                                             {{50, 0, 4}, -1},
                                             {{64, 0, 4}, 0}}) {
        EXPECT_NEAR(field.sample(position), distance, 1e-4) << position.x;
    }
    EXPECT_EQ(field.sample({12, 2, 4}, Output::Material), 2);
    EXPECT_EQ(field.sample({33, 0, 4}, Output::Material), 5);
    EXPECT_EQ(field.sample({38, 0, 4}, Output::Material), 0);
    EXPECT_EQ(hash_of(sculptor), 0xf5b3acc3dfdf5303U);
    EXPECT_EQ(sculptor.redo(9), 1U);
    EXPECT_EQ(sculptor.field().sample({64, 0, 4}), 2);
    EXPECT_EQ(sculptor.undo(99), 10U);
    EXPECT_EQ(hash_of(sculptor), hash_of(Sculptor(ground)));
}

}  // namespace
}  // namespace karst::testing
