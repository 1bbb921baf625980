// Every row of support/shape_cases.h, on each back end of the core.

#include <cmath>
#include <set>

#include "karst/changes.h"
#include "karst/queries.h"
#include "support/random_edits.h"
#include "support/shape_cases.h"

namespace karst::testing {
namespace {

World tilted_ground(const Shape& modifier, Precision precision = Precision::Single) {
    World world = world_of("y - x / 8");
    world.modifiers = {modifier};
    world.precision = precision;
    return world;
}

/// The primitive alone, in the air.
Field solid_of(Shape shape) {
    shape.operation = Operation::Union;
    shape.smoothness = 0;
    return Field({.precision = Precision::Double, .modifiers = {shape}});
}

class ShapeTable : public ::testing::TestWithParam<PrimitiveCase> {
protected:
    void for_each_shape(const std::function<void(const Shape&)>& check) {
        for (int row = 0; const Shape& shape : shapes_of(GetParam().primitive)) {
            SCOPED_TRACE(row++);
            if (!HasFailure()) check(shape);
        }
    }

    Random random{1};
};

TEST(ShapeCases, CoverEveryKind) {
    std::set<std::size_t> kinds;
    for (const PrimitiveCase& row : primitive_cases()) {
        kinds.insert(row.primitive.index());
        EXPECT_TRUE(row.name.ends_with(name_of(row.primitive)));
    }
    EXPECT_EQ(kinds.size(), std::variant_size_v<Primitive>);
}

TEST_P(ShapeTable, PointsFollowTheFormulaOfTheOperation) {
    for_each_shape([&](const Shape& shape) {
        const bool is_textbook =
            GetParam().has_textbook_formula && shape.axis_scale == Vec3{1, 1, 1};
        const Field solid = solid_of(shape), single(tilted_ground(shape)),
                    precise(tilted_ground(shape, Precision::Double));
        for (int i = 0; i < 100; ++i) {
            const Vec3 p = random.in(cube(12));
            const double d = is_textbook ? distance_to(shape, p) : solid.sample(p);
            const double expected = combined(shape, p.y - p.x / 8, d);
            ASSERT_NEAR(precise.sample(p), expected, 1e-11);
            ASSERT_NEAR(single.sample(p), expected, 1e-4);
        }
    });
}

TEST_P(ShapeTable, AStretchedOneIsTheSameSolidInItsOwnFrameAndOverstatesNoDistance) {
    const Vec3 by{3, 0.5, 1.25};
    const Field round = solid_of({GetParam().primitive});
    const Shape shape{.primitive = GetParam().primitive, .axis_scale = by};
    const Field stretched = solid_of(shape);
    const Box bounds = bounds_of(shape).value_or(cube(1e9));
    int inside = 0;
    for (int i = 0; i < 3000; ++i) {
        const Vec3 own = random.in(cube(i % 2 == 0 ? 7 : 1.5)),
                   p{own.x * by.x, own.y * by.y, own.z * by.z};
        const double d = stretched.sample(p);
        ASSERT_EQ(d <= 0, round.sample(own) <= 0);
        for (int axis = 0; axis < 3 && d <= 0; ++axis)
            ASSERT_TRUE(bounds.min[axis] <= p[axis] && p[axis] <= bounds.max[axis]);
        inside += d <= 0 ? 1 : 0;
        // Trilinear distances are a little steeper than true ones.
        const double slope = std::holds_alternative<shapes::Mesh>(shape.primitive) ? 1.5 : 1 + 1e-9;
        const Vec3 step = random.in(cube(0.5));
        ASSERT_LE(std::abs(stretched.sample(p + step) - d), slope * length(step));
    }
    EXPECT_GT(inside, 20);
}

TEST_P(ShapeTable, BoundsHoldThePointsAndTighten) {
    for_each_shape([&](const Shape& shape) {
        for (const Precision precision : {Precision::Single, Precision::Double}) {
            const Field field(tilted_ground(shape, precision));
            for (int i = 0; i < 30; ++i) {
                const double half_width = std::pow(10, random.between(-6, 2.3));
                const Box box = cube(half_width, random.in(cube(i % 5 == 0 ? 120 : 10)));
                const Range range = field.range(box);
                std::vector<Vec3> points{box.min, box.max};
                while (points.size() < 20) points.push_back(random.in(box));
                std::vector<double> values(points.size());
                field.sample(points, values);
                for (const double value : values)
                    ASSERT_TRUE(range.low <= value && value <= range.high) << i;
                ASSERT_TRUE(i % 5 == 0 || range.high - range.low < 10 * half_width + 1e-3) << i;
            }
        }
    });
}

TEST_P(ShapeTable, MeshesEqualPlainOnEveryTarget) {
    for_each_shape([&](const Shape& shape) {
        const World world = tilted_ground(shape);
        const std::vector<Mesh> expected = mesh_region(Field(plain(world)), cube(12));
        for (const Simd simd : available_simd())
            ASSERT_EQ(mesh_region(Field(world, simd), cube(12)), expected);
    });
}

TEST_P(ShapeTable, BytesAndSavesBringItBack) {
    const Field world(world_of("y"));
    const std::shared_ptr<Storage> storage = make_memory_storage();
    for_each_shape([&](const Shape& shape) {
        for (const Edit& edit : {Edit{shape}, Edit{shape, History::Bypass, false},
                                 Edit{edits::Modify{ShapeId{7}, shape}}})
            EXPECT_EQ(edit_from_bytes(to_bytes(edit)), edit);
        const ShapeId id = Sculptor(world, storage).add(shape);
        Sculptor(world, storage).remove(id);
        Sculptor reopened(world, storage);
        reopened.undo();
        EXPECT_EQ(reopened.shape(id), shape);
    });
}

TEST_P(ShapeTable, SettledItGivesWhatItGivesKept) {
    for_each_shape([&](const Shape& shape) {
        Sculptor settled(Field(world_of("y - x / 8")));
        if (!bounds_of(shape) || shape.operation == Operation::Intersection) {
            EXPECT_TRUE(mentions(error_of([&] { settled.settle(shape); }), {"cannot settle"}));
            return;
        }
        settled.settle(shape);
        const BlockLayout layout{{-12, -12, -12}, {25, 25, 25}, 0, SdfDepth::Bits32};
        const VoxelBlock found = generate_block(settled.field(), layout, Clipping::Never);
        const VoxelBlock kept =
            generate_block(Field(tilted_ground(shape)), layout, Clipping::Never);
        int other_materials = 0;
        for (int i = 0; i < 25 * 25 * 25; ++i) {
            const Vec3i at{i % 25, i / 25 % 25, i / 625};
            ASSERT_NEAR(std::clamp(found.sdf(at), -3.0F, 3.0F),
                        std::clamp(kept.sdf(at), -3.0F, 3.0F), 1.0 / 256);
            ASSERT_TRUE(std::abs(kept.sdf(at)) <= 1.0 / 256 || found.type(at) == kept.type(at));
            other_materials +=
                std::abs(kept.sdf(at)) < 2 && found.material(at) != kept.material(at) ? 1 : 0;
        }
        EXPECT_LE(other_materials, 3);  // Where both have the same weight, to within the rounding.
    });
}

INSTANTIATE_TEST_SUITE_P(Every, ShapeTable, ::testing::ValuesIn(primitive_cases()),
                         [](const auto& row) { return row.param.name; });

TEST(NewShapes, PointTheRightWay) {
    const Field cone = solid_of({shapes::Cone{3, 2}}), wedge = solid_of({shapes::Wedge{{4, 2, 1}}});
    EXPECT_NEAR(cone.sample({0, 5, 0}), 3, 1e-12);
    EXPECT_NEAR(cone.sample({0, -2, 4}), 1, 1e-12);
    EXPECT_NEAR(ground_height(cone, {1.5, 9, 0}).value_or(9), 0, 0.01);
    EXPECT_NEAR(ground_height(wedge, {2, 9, 0}).value_or(9), 1, 0.01);
    EXPECT_NEAR(facts_of(mesh_region(solid_of({shapes::Wedge{{20, 10, 8}}}), cube(32))).volume,
                6400, 130);
}

TEST(NewShapes, ThoseWithoutASizeAreAPointALineOrASheet) {
    EXPECT_EQ(solid_of({shapes::Cone{0, 0}}).sample({0, 3, 4}), 5);
    EXPECT_EQ(solid_of({shapes::Cone{0, 1}}).sample({0, 4, 0}), 3);
    EXPECT_EQ(solid_of({shapes::Wedge{{2, 0, 2}}}).sample({5, 0, 0}), 3);
    EXPECT_EQ(solid_of({shapes::Tube{{{1, 0, 0}, {1, 0, 0}, {1, 0, 0}}, 2}}).sample({6, 0, 0}), 3);
}

TEST(NewShapes, ATubeRunsSmoothlyThroughItsPointsWhereverTheyAre) {
    for (const double x : {0.0, 50'000.0}) {
        shapes::Tube ring{{}, 2};
        const auto on_ring = [&](double step) {
            return Vec3{x + 20 * std::cos(step * 0.5), 0, 20 * std::sin(step * 0.5)};
        };
        for (int step = 0; step <= 10; ++step) ring.points.push_back(on_ring(step));
        const Field field({.modifiers = {{ring}}});
        for (const Vec3& point : ring.points) EXPECT_NEAR(field.sample(point), -2, 0.01);
        // Straight lines between the points would be 0.62 away.
        for (int step = 1; step < 9; ++step)
            EXPECT_NEAR(field.sample(on_ring(step + 0.5)), -2, 0.08);
        EXPECT_EQ(field.sample({x, 200, 0}), Field(World{}).sample({}));
    }
}

TEST(NewShapes, BadOnesAreRefusedByNameAndChangeNothing) {
    Sculptor sculptor(Field(world_of("y")));
    const auto refuses = [&](const Shape& shape, std::initializer_list<const char*> words) {
        EXPECT_TRUE(mentions(error_of([&] { sculptor.add(shape); }), words));
        EXPECT_TRUE(mentions(error_of([&] { sculptor.settle(shape); }), words));
    };
    refuses({.axis_scale = {1, 0, 1}}, {"scale", "not 0"});
    refuses({.axis_scale = {1, 1, -2}}, {"scale", "-2"});
    refuses({.axis_scale = {NAN, 1, 1}}, {"scale"});
    refuses({.axis_scale = {1e5, 1, 1}}, {"scale", "10000 times"});
    refuses({shapes::Tube{{{1, 2, 3}}}}, {"points", "not 1"});
    refuses({shapes::Tube{std::vector<Vec3>(257)}}, {"points", "257"});
    refuses({shapes::Tube{{{}, {INFINITY, 0, 0}}}}, {"points"});
    refuses({shapes::Cone{1, -1}}, {"half_height"});
    refuses({shapes::Wedge{{1, -1, 1}}}, {"half_extents"});
    EXPECT_EQ(sculptor.revision(), 0U);
    EXPECT_EQ(sculptor.add({}), ShapeId{1});
}

}  // namespace
}  // namespace karst::testing
