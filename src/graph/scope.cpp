#include "graph/scope.h"

#include <fmt/format.h>

#include <algorithm>
#include <numbers>
#include <unordered_map>

#include "base/text.h"
#include "graph/graph_limits.h"
#include "graph/properties.h"

namespace karst {
namespace {

void check_expansion(std::size_t count, std::size_t limit, std::string_view what) {
    if (count > limit)
        throw Error(fmt::format("the graph expands to more than {} {}", limit, what));
}

void check_terms(std::size_t count) {
    check_expansion(count, kMostExpandedTerms, "terms of expressions and points of curves");
}

void check_call_depth(std::size_t depth) {
    if (depth > kMostCallDepth)
        throw Error(fmt::format("functions nest more than {} deep", kMostCallDepth));
}

std::optional<std::size_t> axis_named(std::string_view name) {
    if (name.size() != 1 || name[0] < 'x' || name[0] > 'z') return std::nullopt;
    return static_cast<std::size_t>(name[0] - 'x');
}

const NodeType& require_type(const NodeType* found, const std::string& name,
                             std::span<const NodeType> known) {
    if (found != nullptr) return *found;
    std::vector<std::string_view> names;
    for (const NodeType& type : known) names.push_back(type.name);
    throw Error(fmt::format("unknown type \"{}\"{}", name, suggestion(name, names)));
}

}  // namespace

/// Makes one scope.
class ScopeBuilder {
public:
    ScopeBuilder(Resolver& resolver, bool is_function)
        : resolver_(resolver), parameters_(resolver.world_.parameters), is_function_(is_function) {}

    Scope build(std::span<const Node> nodes) {
        scope_.input_names = {"x", "y", "z", "sdf"};
        check_expansion(scope_.expanded_nodes = nodes.size(), kMostExpandedNodes, "nodes");
        scope_.nodes.reserve(nodes.size());
        for (const Node& node : nodes) {
            blaming(node, [&] { declare(node); });
        }
        for (ResolvedNode& node : scope_.nodes) {
            blaming(*node.node, [&] { resolve_properties(node); });
        }
        put_in_order();
        return std::move(scope_);
    }

    Scope build_generator(const Node& node) {
        const NodeType& type =
            require_type(find_generator_type(node.type), node.type, generator_types());
        check_properties(node, type);
        resolve_properties(scope_.nodes.emplace_back(ResolvedNode{&node, &definition_of(type)}));
        scope_.order = {0};
        return std::move(scope_);
    }

private:
    template <class Work>
    static void blaming(const Node& node, Work&& work) {
        try {
            work();
        } catch (const Error& error) {
            throw at_node(node, error);
        }
    }

    void declare(const Node& node) {
        const NodeType& type = require_type(find_node_type(node.type), node.type, node_types());
        check_name(node, type);
        check_properties(node, type);
        ResolvedNode resolved{&node, &definition_of(type)};
        if (!is_function_ && type.name.starts_with("Custom")) {
            throw Error(fmt::format("{} belongs in a function", type.name));
        }
        if (type.name == "Function") count_call(*(resolved.callee = &callee_of(node)));
        count_curves(node);
        if (type.name == "CustomInput") scope_.input_names.emplace(node.name);
        if (resolved.is_output()) {
            scope_.output_numbers.emplace(node.name, scope_.outputs.size());
            scope_.outputs.push_back(scope_.nodes.size());
        }
        scope_.nodes.push_back(std::move(resolved));
    }

    /// Sizes are added up, not found by expanding, so a graph past a limit costs no more than its
    /// text. A callee that was resolved earlier may be deeper than the resolver's own stack.
    void count_call(const Scope& callee) {
        check_expansion(scope_.expanded_nodes += callee.expanded_nodes, kMostExpandedNodes,
                        "nodes");
        check_terms(scope_.expanded_terms += callee.expanded_terms);
        scope_.call_depth = std::max(scope_.call_depth, callee.call_depth + 1);
        check_call_depth(scope_.call_depth);
    }

    void count_terms(std::size_t count) {
        check_terms(scope_.expanded_terms += count);
        check_terms(resolver_.terms_ += count);
    }

    void count_curves(const Node& node) {
        for (const auto& [name, value] : node.properties) {
            const auto* curve = std::get_if<Curve>(&value);
            if (curve == nullptr) continue;
            count_terms(curve->points.size());
            // A resolution out of range is refused, by name, when the curve is baked.
            resolver_.baked_values_ += std::clamp(curve->bake_resolution, 0, 1 << 16);
            if (resolver_.baked_values_ > kMostBakedValues) {
                throw Error(fmt::format("the curves' bake resolutions add up to more than {}",
                                        kMostBakedValues));
            }
        }
    }

