#include "voxels/lattice_sampler.h"

#include <bit>
#include <cstring>
#include <utility>

#include "voxels/generate_block.h"

namespace karst {
namespace {

/// A patch with more shapes than this to run folds them, but for the newest few, so that undoing
/// those stays cheap too.
constexpr std::size_t kFoldsFrom = 16;
constexpr std::size_t kLeftUnfolded = 6;

/// A guess at how far from zero the samples lie that a mesh reads: so many cells beside a shape, or
/// this share of the patch's range in a steep field.
constexpr double kCellsRead = 3;
constexpr double kShareRead = 1.0 / 6;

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
void LatticeSampler<T>::take_row(const StoredVoxel* voxels, std::int64_t step, int first,
                                 int count) {
    Order* const orders = orders_.data();
    Order newest = newest_stored_;
    std::size_t found = found_count_;
    for (int i = 0; i < count; ++i) {
        const StoredVoxel& voxel = voxels[i * step];
        if (voxel.order == 0) continue;
        orders[first + i] = voxel.order;
        newest = std::max(newest, voxel.order);
        found_[found++] = {first + i, voxel.sdf, voxel.type};
        if (std::bit_cast<std::uint64_t>(voxel.coat) == 0) continue;
        if (coats_.empty()) coats_.assign(count_, {});
        coats_[first + i] = voxel.coat;
    }
    newest_stored_ = newest;
    found_count_ = found;
}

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
    const auto within = [&](int y, int z) {
        return ChunkVoxels::index_of(patch_.origin + Vec3l{first.x, y, z} * step);
    };
    if (orders_.empty()) orders_.assign(count_, 0);
    if (first == last && within(first.y, first.z) == 0)
        return take_row(&chunk.summary.first, 0, index(first.x, first.y, first.z), 1);
    const VoxelsPtr voxels = chunk.voxels();
    for (int y = first.y; y <= last.y; ++y) {
        for (int z = first.z; z <= last.z; ++z)
            take_row(&(*voxels)[within(y, z)], step, index(first.x, y, z), last.x - first.x + 1);
    }
}

template <class T>
void LatticeSampler<T>::find_stored() {
    found_count_ = 0;
    newest_stored_ = kBeforeAll;
    orders_.clear();
    coats_.clear();
    const Box box = patch_.box(state_->world.voxel_size);
    state_->edits.chunks.walk([&](const TreeNode& node) {
        if (!is_within(node.core, box)) return false;
        if (node.is_leaf()) take_chunk(static_cast<const Chunk&>(node));
        return true;
    });
}

template <class T>
void LatticeSampler<T>::place_stored(Order after) {
    for (const Found& voxel : found()) {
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
    planes_ = &cache_;
}

template <class T>
void LatticeSampler<T>::prepare_generator() {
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
}

template <class T>
void LatticeSampler<T>::generate() {
    // A tape with choices left is worth pruning for this patch alone.
    if (planes_ == nullptr || planes_->tape().choices > 1) prepare_generator();
    const Tape& tape = planes_->tape();
    for (int y = 0; y < patch_.size.y; ++y) {
        y_lanes_.fill(heights_[y * kWidestVector]);
        for (int offset = 0; offset < layer_; offset += kBatchSize) {
            const auto count = std::min<std::size_t>(kBatchSize, layer_ - offset);
            Inputs<T> inputs = planes_->inputs_at(offset);
            inputs[kInputY] = y_lanes_.data();
            const int first = y * layer_ + offset;
            evaluator_.evaluate(tape, inputs, count, &sdf_[first]);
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
bool LatticeSampler<T>::keeps_folds() const {
    return patch_.recurs && state_->edits.folds && state_->world.optimizations.pruning;
}

template <class T>
FoldKey LatticeSampler<T>::fold_key() const {
    const Vec3l& origin = patch_.origin;
    const Vec3i& size = patch_.size;
    return {origin.x, origin.y, origin.z,   size.x,
            size.y,   size.z,   patch_.lod, (patch_.coarsens ? 1 : 0) | (patch_.has_types ? 2 : 0)};
}

/// Voxels stored since the fold are simply laid over it; any other change to them outdates it.
template <class T>
std::shared_ptr<const Fold> LatticeSampler<T>::find_fold() const {
    const EditLayer& edits = state_->edits;
    if (!keeps_folds()) return nullptr;
    auto fold =
        edits.folds->samples.find(fold_key(), patch_.box(state_->world.voxel_size), edits.shapes);
    if (!fold || (orders_.empty() && fold->stored.empty())) return fold;
    const Order through = std::max(fold->through, 0);
    int outdated = 0;  // Counted to the end, so that the loop is vectorised.
    for (std::size_t i = 0; i < count_; ++i) {
        const Order now = orders_.empty() ? 0 : orders_[i];
        const Order then = fold->stored.empty() ? 0 : fold->stored[i];
        outdated += now != then && now <= through ? 1 : 0;
    }
    return outdated == 0 ? fold : nullptr;
}

template <class T>
void LatticeSampler<T>::save_fold(Order through) const {
    const auto copy = [&](const Values& values, bool is_used) {
        const auto bytes = std::as_bytes(std::span(values.data(), is_used ? count_ : 0));
        return std::vector<std::byte>(bytes.begin(), bytes.end());
    };
    state_->edits.folds->samples.insert(
        fold_key(), state_->edits.shapes,
        std::make_shared<const Fold>(Fold{through, copy(sdf_, true),
                                          copy(material_, has_materials_),
                                          copy(type_, patch_.has_types), orders_}));
}

template <class T>
void LatticeSampler<T>::restore(const Fold& fold) {
    if (planes_ == nullptr) prepare_planes({});
    const auto copy = [](const std::vector<std::byte>& bytes, Values& values) {
        if (!bytes.empty()) std::memcpy(values.data(), bytes.data(), bytes.size());
    };
    copy(fold.sdf, sdf_);
    copy(fold.material, material_);
    copy(fold.type, type_);
    has_materials_ = !fold.material.empty();
}

template <class T>
void LatticeSampler<T>::select(Order after, bool needs_only_surface) {
    const World& world = state_->world;
    const Range range = selection_.range_of(sdf());
    const double cell_size = world.voxel_size * (1 << patch_.lod);
    const double within =
        needs_only_surface && world.optimizations.pruning
            ? std::max(kCellsRead * cell_size, kShareRead * (range.high - range.low))
            : HUGE_VAL;
    const SelectionRequest request{.shapes = &state_->edits.shapes,
                                   .folds = state_->edits.folds.get(),
                                   .voxel_size = world.voxel_size,
                                   .prunes = world.optimizations.pruning,
                                   .after = after,
                                   .newest_stored = newest_stored_,
                                   .exact_within = within};
    BoxRow<T> box = single_box<T>(patch_.box(world.voxel_size), range);
    selection_.select(request, box, 1);
    exact_within_ = selection_.values_that_count() == selection_.envelope() ? HUGE_VAL : within;

    hides_shapes_ = selection_.first_after(request.newest_stored) > 0;
    if (!hides_shapes_) return;
    std::fill_n(first_shape_.begin(), count_, 0);
    Order order = kBeforeAll;
    T first = 0;
    for (const Found& voxel : found()) {
        // Neighbours were mostly stored together.
        if (std::exchange(order, orders_[voxel.index]) != orders_[voxel.index])
            first = static_cast<T>(selection_.first_after(order));
        first_shape_[voxel.index] = first;
    }
}

/// It runs on whole rows around the shape's reach; where it can do nothing, it does nothing.
template <class T>
void LatticeSampler<T>::carve(std::size_t number) {
    const Carver& carver = selection_.carvers()[number];
    const PlacedShape& shape = *carver.source;
    const bool prunes = state_->world.optimizations.pruning;
    const double reach = prunes ? reach_into(shape, selection_.values_that_count()) : shape.reach;
    const Box box = grown(shape.core, reach);
    const auto [first_y, end_y] = samples_between(
        patch_.size.y, box.min.y, box.max.y, [&](int y) { return heights_[y * kWidestVector]; });
    const auto [first_z, end_z] = samples_between(patch_.size.z, box.min.z, box.max.z,
                                                  [&](int z) { return planes_->z()[z]; });
    if (first_y == end_y || first_z == end_z) return;
    if (carver.material >= 0 && !std::exchange(has_materials_, true))
        std::fill_n(material_.begin(), count_, -1);
    const auto width = static_cast<std::size_t>(patch_.size.x);
    const std::size_t begin = first_z * width / kWidestVector * kWidestVector;
    const Inputs<T> planes = planes_->inputs_at(begin);
    const std::size_t at = first_y * layer_ + begin;
    selection_.carve(number,
                     {padded(end_z * width) - begin,
                      {planes[0], &heights_[first_y * kWidestVector], planes[2]},
                      &sdf_[at],
                      hides_shapes_ ? &first_shape_[at] : nullptr,
                      has_materials_ ? &material_[at] : nullptr,
                      patch_.has_types ? &type_[at] : nullptr},
                     {static_cast<std::size_t>(end_y - first_y), static_cast<std::size_t>(layer_),
                      prunes ? std::optional(reach) : std::nullopt});
}

template <class T>
void LatticeSampler<T>::sample(const Field::State& state, const LatticePatch& patch,
                               const XzCache<T>* planes) {
    state_ = &state;
    planes_ = planes;
    patch_ = patch;
    texture_mode_ = state.world.texture_mode;
    layer_ = static_cast<int>(padded(static_cast<std::size_t>(patch.size.x) * patch.size.z));
    count_ = static_cast<std::size_t>(layer_) * patch.size.y;
    has_materials_ = false;
    for (int y = 0; y < patch.size.y; ++y) {
        std::fill_n(
            &heights_[y * kWidestVector], kWidestVector,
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
    select(after, patch.needs_only_surface);
    const auto folds = [&] { return keeps_folds() && selection_.candidates().size() > kFoldsFrom; };
    if (folds() && exact_within_ < HUGE_VAL) select(after, false);

    std::size_t next = 0;
    if (folds()) {
        const auto candidates = selection_.candidates();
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
