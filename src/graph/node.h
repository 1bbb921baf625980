#pragma once

#include <array>
#include <functional>
#include <initializer_list>
#include <optional>
#include <span>
#include <vector>

#include "graph/formulas.h"
#include "graph/kernel_cache.h"
#include "karst/node_types.h"

// What an entry of the node table is made of, and what it sees while it is compiled.

namespace karst {

using formulas::Value;
using Values = std::vector<Value>;

inline constexpr int kWeightLayers = 16;
inline constexpr int kHighestType = 65'535;

/// What a generator produces, as far as it has been written.
struct Channels {
    std::optional<Value> sdf;
    std::optional<Value> type;
    std::optional<Value> texture;
    std::array<std::optional<Value>, kWeightLayers> weights;
};

/// Shared by all nodes while one world compiles.
struct Compilation {
    const World& world;
    Builder builder;
    const KernelCache* earlier_kernels = nullptr;
    KernelCache kernels;
    Channels channels;
    std::size_t nodes = 0;
};

/// What the input nodes read: the world's coordinates, or a function's arguments.
struct Arguments {
    std::array<Value, 3> position;
    Value sdf;
    std::map<std::string_view, Value> custom;
};

/// One node's view of the compilation. Its functions throw `Error` with just the cause.
class NodeContext {
public:
    using Numeric = std::map<std::string_view, Value>;

    NodeContext(Compilation& compilation, const Arguments& arguments, const Node& node,
                const NodeType& type, const Numeric& numeric)
        : compilation_(compilation),
          arguments_(arguments),
          node_(node),
          type_(type),
          numeric_(numeric) {}

    /// An `Input`, `Number` or `Integer`.
    [[nodiscard]] Value operator[](std::string_view name) const { return numeric_.at(name); }
    [[nodiscard]] double number(std::string_view name) const;
    [[nodiscard]] int integer(std::string_view name, int lowest, int highest) const;
    /// The `seed` property plus the world's seed.
    [[nodiscard]] std::int32_t seed() const;
    [[nodiscard]] std::int32_t with_world_seed(std::int32_t own) const;

    /// Any other kind of property: the node's own, or the default.
    [[nodiscard]] const Property& property(std::string_view name) const;
    template <class T>
    [[nodiscard]] const T& get(std::string_view name) const {
        return std::get<T>(property(name));
    }
    [[nodiscard]] bool chose(std::string_view name, std::string_view choice) const;

    [[nodiscard]] const std::string& name() const { return node_.name; }
    [[nodiscard]] const Arguments& arguments() const { return arguments_; }
    [[nodiscard]] Channels& channels() const { return compilation_.channels; }
    [[nodiscard]] Simd simd() const { return compilation_.builder.simd(); }

    /// Calls the kernel with this key, which `make` builds if there is none yet.
    Values call(KernelCache::Key key, const std::function<KernelPtr()>& make, const Values& args,
                int results = 1) const;

private:
    Compilation& compilation_;
    const Arguments& arguments_;
    const Node& node_;
    const NodeType& type_;
    const Numeric& numeric_;
};

using Context = const NodeContext&;

struct NodeDefinition {
    NodeType type;
    /// Gives the outputs; for an output node or a generator, writes the channels instead.
    /// Null for nodes that compute nothing, and for `Function`, which the compiler expands.
    Values (*lower)(Context) = nullptr;
};

using Definitions = std::vector<NodeDefinition>;

[[nodiscard]] Definitions concatenate(std::initializer_list<Definitions> parts);

/// Short ways to declare properties.
namespace declare {

inline PropertyType input(std::string_view name, double fallback = 0) {
    return {name, PropertyKind::Input, fallback};
}
inline PropertyType coordinate(std::string_view name, const char* axis) {
    return {name, PropertyKind::Input, std::string(axis)};
}
inline PropertyType number(std::string_view name, double fallback) {
    return {name, PropertyKind::Number, fallback};
}
inline PropertyType integer(std::string_view name, double fallback) {
    return {name, PropertyKind::Integer, fallback};
}
/// The first choice is the default.
inline PropertyType choice(std::string_view name, std::vector<std::string_view> choices) {
    return {name, PropertyKind::Choice, std::string(choices.front()), choices};
}
inline PropertyType filter() { return choice("filter", {"Nearest", "Bilinear"}); }

using List = std::vector<PropertyType>;

inline List join(List first, const List& second) {
    first.insert(first.end(), second.begin(), second.end());
    return first;
}
inline List xz(const List& rest) {
    return join({coordinate("x", "x"), coordinate("y", "z")}, rest);
}
inline List xyz(const List& rest) {
    return join({coordinate("x", "x"), coordinate("y", "y"), coordinate("z", "z")}, rest);
}

/// A node with the one output `out`.
inline NodeType simple(std::string_view name, std::string_view category, std::string_view summary,
                       List properties) {
    return {name, category, summary, std::move(properties), {"out"}};
}

}  // namespace declare

// The parts of the table.
[[nodiscard]] Definitions structure_nodes();
[[nodiscard]] Definitions math_nodes();
[[nodiscard]] Definitions shape_nodes();
[[nodiscard]] Definitions noise_nodes();
[[nodiscard]] Definitions builtin_generators();

/// For a type that `find_node_type` or `find_generator_type` gave.
[[nodiscard]] const NodeDefinition& definition_of(const NodeType& type);

}  // namespace karst
