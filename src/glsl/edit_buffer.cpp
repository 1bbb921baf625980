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
void visit_chunks(const FieldView& view, const Box& box, double step, Take take) {
    const Box around = with_cells(box, view.world);
    view.edits.chunks.walk([&](const TreeNode& node) {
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
            static_cast<double>(carver.material)};
}

std::vector<const PlacedShape*> all_shapes(const FieldView& view) {
    std::vector<const PlacedShape*> shapes;
    view.edits.shapes.walk([&](const TreeNode& node) {
        if (node.is_leaf()) shapes.push_back(static_cast<const PlacedShape*>(&node));
        return true;
    });
    std::ranges::sort(shapes, {}, &PlacedShape::newest);
    return shapes;
}

EditBuffer::EditBuffer(Field field) : field_(std::move(field)) {
    // The first part has so few bits that its product with a voxel's number is mostly exact.
    const double size = field_.world().voxel_size;
    const std::uint32_t head = float_word(size) & 0xffff0000U;
    words_ = {head, float_word(size - std::bit_cast<float>(head)), kLeafNode, 0};
}

std::uint32_t EditBuffer::add(const FieldRegion& region) {
    const FieldView& view = view_of(field_);
    if (!view.edits.shapes.empty()) coarsen(view.program.sdf, region.spacing, tape_);
    const double voxels = region.lattice_step / view.world.voxel_size;
    const bool is_on_voxels = voxels >= 1 && voxels == std::floor(voxels);
    std::vector<const Chunk*> chunks;
    visit_chunks(view, region.box, is_on_voxels ? region.lattice_step : 0,
                 [&](const Chunk* chunk) { chunks.push_back(chunk); });
    const std::uint32_t root = put_node({region.box, {}, region.lattice_step, kMostSplitsOfBox});
    return put_region(region.spacing, root, chunks,
                      is_on_voxels && std::fmod(voxels, kChunkSide) == 0);
}

std::uint32_t EditBuffer::add(std::span<const Vec3> positions) {
    const FieldView& view = view_of(field_);
    if (view.edits.empty()) return put_region(0, kEmptyLeaf, {}, false);
    tape_ = view.program.sdf;
    std::vector<Vec3> rounded;
    rounded.reserve(positions.size());
    std::vector<const Chunk*> chunks;
    std::unordered_set<const Chunk*> seen;
    for (const Vec3& position : positions) {
        const Vec3& at = rounded.emplace_back(as_floats(position));
        visit_chunks(view, {at, at}, 0, [&](const Chunk* chunk) {
            if (seen.insert(chunk).second) chunks.push_back(chunk);
        });
    }
    return put_region(0, put_node({{}, rounded, 0, kMostSplitsOfPositions}), chunks, false);
}

std::uint32_t EditBuffer::add_everything() {
    std::vector<const Chunk*> chunks;
    view_of(field_).edits.chunks.walk([&](const TreeNode& node) {
        if (node.is_leaf()) chunks.push_back(static_cast<const Chunk*>(&node));
        return true;
    });
    return put_region(0, put_leaf(all_shapes(view_of(field_))), chunks, false);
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
        slot[3] = first_only ? 1 : kChunkVoxels;
        slot[4] = voxels;
    }
    return region;
}

