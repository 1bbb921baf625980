#pragma once

#include <vector>

#include "edits/fold_cache.h"
#include "edits/selection.h"
#include "field/state.h"
#include "voxels/xz_cache.h"

namespace karst {

struct LatticePatch {
    Vec3l origin;  ///< In voxels of LOD 0.
    Vec3i size;    ///< Up to `kMaxSide`.
    int lod = 0;
    bool coarsens = false;  ///< Whether the generator leaves out detail too fine for the LOD.
    bool has_types = false;

    [[nodiscard]] Vec3l last() const {
        return origin + Vec3l{size.x - 1, size.y - 1, size.z - 1} * (std::int64_t{1} << lod);
    }
    [[nodiscard]] Box box(double voxel_size) const {
        return {position_of(origin, voxel_size), position_of(last(), voxel_size)};
    }
};

/// Every sample of a patch of lattice, with the world's passes and all edits. None is clipped.
template <class T>
class LatticeSampler {
public:
    explicit LatticeSampler(Simd simd) : cache_(simd), evaluator_(simd), selection_(simd) {}

    void sample(const Field::State& state, const LatticePatch& patch);

    /// The samples are laid out as in a `SampleGrid`.
    [[nodiscard]] int index(int x, int y, int z) const {
        return y * layer_ + z * patch_.size.x + x;
    }
    [[nodiscard]] std::span<const T> sdf() const { return {sdf_.data(), count_}; }
    [[nodiscard]] std::span<const T> types() const { return {type_.data(), count_}; }
    [[nodiscard]] bool may_have_coats() const { return has_materials_ || !orders_.empty(); }
    [[nodiscard]] Coat coat(int index) const {
        return coat_from(has_materials_ ? material_[index] : -1,
                         orders_.empty() ? Coat{} : coats_[index], texture_mode_);
    }

private:
    struct alignas(64) Values : std::array<T, kMaxSide * kMaxLayer> {};

    struct Found {
        int index;
        float sdf;
        std::uint16_t type;
    };

    [[nodiscard]] FoldCache::Key fold_key() const;
    [[nodiscard]] std::shared_ptr<const Fold> find_fold() const;
    void save_fold(Order through) const;
    void restore(const Fold& fold);

    void find_stored();
    void take_chunk(const Chunk& chunk);
    void place_stored(Order after);
    void generate();
    void generate_with_passes();
    void prepare_planes(const Tape& tape);
    void select(Order after);
    void carve(std::size_t number);

    Values sdf_;
    Values material_;
    Values type_;
    Values first_shape_;
    std::array<Row<T>, kMaxSide> y_rows_;
    Lanes<T> y_lanes_;
    XzCache<T> cache_;
    Evaluator<T> evaluator_;
    Selection<T> selection_;
    Tape whole_;
    Tape pruned_;

    const Field::State* state_ = nullptr;
    LatticePatch patch_;
    TextureMode texture_mode_ = TextureMode::Mixel4;
    int layer_ = 0;
    std::size_t count_ = 0;
    bool has_materials_ = false;  ///< Whether `material_` is in use.
    bool hides_shapes_ = false;   ///< Whether `first_shape_` is.

    std::vector<Found> found_;   ///< The stored voxels.
    std::vector<Order> orders_;  ///< By sample, like the next; empty if none is stored.
    std::vector<Coat> coats_;
};

}  // namespace karst
