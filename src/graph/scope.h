#pragma once

#include <map>
#include <memory>
#include <string>
#include <unordered_map>
#include <unordered_set>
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
    std::unordered_map<std::string_view, std::size_t> output_numbers;  ///< Places in `outputs`.
    std::unordered_set<std::string_view> input_names;

    // With every call written out.
    std::size_t expanded_nodes = 0;
    std::size_t expanded_terms = 0;
    std::size_t call_depth = 0;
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
    std::size_t terms_ = 0;           ///< In all scopes so far, each counted once.
    std::size_t baked_values_ = 0;
};

/// `cause` with the node's name in front.
[[nodiscard]] Error at_node(const Node& node, const Error& cause);

}  // namespace karst
