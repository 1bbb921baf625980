#pragma once

#include "model/graph_editing.h"

// The geometry of the canvas, in the units of `Node::gui_position`.

namespace karst::studio {

inline constexpr double kNodeWidth = 170;
inline constexpr double kTitleHeight = 36;
inline constexpr double kRowHeight = 18;
inline constexpr double kPreviewSide = kNodeWidth - 16;

[[nodiscard]] bool is_preview(const Node& node);
/// Outputs come first, a row each unless there is only one; then the inputs.
[[nodiscard]] std::size_t output_rows(std::size_t outputs);
[[nodiscard]] double height_of(const Node& node, const Graph& graph);

/// Puts each node in a column left of all that read it, and as level with them as there is room
/// for.
void lay_out(Nodes& nodes, const Graph& graph);
/// Gives a position to each node, of the graph and its functions, that has none.
void place_new_nodes(Graph& graph);

}  // namespace karst::studio
