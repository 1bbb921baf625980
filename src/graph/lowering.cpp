#include "graph/lowering.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "eval/user_kernel.h"
#include "graph/scope.h"

namespace karst {
namespace {

/// What `InputSDF` gives when nothing is there yet.
constexpr double kEmptyDistance = 500;

/// Lowers a graph, or one call of a function.
class Expansion {
public:
    Expansion(Compilation& compilation, const Scope& scope, Arguments arguments, bool is_function)
        : compilation_(compilation),
          scope_(scope),
          arguments_(std::move(arguments)),
          is_function_(is_function),
          results_(scope.nodes.size()) {}

    /// Gives a function's results.
    Values run() {
        compilation_.nodes += scope_.nodes.size();
        for (const std::size_t position : scope_.order) {
            const ResolvedNode& node = scope_.nodes[position];
            try {
                results_[position] = lower(node);
            } catch (const Error& error) {
                if (node.definition->type.category == "Generator") throw;
                throw at_node(*node.node, error);
            }
        }
        Values returned;
        for (const std::size_t output : scope_.outputs) {
            returned.insert(returned.end(), results_[output].begin(), results_[output].end());
        }
        return returned;
    }

    std::vector<NodeTrace> trace() {
        std::vector<NodeTrace> traces(scope_.nodes.size());
        for (const bool is_used : {true, false}) {
            for (const std::size_t position : is_used ? scope_.order : scope_.unused) {
                const ResolvedNode& node = scope_.nodes[position];
                NodeTrace& trace = traces[position] = {
                    node.node->name, is_used, node.is_output(), {}, compilation_.builder.size()};
                for (const Value value : lower_if_possible(position))
                    trace.results.push_back(value.id);
                trace.end = compilation_.builder.size();
            }
        }
        return traces;
    }

private:
    Values lower_if_possible(std::size_t position) {
        const ResolvedNode& node = scope_.nodes[position];
        if (std::ranges::any_of(node.sources,
                                [&](std::size_t source) { return results_[source].empty(); }))
            return {};
        try {
            const bool has_outputs =
                node.callee != nullptr || !node.definition->type.outputs.empty();
            if (has_outputs) return results_[position] = lower(node);
            if (node.numeric.empty()) return {};
            return {evaluate(node.numeric.front().steps, {})};
        } catch (const Error&) {
            return {};
        }
    }

    Values lower(const ResolvedNode& node) {
        NodeContext::Numeric numeric;
        for (const ResolvedProperty& property : node.numeric) {
            numeric.emplace(property.name, evaluate(property.steps, numeric));
        }
        const NodeType& type = node.definition->type;
        if (node.callee != nullptr) return call(*node.callee, numeric);
        if (is_function_ && node.is_output()) return {numeric.at(type.properties.front().name)};
        const NodeContext context(compilation_, arguments_, *node.node, type, numeric);
        for (const PropertyType& property : type.properties) {
            // Reading a setting refuses one that varies with the position.
            if (property.kind == PropertyKind::Number)
                static_cast<void>(context.number(property.name));
        }
        return node.definition->lower(context);
    }

    Values call(const Scope& callee, const NodeContext::Numeric& given) {
        Arguments inner{arguments_.position, arguments_.sdf, given};
        for (const auto& [name, value] : given) {
            if (name == "x") inner.position[0] = value;
            if (name == "y") inner.position[1] = value;
            if (name == "z") inner.position[2] = value;
            if (name == "sdf") inner.sdf = value;
        }
        return Expansion(compilation_, callee, std::move(inner), true).run();
    }

