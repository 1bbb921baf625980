// A tile depends on no other, and its file is the only record that it is done. So runs share
// nothing but the folder, and any of them can make the tileset from the files.

#include "karst/bake.h"

#include <fmt/core.h>

#include <mutex>

#include "base/parallel.h"
#include "io/bake/tile_files.h"
#include "io/bake/tileset.h"
#include "io/files/text_file.h"

namespace karst {
namespace {

class Baker {
public:
    Baker(const Field& field, const Box& box, const std::filesystem::path& folder,
          const BakeOptions& options, const JobOptions& job)
        : field_(field),
          options_(options),
          job_(job),
          grid_(box, field.world().voxel_size, options),
          filter_(field, grid_, options.mesh),
          textures_(read_textures(field.world().materials)),
          folder_(folder, identity_of(field, grid_, options, textures_), options.replaces),
          files_(folder_, grid_, field.world().materials, textures_) {
        report_.lod_count = grid_.coarsest() - grid_.finest() + 1;
    }

    BakeReport run() {
        const Shard& shard = options_.shard;
        BakeFolder::ShardTally tally{1, bake_share(shard)};
        if (shard.count > 1) tally = folder_.finish(shard, tally.surface_tiles);
        const bool is_complete = folder_.is_complete();
        if (tally.finished < shard.count && !is_complete) {
            report_.shards_left = shard.count - tally.finished;
            return report_;
        }
        if (shard.count == 1 || !is_complete) complete(tally.surface_tiles);
        folder_.tidy();
        return report_;
    }

private:
    /// Gives the number of its tiles that have a surface.
    std::uint64_t bake_share(const Shard& shard) {
        std::uint64_t total = 0;
        if (job_.progress) {
            for (TileCursor counter(grid_, filter_, shard); counter.next();) ++total;
        }
        TileCursor cursor(grid_, filter_, shard);
        std::uint64_t finished = 0;
        std::uint64_t surface_tiles = 0;
        bool has_failed = false;
        const auto next = [&] {
            const std::scoped_lock lock(mutex_);
            return has_failed ? std::nullopt : cursor.next();
        };
        const auto work = [&](const TileKey& tile) {
            const std::optional<TileSummary> summary = keep_or_bake(tile);
            const std::scoped_lock lock(mutex_);
            if (summary && summary->triangles > 0) ++surface_tiles;
            if (job_.progress && !has_failed)
                job_.progress(static_cast<double>(++finished) / static_cast<double>(total));
        };
        const int threads = job_.executor != nullptr ? job_.executor->concurrency() : 1;
        parallel_for(job_.executor, std::max(threads, 1), [&](std::uint64_t) {
            try {
                while (const std::optional<TileKey> tile = next()) work(*tile);
            } catch (...) {
                const std::scoped_lock lock(mutex_);
                has_failed = true;
                throw;
            }
        });
        return surface_tiles;
    }

    std::optional<TileSummary> keep_or_bake(const TileKey& tile) {
        const std::optional<TileSummary> kept = files_.find(tile);
        if (!kept) return bake_tile(tile, false);
        count(*kept, report_.tiles_kept);
        return kept;
    }

    std::optional<TileSummary> bake_tile(const TileKey& tile, bool has_finer_content) {
        Counters counters;
        const TileMeshes meshes =
            mesh_tile(field_, grid_, tile, options_, {.counters = &counters, .cache = job_.cache},
                      has_finer_content);
        if (job_.counters != nullptr) {
            const std::scoped_lock lock(mutex_);
            *job_.counters += counters;
        }
        if (meshes.empty()) return std::nullopt;
        const TileSummary summary = files_.write(tile, meshes);
        count(summary, report_.tiles_written);
        return summary;
    }

    void count(const TileSummary& summary, std::uint64_t& tiles) {
        const std::scoped_lock lock(mutex_);
        ++tiles;
        report_.triangles += summary.triangles;
        report_.bytes += summary.bytes;
    }

    /// A missing file looks like an empty tile, so the tiles are counted against the shards' word.
    void complete(std::uint64_t surface_tiles) {
        if (write_tilesets(surface_tiles)) return;
        const std::uint64_t written =
            std::exchange(report_, {.lod_count = report_.lod_count}).tiles_written;
        if (!write_tilesets(bake_share({}))) {
            throw Error(fmt::format("{}: not written, since tiles vanish from its folder",
                                    path_text(folder_.path_of(kTilesetName))));
        }
        // This run's own tiles were just counted as kept.
        const std::uint64_t own = std::min(written, report_.tiles_kept);
        report_.tiles_written += own;
        report_.tiles_kept -= own;
    }

    bool write_tilesets(std::uint64_t surface_tiles) {
        std::uint64_t found = 0;
        const auto find = [&](const TileKey& tile, bool has_finer_content) -> std::optional<Box> {
            std::optional<TileSummary> summary = files_.find(tile);
            if (!summary && has_finer_content && options_.caps) summary = bake_tile(tile, true);
            if (!summary) return std::nullopt;
            if (summary->triangles > 0) ++found;
            return summary->bounds;
        };
        const std::string root = write_subtrees(grid_, filter_, folder_, find);
        if (found != surface_tiles) return false;
        if (!folder_.is_complete()) folder_.write(kTilesetName, root);
        return true;
    }

    const Field& field_;
    const BakeOptions& options_;
    const JobOptions& job_;
    TileGrid grid_;
    TileFilter filter_;
    SharedTextures textures_;
    BakeFolder folder_;
    TileFiles files_;

    std::mutex mutex_;
    BakeReport report_;
};

}  // namespace

BakeReport bake(const Field& field, const Box& box, const std::filesystem::path& folder,
                const BakeOptions& options, const JobOptions& job) {
    if (field.world().optimizations.debug_clipping)
        throw Error("a world with debug_clipping cannot be baked, since its tiles would not join");
    return Baker(field, box, folder, options, job).run();
}

}  // namespace karst
