#pragma once

#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "karst/graph.h"

namespace karst {

enum class PropertyKind {
    Input,    ///< A number, or an expression over coordinates, parameters and nodes.
    Number,   ///< A number, or an expression that is the same everywhere.
    Integer,  ///< The same, and whole.
    Flag,     ///< A `bool`.
    Choice,   ///< One of `choices`, by name.
    Text,
    Pair,   ///< A `Vec2`.
    Noise,  ///< `NoiseSettings`, `OpenSimplexSettings` or `FastNoise2Settings`.
    Warp,   ///< `WarpSettings`.
    Curve,
    Image,
};

struct PropertyType {
    std::string_view name;
    PropertyKind kind = PropertyKind::Input;
    /// Used when the property is absent: a number, `"x"` for a coordinate input, default noise
    /// settings, and so on. Without one, the property is required.
    std::optional<Property> fallback;
    std::vector<std::string_view> choices;
};

/// What an editor, a file reader or a manual needs to know about one type of node.
struct NodeType {
    std::string_view name;
    std::string_view category;  ///< "Input", "Output", "Math", "SDF", "Noise", ...
    std::string_view summary;
    std::vector<PropertyType> properties;   ///< Inputs first, in port order; then settings.
    std::vector<std::string_view> outputs;  ///< In port order; the first is the default.
    /// `Expression` and `Function`: any other property is an input, named after a variable of
    /// the expression or an input of the function.
    bool has_dynamic_inputs = false;

    /// Null if there is no such property.
    [[nodiscard]] const PropertyType* find(std::string_view property) const;
};

/// Every type of node.
[[nodiscard]] std::span<const NodeType> node_types();

/// Looks up a name or an alias in any letter case; null if there is none.
[[nodiscard]] const NodeType* find_node_type(std::string_view name);

/// The types of `BuiltinGenerator`, described like nodes without inputs.
[[nodiscard]] std::span<const NodeType> generator_types();
[[nodiscard]] const NodeType* find_generator_type(std::string_view name);

}  // namespace karst
