#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/godot/project.h"
#include "karst/node_types.h"

namespace karst::godot {

/// An input or output of a graph function.
struct FunctionPort {
    std::string name;
    std::string type;  ///< Of the inner nodes that it stands for, such as `InputX`.
    int layer = 0;
    std::string karst_name;  ///< Empty for an output that has no inner node.
};

struct Signature {
    std::string karst_name;
    std::vector<FunctionPort> inputs;
    std::vector<FunctionPort> outputs;
};

/// An output, by its node's index and its own.
struct Wire {
    std::size_t node = 0;
    std::size_t output = 0;

    friend bool operator==(const Wire&, const Wire&) = default;
};

/// A numeric input or setting. It reads its wire, else its coordinate, else its stored value.
struct Port {
    std::string name;
    double stored = 0;
    std::string coordinate;  ///< "x", "y", "z" or empty.
    bool takes_wire = true;
    std::optional<Wire> wire;
};

/// A node of a Voxel Tools graph.
struct SourceNode {
    const Value* data = nullptr;
    std::string name;  ///< As the user gave it; often empty.
    const NodeType* type = nullptr;
    const Signature* function = nullptr;  ///< Of a Function node.
    std::vector<Port> ports;
    std::vector<std::string> outputs;

    [[nodiscard]] bool is(std::string_view type_name) const { return type->name == type_name; }
    [[nodiscard]] bool is_input() const;
    [[nodiscard]] bool is_output() const;
    /// Whether this input or output node is the inner end of a function's port.
    [[nodiscard]] bool stands_for(const FunctionPort& port) const;
    /// The id, type and name, for messages.
    [[nodiscard]] std::string label() const;
};

/// The signature of the function that a reference names. It must outlive the nodes.
using FunctionLookup = std::function<const Signature&(const Value& reference)>;

/// The nodes of a resource's `graph_data` in order of id, wired as Voxel Tools wires them, with no
/// cycle. `signature` is null for a generator. Throws `Error`.
[[nodiscard]] std::vector<SourceNode> read_wiring(Project& project, const Resource& resource,
                                                  const Signature* signature,
                                                  const FunctionLookup& lookup);

/// "x" for `InputX` and so on; empty for any other type.
[[nodiscard]] std::string coordinate_of(std::string_view type_name);

}  // namespace karst::godot
