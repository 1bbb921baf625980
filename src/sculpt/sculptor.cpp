#include "karst/sculptor.h"

#include <algorithm>

#include "sculpt/sculptor_impl.h"

namespace karst {

Sculptor::Sculptor(const Field& field, std::shared_ptr<Storage> storage, const SaveOptions& options)
    : impl_(std::make_unique<Impl>(field, std::move(storage), options)) {}

Sculptor::~Sculptor() = default;
Sculptor::Sculptor(Sculptor&& other) noexcept = default;
Sculptor& Sculptor::operator=(Sculptor&& other) noexcept = default;

const Field& Sculptor::field() const { return impl_->field(); }
void Sculptor::set_world(const Field& field) { impl_->set_world(field); }

std::optional<ShapeId> Sculptor::apply(const Edit& edit) {
    const std::uint64_t result = impl_->apply(edit);
    if (!std::holds_alternative<Shape>(edit.action) || !edit.keep) return std::nullopt;
    return ShapeId{result};
}

void Sculptor::settle(const Shape& shape, History history) {
    impl_->apply({shape, history, false});
}

void Sculptor::dig(const Vec3& centre, double radius, double smoothness) {
    settle({shapes::Sphere{radius}, centre, {}, 1, Operation::Subtraction, smoothness});
}

ShapeId Sculptor::add(const Shape& shape, History history) {
    return ShapeId{impl_->apply({shape, history})};
}

void Sculptor::modify(ShapeId id, const Shape& shape, History history) {
    impl_->apply({edits::Modify{id, shape}, history});
}

void Sculptor::remove(ShapeId id, History history) { impl_->apply({edits::Remove{id}, history}); }
void Sculptor::brush(const Brush& brush, History history) { impl_->apply({brush, history}); }

ShapeId Sculptor::add_sphere(const Vec3& centre, double radius,
                             std::optional<std::uint16_t> material, double smoothness) {
    return add({shapes::Sphere{radius}, centre, {}, 1, Operation::Union, smoothness, material});
}

ShapeId Sculptor::add_box(const Vec3& centre, const Vec3& half_extents,
                          std::optional<std::uint16_t> material, double smoothness) {
    return add({shapes::Box{half_extents}, centre, {}, 1, Operation::Union, smoothness, material});
}

ShapeId Sculptor::add_ground(double height, std::optional<std::uint16_t> material) {
    return add({.primitive = shapes::Plane{.offset = height}, .material = material});
}

ShapeId Sculptor::dig_sphere(const Vec3& centre, double radius, double smoothness) {
    return add({shapes::Sphere{radius}, centre, {}, 1, Operation::Subtraction, smoothness});
}

void Sculptor::set_voxel(const Vec3l& voxel, const Voxel& value, History history) {
    brush(brushes::SetVoxels{{{voxel, value.sdf, value.type, value.material}}}, history);
}

std::vector<ShapeId> Sculptor::shapes() const {
    std::vector<ShapeId> ids;
    ids.reserve(impl_->edits().shapes().size());
    for (const auto& [order, shape] : impl_->edits().shapes())
        ids.push_back(static_cast<ShapeId>(order));
    std::ranges::sort(ids);
    return ids;
}

std::optional<Shape> Sculptor::shape(ShapeId id) const {
    const std::optional<Order> order = impl_->find(id);
    if (!order) return std::nullopt;
    return impl_->edits().shape(*order)->shape();
}

void Sculptor::begin_stroke() { impl_->apply({edits::BeginStroke{}}); }
void Sculptor::end_stroke() { impl_->apply({edits::EndStroke{}}); }
std::size_t Sculptor::undo(std::size_t steps) { return impl_->apply({edits::Undo{steps}}); }
std::size_t Sculptor::redo(std::size_t steps) { return impl_->apply({edits::Redo{steps}}); }
std::size_t Sculptor::undo_steps() const { return impl_->history().undo_steps(); }
std::size_t Sculptor::redo_steps() const { return impl_->history().redo_steps(); }
void Sculptor::clear_history() { impl_->apply({edits::ClearHistory{}}); }

void Sculptor::set_history_limit(std::size_t steps) {
    impl_->apply({edits::SetHistoryLimit{steps}});
}

std::size_t Sculptor::history_limit() const { return impl_->history().limit(); }
std::uint64_t Sculptor::revision() const { return impl_->revision(); }

SaveStatus Sculptor::save_status() const {
    return impl_->writer() != nullptr ? impl_->writer()->status() : SaveStatus{};
}

void Sculptor::flush() {
    if (impl_->writer() == nullptr) return;
    if (const SaveStatus status = impl_->writer()->commit(); !status.error.empty())
        throw Error(status.error);
}

BlockCache& Sculptor::block_cache() { return impl_->block_cache(); }

SculptStatistics Sculptor::statistics() const {
    const ChunkPool::Statistics pool = impl_->pool().statistics();
    return {impl_->edits().shapes().size(), impl_->edits().chunks(), pool.bytes, pool.loads};
}

}  // namespace karst
