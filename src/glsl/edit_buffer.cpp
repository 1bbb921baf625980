#include "glsl/edit_buffer.h"

#include <algorithm>
#include <bit>
#include <unordered_set>

#include "base/glsl_writer.h"
#include "edits/selection.h"
#include "eval/evaluator.h"
#include "field/cells.h"
#include "karst/error.h"

namespace karst {
namespace {

constexpr std::uint32_t kLeafNode = 3;
constexpr std::uint32_t kEmptyLeaf = 2;  ///< The word of the node that has no shapes.
constexpr std::size_t kSlotWords = 5;

/// A part with more shapes in reach is split, while it is wider than so many voxels.
constexpr std::size_t kShapesInLeaf = 32;
constexpr double kNarrowestLeaf = 16;
constexpr int kMostSplitsOfBox = 12;
constexpr int kMostSplitsOfPositions = 64;

/// Mesa's software drivers end all loops after 65,535 steps, and a sample may visit a list 8 times.
constexpr std::size_t kCrowd = 2048;

/// `karst_hash_3d` with seed 0.
std::uint32_t slot_hash(const Vec3i& chunk) {
    const auto primed = [&](int axis, std::uint32_t prime) {
        return static_cast<std::uint32_t>(chunk[axis]) * prime;
    };
    return (primed(0, 501125321) ^ primed(1, 1136930381) ^ primed(2, 1720413743)) * 0x27d4eb2dU;
}

std::uint32_t packed_bytes(const std::array<std::uint8_t, 4>& bytes) {
    return bytes[0] | bytes[1] << 8 | bytes[2] << 16 | std::uint32_t{bytes[3]} << 24;
}

Vec3 as_floats(const Vec3& p) {
    return {narrow<float>(p.x), narrow<float>(p.y), narrow<float>(p.z)};
}

/// The hull of the multiples of `step` in the box, if there are any.
std::optional<Box> lattice_hull(Box box, double step) {
    constexpr double kSlack = 1e-6;
    for (int axis = 0; axis < 3; ++axis) {
        box.min[axis] = std::ceil(box.min[axis] / step - kSlack) * step;
        box.max[axis] = std::floor(box.max[axis] / step + kSlack) * step;
        if (box.min[axis] > box.max[axis]) return std::nullopt;
    }
    return box;
}

/// Calls `take` for each chunk that samples in the box can read. `step` is 0, or a whole number of
/// voxels that their coordinates are multiples of.
template <class Take>
void visit_chunks(const Field::State& state, const Box& box, double step, Take take) {
    const Box around = with_cells(box, state.world);
    state.edits.chunks.walk([&](const TreeNode& node) {
        if (!is_within(node.core, around) || (step > 0 && !lattice_hull(node.core, step)))
            return false;
        if (node.is_leaf()) take(static_cast<const Chunk*>(&node));
        return true;
    });
}

}  // namespace

std::array<double, 8> operation_numbers(const Carver& carver) {
    return {carver.cuts ? -1.0 : 1.0,
            carver.is_inverted ? -1.0 : 1.0,
            carver.smoothness,
            carver.exact,
            carver.reach,
            carver.steepness,
            carver.skin,
            carver.material};
}

std::vector<Carver> all_carvers(const Field::State& state) {
    std::vector<Carver> carvers;
    state.edits.shapes.walk([&](const TreeNode& node) {
        if (node.is_leaf())
            carvers.emplace_back(static_cast<const PlacedShape&>(node), state.world.voxel_size);
        return true;
    });
    std::ranges::sort(carvers, {}, [](const Carver& carver) { return carver.source->newest; });
    return carvers;
}

EditBuffer::EditBuffer(Field field) : field_(std::move(field)) {
    // The first part has so few bits that its product with a voxel's number is mostly exact.
    const double size = field_.world().voxel_size;
    const std::uint32_t head = float_word(size) & 0xffff0000U;
    words_ = {head, float_word(size - std::bit_cast<float>(head)), kLeafNode, 0};
}

std::uint32_t EditBuffer::add(const FieldRegion& region) {
    const Field::State& state = field_.state();
    if (!state.edits.shapes.empty()) coarsen(state.program.sdf, region.spacing, tape_);
    const double voxels = region.lattice_step / state.world.voxel_size;
    const bool is_on_voxels = voxels >= 1 && voxels == std::floor(voxels);
    std::vector<const Chunk*> chunks;
    visit_chunks(state, region.box, is_on_voxels ? region.lattice_step : 0,
                 [&](const Chunk* chunk) { chunks.push_back(chunk); });
    const std::uint32_t root = put_node({region.box, {}, region.lattice_step, kMostSplitsOfBox});
    return put_region(region.spacing, root, chunks,
                      is_on_voxels && std::fmod(voxels, kChunkSide) == 0);
}

std::uint32_t EditBuffer::add(std::span<const Vec3> positions) {
    const Field::State& state = field_.state();
    if (state.edits.empty()) return put_region(0, kEmptyLeaf, {}, false);
    tape_ = state.program.sdf;
    std::vector<Vec3> rounded;
    rounded.reserve(positions.size());
    std::vector<const Chunk*> chunks;
    std::unordered_set<const Chunk*> seen;
    for (const Vec3& position : positions) {
        const Vec3& at = rounded.emplace_back(as_floats(position));
        visit_chunks(state, {at, at}, 0, [&](const Chunk* chunk) {
            if (seen.insert(chunk).second) chunks.push_back(chunk);
        });
    }
    return put_region(0, put_node({{}, rounded, 0, kMostSplitsOfPositions}), chunks, false);
}

std::uint32_t EditBuffer::add_everything() {
    std::vector<const Chunk*> chunks;
    field_.state().edits.chunks.walk([&](const TreeNode& node) {
        if (node.is_leaf()) chunks.push_back(static_cast<const Chunk*>(&node));
        return true;
    });
    return put_region(0, put_leaf(all_carvers(field_.state())), chunks, false);
}

std::uint32_t EditBuffer::end() const {
    if (words_.size() > std::size_t{1} << 30)
        throw Error("the edits of one dispatch take more than the 4 GB that a shader can read");
    return static_cast<std::uint32_t>(words_.size());
}

std::uint32_t EditBuffer::put_region(double spacing, std::uint32_t root,
                                     std::span<const Chunk* const> chunks, bool first_only) {
    const std::uint32_t region = end();
    const auto slots =
        static_cast<std::uint32_t>(chunks.empty() ? 0 : std::bit_ceil(2 * chunks.size()));
    words_.insert(words_.end(), {float_word(spacing), root, slots});
    const std::size_t table = words_.size();
    words_.resize(table + kSlotWords * slots);
    for (const Chunk* const chunk : chunks) {
        const std::uint32_t voxels = put_chunk(*chunk, first_only);
        const Vec3i& position = chunk->summary.position;
        std::uint32_t probe = slot_hash(position) >> 8;
        while (words_[table + kSlotWords * (probe % slots) + 3] != 0) ++probe;
        std::uint32_t* const slot = &words_[table + kSlotWords * (probe % slots)];
        for (int axis = 0; axis < 3; ++axis)
            slot[axis] = static_cast<std::uint32_t>(position[axis]);
        slot[3] = first_only ? 1 : kChunkSide * kChunkSide * kChunkSide;
        slot[4] = voxels;
    }
    return region;
}

std::uint32_t EditBuffer::put_node(Part part) {
    if (field_.state().edits.shapes.empty()) return kEmptyLeaf;
    if (!part.positions.empty()) {
        part.box = {part.positions.front(), part.positions.front()};
        for (const Vec3& position : part.positions) part.box = hull(part.box, {position, position});
    } else if (part.lattice_step > 0) {
        part.box = lattice_hull(part.box, part.lattice_step).value_or(part.box);
    }
    const bool can_split =
        part.splits_left > 0 && width_of(part.box) > kNarrowestLeaf * field_.world().voxel_size;
    const std::optional<std::uint32_t> leaf =
        try_leaf(part.box, can_split ? kShapesInLeaf : kNoLimit);
    return leaf ? *leaf : put_split(part);
}

std::uint32_t EditBuffer::put_split(const Part& part) {
    const Vec3 sides = part.box.max - part.box.min;
    const int axis = sides.x >= std::max(sides.y, sides.z) ? 0 : sides.y >= sides.z ? 1 : 2;
    const double step = part.lattice_step;
    double middle = part.box.min[axis] + sides[axis] / 2;
    if (step > 0) middle = (std::floor(middle / step + 0.25) + 0.5) * step;
    middle = std::clamp<double>(narrow<float>(middle), part.box.min[axis], part.box.max[axis]);

    Part lower = part;
    --lower.splits_left;
    Part upper = lower;
    lower.box.max[axis] = upper.box.min[axis] = middle;
    const std::size_t above = std::ranges::partition(part.positions, [&](const Vec3& p) {
                                  return p[axis] <= middle;
                              }).size();
    lower.positions = part.positions.first(part.positions.size() - above);
    upper.positions = part.positions.last(above);
    // Between two neighbouring floats there is nowhere to split.
    if (above == 0 && !part.positions.empty()) return put_node(lower);

    const std::uint32_t first = put_node(lower);
    const std::uint32_t second = put_node(upper);
    const std::uint32_t node = end();
    words_.insert(words_.end(),
                  {static_cast<std::uint32_t>(axis), float_word(middle), first, second});
    return node;
}

/// A sample may be blended from the voxels around it, and a stored one may hide any of the shapes.
std::optional<std::uint32_t> EditBuffer::try_leaf(const Box& box, std::size_t limit) {
    const Field::State& state = field_.state();
    const Box around = with_cells(box, state.world);
    if (!state.edits.has_shapes_near(around)) return kEmptyLeaf;
    std::optional<Range> stored;
    state.edits.chunks.walk([&](const TreeNode& node) {
        if (!is_within(node.core, around)) return false;
        if (!node.is_leaf() && !contains(around, node.core)) return true;
        stored = hull(stored.value_or(Range{node.low, node.high}), {node.low, node.high});
        return false;
    });

    BoxRow<float> boxes = single_box<float>(stored ? around : box, {});
    const auto evaluator = state.borrow<Evaluator<float>>();
    evaluator->bound(tape_, {boxes.min[0].data(), boxes.min[1].data(), boxes.min[2].data()},
                     {boxes.max[0].data(), boxes.max[1].data(), boxes.max[2].data()}, 1);
    const Range generated{*evaluator->low(tape_.outputs[0]), *evaluator->high(tape_.outputs[0])};
    boxes = single_box<float>(box_at(boxes, 0), hull(generated, stored.value_or(generated)));

    const auto selection = state.borrow<Selection<float>>();
    const SelectionRequest request{.shapes = &state.edits.shapes,
                                   .voxel_size = state.world.voxel_size,
                                   .prunes = state.world.optimizations.pruning,
                                   .newest_stored = stored ? kAfterAll : kBeforeAll,
                                   .limit = limit};
    if (!selection->select(request, boxes, 1)) return std::nullopt;
    return put_leaf(selection->carvers());
}

std::uint32_t EditBuffer::put_leaf(std::span<const Carver> carvers) {
    if (carvers.empty()) return kEmptyLeaf;
    is_crowded_ |= carvers.size() > kCrowd;
    std::vector<std::uint32_t> leaf = {kLeafNode, static_cast<std::uint32_t>(carvers.size())};
    for (const Carver& carver : carvers) leaf.push_back(put_shape(carver));
    const std::uint32_t node = end();
    words_.insert(words_.end(), leaf.begin(), leaf.end());
    return node;
}

std::uint32_t EditBuffer::put_shape(const Carver& carver) {
    if (const auto found = placed_.find(carver.source); found != placed_.end())
        return found->second;
    const std::uint32_t volume = carver.volume != nullptr ? put_volume(*carver.volume) : 0;
    const std::uint32_t shape = placed_[carver.source] = end();
    words_.insert(words_.end(), {static_cast<std::uint32_t>(carver.source->newest),
                                 static_cast<std::uint32_t>(carver.kind), volume});
    put_vectors({carver.position, carver.axes[0], carver.axes[1], carver.axes[2], carver.sizes});
    put_numbers(operation_numbers(carver));
    return shape;
}

std::uint32_t EditBuffer::put_volume(const DistanceVolume& volume) {
    const auto [entry, is_new] = placed_.try_emplace(volume.distances().data(), end());
    if (!is_new) return entry->second;
    const Vec3i& size = volume.size();
    put_vectors({{1.0 * size.x, 1.0 * size.y, 1.0 * size.z}, volume.origin()});
    words_.push_back(float_word(volume.spacing()));
    for (const float distance : volume.distances()) words_.push_back(float_word(distance));
    return entry->second;
}

std::uint32_t EditBuffer::put_chunk(const Chunk& chunk, bool first_only) {
    if (const auto found = placed_.find(&chunk); found != placed_.end()) return found->second;
    const std::uint32_t start = end();
    const auto put = [&](const StoredVoxel& voxel) {
        words_.insert(words_.end(),
                      {static_cast<std::uint32_t>(voxel.order), float_word(voxel.sdf), voxel.type,
                       packed_bytes(voxel.coat.indices), packed_bytes(voxel.coat.weights)});
    };
    if (first_only) {
        put(chunk.summary.first);
    } else {
        const VoxelsPtr voxels = chunk.voxels();
        std::ranges::for_each(*voxels, put);
        placed_[&chunk] = start;
    }
    return start;
}

void EditBuffer::put_numbers(std::span<const double> numbers) {
    for (const double number : numbers) words_.push_back(float_word(number));
}

void EditBuffer::put_vectors(std::initializer_list<Vec3> vectors) {
    for (const Vec3& v : vectors) put_numbers(std::array{v.x, v.y, v.z});
}

}  // namespace karst
