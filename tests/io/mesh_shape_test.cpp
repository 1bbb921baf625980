#include "karst/mesh_shape.h"

#include <algorithm>
#include <functional>
#include <random>

#include "io/mesh_distances/facet.h"
#include "reader_support.h"
#include "sample_solids.h"

namespace karst::readers {
namespace {

using Truth = std::function<double(const Vec3&)>;

/// The largest error of any sample, in cells.
double worst_error(const TriangleMesh& mesh, const Truth& truth, int resolution = 24) {
    const DistanceVolume volume = bake_mesh_shape(mesh, {.resolution = resolution}).volume;
    const float* sample = volume.distances().data();
    double worst = 0;
    for (Vec3 at; at.y < volume.size().y; ++at.y) {
        for (at.z = 0; at.z < volume.size().z; ++at.z) {
            for (at.x = 0; at.x < volume.size().x; ++at.x) {
                const double expected = truth(volume.origin() + at * volume.spacing());
                worst = std::max(worst, std::abs(*sample++ - expected));
            }
        }
    }
    return worst / volume.spacing();
}

double ball_distance(const Vec3& point) { return length(point) - 1; }

Truth box_truth(const Vec3& low, const Vec3& high) {
    return [=](const Vec3& point) { return box_distance(point, low, high); };
}

TriangleMesh with_random_winding(TriangleMesh mesh) {
    std::minstd_rand random;
    for (std::size_t at = 0; at < mesh.indices.size(); at += 3) {
        if (random() % 64 < 32) std::swap(mesh.indices[at], mesh.indices[at + 1]);
    }
    return mesh;
}

/// Drops the triangles that start near any of three points of a ball.
TriangleMesh with_holes(TriangleMesh mesh) {
    std::vector<std::uint32_t> kept;
    for (auto face = mesh.indices.begin(); face != mesh.indices.end(); face += 3) {
        const Vec3& corner = mesh.positions[*face];
        if (std::max({corner.x, -corner.y, 0.6 * corner.y + 0.8 * corner.z}) < 0.985)
            kept.insert(kept.end(), face, face + 3);
    }
    mesh.indices = kept;
    return mesh;
}

/// No two triangles share a position.
TriangleMesh shattered(const TriangleMesh& mesh) {
    std::minstd_rand random;
    const auto shake = [&] { return 1e-7 * static_cast<double>(random() % 1000); };
    TriangleMesh soup;
    for (const std::uint32_t index : mesh.indices) {
        soup.indices.push_back(static_cast<std::uint32_t>(soup.positions.size()));
        soup.positions.push_back(mesh.positions[index] + Vec3{shake(), shake(), shake()});
    }
    return soup;
}

TEST(MeshShape, NoCornerLiesBeyondTheNearestPointOfAFacet) {
    std::minstd_rand random;
    const auto any = [&] { return static_cast<double>(random() % 2001) / 1000 - 1; };
    const auto anywhere = [&] { return Vec3{any(), any(), any()}; };
    for (int round = 0; round < 20'000; ++round) {
        solid::Facet facet{anywhere(), anywhere(), anywhere()};
        if (round % 2 == 0)
            facet.c = facet.a + (facet.b - facet.a) * (2 * any()) + anywhere() * 1e-3;
        const Vec3 point = anywhere() * 3;
        const Vec3 foot = facet.nearest_point(point);
        for (const Vec3& corner : {facet.a, facet.b, facet.c})
            ASSERT_LT(dot(point - foot, corner - foot), 1e-6) << round;
    }
}

TEST(MeshShape, HoldsTrueDistancesThroughoutAMarginOfAir) {
    const Vec3 low{1e6, -2, 0.3};
    const Vec3 high{1e6 + 8, 1.1, 5};
    EXPECT_LT(worst_error(box_mesh(low, high), box_truth(low, high)), 0.001);
    EXPECT_LT(worst_error(ball_mesh(40), ball_distance), 0.05);

    const DistanceVolume volume = bake_mesh_shape(box_mesh(low, high), {.resolution = 16}).volume;
    EXPECT_EQ(volume.spacing(), 0.5);
    for (int axis = 0; axis < 3; ++axis) {
        EXPECT_LE(volume.bounds().min[axis], low[axis] - 1);
        EXPECT_GE(volume.bounds().max[axis], high[axis] + 1);
    }
}

TEST(MeshShape, ATurnedBoxIsExactToo) {
    const Affine turn = Affine::of_rotation({1, 2, 3, 4});
    TriangleMesh mesh = box_mesh({-3, -2, -1}, {3, 2, 1});
    for (Vec3& position : mesh.positions) position = turn(position);
    const auto truth = [back = turn.inverse()](const Vec3& point) {
        return box_distance(back(point), {-3, -2, -1}, {3, 2, 1});
    };
    EXPECT_LT(worst_error(mesh, truth), 0.05);
}

TEST(MeshShape, WindingAndRepeatedFacesDoNotMatter) {
    const TriangleMesh ball = ball_mesh(16);
    TriangleMesh half = ball;
    half.indices.resize(ball.indices.size() / 2);
    int index = 0;
    for (const TriangleMesh& mesh :
         {inside_out(ball), with_random_winding(ball), shattered(with_random_winding(ball)),
          joined(ball, ball), joined(ball, inside_out(ball)), joined(ball, half),
          joined(ball, inside_out(half))}) {
        EXPECT_LT(worst_error(mesh, ball_distance), 0.1) << index++;
    }
}

TEST(MeshShape, HolesAreCapped) {
    const TriangleMesh leaky = with_holes(ball_mesh(16));
    ASSERT_LT(leaky.indices.size(), ball_mesh(16).indices.size() - 100);
    // A hole is 4 to 5 cells wide, and its cap is flatter than the ball.
    EXPECT_LT(worst_error(leaky, ball_distance), 0.5);
    EXPECT_LT(worst_error(with_random_winding(joined(leaky, leaky)), ball_distance), 0.5);

    TriangleMesh cup = box_mesh({0, 0, 0}, {4, 4, 4});
    cup.indices.resize(30);
    const DistanceVolume volume = bake_mesh_shape(cup, {.resolution = 16}).volume;
    EXPECT_NEAR(volume.at({2, 2, 1}), -1, 0.05);
    EXPECT_NEAR(volume.at({2, 2, -0.5}), 0.5, 0.05);
}

TEST(MeshShape, PartsThatOverlapOrTouchAreOneSolid) {
    const Truth bar = box_truth({0, 0, 0}, {8, 3.1, 4});
    const TriangleMesh left = box_mesh({0, 0, 0}, {4, 3.1, 4});
    for (const double start : {2.5, 4.0, 4.000001}) {
        const TriangleMesh right = box_mesh({start, 0, 0}, {8, 3.1, 4});
        EXPECT_LT(worst_error(joined(left, right), bar), 0.05) << start;
        EXPECT_LT(worst_error(joined(left, inside_out(right)), bar), 0.05) << start;
        EXPECT_LT(worst_error(with_random_winding(joined(left, right)), bar), 0.05) << start;
        // Mirrored, so inside out, and with the other diagonal on the wall between them.
        EXPECT_LT(worst_error(joined(left, box_mesh({start, 3.1, 0}, {8, 0, 4})), bar), 0.05)
            << start;
    }
    EXPECT_LT(
        worst_error(joined(ball_mesh(16), box_mesh({-0.3, 0, 0}, {0.4, 0.4, 0.4})), ball_distance),
        0.1);
}

TEST(MeshShape, TheDepthInACrossIsToItsCreases) {
    const TriangleMesh mesh =
        joined(box_mesh({-4, -1, -3}, {4, 1, 3}), box_mesh({-1, -4, -3.5}, {1, 4, 3.5}));
    const DistanceVolume volume = bake_mesh_shape(mesh, {.resolution = 32}).volume;
    EXPECT_NEAR(volume.at({}), -std::sqrt(2.0), 0.05);
    EXPECT_NEAR(volume.at({1, 0, 0}), -1, 0.05);
}

TEST(MeshShape, KeepsACavity) {
    const TriangleMesh hollow =
        joined(box_mesh({-2, -2, -2}, {2, 2, 2}), inside_out(ball_mesh(16)));
    const auto truth = [](const Vec3& point) {
        return std::max(box_distance(point, {-2, -2, -2}, {2, 2, 2}), -ball_distance(point));
    };
    EXPECT_LT(worst_error(hollow, truth), 0.1);
    EXPECT_LT(worst_error(inside_out(hollow), truth), 0.1);
}

TEST(MeshShape, HasTheSameBitsEverywhere) {
    const TriangleMesh mesh = with_random_winding(
        joined(with_holes(ball_mesh(12)), box_mesh({0, 0, 0}, {1.5, 0.5, 0.7})));
    const auto pool = make_thread_pool(3);
    for (Executor* executor : {static_cast<Executor*>(nullptr), pool.get()})
        EXPECT_EQ(bake_mesh_shape(mesh, {20, executor}).volume.hash(), 4564325893699644711U);
}

TEST(MeshShape, RefusesWhatIsNoSolid) {
    const auto error = [](const TriangleMesh& mesh, int resolution = 8) {
        return error_of([&] { (void)bake_mesh_shape(mesh, {.resolution = resolution}); });
    };
    const std::vector<Vec3> corners{{0, 0, 0}, {1, 0, 0}, {0, 1, 0.3}, {NAN, 0, 0}, {2, 0, 0}};
    EXPECT_TRUE(mentions(error({}), {"no triangles"}));
    EXPECT_TRUE(mentions(error({corners, {0, 1}}), {"2 indices are not whole triangles"}));
    EXPECT_TRUE(mentions(error({corners, {0, 1, 5}}), {"index 5 is out of range"}));
    EXPECT_TRUE(mentions(error({corners, {0, 1, 3}}), {"vertex 3 is at (nan, 0, 0)"}));
    EXPECT_TRUE(mentions(error({corners, {1, 1, 1}}), {"at one point"}));
    EXPECT_TRUE(mentions(error({corners, {0, 1, 4}}), {"has an area"}));
    EXPECT_TRUE(mentions(error({corners, {0, 1, 2}}), {"encloses nothing"}));
    EXPECT_TRUE(mentions(error(ball_mesh(1), 3), {"resolution must be from 4 to 512, not 3"}));
    EXPECT_TRUE(mentions(error(ball_mesh(1), 512), {"lower the resolution"}));
}

}  // namespace
}  // namespace karst::readers
