#pragma once

#include <optional>

#include "io/godot/project.h"
#include "io/mesh_formats/affine.h"
#include "karst/distance_volume.h"

namespace karst::godot {

/// The samples of a `VoxelMeshSDF`, less `isolevel`, on a lattice of cubes after a linear map that
/// lengthens no axis. None if it was not baked. Throws `Error` on damaged data.
[[nodiscard]] std::optional<DistanceVolume> import_mesh_sdf(const Resource& resource,
                                                            const Affine& stretch, double isolevel);

}  // namespace karst::godot
