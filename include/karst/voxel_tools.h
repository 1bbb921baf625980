#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

#include "karst/sculptor.h"

// Part of the target karst::voxel_tools. See docs/voxel-tools-saves.md.

namespace karst {

struct VoxelToolsReport {
    std::uint64_t blocks = 0;           ///< Those of LOD 0 in the old save.
    std::uint64_t changed_voxels = 0;   ///< Those that differed from the terrain, and were stored.
    std::vector<std::string> warnings;  ///< What could not be carried over, ready to show.
};

/// Brings in the distances, textures and block types of a save of Voxel Tools: the file of a
/// `VoxelStreamSQLite`, or the folder of a `VoxelStreamRegionFiles`. Nothing there is changed, and
/// nothing else may be writing to it. Voxels that differ from `into.field()` are stored as edits
/// that cannot be undone, so its world should be the one that the save was played in.
///
/// Throws `Error`, naming the file and the block, if the save is missing, damaged or of an unknown
/// version; or if the world's voxel size is not 1. The whole save is checked before the first edit,
/// so `into` is then as it was. Call `Sculptor::flush` before counting the import as done.
[[nodiscard]] VoxelToolsReport import_voxel_tools_save(const std::filesystem::path& old_save,
                                                       Sculptor& into);

}  // namespace karst
