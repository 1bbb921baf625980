#pragma once

#include <functional>

#include "base/bytes.h"
#include "edits/placed_shape.h"
#include "karst/edit.h"
#include "karst/world.h"

// The stored form of the parts of an edit. Readers throw `Error` on bytes that no writer gives.

namespace karst {

/// Gives the volume with this `DistanceVolume::hash()`, or throws.
using VolumeLookup = std::function<DistanceVolume(std::uint64_t)>;

/// A shape as a save holds it, at the end of a record. A mesh's volume is written as its hash
/// alone.
void write_shape(ByteWriter& out, const Shape& shape, Anchor anchor);
[[nodiscard]] std::pair<Shape, Anchor> read_shape(ByteReader& in, const VolumeLookup& volumes);

void write_volume(ByteWriter& out, const DistanceVolume& volume);
[[nodiscard]] DistanceVolume read_volume(ByteReader& in);

/// All that `==` compares.
void write_block(ByteWriter& out, const VoxelBlock& block);
[[nodiscard]] VoxelBlock read_block(ByteReader& in);

/// Of all that decides the voxels of a world's generator, C++ callbacks aside.
[[nodiscard]] std::uint64_t hash_generator(const World& world);

}  // namespace karst
