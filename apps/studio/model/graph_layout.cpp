#include "model/graph_layout.h"

#include <algorithm>
#include <cmath>
#include <map>

namespace karst::studio {
namespace {

constexpr double kColumnGap = 56;
constexpr double kRowGap = 16;

using Readers = std::vector<std::vector<std::size_t>>;

/// The longest way to a node that nothing reads. Nodes in a cycle keep what they have by then.
std::vector<int> depths_of(const std::vector<Wire>& wires, const Readers& readers) {
    Readers sources(readers.size());
    for (const Wire& wire : wires) sources[wire.to].push_back(wire.from);
    std::vector<std::size_t> waiting, ready;
    for (std::size_t node = 0; node < readers.size(); ++node) {
        waiting.push_back(readers[node].size());
        if (readers[node].empty()) ready.push_back(node);
    }
    std::vector<int> depths(readers.size());
    while (!ready.empty()) {
        const std::size_t node = ready.back();
        ready.pop_back();
        for (const std::size_t source : sources[node]) {
            depths[source] = std::max(depths[source], depths[node] + 1);
            if (--waiting[source] == 0) ready.push_back(source);
        }
    }
    return depths;
}

void place_missing(Nodes& nodes, const Graph& graph) {
    if (std::ranges::all_of(nodes, [](const Node& node) { return node.gui_position.has_value(); }))
        return;
    double bottom = 0;
    for (const Node& node : nodes) {
        if (node.gui_position)
            bottom = std::max(bottom, node.gui_position->y + height_of(node, graph) + kRowGap);
    }
    Nodes arranged = nodes;
    lay_out(arranged, graph);
    for (std::size_t i = 0; i < nodes.size(); ++i) {
        const Vec2 at = arranged[i].gui_position.value_or(Vec2{});
        if (!nodes[i].gui_position) nodes[i].gui_position = Vec2{at.x, at.y + bottom};
    }
}

}  // namespace

bool is_preview(const Node& node) {
    return find_node_type(node.type) == find_node_type("SdfPreview");
}

std::size_t output_rows(std::size_t outputs) { return outputs > 1 ? outputs : 0; }

double height_of(const Node& node, const Graph& graph) {
    const bool is_comment = find_node_type(node.type) == find_node_type("Comment");
    const std::size_t rows = output_rows(outputs_of(node, graph).size()) +
                             inputs_of(node, graph).size() + (is_comment ? 4 : 0);
    return kTitleHeight + static_cast<double>(rows) * kRowHeight + 6 +
           (is_preview(node) ? kPreviewSide + 6 : 0);
}

void lay_out(Nodes& nodes, const Graph& graph) {
    const std::vector<Wire> wires = wires_of(nodes, graph);
    Readers readers(nodes.size());
    for (const Wire& wire : wires) readers[wire.from].push_back(wire.to);
    const std::vector<int> depths = depths_of(wires, readers);
    std::map<int, std::vector<std::size_t>> columns;
    for (std::size_t node = 0; node < nodes.size(); ++node) columns[depths[node]].push_back(node);

    std::vector<double> tops(nodes.size());
    for (auto& [depth, column] : columns) {
        for (const std::size_t node : column) {
            double sum = 0;
            for (const std::size_t reader : readers[node]) sum += tops[reader];
            tops[node] = sum / std::max<double>(1, static_cast<double>(readers[node].size()));
        }
        std::ranges::sort(column, {},
                          [&](std::size_t node) { return std::pair(tops[node], node); });
        // Half of the column goes above where it wants to be, as far as there is room.
        double height = 0;
        for (const std::size_t node : column) height += height_of(nodes[node], graph) + kRowGap;
        const double spread = tops[column.back()] - tops[column.front()];
        const double lift =
            std::max(0.0, (height - height_of(nodes[column.back()], graph) - spread) / 2);
        double free_from = 0;
        for (const std::size_t node : column) {
            tops[node] = std::max(std::round(tops[node] - lift), free_from);
            free_from = tops[node] + height_of(nodes[node], graph) + kRowGap;
            nodes[node].gui_position =
                Vec2{(columns.rbegin()->first - depth) * (kNodeWidth + kColumnGap), tops[node]};
        }
    }
}

void place_new_nodes(Graph& graph) {
    place_missing(graph.nodes, graph);
    for (auto& [name, function] : graph.functions) place_missing(function.nodes, graph);
}

}  // namespace karst::studio
