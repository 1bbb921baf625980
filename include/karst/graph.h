#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "karst/curve.h"
#include "karst/geometry.h"
#include "karst/image.h"
#include "karst/noise.h"

namespace karst {

/// The value of a node's input or setting. A string is an expression, such as `"y - 60 * hills"`,
/// except for settings that hold a choice or text.
using Property = std::variant<double, bool, std::string, Vec2, NoiseSettings, WarpSettings,
                              OpenSimplexSettings, FastNoise2Settings, Curve, Image>;

/// Inputs and settings by name. An absent one takes its default.
using Properties = std::map<std::string, Property, std::less<>>;

struct Node {
    std::string name;  ///< How expressions refer to it; unique within its graph or function.
    std::string type;  ///< A name from `node_types()`.
    Properties properties;
    std::optional<Vec2> gui_position;  ///< For editors; has no other effect.

    friend bool operator==(const Node&, const Node&) = default;
};

/// A reusable piece of graph, called by `Function` nodes. Its inputs are `x`, `y`, `z` and its
/// `CustomInput` nodes; its outputs are its output nodes, by name and in order.
struct Function {
    std::vector<Node> nodes;

    friend bool operator==(const Function&, const Function&) = default;
};

/// A description of terrain as plain data. It is checked when a `Field` is made from it.
struct Graph {
    std::vector<Node> nodes;                                 ///< In any order.
    std::map<std::string, Function, std::less<>> functions;  ///< They may call each other.

    friend bool operator==(const Graph&, const Graph&) = default;
};

}  // namespace karst
