#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "graph/expression.h"
#include "graph/node.h"
#include "karst/error.h"

namespace karst {

/// One step of an expression whose names are resolved.
struct ResolvedTerm {
    enum class Kind { Number, Coordinate, Node, Variable, Apply };

    Kind kind = Kind::Number;
    double number = 0;
    std::size_t index = 0;      ///< The axis, or the node's position in its scope.
    std::size_t output = 0;     ///< Of that node.
    std::string_view variable;  ///< Another property of the same node.
    const Operator* operation = nullptr;
};

struct ResolvedProperty {
    std::string_view name;
    std::vector<ResolvedTerm> steps;
};

struct Scope;

struct ResolvedNode {
    const Node* node = nullptr;
    const NodeDefinition* definition = nullptr;
    const Scope* callee = nullptr;          ///< For a `Function` node.
    std::vector<ResolvedProperty> numeric;  ///< Variables come before their use.
    std::vector<std::size_t> sources;       ///< The nodes that it reads.

    [[nodiscard]] bool is_output() const { return definition->type.category == "Output"; }
};

/// The nodes of a graph or of one function, checked and put in order.
struct Scope {
    std::vector<ResolvedNode> nodes;
    std::vector<std::size_t> order;    ///< Those that the outputs need, sources first.
    std::vector<std::size_t> unused;   ///< The rest, sources first.
    std::vector<std::size_t> outputs;  ///< The output nodes.
    std::vector<std::string_view> output_names;
    std::vector<std::string_view> input_names;
};

/// Resolves the names of a world's graph. The scopes point into the world and into this.
class Resolver {
public:
    Resolver(const World& world, const Graph& graph) : world_(world), graph_(graph) {}

    /// Each throws `Error`, naming the node at fault.
    [[nodiscard]] Scope resolve_graph();
    [[nodiscard]] Scope resolve_generator(const Node& generator);

private:
    friend class ScopeBuilder;
    const Scope& function(const std::string& name);

    const World& world_;
    const Graph& graph_;
    std::map<std::string, Scope> functions_;
    std::vector<std::string> calls_;  ///< The functions being resolved, outermost first.
};

/// `cause` with the node's name in front.
[[nodiscard]] Error at_node(const Node& node, const Error& cause);

}  // namespace karst
