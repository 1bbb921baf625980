#pragma once

#include "io/godot/project.h"
#include "karst/node_types.h"

namespace karst::godot {

/// Converts a value of `document` to a property of that type, following a reference to a noise,
/// warp, curve or image. `wants_voxel_noise` is for the nodes on which a `FastNoiseLite` can only
/// be Voxel Tools' old class of that name. Throws `Error`.
[[nodiscard]] Property import_property(Project& project, const Document& document,
                                       const Value& value, const PropertyType& type,
                                       bool wants_voxel_noise = false);

/// A number as Voxel Tools computes with it: a float, in its fewest digits. Throws `Error` if the
/// value is no number or too large for one.
[[nodiscard]] double import_number(const Value& value);

}  // namespace karst::godot
