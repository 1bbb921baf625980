#include "model/graph_editing.h"

#include <algorithm>

#include "karst/world_file.h"
#include "model/graph_layout.h"
#include "support/support.h"

namespace karst::studio {
namespace {

using namespace std::string_literals;
using testing::error_of;
using testing::mentions;

Graph sample_graph() {
    return {{{"hills", "FastNoise2D"},
             {"unit", "Normalize"},
             {"sum",
              "Expression",
              {{"expression", "hills * 2 + unit.len + hills_2"s}, {"hills_2", "hills"s}}},
             {"out", "OutputSDF", {{"sdf", "sum"s}}}}};
}

TEST(GraphEditing, EveryNameInAnInputIsAWire) {
    const Graph graph = sample_graph();
    EXPECT_EQ(wires_of(graph.nodes, graph), (std::vector<Wire>{{0, 0, 2, "expression"},
                                                               {1, 3, 2, "expression"},
                                                               {0, 0, 2, "hills_2"},
                                                               {2, 0, 3, "sdf"}}));
    EXPECT_EQ(inputs_of(graph.nodes[2], graph), (std::vector{"expression"s, "hills_2"s}));
}

TEST(GraphEditing, WiringNamesTheOutputAndRefusesCycles) {
    Graph graph = sample_graph();
    connect(graph.nodes, graph, {1, 1, 0, "x"});
    EXPECT_EQ(input_text(graph.nodes[0], "x"), "unit.ny");
    const Graph before = graph;
    EXPECT_TRUE(
        mentions(error_of([&] { connect(graph.nodes, graph, {2, 0, 1, "x"}); }), {"itself"}));
    EXPECT_EQ(graph, before);
    disconnect(graph.nodes[0], "x", {"unit"});
    EXPECT_EQ(input_text(graph.nodes[0], "x"), "x");
}

TEST(GraphEditing, RenamingAndRemovingKeepTheGraphValid) {
    Graph graph = sample_graph();
    rename_node(graph.nodes, "hills", "bumps", {});
    EXPECT_EQ(input_text(graph.nodes[2], "expression"), "bumps * 2 + unit.len + hills_2");
    for (const char* const bad : {"y", "unit", "height", "2nd", "a b", ""})
        EXPECT_NE(error_of([&] { rename_node(graph.nodes, "bumps", bad, {"height"}); }),
                  "no error");
    remove_nodes(graph.nodes, {"bumps", "unit"});
    EXPECT_EQ(input_text(graph.nodes[0], "expression"), "0 * 2 + 0 + hills_2");
    EXPECT_EQ(Field({graph}).sample({1, 2, 3}), 0);
}

TEST(GraphEditing, PastedNodesKeepTheirWires) {
    Graph graph = sample_graph();
    place_new_nodes(graph);
    EXPECT_EQ(
        paste_nodes(graph.nodes, copy_nodes(graph.nodes, {"unit", "sum"}), {900, 50}, {"unit_2"}),
        (NameSet{"sum_2", "unit_3"}));
    EXPECT_EQ(input_text(graph.nodes[5], "expression"), "hills * 2 + unit_3.len + hills_2");
    EXPECT_EQ(graph.nodes[4].gui_position.value_or(Vec2{}).x, 900);
}

TEST(GraphEditing, EveryTypeCanBeFoundAndAddedWithoutBreakingTheWorld) {
    for (const NodeType& type : node_types()) {
        ASSERT_EQ(search_types(type.name, true).front(), &type);
        if (type.name.starts_with("Custom") || type.name == "Function" || type.name == "OutputSDF")
            continue;
        Graph graph = sample_graph();
        add_node(graph.nodes, type, {}, {});
        if (!type.outputs.empty()) connect(graph.nodes, graph, {4, 0, 3, "sdf"});
        EXPECT_EQ(error_of([&] { const Field field({graph}); }), "no error");
    }
    EXPECT_TRUE(search_types("custom", false).empty());
    EXPECT_EQ(search_types("sphe", false).front()->name, "SdfSphere");
}

TEST(GraphEditing, LayoutRunsLeftToRightWithoutOverlaps) {
    Graph graph =
        std::get<Graph>(load_world(KARST_SOURCE_DIR "/examples/caves.json").world.generator);
    place_new_nodes(graph);
    const auto at = [&](std::size_t node) {
        return graph.nodes[node].gui_position.value_or(Vec2{});
    };
    for (const Wire& wire : wires_of(graph.nodes, graph))
        EXPECT_LT(at(wire.from).x + kNodeWidth, at(wire.to).x);
    for (std::size_t a = 0; a < graph.nodes.size(); ++a) {
        for (std::size_t b = 0; b < graph.nodes.size(); ++b) {
            const bool is_within =
                at(b).y >= at(a).y && at(b).y < at(a).y + height_of(graph.nodes[a], graph);
            EXPECT_FALSE(a != b && at(a).x == at(b).x && is_within);
        }
    }
}

}  // namespace
}  // namespace karst::studio
