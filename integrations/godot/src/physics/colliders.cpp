#include "physics/colliders.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "karst/changes.h"

namespace karst::godot {
namespace {

constexpr MeshOptions kColliderMesh{
    .block_size = kColliderBlockSize, .ambient_occlusion = false, .avoid_t_junctions = false};
constexpr std::chrono::milliseconds kTimeBetweenFields(100);
constexpr double kFarthestBlock = 1 << 28;

TerrainOptions collider_options(const std::optional<Box>& bounds, double distance) {
    return {.lod_count = 1,
            .lod_distance = distance,
            .view_distance = distance,
            .bounds = bounds,
            .mesh = kColliderMesh,
            .build_collider =
                [](const Mesh& mesh) {
                    return std::make_shared<std::vector<Piece>>(split_into_pieces(mesh));
                },
            .forgets_meshes = true};
}

/// Boxes around all that differs in the two fields' meshes.
std::vector<Box> changes_between(const Field& before, const Field& after) {
    constexpr double kFar = std::numeric_limits<double>::infinity();
    // A vertex reads samples within a cell of the surface. This allows for a steep field.
    return changed_regions(before, after, 4 * after.world().voxel_size)
        .value_or(std::vector<Box>{{{-kFar, -kFar, -kFar}, {kFar, kFar, kFar}}});
}

template <class Visit>
void for_each_block(const BlockRange& range, const Visit& visit) {
    for (int z = range.first.z; z <= range.last.z; ++z) {
        for (int x = range.first.x; x <= range.last.x; ++x) {
            for (int y = range.first.y; y <= range.last.y; ++y) visit(Vec3i{x, y, z});
        }
    }
}

}  // namespace

Colliders::Colliders(const Field& field, const std::optional<Box>& bounds, double distance,
                     Executor& executor, const BodySetup& setup)
    : setup_(setup),
      field_(field),
      bounds_(bounds),
      stream_(field, collider_options(bounds, distance), executor) {}

void Colliders::set_setup(const BodySetup& setup) {
    setup_.rigid = setup.rigid;
    const bool has_only_moved = setup == setup_;
    setup_ = setup;
    for (const auto& [position, block] : blocks_) {
        if (has_only_moved) {
            block.body.place(setup_);
        } else {
            block.body.set_up(setup_);
        }
    }
}

void Colliders::stream_field(const Field& field) {
    waiting_field_.reset();
    if (&field.state() == &stream_.terrain().field().state()) return;
    if (Clock::now() < next_field_at_) {
        waiting_field_ = field;
        return;
    }
    stream_.terrain().set_field(field);
    next_field_at_ = Clock::now() + kTimeBetweenFields;
}

bool Colliders::is_ready(const Box& region) {
    const Terrain& terrain = stream_.terrain();
    return terrain.is_ready(region) &&
           !(waiting_field_ && touches(changes_between(terrain.field(), *waiting_field_), region));
}

void Colliders::advance(double elapsed_seconds, Clock::time_point deadline) {
    stream_.advance(elapsed_seconds, deadline,
                    [this](const TerrainChanges& changes) { apply(changes); });
}

void Colliders::apply(const TerrainChanges& changes) {
    std::vector<Vec3i> touched;
    for (const TerrainMesh& added : changes.added) {
        const Vec3i position = added.mesh->block;
        Block& block = blocks_[position];
        const auto& pieces = *static_cast<const std::vector<Piece>*>(added.collider.get());
        streamed_[added.id] = {position, block.body.make_shapes(*added.mesh, pieces, setup_)};
        // Jolt builds a shape only once it is in use. A block that had none need not wait for its
        // group to be shown, and so that cost keeps to the budget too.
        if (block.versions++ == 0) {
            block.shown = added.id;
            touched.push_back(position);
        }
    }
    const auto hide = [&](MeshId id) -> Block& {
        Block& block = blocks_.at(touched.emplace_back(streamed_.at(id).block));
        if (block.shown == id) block.shown.reset();
        return block;
    };
    for (const MeshId id : changes.hidden) hide(id);
    for (const ShownMesh& shown : changes.shown)
        blocks_.at(touched.emplace_back(streamed_.at(shown.id).block)).shown = shown.id;
    for (const MeshId id : changes.removed) {
        --hide(id).versions;
        streamed_.erase(id);
    }
    for (const Vec3i& position : touched) refresh(position);
}

void Colliders::refresh(const Vec3i& position) {
    const auto found = blocks_.find(position);
    if (found == blocks_.end()) return;
    Block& block = found->second;
    if (block.pins > 0) {
        if (block.body.show(block.pinned, setup_)) loosened_.push_back(box_of(position));
    } else if (block.shown) {
        block.body.show(streamed_.at(*block.shown).shapes, setup_);
    } else if (block.versions > 0) {
        block.body.show({}, setup_);
    } else {
        blocks_.erase(found);
    }
}

void Colliders::mesh_now(const Vec3i& position, Block& block) {
    mesh_block(field_, position, kColliderMesh, scratch_);
    block.pinned = scratch_.indices.empty()
                       ? Shapes()
                       : block.body.make_shapes(scratch_, split_into_pieces(scratch_), setup_);
    refresh(position);
}

std::vector<Box> Colliders::update_pinned(const Field& field) {
    if (&field.state() == &field_.state()) return {};
    const bool has_pins =
        std::ranges::any_of(blocks_, [](const auto& entry) { return entry.second.pins > 0; });
    std::vector<Box> changed = has_pins ? changes_between(field_, field) : std::vector<Box>();
    const double voxel = field.world().voxel_size;
    field_ = field;
    const Vec3 border{voxel, voxel, voxel};
    for (auto& [position, block] : blocks_) {
        if (block.pins == 0) continue;
        const Box box = box_of(position);
        if (touches(changed, {box.min - border, box.max + border})) mesh_now(position, block);
    }
    return changed;
}

Box Colliders::box_of(const Vec3i& position) const {
    const double width = kColliderBlockSize * field_.world().voxel_size;
    const Vec3 corner{1.0 * position.x, 1.0 * position.y, 1.0 * position.z};
    return {corner * width, (corner + Vec3{1, 1, 1}) * width};
}

BlockRange Colliders::blocks_in(const Box& box) const {
    const double width = kColliderBlockSize * field_.world().voxel_size;
    BlockRange range;
    for (int axis = 0; axis < 3; ++axis) {
        double first = std::floor(box.min[axis] / width), last = std::floor(box.max[axis] / width);
        if (bounds_) {
            first = std::max(first, std::floor(bounds_->min[axis] / width));
            last = std::min(last, std::ceil(bounds_->max[axis] / width) - 1);
        }
        if (!(std::abs(first) < kFarthestBlock && std::abs(last) < kFarthestBlock)) return {};
        range.first[axis] = static_cast<int>(first);
        range.last[axis] = static_cast<int>(last);
    }
    return range;
}

void Colliders::pin(const BlockRange& range) {
    for_each_block(range, [this](const Vec3i& position) {
        Block& block = blocks_[position];
        if (block.pins++ == 0) mesh_now(position, block);
    });
}

void Colliders::unpin(const BlockRange& range) {
    for_each_block(range, [this](const Vec3i& position) {
        Block& block = blocks_.at(position);
        if (--block.pins > 0) return;
        block.pinned.clear();
        refresh(position);
    });
}

std::size_t Colliders::shape_count() const {
    std::size_t count = 0;
    for (const auto& [position, block] : blocks_) count += block.body.shape_count();
    return count;
}

}  // namespace karst::godot
