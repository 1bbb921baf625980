#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "io/godot/project.h"

namespace karst::godot {

struct ChosenGenerator {
    const Section* generator = nullptr;  ///< It holds or names the resource, if any.
    const Section* terrain = nullptr;    ///< The scene node that uses it, if any.
};

/// The generator of a resource or scene: the one that `choice` names by node name, node path or
/// resource id, or the only one. Otherwise throws an `Error` that lists those there are.
[[nodiscard]] ChosenGenerator choose_generator(const Document& document, std::string_view choice);

/// The same among the terrain nodes that have a save, with or without a generator. None if no such
/// node matches.
[[nodiscard]] std::optional<ChosenGenerator> choose_saved_terrain(const Document& document,
                                                                  std::string_view choice);

/// The `stream` of a terrain node, unless it has none or that is a generator.
[[nodiscard]] const Section* stream_of(const Document& document, const Section& node);

/// Whether the caller converts the terrain's save too.
enum class Stream : std::uint8_t { LeftOut, Converted };

/// Gives the world the modifiers of a terrain node of the first document, and its bounds if they
/// enclose a region worth meshing whole. Warns of what else the node and its children add.
void import_terrain_node(Project& project, const Section& terrain, World& world, Stream stream);

}  // namespace karst::godot
