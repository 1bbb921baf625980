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
    bool recurs =
        true;  ///< Whether it may well be asked for again, so that a fold is worth keeping.

    /// Then values far from the surface may be right only in their signs; see `exact_within`.
    bool needs_only_surface = false;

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

    /// `planes`, if set, were prepared for the same columns, with an SDF that holds in the patch.
    void sample(const Field::State& state, const LatticePatch& patch,
                const XzCache<T>* planes = nullptr);

    /// The samples are laid out as in a `SampleGrid`.
    [[nodiscard]] int index(int x, int y, int z) const {
        return y * layer_ + z * patch_.size.x + x;
    }
    [[nodiscard]] std::span<const T> sdf() const { return {sdf_.data(), count_}; }
    [[nodiscard]] std::span<const T> types() const { return {type_.data(), count_}; }
    /// A sample that is nearer to zero than this is exact.
    [[nodiscard]] double exact_within() const { return exact_within_; }
    [[nodiscard]] bool may_have_coats() const { return has_materials_ || !coats_.empty(); }
    [[nodiscard]] Coat coat(int index) const {
        return coat_from(has_materials_ ? material_[index] : -1,
                         coats_.empty() ? Coat{} : coats_[index], texture_mode_);
    }

private:
    struct alignas(64) Values : std::array<T, kMaxSide * kMaxLayer> {};

    struct Found {
        int index;
        float sdf;
        std::uint16_t type;
    };

    [[nodiscard]] bool keeps_folds() const;
    [[nodiscard]] FoldKey fold_key() const;
    [[nodiscard]] std::shared_ptr<const Fold> find_fold() const;
    void save_fold(Order through) const;
    void restore(const Fold& fold);

    [[nodiscard]] std::span<const Found> found() const { return {found_.data(), found_count_}; }
    void find_stored();
    void take_chunk(const Chunk& chunk);
    void take_row(const StoredVoxel* voxels, std::int64_t step, int first, int count);
    void place_stored(Order after);
    void prepare_generator();
    void generate();
    void generate_with_passes();
    void prepare_planes(const Tape& tape);
    void select(Order after, bool needs_only_surface);
    void carve(std::size_t number);

    Values sdf_;
    Values material_;
    Values type_;
    Values first_shape_;
    alignas(64) std::array<T, kMaxSide * kWidestVector> heights_;  ///< A vector for each layer.
    Lanes<T> y_lanes_;
    XzCache<T> cache_;
    Evaluator<T> evaluator_;
    Selection<T> selection_;
    Tape whole_;
    Tape pruned_;

    const Field::State* state_ = nullptr;
    const XzCache<T>* planes_ = nullptr;  ///< The caller's, or `cache_` once that is prepared.
    LatticePatch patch_;
    TextureMode texture_mode_ = TextureMode::Mixel4;
    int layer_ = 0;
    std::size_t count_ = 0;
    double exact_within_ = 0;
    bool has_materials_ = false;  ///< Whether `material_` is in use.
    bool hides_shapes_ = false;   ///< Whether `first_shape_` is.

    std::array<Found, kMaxSide * kMaxLayer> found_;  ///< The stored voxels.
    std::size_t found_count_ = 0;
    Order newest_stored_ = kBeforeAll;
    std::vector<Order> orders_;  ///< By sample, like the next; empty if none is stored.
    std::vector<Coat> coats_;    ///< Empty if none has one.
};

}  // namespace karst
