#include "voxels/lattice_sampler.h"

#include <cstring>
#include <utility>

#include "voxels/generate_block.h"

namespace karst {
namespace {

/// A patch with more shapes than this to run folds them, but for the newest few, so that undoing
/// those stays cheap too.
constexpr std::size_t kFoldsFrom = 16;
constexpr std::size_t kLeftUnfolded = 6;

/// The samples of an axis from the first that is not below `low` to the last not above `high`.
template <class Coordinate>
std::pair<int, int> samples_between(int count, double low, double high, Coordinate&& at) {
    int first = 0;
    while (first < count && at(first) < low) ++first;
    int end = count;
    while (end > first && at(end - 1) > high) --end;
    return {first, end};
}

}  // namespace

template <class T>
void LatticeSampler<T>::take_chunk(const Chunk& chunk) {
    const Vec3l corner = first_voxel_of(chunk.summary.position) - patch_.origin;
    const std::int64_t step = std::int64_t{1} << patch_.lod;
    Vec3i first, last;
    for (int axis = 0; axis < 3; ++axis) {
        first[axis] = static_cast<int>(std::max<std::int64_t>(corner[axis] + step - 1, 0) / step);
        last[axis] = static_cast<int>(std::min<std::int64_t>(
            (corner[axis] + kChunkSide - 1) >> patch_.lod, patch_.size[axis] - 1));
        if (last[axis] < first[axis]) return;
    }
    VoxelsPtr voxels;
    for (int y = first.y; y <= last.y; ++y) {
        for (int z = first.z; z <= last.z; ++z) {
            for (int x = first.x; x <= last.x; ++x) {
                const std::size_t within =
                    ChunkVoxels::index_of(patch_.origin + Vec3l{x, y, z} * step);
                if (within != 0 && !voxels) voxels = chunk.voxels();
                const StoredVoxel& voxel = within == 0 ? chunk.summary.first : (*voxels)[within];
                if (voxel.order == 0) continue;
                if (orders_.empty()) {
                    orders_.assign(count_, 0);
                    coats_.assign(count_, {});
                }
                orders_[index(x, y, z)] = voxel.order;
                coats_[index(x, y, z)] = voxel.coat;
                found_.push_back({index(x, y, z), voxel.sdf, voxel.type});
            }
        }
    }
}

template <class T>
void LatticeSampler<T>::find_stored() {
    found_.clear();
    orders_.clear();
    const Box box = patch_.box(state_->world.voxel_size);
    state_->edits.chunks.walk([&](const TreeNode& node) {
        if (!is_within(node.core, box)) return false;
        if (node.is_leaf()) take_chunk(static_cast<const Chunk&>(node));
        return true;
    });
}

template <class T>
void LatticeSampler<T>::place_stored(Order after) {
    for (const Found& voxel : found_) {
        if (orders_[voxel.index] <= after) continue;
        sdf_[voxel.index] = voxel.sdf;
        type_[voxel.index] = voxel.type;
        material_[voxel.index] = -1;
    }
}

template <class T>
void LatticeSampler<T>::prepare_planes(const Tape& tape) {
    Counters unused;
    cache_.prepare(tape, state_->world.optimizations.xz_caching, patch_.origin, patch_.size.x,
                   patch_.size.z, std::int64_t{1} << patch_.lod, state_->world.voxel_size, unused);
}

template <class T>
void LatticeSampler<T>::generate() {
    const World& world = state_->world;
    const Program& program = state_->program;
    coarsen(patch_.has_types ? program.voxels : program.sdf,
            patch_.coarsens ? world.voxel_size * (1 << patch_.lod) : 0, whole_);
    whole_.outputs.resize(patch_.has_types ? 2 : 1);
    const bool prunes = world.optimizations.pruning && whole_.choices > 1;
    if (prunes) {
        const BoxRow<T> box = single_box<T>(patch_.box(world.voxel_size), {});
        evaluator_.bound(whole_, {box.min[0].data(), box.min[1].data(), box.min[2].data()},
                         {box.max[0].data(), box.max[1].data(), box.max[2].data()}, 1);
        constexpr std::uint16_t kLane = 0;
        evaluator_.prune(whole_, {&kLane, 1}, pruned_);
    }
    prepare_planes(prunes ? pruned_ : whole_);
    const Tape& tape = cache_.tape();
    for (int y = 0; y < patch_.size.y; ++y) {
        y_lanes_.fill(y_rows_[y][0]);
        for (int offset = 0; offset < layer_; offset += kBatchSize) {
            const auto count = std::min<std::size_t>(kBatchSize, layer_ - offset);
            Inputs<T> inputs = cache_.inputs_at(offset);
            inputs[kInputY] = y_lanes_.data();
            evaluator_.evaluate(tape, inputs, count);
            const int first = y * layer_ + offset;
            std::copy_n(evaluator_.values(tape.outputs[0]), count, &sdf_[first]);
            if (patch_.has_types)
                std::copy_n(evaluator_.values(tape.outputs[1]), count, &type_[first]);
        }
    }
}

template <class T>
void LatticeSampler<T>::generate_with_passes() {
    prepare_planes({});
    const VoxelBlock block =
        generate_unedited(*state_, {patch_.origin, patch_.size, patch_.lod, SdfDepth::Bits32},
                          Clipping::Never, patch_.coarsens);
    std::fill_n(sdf_.begin(), count_, block.sdf({}));
    std::fill_n(type_.begin(), count_, 0);
    for_each_voxel(patch_.size, [&](const Vec3i& at) {
        sdf_[index(at.x, at.y, at.z)] = block.sdf(at);
        type_[index(at.x, at.y, at.z)] = block.type(at);
    });
}

template <class T>
FoldCache::Key LatticeSampler<T>::fold_key() const {
    const auto& [origin, size, lod, coarsens, has_types] = patch_;
    return {origin.x, origin.y, origin.z, size.x,
            size.y,   size.z,   lod,      (coarsens ? 1 : 0) | (has_types ? 2 : 0)};
}

/// Voxels stored since the fold are simply laid over it; any other change to them outdates it.
template <class T>
std::shared_ptr<const Fold> LatticeSampler<T>::find_fold() const {
    const EditLayer& edits = state_->edits;
    if (!edits.folds || !state_->world.optimizations.pruning) return nullptr;
    auto fold = edits.folds->find(fold_key(), patch_.box(state_->world.voxel_size), edits.shapes);
    if (!fold || (orders_.empty() && fold->stored.empty())) return fold;
    for (std::size_t i = 0; i < count_; ++i) {
        const Order now = orders_.empty() ? 0 : orders_[i];
        const Order then = fold->stored.empty() ? 0 : fold->stored[i];
        if (now != then && now <= std::max(fold->through, 0)) return nullptr;
    }
    return fold;
}

template <class T>
void LatticeSampler<T>::save_fold(Order through) const {
    const auto copy = [&](const Values& values, bool is_used) {
        const auto bytes = std::as_bytes(std::span(values.data(), is_used ? count_ : 0));
        return std::vector<std::byte>(bytes.begin(), bytes.end());
    };
    state_->edits.folds->insert(fold_key(), state_->edits.shapes,
                                std::make_shared<const Fold>(
                                    Fold{through, copy(sdf_, true), copy(material_, has_materials_),
                                         copy(type_, patch_.has_types), orders_}));
}

template <class T>
void LatticeSampler<T>::restore(const Fold& fold) {
    prepare_planes({});
    const auto copy = [](const std::vector<std::byte>& bytes, Values& values) {
        if (!bytes.empty()) std::memcpy(values.data(), bytes.data(), bytes.size());
    };
    copy(fold.sdf, sdf_);
    copy(fold.material, material_);
    copy(fold.type, type_);
    has_materials_ = !fold.material.empty();
}

template <class T>
void LatticeSampler<T>::select(Order after) {
    const World& world = state_->world;
    SelectionRequest request{&state_->edits.shapes, world.voxel_size, world.optimizations.pruning,
                             after};
    for (const Found& voxel : found_)
        request.newest_stored = std::max(request.newest_stored, orders_[voxel.index]);
    BoxRow<T> box = single_box<T>(patch_.box(world.voxel_size), selection_.range_of(sdf()));
    selection_.select(request, box, 1);

    hides_shapes_ = selection_.first_after(request.newest_stored) > 0;
    if (!hides_shapes_) return;
    std::fill_n(first_shape_.begin(), count_, 0);
    for (const Found& voxel : found_)
        first_shape_[voxel.index] = static_cast<T>(selection_.first_after(orders_[voxel.index]));
}

/// It runs on whole rows around the shape's reach; where it can do nothing, it does nothing.
template <class T>
void LatticeSampler<T>::carve(std::size_t number) {
    const Carver& carver = selection_.carvers()[number];
    const PlacedShape& shape = *carver.source;
    const Box box = grown(shape.core, state_->world.optimizations.pruning
                                          ? reach_into(shape, selection_.envelope())
                                          : shape.reach);
    const auto [first_y, end_y] =
        samples_between(patch_.size.y, box.min.y, box.max.y, [&](int y) { return y_rows_[y][0]; });
    const auto [first_z, end_z] =
        samples_between(patch_.size.z, box.min.z, box.max.z, [&](int z) { return cache_.z()[z]; });
    if (first_y == end_y || first_z == end_z) return;
    if (carver.material >= 0 && !std::exchange(has_materials_, true))
        std::fill_n(material_.begin(), count_, -1);
    const auto width = static_cast<std::size_t>(patch_.size.x);
    const std::size_t begin = first_z * width / kWidestVector * kWidestVector;
    const Inputs<T> planes = cache_.inputs_at(begin);
    for (int y = first_y; y < end_y; ++y) {
        const std::size_t at = y * layer_ + begin;
        selection_.carve(number, {padded(end_z * width) - begin,
                                  {planes[0], y_rows_[y].data(), planes[2]},
                                  true,
                                  &sdf_[at],
                                  hides_shapes_ ? &first_shape_[at] : nullptr,
                                  has_materials_ ? &material_[at] : nullptr,
                                  patch_.has_types ? &type_[at] : nullptr});
    }
}

template <class T>
void LatticeSampler<T>::sample(const Field::State& state, const LatticePatch& patch) {
    state_ = &state;
    patch_ = patch;
    texture_mode_ = state.world.texture_mode;
    layer_ = static_cast<int>(padded(static_cast<std::size_t>(patch.size.x) * patch.size.z));
    count_ = static_cast<std::size_t>(layer_) * patch.size.y;
    has_materials_ = false;
    for (int y = 0; y < patch.size.y; ++y) {
        y_rows_[y].fill(
            coordinate<T>(patch.origin.y + (std::int64_t{y} << patch.lod), state.world.voxel_size));
    }
    find_stored();
    const std::shared_ptr<const Fold> fold = find_fold();
    if (fold) {
        restore(*fold);
    } else {
        state.world.passes.empty() ? generate() : generate_with_passes();
    }
    const Order after = fold ? fold->through : kBeforeAll;
    place_stored(after);
    select(after);

    const auto candidates = selection_.candidates();
    std::size_t next = 0;
    if (state.edits.folds && state.world.optimizations.pruning && candidates.size() > kFoldsFrom) {
        const Order through = candidates[candidates.size() - kLeftUnfolded - 1].order;
        for (const std::size_t end = selection_.first_after(through); next < end; ++next)
            carve(next);
        save_fold(through);
    }
    for (; next < selection_.carvers().size(); ++next) carve(next);
}

template class LatticeSampler<float>;
template class LatticeSampler<double>;

}  // namespace karst