std::uint32_t EditBuffer::put_node(Part part) {
    if (view_of(field_).edits.shapes.empty()) return kEmptyLeaf;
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

/// A sample may be blended from the voxels around it, and chunks act between the shapes.
std::optional<std::uint32_t> EditBuffer::try_leaf(const Box& box, std::size_t limit) {
    const FieldView& view = view_of(field_);
    const Box around = with_cells(box, view.world);
    if (!view.edits.has_shapes_near(around)) return kEmptyLeaf;
    const bool meets_chunks = view.edits.has_chunks_in(around, Adds | Cuts);
    const Box sampled = meets_chunks ? around : box;
    const auto evaluator = view.borrow<Evaluator<float>>();
    evaluator->bound(tape_, sampled);
    const Range generated{*evaluator->low(tape_.outputs[0]), *evaluator->high(tape_.outputs[0])};
    BoxRow<float> boxes =
        single_box<float>(sampled, view.edits.widened_by_chunks(around, generated));

    const auto selection = view.borrow<Selection<float>>();
    const SelectionRequest request{.shapes = &view.edits.shapes,
                                   .prunes = view.world.optimizations.pruning,
                                   .meets_chunks = meets_chunks,
                                   .limit = limit};
    if (!selection->select(request, boxes, 1)) return std::nullopt;
    return put_leaf(selection->shapes());
}

std::uint32_t EditBuffer::put_leaf(ShapeList shapes) {
    if (shapes.empty()) return kEmptyLeaf;
    std::vector<std::uint32_t> leaf = {kLeafNode, static_cast<std::uint32_t>(shapes.size())};
    std::size_t steps = 0;
    for (const PlacedShape* const shape : shapes) {
        leaf.push_back(put_shape(*shape));
        steps += shape->carver.steps;
    }
    is_crowded_ |= steps > kCrowd;
    const std::uint32_t node = end();
    words_.insert(words_.end(), leaf.begin(), leaf.end());
    return node;
}

std::uint32_t EditBuffer::put_shape(const PlacedShape& placed) {
    if (const auto found = placed_.find(&placed); found != placed_.end()) return found->second;
    const Carver& carver = placed.carver;
    const Carver::Details none;
    const Carver::Details& details = carver.details ? *carver.details : none;
    const std::uint32_t table = put_table(details);
    const std::uint32_t shape = placed_[&placed] = end();
    words_.insert(words_.end(), {static_cast<std::uint32_t>(placed.newest), carver.kind, table});
    const auto [x, y, z] =
        details.axes.value_or(std::array<Vec3, 3>{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}});
    put_vectors({carver.position, x, y, z, carver.sizes});
    put_numbers(operation_numbers(carver));
    words_.push_back(float_word(carver.margin));
    if (details.fence) put_vectors({details.fence->min, details.fence->max});
    return shape;
}

std::uint32_t EditBuffer::put_table(const Carver::Details& details) {
    if (details.volume) return put_volume(*details.volume);
    const std::uint32_t table = end();
    put_numbers(details.table);
    return table;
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
    const std::size_t count = first_only ? 1 : kChunkVoxels;
    const VoxelsPtr voxels = first_only ? nullptr : chunk.voxels();
    const auto put = [this](const VoxelEdit& edit) { put_edit(edit); };
    words_.resize(start + count + 1);
    for (std::size_t i = 0; i < count; ++i) {
        words_[start + i] = end();
        voxels ? voxels->for_each_edit(i, put) : chunk.summary.for_each_edit_of_first(put);
    }
    words_[start + count] = end();
    if (!first_only) placed_[&chunk] = start;
    return start;
}

void EditBuffer::put_edit(const VoxelEdit& edit) {
    const auto pair = [](std::uint32_t low, std::uint32_t high) { return low | high << 16; };
    const auto& [floor, ceiling, type, paint] = edit.overlay;
    words_.insert(words_.end(),
                  {static_cast<std::uint32_t>(edit.order),
                   edit.is_stored ? float_word(edit.sdf) : pair(floor.level, floor.blend),
                   pair(ceiling.level, ceiling.blend), pair(floor.material, ceiling.material),
                   pair(type, edit.is_stored ? 1 : 0), packed_bytes(paint.indices),
                   packed_bytes(paint.weights)});
}

void EditBuffer::put_numbers(std::span<const double> numbers) {
    for (const double number : numbers) words_.push_back(float_word(number));
}

void EditBuffer::put_vectors(std::initializer_list<Vec3> vectors) {
    for (const Vec3& v : vectors) put_numbers(std::array{v.x, v.y, v.z});
}

}  // namespace karst