    void check_name(const Node& node, const NodeType& type) {
        if (node.name.empty()) throw Error(fmt::format("this {} needs a name", type.name));
        if (!positions_.emplace(node.name, scope_.nodes.size()).second) {
            throw Error("another node has the same name");
        }
        // Nothing can read an output node, so its name hides nothing.
        if (type.category == "Output") return;
        constexpr std::string_view kCoordinateNodes[] = {"InputX", "InputY", "InputZ"};
        if (const auto axis = axis_named(node.name); axis && type.name != kCoordinateNodes[*axis]) {
            throw Error("this name belongs to a coordinate");
        }
        if (!is_function_ && parameters_.contains(node.name))
            throw Error("a parameter has the same name");
    }

    const Scope& callee_of(const Node& node) {
        const auto name = node.properties.find("function");
        if (name == node.properties.end()) throw Error("\"function\" is missing");
        const Scope& callee = resolver_.function(std::get<std::string>(name->second));
        for (const auto& [key, value] : node.properties) {
            if (key == "function" || callee.input_names.contains(key)) continue;
            std::vector<std::string_view> names(callee.input_names.begin(),
                                                callee.input_names.end());
            std::ranges::sort(names);
            throw Error(
                fmt::format("the function has no input \"{}\"{}", key, suggestion(key, names)));
        }
        return callee;
    }

    void resolve_properties(ResolvedNode& resolved) {
        const NodeType& type = resolved.definition->type;
        const Properties& own = resolved.node->properties;
        for (const auto& [name, value] : own) {
            if (type.find(name) == nullptr) resolve_property(resolved, name, value);
        }
        for (const PropertyType& property : type.properties) {
            if (!is_numeric(property.kind) && property.name != "expression") continue;
            if (const auto given = own.find(property.name); given != own.end()) {
                resolve_property(resolved, property.name, given->second);
            } else if (property.fallback) {
                resolve_property(resolved, property.name, *property.fallback);
            }
        }
    }

    void resolve_property(ResolvedNode& resolved, std::string_view name, const Property& value) {
        ResolvedProperty property{name, {}};
        if (const double* number = std::get_if<double>(&value)) {
            count_terms(1);
            property.steps.push_back({.number = *number});
        } else {
            const bool sees_variables = name == "expression" && resolved.callee == nullptr;
            try {
                const std::vector<Term> terms = parse_expression(std::get<std::string>(value));
                count_terms(terms.size());
                property.steps.reserve(terms.size());
                for (const Term& term : terms) {
                    property.steps.push_back(resolve_term(term, resolved, sees_variables));
                }
            } catch (const Error& error) {
                throw Error(fmt::format("in \"{}\": {}", name, error.what()));
            }
        }
        resolved.numeric.push_back(std::move(property));
    }

    ResolvedTerm resolve_term(const Term& term, ResolvedNode& user, bool sees_variables) {
        if (term.operation != nullptr)
            return {.kind = ResolvedTerm::Kind::Apply, .operation = term.operation};
        if (term.name.empty()) return {.number = term.number};
        const Properties& own = user.node->properties;
        const auto variable =
            sees_variables && term.name != "expression" ? own.find(term.name) : own.end();
        const auto node = positions_.find(term.name);
        const bool is_variable = variable != own.end();
        const bool is_node = node != positions_.end() && !scope_.nodes[node->second].is_output();
        if (is_node && !is_variable) {
            user.sources.push_back(node->second);
            return {.kind = ResolvedTerm::Kind::Node,
                    .index = node->second,
                    .output = output_of(node->second, term)};
        }
        const ResolvedTerm step = is_variable ? ResolvedTerm{.kind = ResolvedTerm::Kind::Variable,
                                                             .variable = variable->first}
                                              : resolve_global(term.name);
        if (!term.output.empty()) {
            throw Error(fmt::format("\"{}\" is not a node, so it has no output \"{}\"", term.name,
                                    term.output));
        }
        return step;
    }

    [[nodiscard]] ResolvedTerm resolve_global(const std::string& name) const {
        if (const auto axis = axis_named(name))
            return {.kind = ResolvedTerm::Kind::Coordinate, .index = *axis};
        if (const auto found = parameters_.find(name); found != parameters_.end()) {
            return {.number = found->second};
        }
        if (name == "pi") return {.number = std::numbers::pi};
        if (positions_.contains(name)) {
            throw Error(fmt::format("\"{}\" is an output node, which nothing can read", name));
        }
        std::vector<std::string_view> names = {"x", "y", "z"};
        for (const auto& parameter : parameters_) names.emplace_back(parameter.first);
        for (const ResolvedNode& node : scope_.nodes) names.emplace_back(node.node->name);
        throw Error(
            fmt::format("no node or parameter is named \"{}\"{}", name, suggestion(name, names)));
    }

