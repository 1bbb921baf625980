#include "physics/footing.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "convert/cubes.h"

namespace karst::godot {
namespace {

// All in voxels.
constexpr double kFootingMargin = 2;
constexpr double kLargestReach = 64;  // From a body's origin. Beyond it, only viewers give ground.
constexpr int kHighestLift = 256;

constexpr double kTicksAhead = 3;

bool is_solid(const Field& field, const Vec3& point) {
    return is_blocky(field) ? field.sample(sample_point(field, point), Output::Type) != 0
                            : field.sample(point) <= 0;
}

/// The mesh strays from the field by less than a voxel, so a point deeper than that is truly in it.
bool is_buried(const Field& field, const Vec3& point) {
    if (!is_solid(field, point)) return false;
    for (int side = 0; side < 6; ++side) {
        Vec3 beside = point;
        beside[side / 2] += (side % 2 == 0 ? 1 : -1) * field.world().voxel_size;
        if (!is_solid(field, beside)) return false;
    }
    return true;
}

/// How many times `step` leads from a point to the air.
std::optional<int> steps_to_air(const Field& field, const Vec3& point, const Vec3& step) {
    for (int steps = 1; steps <= kHighestLift; ++steps) {
        if (!is_solid(field, point + step * steps)) return steps;
    }
    return std::nullopt;
}

/// False for a body that is frozen, put aside, or passing through walls with its shapes turned off.
bool can_fall(const gd::Variant& node, bool is_rigid) {
    if (!node.call<"can_process", bool>() || (is_rigid && node["freeze"].as<bool>())) return false;
    return std::ranges::any_of(node.call<"get_shape_owners">().items(),
                               [&](const gd::Variant& owner) {
                                   return !node.call<"is_shape_owner_disabled", bool>(owner);
                               });
}

Vec3 up_for(const gd::Variant& node, bool is_rigid) {
    const Vec3 up = is_rigid ? from_godot(node.call<"get_gravity", gd::Vector3>()) * -1.0
                             : from_godot(node["up_direction"].as<gd::Vector3>());
    return length(up) > 0 ? normalized(up) : Vec3{0, 1, 0};
}

void put_down(const gd::Variant& node, const gd::Transform3D& transform) {
    node.call<"set_global_transform">(transform);
    node.call<"set">(node.call<"is_class", bool>("RigidBody3D") ? "linear_velocity" : "velocity",
                     gd::Vector3());
    node.call<"reset_physics_interpolation">();
}

Box joined(const Box& a, const Box& b) {
    Box both;
    for (int axis = 0; axis < 3; ++axis) {
        both.min[axis] = std::min(a.min[axis], b.min[axis]);
        both.max[axis] = std::max(a.max[axis], b.max[axis]);
    }
    return both;
}

}  // namespace

Footing::Footing(Colliders& colliders, const gd::Variant& root) : colliders_(colliders) {
    look_again();
    for (const gd::Variant& node :
         root.call<"find_children">("*", "PhysicsBody3D", true, false).items())
        add(node);
}

// NOLINTNEXTLINE(bugprone-exception-escape): a rigid body has that method.
Footing::~Footing() { wake_all(); }

void Footing::wake_all() const {
    for (const auto& [id, body] : bodies_) {
        if (body.is_rigid && body.pinned != BlockRange() && body.node.object() != nullptr)
            body.node.call<"set_sleeping">(false);
    }
}

void Footing::add(const gd::Variant& node) {
    const bool is_rigid = node.call<"is_class", bool>("RigidBody3D");
    if ((is_rigid || node.call<"is_class", bool>("CharacterBody3D")) &&
        node.call<"is_inside_tree", bool>())
        bodies_.try_emplace(node.object_id(), Body{node, is_rigid});
}

void Footing::remove(const gd::Variant& node) {
    const auto found = bodies_.find(node.object_id());
    if (found == bodies_.end()) return;
    colliders_.unpin(found->second.pinned);
    bodies_.erase(found);
}

void Footing::look_again() {
    to_terrain_ = (colliders_.setup().rigid * colliders_.setup().stretch).inverse();
    for (auto& [id, body] : bodies_) body.seen_at.reset();
    wake_all();
}

void Footing::measure(Body& body) {
    const gd::Variant& node = body.node;
    const int children = node.call<"get_child_count", int>();
    if (children == std::exchange(body.measured_children, children)) return;
    std::optional<Box> extent;
    for (const gd::Variant& owner : node.call<"get_shape_owners">().items()) {
        const auto placement =
            Placement::of(node.call<"shape_owner_get_transform", gd::Transform3D>(owner));
        for (int i = 0; i < node.call<"shape_owner_get_shape_count", int>(owner); ++i) {
            const gd::Variant outline =
                node.call<"shape_owner_get_shape">(owner, i).call<"get_debug_mesh">();
            const Box box = placement.around(from_godot(outline.call<"get_aabb", gd::Aabb>()));
            if (!extent) body.core = (box.min + box.max) * 0.5;
            extent = joined(extent.value_or(box), box);
        }
    }
    body.extent = extent.value_or(Box());
    // Its shape may be set later.
    if (!extent) body.measured_children = -1;
}

bool Footing::collides(const Body& body) const {
    const BodySetup& setup = colliders_.setup();
    return body.measured_children > 0 &&
           (body.node.call<"get_collision_mask", std::uint32_t>() & setup.layer) != 0 &&
           body.node.call<"get_world_3d">().call<"get_space", gd::Rid>() == setup.space;
}

void Footing::update(const Tick& tick) {
    const std::vector<Box> changed = colliders_.update_pinned(tick.field);
    std::vector<std::pair<gd::Variant, gd::Transform3D>> lifts;
    for (auto& [id, body] : bodies_) {
        const auto transform = body.node.call<"get_global_transform", gd::Transform3D>();
        if (transform == body.seen_at && !touches(changed, body.reach)) continue;
        body.seen_at = transform;
        measure(body);
        Placement placement = Placement::of(transform);
        if (!placement.is_invertible() || !collides(body)) {
            colliders_.unpin(std::exchange(body.pinned, {}));
            continue;
        }
        if (const auto lift = tick.lifts_buried_bodies ? lift_for(body, placement) : std::nullopt) {
            placement.origin = placement.origin + *lift;
            lifts.emplace_back(body.node, placement.transform());
        }
        pin_around(body, placement, tick.seconds);
    }
    wake_loosened();
    // Last, since moving a node can run scripts.
    for (const auto& [node, transform] : lifts) {
        if (node.object() != nullptr) put_down(node, transform);
    }
}

std::optional<Vec3> Footing::lift_for(const Body& body, const Placement& placement) const {
    const Field& field = colliders_.field();
    const Vec3 core = to_terrain_.point(placement.point(body.core));
    if (!colliders_.covers(core) || !is_buried(field, core)) return std::nullopt;
    if (!can_fall(body.node, body.is_rigid)) return std::nullopt;
    const Vec3 up = up_for(body.node, body.is_rigid);
    const double step = field.world().voxel_size / length(to_terrain_.direction(up));
    const std::optional<int> steps = steps_to_air(field, core, to_terrain_.direction(up) * step);
    if (!steps) return std::nullopt;
    // From its core down to its lowest corner.
    const Box box = placement.around({body.extent.min - body.core, body.extent.max - body.core});
    double depth = 0;
    for (int axis = 0; axis < 3; ++axis)
        depth -= up[axis] * ((up[axis] > 0 ? box.min : box.max)[axis] - placement.origin[axis]);
    return up * (*steps * step + depth);
}

void Footing::pin_around(Body& body, const Placement& placement, double seconds) {
    const auto velocity = body.is_rigid ? body.node.call<"get_linear_velocity", gd::Vector3>()
                                        : body.node.call<"get_velocity", gd::Vector3>();
    const Vec3 ahead = to_terrain_.direction(from_godot(velocity)) * (kTicksAhead * seconds);
    const Placement local = to_terrain_ * placement;
    const Box now = local.around(body.extent);
    const double voxel = colliders_.field().world().voxel_size;
    body.reach = joined(now, {now.min + ahead, now.max + ahead});
    for (int axis = 0; axis < 3; ++axis) {
        body.reach.min[axis] = std::max(body.reach.min[axis] - kFootingMargin * voxel,
                                        local.origin[axis] - kLargestReach * voxel);
        body.reach.max[axis] = std::min(body.reach.max[axis] + kFootingMargin * voxel,
                                        local.origin[axis] + kLargestReach * voxel);
    }
    const BlockRange range = colliders_.blocks_in(body.reach);
    if (range == body.pinned) return;
    colliders_.pin(range);
    colliders_.unpin(std::exchange(body.pinned, range));
}

void Footing::wake_loosened() {
    const std::vector<Box> loosened = colliders_.take_loosened();
    if (loosened.empty()) return;
    for (const auto& [id, body] : bodies_) {
        if (body.is_rigid && touches(loosened, body.reach)) body.node.call<"set_sleeping">(false);
    }
}

}  // namespace karst::godot
