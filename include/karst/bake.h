#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>

#include "karst/error.h"
#include "karst/field.h"
#include "karst/mesh.h"

// A region of any size as .glb tiles under a 3D Tiles 1.1 `tileset.json`. Part of `karst::io`.

namespace karst {

/// One of `count` even shares of a bake. They may run at once or in any order, in one folder.
struct Shard {
    int index = 0;  ///< From 0 to below `count`.
    int count = 1;
};

struct BakeOptions {
    MeshOptions mesh;     ///< Its `lod` is the finest.
    int tile_size = 128;  ///< Cells along a tile's side: 32, 64, 128 or 256.
    /// By default, levels are added until a tile is as wide as the box.
    std::optional<int> lod_count;
    std::optional<double> max_error;  ///< If set, tiles go through `simplify`.
    /// Closes each tile where its sides cut the ground, so that no gap shows beside another LOD.
    bool caps = true;
    /// Karst cannot see into a `UserGenerator` or a `BlockPass`. Change this whenever they change.
    std::string revision;

    // These do not change the result.
    Shard shard;
    bool replaces = false;  ///< Removes a different bake from the folder, rather than refusing.
};

struct BakeReport {
    std::uint64_t tiles_written = 0;
    std::uint64_t tiles_kept = 0;  ///< Finished by another run.
    std::uint64_t triangles = 0;   ///< Of the terrain in all of those tiles, caps aside.
    std::uint64_t bytes = 0;       ///< Of all of those tiles.
    int lod_count = 0;
    int shards_left = 0;  ///< That have yet to finish. At 0, `tileset.json` is complete.
};

/// The folder holds a bake of another world, box or options, and `replaces` is not set.
class BakeConflict : public Error {
public:
    using Error::Error;
};

/// Writes the tiles that `folder` lacks, holding one in memory for each thread. The shard that ends
/// last writes `tileset.json`. The bytes do not depend on threads, shards or interruptions.
/// Throws `Error` on bad options or a failed write; finished tiles stay, and another call goes on
/// from there, as it does after a crash or an exception from `job.progress`.
BakeReport bake(const Field& field, const Box& box, const std::filesystem::path& folder,
                const BakeOptions& options = {}, const JobOptions& job = {});

}  // namespace karst
