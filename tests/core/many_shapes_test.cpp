// The short cuts that many or distant shapes allow must change nothing.

#include <cmath>

#include "karst/changes.h"
#include "karst/queries.h"
#include "support/random_edits.h"
#include "support/shape_cases.h"

namespace karst::testing {
namespace {

/// The same edits, with every optimisation and with none.
class Twins {
public:
    explicit Twins(const World& world) : quick_(Field(world)), plain_(Field(plain(world))) {}

    void apply(const Edit& edit) {
        quick_.apply(edit);
        plain_.apply(edit);
    }

    [[nodiscard]] ShapeId any_shape(Random& random) const {
        const std::vector<ShapeId> ids = quick_.shapes();
        return ids[random.below(static_cast<int>(ids.size()))];
    }

    void expect_same_meshes(const Box& box, const MeshOptions& options) const {
        EXPECT_EQ(mesh_region(quick_.field(), box, options),
                  mesh_region(plain_.field(), box, options));
    }

    void expect_same_points(Random& random, const Box& box) const {
        for (int i = 0; i < 4; ++i) {
            const Vec3 point = random.in(box);
            for (const Output output : {Output::Sdf, Output::Material})
                EXPECT_EQ(quick_.field().sample(point, output),
                          plain_.field().sample(point, output));
            const Range range = quick_.field().range(cube(0.5, point));
            const double value = plain_.field().sample(point);
            EXPECT_TRUE(range.low <= value && value <= range.high);
        }
    }

    void expect_first_hit(Random& random, const Ray& ray) const {
        const std::optional<Hit> hit = raycast(quick_.field(), ray);
        EXPECT_TRUE(!hit || plain_.field().sample(hit->position) <= 0);
        const double tolerance = 2 * kRayTolerance * quick_.field().world().voxel_size;
        const double clear = hit ? hit->distance - tolerance : ray.max_distance;
        std::vector<Vec3> points(clear > 0 ? 200 : 0);
        for (Vec3& point : points)
            point = ray.origin + ray.direction * (random.between(0, clear) / length(ray.direction));
        std::vector<double> values(points.size());
        plain_.field().sample(points, values);
        for (const double value : values) EXPECT_GT(value, 0);
    }

private:
    Sculptor quick_;
    Sculptor plain_;
};

World sloping_world(int seed) {
    constexpr std::array kFormulas = {"y - 4 * sin(x / 5)", "9 * y + x", "(y - z / 3) / 8",
                                      "y * (3 + 2.9 * sin(x / 9))"};
    World world = world_of(kFormulas[seed % kFormulas.size()]);
    if (seed % 3 == 1) world.precision = Precision::Double;
    if (seed % 5 == 2) world.voxel_size = 0.7;
    return world;
}

TEST(ManyShapes, ThousandsInOneSpotEqualPlainThroughEveryKindOfEdit) {
    for (int seed = 0; seed < 2; ++seed) {
        Twins twins(sloping_world(seed));
        Random random(seed);
        const Box spot = cube(7, {8, 4, 8});
        for (int i = 0; i < 2500; ++i) twins.apply({random_shape(random, spot, 10)});
        for (int step = 0; step < 12; ++step) {
            SCOPED_TRACE(seed * 100 + step);
            Edit edit{random_shape(random, spot, 10)};
            if (step % 6 == 1) edit.action = edits::Undo{1U + random.below(20)};
            if (step % 6 == 2) edit.action = edits::Remove{twins.any_shape(random)};
            if (step % 6 == 3)
                edit.action =
                    edits::Modify{twins.any_shape(random), random_shape(random, spot, 10)};
            if (step == 10) edit.action = random_brush(random, spot, 8);
            twins.apply(edit);
            twins.expect_same_meshes({{0, 0, 0}, {8, 8, 8}}, {.block_size = 16});
            twins.expect_same_points(random, spot);
            const Vec3 top = random.in(cube(6, {8, 30, 8}));
            twins.expect_first_hit(random, {top, {step % 2 * 0.1, -1, 0}, 50});
        }
    }
}

TEST(ManyShapes, ThoseOffTheSurfaceLeaveMeshesAsPlainOnAnySlope) {
    for (int seed = 0; seed < 12; ++seed) {
        SCOPED_TRACE(seed);
        Twins twins(sloping_world(seed));
        Random random(seed);
        for (int i = 0; i < 4 + seed % 7 * 4; ++i)
            twins.apply({random_shape(random, cube(30), 6 + seed % 3 * 8)});
        twins.expect_same_meshes(cube(22), {.lod = seed % 5 == 4 ? 1 : 0, .block_size = 16});
    }
}

TEST(ManyShapes, ARayHitsABlendWithAShapeThatItPassesBy) {
    Sculptor sculptor(Field(world_of("y + 100")));
    sculptor.add({shapes::Sphere{4}, {-5, 0, 0}});
    sculptor.add({shapes::Sphere{4}, {5, 0, 0}, {}, 1, Operation::Union, 6});
    const std::optional<Hit> hit = raycast(sculptor.field(), {{0, 30, 0}, {0, -1, 0}});
    // Where both spheres are a quarter of the smoothness away.
    EXPECT_NEAR(hit.value_or(Hit()).position.y, std::sqrt(5.5 * 5.5 - 5 * 5), 2 * kRayTolerance);
}

TEST(ManyShapes, EachComesBackBitForBit) {
    Sculptor sculptor(Field(world_of("y")));
    for (const PrimitiveCase& row : primitive_cases()) {
        std::vector<Shape> shapes = shapes_of(row.primitive);
        for (const Shape& shape :
             {Shape{row.primitive, {1, 2, 3}, {}, 1, Operation::Subtraction, 0.5, 7},
              Shape{row.primitive, {-0.0, 2, 3}}, Shape{row.primitive, {}, {0, -0.0, 0, 1}},
              Shape{row.primitive, {}, {0, 0, 0, 2}}, Shape{row.primitive, {}, {}, 2},
              Shape{.primitive = row.primitive, .smoothness = 1e-9},
              Shape{.primitive = row.primitive, .smoothness = -0.0}})
            shapes.push_back(shape);
        for (const Shape& shape : shapes) {
            const std::optional<Shape> kept = sculptor.shape(sculptor.add(shape));
            ASSERT_TRUE(kept);
            EXPECT_EQ(to_bytes({kept.value_or(Shape())}), to_bytes({shape})) << row.name;
        }
    }
}

TEST(ManyShapes, ReopenedTheyCanAllBeRemovedWhereverTheyLie) {
    const Field world(world_of("y"));
    const std::shared_ptr<Storage> storage = make_memory_storage();
    Random random(1);
    {
        Sculptor sculptor(world, storage);
        for (int i = 0; i < 600; ++i)
            sculptor.add(random_shape(random, cube(std::pow(10, i % 6 - 1)), 1 << i % 11));
    }
    Sculptor reopened(world, storage);
    ASSERT_EQ(reopened.shapes().size(), 600U);
    for (const ShapeId id : reopened.shapes()) reopened.remove(id);
    EXPECT_EQ(changed_regions(world, reopened.field()), std::vector<Box>());
}

}  // namespace
}  // namespace karst::testing
