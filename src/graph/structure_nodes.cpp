// Nodes that give a graph its inputs, outputs and structure.

#include <fmt/core.h>

#include "graph/node.h"
#include "karst/error.h"

namespace karst {
namespace {

using namespace declare;

Values write(std::optional<Value>& channel, Value value, std::string_view what) {
    if (channel) throw Error(fmt::format("another node already writes {}", what));
    channel = value;
    return {};
}

Values write_weight(Context c) {
    const int layer = c.integer("layer", 0, kWeightLayers - 1);
    return write(c.channels().weights[layer], c["weight"], fmt::format("weight layer {}", layer));
}

Values custom_input(Context c) {
    const auto given = c.arguments().custom.find(c.name());
    return {given == c.arguments().custom.end() ? c["default"] : given->second};
}

Definitions inputs() {
    return {
        {simple("InputX", "Input", "The x coordinate.", {}),
         [](Context c) -> Values { return {c.arguments().position[0]}; }},
        {simple("InputY", "Input", "The y coordinate, which points up.", {}),
         [](Context c) -> Values { return {c.arguments().position[1]}; }},
        {simple("InputZ", "Input", "The z coordinate.", {}),
         [](Context c) -> Values { return {c.arguments().position[2]}; }},
        {simple("InputSDF", "Input", "The distance already there: 500 in a generator.", {}),
         [](Context c) -> Values { return {c.arguments().sdf}; }},
        {simple("CustomInput", "Input", "In a function, the argument that has this node's name.",
                {number("default", 0)}),
         custom_input},
        {simple("Constant", "Input", "A number.", {number("value", 0)}),
         [](Context c) -> Values { return {c["value"]}; }},
    };
}

Definitions outputs() {
    return {
        {{"OutputSDF",
          "Output",
          "The signed distance: above zero is air.",
          {coordinate("sdf", "y")}},
         [](Context c) { return write(c.channels().sdf, c["sdf"], "the SDF"); }},
        {{"OutputType",
          "Output",
          "The block type, rounded to 0..65535; 0 is air.",
          {input("type")}},
         [](Context c) { return write(c.channels().type, c["type"], "the block type"); }},
        {{"OutputWeight",
          "Output",
          "The weight, clamped to 0..1, of material `layer` (0..15).",
          {input("weight"), integer("layer", 0)}},
         write_weight},
        {{"OutputSingleTexture", "Output", "The material's index, rounded.", {input("index")}},
         [](Context c) { return write(c.channels().texture, c["index"], "the material index"); }},
        {{"CustomOutput",
          "Output",
          "In a function, the result that has this node's name.",
          {input("value")}}},
    };
}

Definitions organisers() {
    const PropertyType expression{"expression", PropertyKind::Text, std::string("0")};
    return {
        {{"Expression",
          "Structure",
          "A formula; any other property defines a variable for it.",
          {expression},
          {"out"},
          true},
         [](Context c) -> Values { return {c["expression"]}; }},
        {{"Function",
          "Structure",
          "Calls a function of the graph; other properties are arguments.",
          {{"function", PropertyKind::Text}},
          {},
          true}},
        {simple("Relay", "Structure", "Passes its input on.", {input("in")}),
         [](Context c) -> Values { return {c["in"]}; }},
        {{"Comment",
          "Structure",
          "A note for editors.",
          {{"text", PropertyKind::Text, std::string()}}}},
        {{"SdfPreview",
          "Structure",
          "A value for editors to show.",
          {input("value"), number("min_value", -1), number("max_value", 1),
           number("fraction_period", 10), integer("mode", 0)}}},
    };
}

}  // namespace

Definitions structure_nodes() { return concatenate({inputs(), outputs(), organisers()}); }

}  // namespace karst