    [[nodiscard]] std::size_t output_of(std::size_t position, const Term& term) const {
        const ResolvedNode& source = scope_.nodes[position];
        std::vector<std::string_view> names = source.definition->type.outputs;
        if (const Scope* callee = source.callee; callee != nullptr && !callee->outputs.empty()) {
            if (term.output.empty()) return 0;
            const auto found = callee->output_numbers.find(term.output);
            if (found != callee->output_numbers.end()) return found->second;
            for (const std::size_t output : callee->outputs)
                names.emplace_back(callee->nodes[output].node->name);
        }
        if (names.empty()) throw Error(fmt::format("\"{}\" has no output", term.name));
        if (term.output.empty()) return 0;
        const auto found = std::ranges::find(names, term.output);
        if (found == names.end()) {
            throw Error(fmt::format("\"{}\" has no output \"{}\"; it has {}", term.name,
                                    term.output, fmt::join(names, ", ")));
        }
        return static_cast<std::size_t>(found - names.begin());
    }

    void put_in_order() {
        marks_.assign(scope_.nodes.size(), Mark::New);
        for (const std::size_t output : scope_.outputs) visit(output);
        const std::size_t needed = scope_.order.size();
        for (std::size_t node = 0; node < scope_.nodes.size(); ++node) visit(node);
        scope_.unused.assign(scope_.order.begin() + static_cast<std::ptrdiff_t>(needed),
                             scope_.order.end());
        scope_.order.resize(needed);
    }

    struct Visit {
        std::size_t node;
        std::size_t next_source = 0;
    };

    /// Depth first, on a stack of its own: a chain of nodes may be very long.
    void visit(std::size_t root) {
        if (marks_[root] != Mark::New) return;
        std::vector<Visit> path = {{root}};
        while (!path.empty()) {
            Visit& top = path.back();
            const std::vector<std::size_t>& sources = scope_.nodes[top.node].sources;
            marks_[top.node] = Mark::Open;
            if (top.next_source == sources.size()) {
                marks_[top.node] = Mark::Done;
                scope_.order.push_back(top.node);
                path.pop_back();
                continue;
            }
            const std::size_t source = sources[top.next_source++];
            if (marks_[source] == Mark::Open) report_cycle(path, source);
            if (marks_[source] == Mark::New) path.push_back({source});
        }
    }

    [[noreturn]] void report_cycle(const std::vector<Visit>& path, std::size_t start) const {
        std::string names;
        for (auto step = std::ranges::find(path, start, &Visit::node); step != path.end(); ++step) {
            names += scope_.nodes[step->node].node->name + " -> ";
        }
        const Node& node = *scope_.nodes[start].node;
        throw at_node(node, Error("it reads itself through the cycle " + names + node.name));
    }

    enum class Mark : std::uint8_t { New, Open, Done };

    Resolver& resolver_;
    const decltype(World::parameters)& parameters_;
    bool is_function_;
    Scope scope_;
    std::unordered_map<std::string_view, std::size_t> positions_;
    std::vector<Mark> marks_;
};

Scope Resolver::resolve_graph() { return ScopeBuilder(*this, false).build(graph_.nodes); }

Scope Resolver::resolve_generator(const Node& generator) {
    return ScopeBuilder(*this, false).build_generator(generator);
}

const Scope& Resolver::function(const std::string& name) {
    if (const auto done = functions_.find(name); done != functions_.end()) return done->second;
    const auto source = graph_.functions.find(name);
    if (source == graph_.functions.end()) {
        std::vector<std::string_view> names;
        names.reserve(graph_.functions.size());
        for (const auto& known : graph_.functions) names.emplace_back(known.first);
        throw Error(fmt::format("no function is named \"{}\"{}", name, suggestion(name, names)));
    }
    if (std::ranges::count(calls_, name) > 0) {
        throw Error(fmt::format("functions call each other in the cycle {} -> {}",
                                fmt::join(calls_, " -> "), name));
    }
    check_call_depth(calls_.size() + 1);
    calls_.push_back(name);
    try {
        Scope scope = ScopeBuilder(*this, true).build(source->second.nodes);
        calls_.pop_back();
        return functions_[name] = std::move(scope);
    } catch (const Error& error) {
        throw Error(fmt::format("in function \"{}\": {}", name, error.what()));
    }
}

Error at_node(const Node& node, const Error& cause) {
    return Error(fmt::format("node \"{}\": {}", node.name, cause.what()), node.name);
}

}  // namespace karst
