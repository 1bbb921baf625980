#pragma once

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

/// Gives the world the modifiers of a terrain node of the first document, and its bounds if they
/// enclose a region worth meshing whole. Warns of what else the node and its children add.
void import_terrain_node(Project& project, const Section& terrain, World& world);

}  // namespace karst::godot
