#include "voxels/tile_sampler.h"

#include <cstring>

#include "base/assertion.h"
#include "base/bytes.h"
#include "voxels/generate_block.h"

namespace karst {
namespace {

/// A fold leaves out the newest few shapes, so that undoing those keeps it.
constexpr Order kLeftUnfolded = 4;
/// A fold is made once it would spare so many shapes, or renewed once so many nodes of the tree.
constexpr std::size_t kShapesToFold = 8;
constexpr std::size_t kNodesToRefold = 128;

/// The mark of a sample that a newer stored voxel hides, whatever a fold has there.
constexpr std::uint64_t kHiddenMark = 1;

struct SampleBox {
    Vec3i first;
    Vec3i last;
};

/// The samples of a patch that lie in the chunks at or below a node, if there are any.
std::optional<SampleBox> samples_in(const TreeNode& node, const Patch& patch, double voxel_size) {
    SampleBox samples;
    for (int axis = 0; axis < 3; ++axis) {
        const auto offset = [&](double at) {
            return static_cast<std::int64_t>(std::floor(at / voxel_size + 0.5)) -
                   patch.origin[axis];
        };
        const std::int64_t first =
            std::max<std::int64_t>(-(-offset(node.core.min[axis]) >> patch.lod), 0);
        const std::int64_t last =
            std::min<std::int64_t>(offset(node.core.max[axis]) >> patch.lod, patch.size[axis] - 1);
        if (last < first) return std::nullopt;
        samples.first[axis] = static_cast<int>(first);
        samples.last[axis] = static_cast<int>(last);
    }
    return samples;
}

}  // namespace

Patch grown_to_fixed_tiles(Patch patch) {
    for (int axis = 0; axis < 3; ++axis) {
        const auto before = static_cast<int>(
            ((patch.origin[axis] >> patch.lod) % kTileSide + kTileSide) % kTileSide);
        patch.origin[axis] -= std::int64_t{before} << patch.lod;
        patch.size[axis] = (before + patch.size[axis] + kTileSide - 1) / kTileSide * kTileSide;
    }
    return patch;
}

bool meets_chunks(const FieldView& view, const Patch& patch) {
    const Box box = patch.box(view.world.voxel_size);
    return view.edits.chunks.has([&](const TreeNode& node) {
        return is_within(node.core, box) &&
               (patch.lod < kChunkBits || samples_in(node, patch, view.world.voxel_size));
    });
}

template <class T>
void TileSampler<T>::find_chunks() {
    chunks_.clear();
    chunk_pushes_ = {};
    oldest_in_chunks_ = kAfterAll;
    view_->edits.chunks.walk([&](const TreeNode& node) {
        if (!is_within(node.core, box_)) return false;
        if (!node.is_leaf() && tile_.lod < kChunkBits) return true;
        const std::optional<SampleBox> samples = samples_in(node, tile_, view_->world.voxel_size);
        if (!samples || !node.is_leaf()) return samples.has_value();
        const auto& chunk = static_cast<const Chunk&>(node);
        const bool reads_only_first = samples->first == samples->last &&
                                      ChunkVoxels::index_of(tile_.voxel(samples->first)) == 0;
        VoxelsPtr voxels = reads_only_first ? nullptr : chunk.voxels();
        has_coats_ |= voxels ? voxels->has_coats : node.has(Coats);
        runs_types_ |= tile_.has_types && (!voxels || voxels->has_types);
        oldest_in_chunks_ = std::min(oldest_in_chunks_, voxels ? voxels->oldest : kBeforeAll);
        chunks_.push_back({&chunk, std::move(voxels), samples->first, samples->last});
        chunk_pushes_ = node.widened(chunk_pushes_);
        return false;
    });
    for (ChunkPart& part : chunks_) {
        part.has_plain_overlays = part.voxels && !runs_types_ &&
                                  std::ranges::none_of(part.voxels->overlays, &Overlay::has_coats);
    }
}

/// Calls `visit(index in the tile, index in the chunk)`.
template <class T>
template <class Visit>
void TileSampler<T>::for_each_voxel_of(const ChunkPart& part, Visit&& visit) const {
    const Vec3i first = part.first, last = part.last;
    const std::size_t step = std::size_t{1} << std::min(tile_.lod, kChunkBits);
    const std::size_t corner = ChunkVoxels::index_of(tile_.voxel(first));
    const int layer = layer_, width = tile_.size.x;
    for (int z = first.z; z <= last.z; ++z) {
        for (int x = first.x; x <= last.x; ++x) {
            int at = first.y * layer + index_in_squares(x, z, width);
            std::size_t voxel =
                corner + step * static_cast<std::size_t>((z - first.z) * kChunkSide + x - first.x);
            for (int y = first.y; y <= last.y;
                 ++y, at += layer, voxel += step * kChunkSide * kChunkSide)
                visit(at, voxel);
        }
    }
}

/// Calls `visit(index, edit)` for what the chunks hold of the samples, each sample's in order.
template <class T>
template <class Visit>
void TileSampler<T>::for_each_edit(bool skips_plain, Visit&& visit) const {
    for (const ChunkPart& part : chunks_) {
        const ChunkVoxels* const voxels = part.voxels.get();
        if (voxels == nullptr) {
            const int at = index(part.first.x, part.first.y, part.first.z);
            part.chunk->summary.for_each_edit_of_first(
                [&](const VoxelEdit& edit) { visit(at, edit); });
        } else if (!voxels->overlays.empty() && !(skips_plain && part.has_plain_overlays)) {
            for_each_voxel_of(part, [&](int at, std::size_t voxel) {
                voxels->for_each_edit(voxel, [&](const VoxelEdit& edit) { visit(at, edit); });
            });
        } else if (!voxels->stored.empty()) {
            for_each_voxel_of(part, [&](int at, std::size_t voxel) {
                if (voxels->stored[voxel].order != 0)
                    visit(at, VoxelEdit::of(voxels->stored[voxel]));
            });
        }
    }
}

/// Applies the floors or the ceilings of overlays that are all in different chunks.
template <class T>
void TileSampler<T>::apply_limits(std::size_t plane, std::span<const PlainOverlay> overlays) {
    const auto has_limit = [&](const PlainOverlay& one) {
        return !one.overlay->planes[plane].empty();
    };
    if (std::ranges::none_of(overlays, has_limit)) return;
    std::fill_n(words_.begin(), count_, 0);
    for (const PlainOverlay& one : overlays) {
        if (!has_limit(one)) continue;
        const std::uint16_t *const levels = one.overlay->plane(plane), *const blends =
                                                                           one.overlay->plane(
                                                                               plane + 1);
        for_each_voxel_of(*one.part, [&](int at, std::size_t voxel) {
            words_[at] = levels[voxel] | std::uint32_t{blends[voxel]} << 16;
        });
    }
    runner_.limit(words_.data(), plane == Overlay::kFloor);
}

/// In rounds, each with the oldest overlay that is due in every chunk.
template <class T>
void TileSampler<T>::apply_plain_overlays(Order before) {
    do {
        round_.clear();
        std::erase_if(plain_overlays_, [&](const PlainOverlay& one) {
            const bool is_taken =
                one.overlay->order < before && (round_.empty() || round_.back().part != one.part);
            if (is_taken) round_.push_back(one);
            return is_taken;
        });
        apply_limits(Overlay::kFloor, round_);
        apply_limits(Overlay::kCeiling, round_);
    } while (!round_.empty());
}

template <class T>
void TileSampler<T>::prepare(const Tape& tape, Counters& counters) {
    const World& world = view_->world;
    cache_.prepare(tape, world.optimizations.xz_caching,
                   {tile_.origin, tile_.size.x, tile_.size.z, std::int64_t{1} << tile_.lod,
                    world.voxel_size, true},
                   counters);
}

template <class T>
void TileSampler<T>::generate(Counters& counters) {
    const World& world = view_->world;
    const Program& program = view_->program;
    coarsen(runs_types_ ? program.voxels : program.sdf,
            tile_.coarsens ? world.voxel_size * (1 << tile_.lod) : 0, whole_);
    whole_.outputs.resize(runs_types_ ? 2 : 1);
    const bool prunes = world.optimizations.pruning && whole_.choices > 1;
    prepare(prunes ? evaluator_.focus(whole_, box_) : whole_, counters);
    const Tape& tape = cache_.tape();
    for (int y = 0; y < tile_.size.y; ++y) {
        const T height = coordinate<T>(tile_.voxel({0, y, 0}).y, world.voxel_size);
        cache_.evaluate_layer(evaluator_, tape, height, 0, layer_, &sdf_[y * layer_],
                              [&](std::size_t first, std::size_t count) {
                                  if (runs_types_)
                                      std::copy_n(evaluator_.values(tape.outputs[1]), count,
                                                  &type_[y * layer_ + first]);
                              });
    }
    counters.samples_evaluated += count_;
    counters.operations_run += count_ * tape.operations;
}

template <class T>
void TileSampler<T>::generate_with_passes(Counters& counters) {
    prepare({}, counters);
    const VoxelBlock block =
        generate_unedited(*view_, {tile_.origin, tile_.size, tile_.lod, SdfDepth::Bits32},
                          Clipping::Never, tile_.coarsens);
    std::fill_n(sdf_.begin(), count_, 0);
    std::fill_n(type_.begin(), count_, 0);
    for_each_voxel(tile_.size, [&](const Vec3i& at) {
        sdf_[index(at.x, at.y, at.z)] = block.sdf(at);
        type_[index(at.x, at.y, at.z)] = block.type(at);
    });
}

template <class T>
void TileSampler<T>::place_points() {
    const Inputs<T> planes = cache_.inputs_at(0);
    for (int y = 0; y < tile_.size.y; ++y) {
        std::copy_n(planes[0], layer_, &position_[0][y * layer_]);
        std::fill_n(&position_[1][y * layer_], layer_,
                    coordinate<T>(tile_.voxel({0, y, 0}).y, view_->world.voxel_size));
        std::copy_n(planes[2], layer_, &position_[2][y * layer_]);
    }
}

/// Applies what the chunks hold between two orders, and the shapes that come before any of that.
template <class T>
void TileSampler<T>::run_chunk_edits(Order after, Order through, Counters& counters) {
    runner_.run_before(oldest_in_chunks_, counters);
    const auto is_due = [=](Order order) { return order > after && order <= through; };
    for_each_edit(true, [&](int at, const VoxelEdit& edit) {
        if (is_due(edit.order)) runner_.add(at, edit);
    });
    plain_overlays_.clear();
    for (const ChunkPart& part : chunks_) {
        for (const Overlay& overlay :
             part.has_plain_overlays ? part.voxels->overlays : std::span<const Overlay>()) {
            if (is_due(overlay.order)) plain_overlays_.push_back({&part, &overlay});
        }
    }
    while (!plain_overlays_.empty()) {
        const auto order_of = [](const PlainOverlay& one) { return one.overlay->order; };
        apply_plain_overlays(runner_.run_before(
            order_of(std::ranges::min(plain_overlays_, {}, order_of)), counters));
    }
}

/// Applies the edits after one order and up to another.
template <class T>
void TileSampler<T>::run_edits(Order after, Order through, Counters& counters) {
    const World& world = view_->world;
    const CarvedPoints<T> points{count_,
                                 {position_[0].data(), position_[1].data(), position_[2].data()},
                                 sdf_.data(),
                                 has_coats_ ? material_.data() : nullptr,
                                 runs_types_ ? type_.data() : nullptr};
    const ShapeQuery query{.shapes = &view_->edits.shapes,
                           .box = box_,
                           .prunes = world.optimizations.pruning,
                           .after = after,
                           .through = through,
                           .chunk_pushes = chunk_pushes_};
    runner_.start(query, {points, has_coats_ ? coats_.data() : nullptr, world.voxel_size,
                          texture_mode_, static_cast<std::size_t>(layer_)});
    if (!chunks_.empty() && oldest_in_chunks_ <= through) run_chunk_edits(after, through, counters);
    runner_.finish(counters);
}

template <class T>
FoldKey TileSampler<T>::fold_key() const {
    const auto& [origin, size, lod, coarsens, has_types, recurs] = tile_;
    return {origin.x, origin.y, origin.z,
            size.x | size.y << 4 | size.z << 8 | lod << 12 | int{coarsens} << 20 |
                int{runs_types_} << 21};
}

/// See `Fold::marks`. A sample that a newer stored voxel hides gets the mark `hidden`.
template <class T>
std::vector<std::uint64_t> TileSampler<T>::marks(Order through, std::uint64_t hidden) const {
    std::vector<std::uint64_t> marks(count_);
    for_each_edit(false, [&](int at, const VoxelEdit& edit) {
        if (edit.order <= through) {
            const std::uint64_t seed =
                marks[at] + (std::uint64_t{std::bit_cast<std::uint32_t>(edit.sdf)} << 32 |
                             static_cast<std::uint32_t>(edit.order));
            marks[at] = hash_bytes(std::as_bytes(std::span(&edit.overlay, 1)), seed) | 2;
        } else if (edit.is_stored) {
            marks[at] = hidden;
        }
    });
    return marks;
}

/// The cache sees to the shapes. Chunks outdate a fold where the edits that belong in it differ.
template <class T>
std::shared_ptr<const Fold> TileSampler<T>::find_fold() const {
    const EditLayer& edits = view_->edits;
    auto fold = edits.folds->find(fold_key(), box_, edits.shapes);
    if (!fold || (fold->marks.empty() && oldest_in_chunks_ > fold->through)) return fold;
    const std::vector<std::uint64_t> now = marks(fold->through, kHiddenMark);
    for (std::size_t i = 0; i < count_; ++i) {
        if (now[i] != kHiddenMark && now[i] != (fold->marks.empty() ? 0 : fold->marks[i]))
            return nullptr;
    }
    return fold;
}

template <class T>
void TileSampler<T>::restore(const Fold& fold, Counters& counters) {
    KARST_ASSERT(fold.sdf.size() == count_ * sizeof(T));
    prepare({}, counters);
    const auto copy = [](const std::vector<std::byte>& bytes, Values& values) {
        if (!bytes.empty()) std::memcpy(values.data(), bytes.data(), bytes.size());
    };
    copy(fold.sdf, sdf_);
    copy(fold.material, material_);
    copy(fold.type, type_);
    std::ranges::copy(fold.coats, coats_.begin());
}

template <class T>
void TileSampler<T>::save_fold(Order through) const {
    const auto copy = [&](const Values& values, bool is_used) {
        const auto bytes = std::as_bytes(std::span(values.data(), is_used ? count_ : 0));
        return std::vector<std::byte>(bytes.begin(), bytes.end());
    };
    Fold fold{through, copy(sdf_, true), copy(material_, has_coats_), copy(type_, runs_types_)};
    if (has_coats_) fold.coats.assign(coats_.data(), coats_.data() + count_);
    if (oldest_in_chunks_ <= through) fold.marks = marks(through, 0);
    view_->edits.folds->insert(fold_key(), view_->edits.shapes,
                               std::make_shared<const Fold>(std::move(fold)));
}

template <class T>
void TileSampler<T>::sample(const FieldView& view, const Patch& tile, Counters& counters) {
    KARST_ASSERT(std::max({tile.size.x, tile.size.y, tile.size.z}) <= kTileSide);
    const Tree& shapes = view.edits.shapes;
    view_ = &view;
    tile_ = tile;
    box_ = tile.box(view.world.voxel_size);
    texture_mode_ = view.world.texture_mode;
    layer_ = index_in_squares(0, (tile.size.z + 3) / 4 * 4, tile.size.x);
    count_ = static_cast<std::size_t>(layer_) * tile.size.y;
    has_coats_ = shapes.has(
        [&](const TreeNode& node) { return node.has(Coats) && node.is_near(box_, node.reach); });
    runs_types_ =
        tile.has_types && (has_coats_ || view.program.info.has_type || !view.world.passes.empty());
    find_chunks();
    for (const ChunkPart& part : chunks_) {
        const Vec3i size = part.last - part.first + Vec3i{1, 1, 1};
        counters.edited_voxels += static_cast<std::uint64_t>(size.x * size.y * size.z);
    }
    if (has_coats_) {
        std::fill_n(material_.begin(), count_, -1);
        std::fill_n(coats_.begin(), count_, Coat{});
    }

    const bool folds = tile.recurs && view.edits.folds && view.world.optimizations.pruning &&
                       !shapes.empty() &&
                       shapes.root().oldest < shapes.root().newest - kLeftUnfolded;
    const std::shared_ptr<const Fold> fold = folds ? find_fold() : nullptr;
    if (fold) {
        restore(*fold, counters);
    } else {
        view.world.passes.empty() ? generate(counters) : generate_with_passes(counters);
    }
    if (!shapes.empty()) place_points();

    Order done = fold ? fold->through : kBeforeAll;
    if (folds && shapes.root().newest - kLeftUnfolded - Order{kShapesToFold} > done) {
        const Order through = shapes.root().newest - kLeftUnfolded;
        run_edits(done, through, counters);
        if (runner_.shapes_run() > kShapesToFold ||
            (fold && runner_.nodes_visited() > kNodesToRefold))
            save_fold(through);
        done = through;
    }
    run_edits(done, kAfterAll, counters);
    if (tile.has_types && !runs_types_)
        std::ranges::transform(sdf(), type_.begin(),
                               [](T value) { return value <= 0 ? T{1} : T{0}; });
    chunks_.clear();  // So that their voxels can be paged out.
}

template class TileSampler<float>;
template class TileSampler<double>;

}  // namespace karst
