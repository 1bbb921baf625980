#include <cmath>

#include "support/support.h"

namespace karst::testing {
namespace {

using namespace std::string_literals;

::testing::AssertionResult holds_samples(const Field& field, const Box& box, Random& random,
                                         int count = 200) {
    std::vector<Vec3> positions = {box.min, box.max};
    for (int i = 0; i < count; ++i) positions.push_back(random.in(box));
    std::vector<double> values(positions.size());
    field.sample(positions, values);
    const Range range = field.range(box);
    for (const double value : values) {
        if (range.low <= value && value <= range.high && std::isfinite(value)) continue;
        return ::testing::AssertionFailure()
               << value << " is outside " << range.low << ".." << range.high;
    }
    return ::testing::AssertionSuccess();
}

TEST(Bounds, HoldEverySampleOfRandomGraphs) {
    for (int seed = 0; seed < 400; ++seed) {
        World world = random_world(seed, 2 + seed % 10);
        // Without the clamp that gives these worlds a surface.
        std::get<Graph>(world.generator).nodes.back().properties["sdf"] =
            "n" + std::to_string(1 + seed % 10);
        const Field field(world);
        Random random(seed);
        for (const double size : {0.0, 0.01, 0.4, 3.0, 40.0, 10'000.0}) {
            ASSERT_TRUE(holds_samples(field, cube(size, random.in(cube(seed % 2 == 0 ? 3 : 300))),
                                      random, 62))
                << "seed " << seed << ", size " << size;
        }
    }
}

TEST(Bounds, FollowARepeatingImageAcrossItsBorders) {
    Random random(1);
    std::vector<float> pixels(120'000);
    for (std::size_t i = 0; i < pixels.size(); ++i) {
        pixels[i] =
            static_cast<float>(static_cast<double>(i % 300) / 300 + random.between(0, 0.01));
    }
    for (const char* filter : {"Nearest", "Bilinear"}) {
        const Field field(world_of("y - 64 * n", {{"n",
                                                   "Image",
                                                   {{"image", Image(300, 400, pixels)},
                                                    {"filter", std::string(filter)}}}}));
        for (const Range x : {Range{290, 310},
                              {-10, 10},
                              {-3000, 3000},
                              {299.2, 299.9},
                              {-0.3, 0.4},
                              {1e12, 1e12 + 1e6}}) {
            EXPECT_TRUE(
                holds_samples(field, {{x.low, 0, x.low}, {x.high, 1, x.high}}, random, 2000))
                << x.low;
        }
        const Range narrow = field.range({{400, 0, 0}, {410, 0, 10}});
        EXPECT_LT(narrow.high - narrow.low, 5);
    }
}

TEST(Bounds, ContainAFractionalPower) {
    const Range range = Field(world_of("abs(4 * x)^(1 / 3)")).range({{1, 0, 0}, {2, 0, 0}});
    EXPECT_LE(range.low, 1.587402);
    EXPECT_GT(range.low, 1.587);
    EXPECT_GE(range.high, 2);
    EXPECT_LT(range.high, 2.001);
}

TEST(Bounds, FollowOneRuleAcrossZero) {
    Random random(1);
    for (const char* text : {"x / x", "0 * (1 / x)", "(y - y) * (1 / x)", "pow(x, 0.5)",
                             "pow(x, 0.3)", "pow(x, y)", "n.nx", "1 / x"}) {
        const Field field(world_of(text, {{"n", "Normalize"}}));
        EXPECT_EQ(field.sample({0, 0, 0}), text == "pow(x, y)"s ? 1 : 0) << text;
        EXPECT_TRUE(holds_samples(field, cube(2), random)) << text;
        EXPECT_TRUE(holds_samples(field, {{}, {1, 1, 1}}, random)) << text;
        for (const Mesh& mesh : mesh_region(field, cube(3))) {
            for (const Vec3f& normal : mesh.normals)
                ASSERT_NEAR(length(to_double(normal)), 1, 1e-6) << text;
            for (const Vec3f& position : mesh.positions)
                ASSERT_LT(length(to_double(position)), 56) << text;
        }
    }
}

}  // namespace
}  // namespace karst::testing
