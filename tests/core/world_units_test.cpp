// Brushes and shapes do what their sizes say, whatever the field's steepness, and on cubes.

#include <cmath>

#include "karst/changes.h"
#include "karst/queries.h"
#include "support/random_edits.h"

namespace karst::testing {
namespace {

using namespace std::string_literals;

constexpr std::array kLevelGrounds = {
    "y", "0.1 * y", "10 * y", "1000 * y", "y * (1 + x * x / 9)", "clamp(y, -1, 1)"};

double height_after(const char* ground, const Brush& brush) {
    Sculptor sculptor(Field(world_of(ground)));
    sculptor.brush(brush);
    return ground_height(sculptor.field(), {0, 30, 0}).value_or(99);
}

Field cubes(double height = 0, double voxel_size = 1) {
    World world = world_of(BuiltinGenerator{"Flat", {{"channel", "Type"s}, {"height", height}}});
    world.voxel_size = voxel_size;
    return Field(world);
}

VolumeChange change_by(Sculptor& sculptor, const Edit& edit) {
    const Field before = sculptor.field();
    sculptor.apply(edit);
    VolumeChange total;
    for (const auto& [type, change] : measure_volumes(before, sculptor.field()))
        total = {total.added + change.added, total.removed + change.removed};
    return total;
}

TEST(WorldUnits, GrowMovesAnyGroundByItsStrength) {
    for (const char* const ground : kLevelGrounds) {
        // The brush has lost a thirteenth of its weight where the surface ends up.
        EXPECT_NEAR(height_after(ground, brushes::Grow{{}, 24, -2}), -24.0 / 13, 0.02) << ground;
        EXPECT_NEAR(height_after(ground, brushes::Grow{{}, 24, 2}), 24.0 / 13, 0.02) << ground;
    }
    EXPECT_NEAR(height_after("10 * y", brushes::Grow{{}, 40, -40}), -20, 0.02);
}

TEST(WorldUnits, FlattenAndGraphsMoveAnyGroundAlike) {
    const Graph lower{{{"in", "InputSDF"}, {"out", "OutputSDF", {{"sdf", "in + 0.25"s}}}}};
    for (const char* const ground : {"y", "0.1 * y", "10 * y"}) {
        EXPECT_NEAR(height_after(ground, brushes::Flatten{{0, 4, 0}, 16, 0.5}), 2, 0.01) << ground;
        EXPECT_NEAR(height_after(ground, brushes::GraphBrush{lower, {}, 8}), -2, 0.01) << ground;
    }
}

// The pillar's tip grows sharp, so the brush's falloff takes a growing share of each dab.
TEST(WorldUnits, RepeatedDabsGoOnAtOnePaceAndDoNotSteepenTheField) {
    Sculptor steep(Field(world_of("10 * y"))), unit(Field(world_of("y")));
    double height = 0;
    for (int dab = 0; dab < 60; ++dab) {
        const auto grow = [&](Sculptor& sculptor) {
            sculptor.brush(brushes::Grow{{0, height, 0}, 10, 0.5});
            return ground_height(sculptor.field(), {0, 99, 0}).value_or(0);
        };
        const double next = grow(steep);
        ASSERT_NEAR(next, grow(unit), 0.01) << dab;
        ASSERT_GT(next - height, 0.25) << dab;
        ASSERT_LE(next - height, 0.5) << dab;
        height = next;
    }
    EXPECT_GT(steep.field().sample({0, height - 3, 0}), -110);
}

TEST(Cubes, ShrinkDigsAsManyAsItsStrength) {
    Sculptor sculptor(cubes());
    sculptor.brush(brushes::Grow{{}, 16, -3});
    EXPECT_NEAR(ground_height(sculptor.field(), {0.5, 30, 0.5}).value_or(0), -3, 0.01);
}

TEST(Cubes, AShapeTakesThoseThatItEncloses) {
    for (const bool keeps : {true, false}) {
        for (const double size : {1.0, 0.25}) {
            Sculptor sculptor(cubes(0, size));
            const auto box = [&](const Vec3& centre, double half, Operation operation) {
                const Shape shape{
                    shapes::Box{Vec3{half, half, half} * size}, centre * size, {}, 1, operation};
                const VolumeChange change = change_by(sculptor, {shape, History::Record, keeps});
                return (change.added - change.removed) / (size * size * size);
            };
            for (const Vec3& centre : {Vec3{0, 10, 0}, Vec3{0.5, 10.5, 0.5}}) {
                EXPECT_EQ(box(centre, 2, Operation::Union), 64);
                EXPECT_EQ(box(centre, 2, Operation::Subtraction), -64);
            }
            EXPECT_EQ(box({20.5, 10.5, 0.5}, 0.5, Operation::Union), 1);
            EXPECT_EQ(generate_voxel(sculptor.field(), {20, 10, 0}).type, 1);
            EXPECT_EQ(box({40.5, -0.5, 0.5}, 0.5, Operation::Subtraction), -1);
            EXPECT_EQ(generate_voxel(sculptor.field(), {40, -1, 0}).type, 0);
        }
    }
}

TEST(Cubes, SoDoesAModifier) {
    const Field world = cubes();
    const Field with_box = world.with_modifiers({{shapes::Box{{2, 2, 2}}, {0, 10, 0}}});
    EXPECT_EQ(measure_volumes(world, with_box).at(1).added, 64);
}

TEST(Cubes, FlattenLandsOnItsHeight) {
    Sculptor sculptor(cubes(8));
    EXPECT_EQ(change_by(sculptor, {brushes::Flatten{{0, 8, 0}, 8}}), VolumeChange{});
    for (const double height : {11, 5}) {
        sculptor.brush(brushes::Flatten{{0, height, 0}, 16});
        EXPECT_NEAR(ground_height(sculptor.field(), {0.5, 30, 0.5}).value_or(0), height, 0.01);
    }
}

}  // namespace
}  // namespace karst::testing
