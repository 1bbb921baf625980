#pragma once

#include <filesystem>

#include "io/godot/project.h"
#include "karst/world.h"

// What a scene tells of its terrain's save. The nodes are those of the project's first document.

namespace karst::godot {

/// The SQLite file or the folder of regions that the terrain's stream names. Throws `Error` if
/// there is no terrain, or its save is missing or not where a project's files can tell.
[[nodiscard]] std::filesystem::path find_save(Project& project, const Section* terrain);

/// Gives the world what the terrain's mesher expects of saved voxels, where no generator says so:
/// block types, or single textures.
void follow_mesher(Project& project, const Section& terrain, World& world);

}  // namespace karst::godot
