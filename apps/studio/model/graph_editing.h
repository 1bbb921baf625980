#pragma once

#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "karst/graph.h"
#include "karst/node_types.h"

// A graph has no wires of its own: an input is an expression, and each node that it names is a
// wire.

namespace karst::studio {

using Nodes = std::vector<Node>;
using NameSet = std::set<std::string, std::less<>>;

struct Wire {
    std::size_t from;  ///< Positions among the nodes.
    std::size_t output;
    std::size_t to;
    std::string input;

    friend bool operator==(const Wire&, const Wire&) = default;
};

/// The nodes of a graph, or of one of its functions; null if there is no such function.
[[nodiscard]] Nodes* nodes_in(Graph& graph, std::string_view function);
[[nodiscard]] const Nodes* nodes_in(const Graph& graph, std::string_view function);
[[nodiscard]] Node* find_node(Nodes& nodes, std::string_view name);
[[nodiscard]] const Node* find_node(const Nodes& nodes, std::string_view name);

/// Its inputs, and any setting that holds an expression.
[[nodiscard]] std::vector<std::string> inputs_of(const Node& node, const Graph& graph);
[[nodiscard]] std::vector<std::string> outputs_of(const Node& node, const Graph& graph);
/// An input's number or expression, its default included.
[[nodiscard]] std::string input_text(const Node& node, std::string_view input);
/// A number if the text is one; the default if it is blank.
void set_input_text(Node& node, const std::string& input, std::string_view text);
[[nodiscard]] std::vector<Wire> wires_of(const Nodes& nodes, const Graph& graph);

/// The best matches first. Custom inputs and outputs are offered only in a function.
[[nodiscard]] std::vector<const NodeType*> search_types(std::string_view query,
                                                        bool is_in_function);

// `taken` holds other names that a node may not have. Those that throw `Error` change nothing.

/// Gives the new node's name.
std::string add_node(Nodes& nodes, const NodeType& type, Vec2 position, const NameSet& taken);
/// Replaces the input, except that an `Expression`'s formula gains a term. Refuses a cycle.
void connect(Nodes& nodes, const Graph& graph, const Wire& wire);
/// What named them gets its default, or 0 within a longer expression.
void remove_nodes(Nodes& nodes, const NameSet& names);
void disconnect(Node& node, const std::string& input, const NameSet& sources);
void rename_node(Nodes& nodes, const std::string& name, const std::string& new_name,
                 const NameSet& taken);

[[nodiscard]] Nodes copy_nodes(const Nodes& nodes, const NameSet& names);
/// The copies keep their wires among themselves, and from the nodes that were not copied.
NameSet paste_nodes(Nodes& nodes, Nodes copies, Vec2 position, const NameSet& taken);

}  // namespace karst::studio
