#include <algorithm>

#include "karst/changes.h"
#include "support/random_edits.h"

namespace karst::testing {
namespace {

/// The most weight that any vertex near the origin gives a material.
int most_weight_of(const Field& field, int material) {
    int most = 0;
    for (const Mesh& mesh : mesh_region(field, cube(12))) {
        for (const MaterialBlend& blend : mesh.materials) {
            for (std::size_t slot = 0; slot < 4; ++slot)
                most =
                    std::max<int>(most, blend.indices[slot] == material ? blend.weights[slot] : 0);
        }
    }
    return most;
}

TEST(Paint, HoldsNoGeometry) {
    const Field sunk(world_of("y + 20"));
    for (const Field& first :
         {Field(world_of("y")), sunk.with_modifiers({{shapes::Box{{4, 4, 4}}}})}) {
        Sculptor sculptor(first);
        sculptor.brush(brushes::Paint{{}, 6, 1});
        EXPECT_EQ(sculptor.field().sample({1.3, 3.7, 0.2}), first.sample({1.3, 3.7, 0.2}));
        sculptor.set_world(sunk);
        EXPECT_EQ(sculptor.field().sample({0, -2, 0}), 18);
        EXPECT_EQ(sculptor.field().sample({0, 2, 0}), 22);
        EXPECT_TRUE(mesh_region(sculptor.field(), cube(12)).empty());
        sculptor.set_world(Field(world_of("y - 1")));
        EXPECT_EQ(most_weight_of(sculptor.field(), 1), 255);
    }
}

TEST(Paint, LetsWhateverLiesBeneathShowThrough) {
    const auto slab = [](std::uint16_t material) {
        return Field(world_of("y + 20"))
            .with_modifiers({{.primitive = shapes::Box{{4, 1.2, 4}}, .material = material}});
    };
    Sculptor sculptor(slab(2));
    sculptor.brush(brushes::Paint{{}, 12, 1, 0.25, true});
    EXPECT_EQ(most_weight_of(sculptor.field(), 1), 64);
    EXPECT_EQ(most_weight_of(sculptor.field(), 2), 191);
    sculptor.set_world(slab(3));
    EXPECT_EQ(most_weight_of(sculptor.field(), 2), 0);
    EXPECT_EQ(most_weight_of(sculptor.field(), 3), 191);
}

TEST(Paint, AHardRimCoversAndAnEraserClearsInOnePass) {
    const Field world(world_of("y - 0.3"));
    const auto left_after = [&](const Brush& second) {
        Sculptor sculptor(world);
        sculptor.brush(brushes::Paint{{}, 6, 1});
        sculptor.brush(second);
        return most_weight_of(sculptor.field(), 1);
    };
    EXPECT_GT(left_after(brushes::Paint{{}, 6, 0}), 30);
    EXPECT_EQ(left_after(brushes::Paint{{}, 6, 0, 1, true}), 0);
    EXPECT_EQ(left_after(brushes::Erase{{}, 6, 1, true}), 0);
    EXPECT_EQ(left_after(brushes::Erase{{}, 6, 0.5, true}), 127);
    EXPECT_GT(left_after(brushes::Erase{{}, 6}), 30);
}

TEST(Paint, TheEraserLeavesTheMaterialsOfShapesAndCanBeUndone) {
    Sculptor sculptor(Field(world_of("y + 20")));
    sculptor.settle({.primitive = shapes::Sphere{3}, .position = {-4, 0, 0}, .material = 2});
    sculptor.add_sphere({4, 0, 0}, 3, 3);
    const std::uint64_t bare = region_hash(sculptor.field(), cube(12));
    sculptor.brush(brushes::Paint{{}, 11, 1, 1, true});
    EXPECT_EQ(most_weight_of(sculptor.field(), 2) + most_weight_of(sculptor.field(), 3), 0);
    sculptor.brush(brushes::Erase{{}, 11, 1, true});
    EXPECT_EQ(region_hash(sculptor.field(), cube(12)), bare);
    sculptor.undo();
    EXPECT_EQ(most_weight_of(sculptor.field(), 1), 255);
    EXPECT_TRUE(mentions(error_of([&] { sculptor.brush(brushes::Erase{{}, 1, 2}); }), {"opacity"}));
}

TEST(Paint, ALaterShapeShowsItsOwnMaterial) {
    for (const bool keeps : {false, true}) {
        Sculptor sculptor(Field(world_of("y + 20")));
        sculptor.brush(brushes::Paint{{}, 11, 1, 1, true});
        sculptor.apply(
            {Shape{.primitive = shapes::Sphere{5}, .material = 2}, History::Record, keeps});
        EXPECT_EQ(most_weight_of(sculptor.field(), 1), 0);
    }
}

}  // namespace
}  // namespace karst::testing
