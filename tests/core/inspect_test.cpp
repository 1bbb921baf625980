#include "karst/inspect.h"

#include "support/support.h"

namespace karst::testing {
namespace {

using namespace std::string_literals;

GraphInspector inspector() {
    return GraphInspector(Field(world_of(
        "min(y - 5 * hills, ball)", {{"hills", "FastNoise2D"},
                                     {"ball", "SdfSphere", {{"y", "y - 500"s}, {"radius", 10.0}}},
                                     {"unit", "Normalize"},
                                     {"broken", "Powi", {{"power", "x"s}}},
                                     {"after", "Abs", {{"x", "broken"s}}},
                                     {"view", "SdfPreview", {{"value", "2 * unit.len"s}}}})));
}

TEST(Inspector, ReportsRangesPruningAndCost) {
    const std::vector<NodeReport> low = inspector().report(cube(8));
    EXPECT_FALSE(low[0].is_pruned);
    EXPECT_TRUE(low[0].is_cached);
    EXPECT_GT(low[0].cost_share, 0.9);
    EXPECT_TRUE(low[1].is_pruned);
    EXPECT_EQ(low[1].cost_share, 0);
    EXPECT_NEAR(low[1].ranges.at(0).low, 482, 1e-3);
    EXPECT_FALSE(low[2].is_used || low[2].is_pruned);
    EXPECT_EQ(low[2].ranges.size(), 4U);
    EXPECT_TRUE(low[3].ranges.empty() && low[4].ranges.empty());
    EXPECT_NEAR(low[5].ranges.at(0).high, 27.713, 1e-3);

    const std::vector<NodeReport> high = inspector().report(cube(8, {0, 500, 0}));
    EXPECT_TRUE(high[0].is_pruned);
    EXPECT_EQ(high[1].cost_share, 1);
    double total = 0;
    for (const NodeReport& node : inspector().report()) total += node.cost_share;
    EXPECT_NEAR(total, 1, 1e-9);
}

TEST(Inspector, SamplesAnyOutput) {
    const Vec3 position{3, 0, 4};
    double value = 0;
    inspector().sample("unit", 2, {&position, 1}, {&value, 1});
    EXPECT_NEAR(value, 0.8, 1e-6);
    inspector().sample("view", 0, {&position, 1}, {&value, 1});
    EXPECT_EQ(value, 10);
    EXPECT_TRUE(mentions(error_of([&] { inspector().sample("broken", 0, {}, {}); }), {"broken"}));
    EXPECT_TRUE(GraphInspector(Field(World{})).report(cube(1)).empty());
}

TEST(Inspector, FindsTheNamesInAnExpression) {
    std::string found;
    for (const NameUse& use : names_in("sin (a_1) + 1e3 * unit . len - 2.e5 / (b"))
        found += std::string(use.name) + ":" + std::string(use.output) + " ";
    EXPECT_EQ(found, "a_1: unit:len b: ");
    const std::vector<NameUse> spaced = names_in("\xc2\xa0hills\xc2\xa0* sin\xc2\xa0(1)");
    ASSERT_EQ(spaced.size(), 1U);
    EXPECT_EQ(spaced[0].name, "hills");
}

}  // namespace
}  // namespace karst::testing
