#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "io/bake/file_lock.h"
#include "io/bake/tile_grid.h"
#include "io/files/atomic_file.h"

namespace karst {

// Names within the folder.
inline constexpr std::string_view kTilesetName = "tileset.json";
[[nodiscard]] std::string tile_name(const TileKey& tile, std::string_view extension);
[[nodiscard]] std::string texture_name(std::string_view file);
/// The address of another file, in one whose name is a `tile_name`.
[[nodiscard]] std::string seen_from_tile(std::string_view name);

/// The folder of one bake, which any number of runs may share. It alone decides which files are
/// Karst's. Its functions throw `Error`, and may be called from many threads.
class BakeFolder {
public:
    /// Makes the folder, or joins the same bake in it. Another bake is removed if `replaces`, and
    /// is otherwise a `BakeConflict`.
    BakeFolder(std::filesystem::path root, const std::string& identity, bool replaces);

    /// Stands in each tile and tileset, so that none from another bake passes for its own.
    [[nodiscard]] const std::string& stamp() const { return stamp_; }
    [[nodiscard]] std::filesystem::path path_of(std::string_view name) const {
        return root_ / name;
    }

    /// The file appears whole or not at all.
    void write(std::string_view name, const std::function<void(AtomicFile&)>& fill) const;
    /// Leaves alone a file that has these bytes already.
    void write(std::string_view name, std::string_view bytes) const;

    /// Whether `tileset.json` is there. Users may have added to it.
    [[nodiscard]] bool is_complete() const;

    struct ShardTally {
        int finished = 0;
        std::uint64_t surface_tiles = 0;  ///< Of all shards, once all have finished.
    };
    /// Records that a shard is done, and tells how far the shards of that count are.
    [[nodiscard]] ShardTally finish(const Shard& shard, std::uint64_t surface_tiles) const;

    /// For a complete bake: removes what only a running one needs. Call it last.
    void tidy();

private:
    void claim(const std::string& identity, bool replaces);
    void remove_bake();
    void remove_leftovers(bool is_alone) const;

    std::filesystem::path root_;
    std::filesystem::path state_;
    std::string stamp_;
    FileLock setup_;    ///< Held alone, to start and to end.
    FileLock running_;  ///< Shared by the runs that are at work.
};

}  // namespace karst
