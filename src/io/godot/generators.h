#pragma once

#include "io/godot/project.h"
#include "karst/world.h"

namespace karst::godot {

/// The world of a `VoxelGeneratorGraph`, with the functions that it calls. Throws `Error`.
[[nodiscard]] World import_graph_generator(Project& project, const Resource& resource);

/// The world of one of the five basic generators. Throws `Error` on any other class.
[[nodiscard]] World import_basic_generator(Project& project, const Resource& resource);

}  // namespace karst::godot
