// Prints docs/nodes.md from the node table.

#include <fmt/format.h>

#include <cstdio>
#include <exception>

#include "karst/node_types.h"

namespace karst {
namespace {

constexpr std::string_view kIntroduction = R"(# Node reference

<!-- Generated from the node table: cmake --build --preset test --target node_reference -->

An **input** takes a number or an [expression](graphs.md#expressions). A numeric **setting** takes
the same, as long as it does not depend on the position. Defaults follow the `=`; a node with no
outputs listed has the one output `out`. 2D nodes name their second input `y`, and it reads z.
`Normalize3D` and `Image2D` are aliases of `Normalize` and `Image`. For `noise`, see [noise](noise.md);
for `curve` and `image`, [world files](world-files.md).
)";

constexpr std::string_view kGenerators = R"(
## Built-in generators

These take the place of a graph. With `channel` set to `Type` they write `voxel_type` below the
surface instead of an SDF. A heightmap runs from `height_start` over `height_range`, is shifted by
`offset`, and has its SDF multiplied by `iso_scale`.

| Type | Settings | Terrain |
|---|---|---|
)";

std::string describe(const PropertyType& property) {
    if (property.name == "type") return "`value` = 0 (`type` in C++)";
    if (!property.choices.empty())
        return fmt::format("`{}` = {}", property.name, fmt::join(property.choices, " or "));
    if (!property.fallback) return fmt::format("`{}` (required)", property.name);
    std::string value;
    if (const auto* number = std::get_if<double>(&*property.fallback))
        value = fmt::format("{}", *number);
    if (const auto* flag = std::get_if<bool>(&*property.fallback)) value = *flag ? "true" : "false";
    if (const auto* text = std::get_if<std::string>(&*property.fallback)) value = *text;
    if (const auto* pair = std::get_if<Vec2>(&*property.fallback))
        value = fmt::format("[{}, {}]", pair->x, pair->y);
    return fmt::format("`{}`{}{}", property.name, value.empty() ? "" : " = ", value);
}

std::string list(const NodeType& type, bool inputs) {
    std::vector<std::string> items;
    for (const PropertyType& property : type.properties) {
        if ((property.kind == PropertyKind::Input) == inputs) items.push_back(describe(property));
    }
    return fmt::format("{}", fmt::join(items, ", "));
}

void print_reference() {
    fmt::print("{}", kIntroduction);
    std::string_view category;
    for (const NodeType& type : node_types()) {
        if (type.category != category) {
            category = type.category;
            fmt::print("\n## {}\n\n| Type | Inputs | Settings | Result |\n|---|---|---|---|\n",
                       category);
        }
        const std::string outputs =
            type.outputs.size() > 1
                ? fmt::format(" Outputs: `{}`.", fmt::join(type.outputs, "`, `"))
                : "";
        fmt::print("| `{}` | {} | {} | {}{} |\n", type.name, list(type, true), list(type, false),
                   type.summary, outputs);
    }
    fmt::print("{}", kGenerators);
    for (const NodeType& type : generator_types()) {
        fmt::print("| `{}` | {} | {} |\n", type.name, list(type, false), type.summary);
    }
}

}  // namespace
}  // namespace karst

int main() try { karst::print_reference(); } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}