    [[nodiscard]] Value evaluate(const std::vector<ResolvedTerm>& steps,
                                 const NodeContext::Numeric& variables) const {
        Values stack;
        for (const ResolvedTerm& step : steps) {
            switch (step.kind) {
                case ResolvedTerm::Kind::Number:
                    stack.push_back(arguments_.sdf.number(step.number));
                    break;
                case ResolvedTerm::Kind::Coordinate:
                    stack.push_back(arguments_.position[step.index]);
                    break;
                case ResolvedTerm::Kind::Node:
                    stack.push_back(results_[step.index][step.output]);
                    break;
                case ResolvedTerm::Kind::Variable:
                    stack.push_back(variables.at(step.variable));
                    break;
                case ResolvedTerm::Kind::Apply:
                    const std::size_t first = stack.size() - step.operation->arity;
                    stack[first] = step.operation->apply(&stack[first]);
                    stack.resize(first + 1);
            }
        }
        return stack.front();
    }

    Compilation& compilation_;
    const Scope& scope_;
    Arguments arguments_;
    bool is_function_;
    std::vector<Values> results_;
};

Arguments world_arguments(Builder& builder) {
    const auto input = [&](int axis) { return Value{&builder, builder.input(axis)}; };
    return {{input(0), input(1), input(2)}, {&builder, builder.constant(kEmptyDistance)}, {}};
}

void lower(Compilation& compilation, std::monostate /*none*/) {
    compilation.channels.sdf = world_arguments(compilation.builder).sdf;
}

void lower(Compilation& compilation, const Graph& graph) {
    Resolver resolver(compilation.world, graph);
    const Scope scope = resolver.resolve_graph();
    Expansion(compilation, scope, world_arguments(compilation.builder), false).run();
    if (!compilation.channels.sdf && !compilation.channels.type) {
        throw Error("the graph needs an OutputSDF or an OutputType node");
    }
}

void lower(Compilation& compilation, const BuiltinGenerator& generator) {
    const Graph no_functions;
    const Node node{"generator", generator.type, generator.properties};
    try {
        Resolver resolver(compilation.world, no_functions);
        const Scope scope = resolver.resolve_generator(node);
        Expansion(compilation, scope, world_arguments(compilation.builder), false).run();
    } catch (const Error& error) {
        throw Error(fmt::format("generator: {}", error.what()));
    }
}

void lower(Compilation& compilation, const UserGenerator& user) {
    if (!user.sdf && !user.type) throw Error("a user generator needs an sdf or a type function");
    for (const auto& [name, value] : {std::pair("lipschitz", user.lipschitz),
                                      std::pair("distance_tolerance", user.distance_tolerance)}) {
        if (value && !(std::isfinite(*value) && *value > 0)) {
            throw Error(fmt::format("a user generator's {} must be positive and finite, not {}",
                                    name, *value));
        }
    }
    Builder& builder = compilation.builder;
    const auto call = [&](std::string_view kind,
                          const UserGenerator& part) -> std::optional<Value> {
        if (!part.sdf) return std::nullopt;
        const KernelPtr kernel =
            compilation.kernels.get({kind, {}}, nullptr, [&] { return make_user_kernel(part); });
        const ValueId position[] = {builder.input(0), builder.input(1), builder.input(2)};
        return Value{&builder, builder.call(*kernel, position, 1)[0]};
    };
    compilation.channels.sdf = call("user sdf", user);
    compilation.channels.type = call("user type", {.sdf = user.type});
    compilation.channels.texture = call("user material", {.sdf = user.material});
}

}  // namespace

void lower_brush(Compilation& compilation, const Graph& graph) {
    Resolver resolver(compilation.world, graph);
    const Scope scope = resolver.resolve_graph();
    Arguments arguments = world_arguments(compilation.builder);
    arguments.sdf.id = compilation.builder.input(3);
    Expansion(compilation, scope, std::move(arguments), false).run();
}

std::vector<NodeTrace> trace_graph(Compilation& compilation, const Graph& graph) {
    Resolver resolver(compilation.world, graph);
    const Scope scope = resolver.resolve_graph();
    return Expansion(compilation, scope, world_arguments(compilation.builder), false).trace();
}

void lower_generator(Compilation& compilation) {
    std::visit([&](const auto& generator) { lower(compilation, generator); },
               compilation.world.generator);
}

}  // namespace karst
