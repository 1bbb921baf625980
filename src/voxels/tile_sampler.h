#pragma once

#include <vector>

#include "edits/edit_runner.h"
#include "edits/fold_cache.h"
#include "field/view.h"
#include "voxels/xz_cache.h"

namespace karst {

/// A box of samples on the lattice of one LOD.
struct Patch {
    Vec3l origin;  ///< In voxels of LOD 0.
    Vec3i size;
    int lod = 0;
    bool coarsens = false;  ///< Whether the generator leaves out detail too fine for the LOD.
    bool has_types = false;
    /// Whether it may well be asked for again, so that folds are worth keeping.
    bool recurs = true;

    [[nodiscard]] Vec3l voxel(const Vec3i& sample) const {
        return origin + Vec3l{sample.x, sample.y, sample.z} * (std::int64_t{1} << lod);
    }
    [[nodiscard]] Box box(double voxel_size) const {
        return {position_of(origin, voxel_size),
                position_of(voxel(size - Vec3i{1, 1, 1}), voxel_size)};
    }
};

/// A tile is a patch of up to this many samples a side: small enough for the first-level cache.
inline constexpr int kTileSide = 12;
static_assert(kTileSide * kTileSide * kTileSide <= kMostCarved);

/// Calls `visit(tile, corner)` for the tiles of a patch, where `corner` is a sample of the patch.
template <class Visit>
void for_each_tile(const Patch& patch, Visit&& visit) {
    for (Vec3i corner; corner.y < patch.size.y; corner.y += kTileSide) {
        for (corner.z = 0; corner.z < patch.size.z; corner.z += kTileSide) {
            for (corner.x = 0; corner.x < patch.size.x; corner.x += kTileSide) {
                Patch tile = patch;
                tile.origin = patch.voxel(corner);
                for (int axis = 0; axis < 3; ++axis)
                    tile.size[axis] = std::min(kTileSide, patch.size[axis] - corner[axis]);
                visit(tile, corner);
            }
        }
    }
}

/// Grows a patch, whose origin is on its LOD's lattice, to tiles that are fixed in the world. Other
/// patches nearby then share those tiles, and their folds.
[[nodiscard]] Patch grown_to_fixed_tiles(Patch patch);

/// Whether a chunk has one of the patch's samples.
[[nodiscard]] bool meets_chunks(const FieldView& view, const Patch& patch);

/// Computes every sample of a tile, with the world's passes and all edits. It serves where bounds
/// cannot: in chunks, whose voxels are data, and in piles of shapes, for which it keeps folds.
template <class T>
class TileSampler {
public:
    explicit TileSampler(Simd simd) : cache_(simd), evaluator_(simd), runner_(simd) {}

    void sample(const FieldView& view, const Patch& tile, Counters& counters);

    /// Each layer is laid out in squares; see `XzLayout`.
    [[nodiscard]] int index(int x, int y, int z) const {
        return y * layer_ + index_in_squares(x, z, tile_.size.x);
    }
    [[nodiscard]] std::span<const T> sdf() const { return {sdf_.data(), count_}; }
    [[nodiscard]] std::span<const T> types() const { return {type_.data(), count_}; }
    [[nodiscard]] bool may_have_coats() const { return has_coats_; }
    [[nodiscard]] Coat coat(int index) const {
        return has_coats_ ? coat_from(material_[index], coats_[index], texture_mode_) : Coat{};
    }

private:
    struct alignas(64) Values : std::array<T, kMostCarved> {};

    /// The samples of the tile that lie in a chunk.
    struct ChunkPart {
        const Chunk* chunk;
        VoxelsPtr voxels;  ///< Null if only the first voxel is read.
        Vec3i first;
        Vec3i last;
        /// Whether its overlays only limit distances. They are then applied by whole planes.
        bool has_plain_overlays = false;
    };

    struct PlainOverlay {
        const ChunkPart* part;
        const Overlay* overlay;
    };

    void find_chunks();
    template <class Visit>
    void for_each_voxel_of(const ChunkPart& part, Visit&& visit) const;
    template <class Visit>
    void for_each_edit(bool skips_plain, Visit&& visit) const;
    void apply_limits(std::size_t plane, std::span<const PlainOverlay> overlays);
    void apply_plain_overlays(Order before);

    void prepare(const Tape& tape, Counters& counters);
    void generate(Counters& counters);
    void generate_with_passes(Counters& counters);
    void place_points();
    void run_chunk_edits(Order after, Order through, Counters& counters);
    void run_edits(Order after, Order through, Counters& counters);

    [[nodiscard]] FoldKey fold_key() const;
    [[nodiscard]] std::vector<std::uint64_t> marks(Order through, std::uint64_t hidden) const;
    [[nodiscard]] std::shared_ptr<const Fold> find_fold() const;
    void restore(const Fold& fold, Counters& counters);
    void save_fold(Order through) const;

    Values sdf_;
    Values material_;
    Values type_;
    std::array<Values, 3> position_;
    alignas(64) std::array<std::uint32_t, kMostCarved> words_;  ///< For `EditRunner::limit`.
    std::array<Coat, kMostCarved> coats_;
    XzCache<T> cache_;
    Evaluator<T> evaluator_;
    EditRunner<T> runner_;
    Tape whole_;

    const FieldView* view_ = nullptr;
    Patch tile_;
    Box box_;
    TextureMode texture_mode_ = TextureMode::Mixel4;
    int layer_ = 0;
    std::size_t count_ = 0;
    /// Whether the edits carry `type_` along. Otherwise any types follow from the signs at the end.
    bool runs_types_ = false;
    bool has_coats_ = false;  ///< Whether `material_` and `coats_` are in use.
    std::vector<ChunkPart> chunks_;
    std::vector<PlainOverlay> plain_overlays_;  ///< Still to be applied; by chunk, then by order.
    std::vector<PlainOverlay> round_;
    Range chunk_pushes_;
    Order oldest_in_chunks_ = kAfterAll;  ///< They hold no edit before it.
};

}  // namespace karst
