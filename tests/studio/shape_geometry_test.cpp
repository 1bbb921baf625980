#include "model/shape_geometry.h"

#include "model/tools.h"
#include "model/vectors.h"
#include "support/support.h"

namespace karst::studio {
namespace {

Shape askew(const Primitive& primitive) {
    return {.primitive = primitive,
            .position = {5, -3, 2},
            .rotation = {0.2, 0.6, -0.4, 1.5},
            .scale = 3,
            .axis_scale = {1, 2, 0.75}};
}

/// How far the corners of a shape's outline lie from its surface, at most.
double outline_error(const Shape& shape) {
    const Field field({.modifiers = {shape}});
    const std::vector<Polyline> lines = outline_of(shape, 4);
    EXPECT_FALSE(lines.empty());
    double error = 0;
    for (const Polyline& line : lines) {
        for (const Vec3& corner : line) {
            EXPECT_TRUE(std::isfinite(length(corner)));
            error = std::max(error, std::abs(field.sample(corner)));
        }
    }
    return error;
}

TEST(ShapeGeometry, EveryOutlineLiesOnItsShape) {
    for (const Primitive& kind : primitive_choices()) {
        if (std::holds_alternative<shapes::Mesh>(kind)) continue;
        EXPECT_LT(outline_error(askew(kind)), 1e-3) << name_of(kind);
    }
}

TEST(ShapeGeometry, ATubesOutlineFollowsTheCurveOfTheLibrary) {
    const shapes::Tube winding{{{0, 0, 0}, {6, 1, 4}, {6, 1, 4}, {20, -3, 0}, {24, 8, 1}}, 1};
    EXPECT_LT(outline_error(askew(winding)), 0.1);
    EXPECT_LT(outline_error(askew(shapes::Tube{{{1, 2, 3}, {1, 2, 3}}, 1})), 1e-3);
    // Where it turns right back, the lines run inside it.
    EXPECT_LT(outline_error(askew(shapes::Tube{{{0, 0, 0}, {9, 0, 0}, {0, 0, 0}}, 1})), 3);
}

TEST(ShapeGeometry, FramesAndRotationsAgree) {
    const Shape shape = askew(shapes::Sphere{});
    EXPECT_LT(length(to_local(shape, to_world(shape, {1, 2, 3})) - Vec3{1, 2, 3}), 1e-12);
    const Shape about_x_then_y{.rotation = combined({1, 0, 0, 1}, {0, 1, 0, 1})};
    EXPECT_LT(length(to_world(about_x_then_y, {0, 1, 0}) - Vec3{1, 0, 0}), 1e-12);
}

TEST(ShapeGeometry, PointsAreInsertedBetweenOrBeyondAndPickedInFrontOnly) {
    shapes::Tube tube{{{0, 0, 0}, {4, 0, 0}}};
    insert_point_after(tube, 0);
    insert_point_after(tube, 2);
    EXPECT_EQ(tube.points, (std::vector<Vec3>{{0, 0, 0}, {2, 0, 0}, {4, 0, 0}, {6, 0, 0}}));
    EXPECT_EQ(pick_handle({tube}, {{3.5, 100, 0}, {0, -1, 0}}), 2U);
    EXPECT_FALSE(pick_handle({tube}, {{3.5, 100, 0}, {0, 1, 0}}));
    EXPECT_FALSE(pick_handle({tube}, {{20, 100, 0}, {0, -1, 0}}));
}

}  // namespace
}  // namespace karst::studio
