#pragma once

#include "graph/node.h"

namespace karst {

/// Writes the instructions and the channels of the world's generator into `compilation`.
void lower_generator(Compilation& compilation);

/// The same for a graph whose `InputSDF` is input 3.
void lower_brush(Compilation& compilation, const Graph& graph);

/// What became of one node of a graph.
struct NodeTrace {
    std::string name;
    bool is_used = false;
    bool is_output = false;
    std::vector<ValueId> results;  ///< Or the input of a node that has no outputs.
    ValueId first = 0;             ///< With `end`: the instructions that it was the first to need.
    ValueId end = 0;
};

/// Lowers a graph that compiles, and as many of its unused nodes as do too.
[[nodiscard]] std::vector<NodeTrace> trace_graph(Compilation& compilation, const Graph& graph);

}  // namespace karst
