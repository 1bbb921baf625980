#include "physics/block_body.h"

#include <algorithm>

namespace karst::godot {
namespace {

// Of PhysicsServer3D.
constexpr int kStaticMode = 0;
constexpr int kTransformState = 0;
constexpr int kBounceParameter = 0;
constexpr int kFrictionParameter = 1;

PhysicsRid make_shape(const Mesh& mesh, const Piece& piece, const Placement& stretch) {
    // Godot's front faces are clockwise, unless the stretch mirrors them.
    const auto order = stretch.determinant() > 0 ? std::array<std::size_t, 3>{0, 2, 1}
                                                 : std::array<std::size_t, 3>{0, 1, 2};
    std::vector<gd::Vector3> faces;
    faces.reserve(3 * piece.triangles.size());
    for (const std::size_t triangle : piece.triangles) {
        for (const std::size_t corner : order) {
            const Vec3f& p = mesh.positions[mesh.indices[3 * triangle + corner]];
            faces.push_back(to_godot(stretch.direction({p.x, p.y, p.z})));
        }
    }
    PhysicsRid shape(physics().call<"concave_polygon_shape_create">());
    physics().call<"shape_set_data">(
        shape.get(), gd::Variant::dictionary({{"faces", faces}, {"backface_collision", false}}));
    return shape;
}

bool holds(const Shapes& shapes, const Shapes::value_type& shape) {
    return std::ranges::find(shapes, shape) != shapes.end();
}

}  // namespace

Shapes BlockBody::make_shapes(const Mesh& mesh, std::span<const Piece> pieces,
                              const BodySetup& setup) {
    origin_ = mesh.origin;
    std::erase_if(known_, [](const auto& shape) { return shape.expired(); });
    Shapes shapes;
    for (const Piece& piece : pieces) {
        const auto alike = std::ranges::find(known_, piece.hash,
                                             [](const auto& shape) { return shape.lock()->hash; });
        if (alike != known_.end()) {
            shapes.push_back(alike->lock());
            continue;
        }
        shapes.push_back(std::make_shared<PieceShape>(
            PieceShape{piece.hash, make_shape(mesh, piece, setup.stretch)}));
        known_.push_back(shapes.back());
    }
    return shapes;
}

bool BlockBody::show(const Shapes& shapes, const BodySetup& setup) {
    if (shapes.empty()) {
        body_ = {};
        return !std::exchange(attached_, {}).empty();
    }
    const bool is_new = !body_;
    if (is_new) body_ = PhysicsRid(physics().call<"body_create">());

    Shapes fresh = shapes;
    std::erase_if(fresh, [&](const auto& shape) { return holds(attached_, shape); });
    bool has_lost = false;
    for (std::size_t slot = attached_.size(); slot-- > 0;) {
        if (holds(shapes, attached_[slot])) continue;
        has_lost = true;
        // Replacing a shape is cheaper than removing it, which renumbers those after it.
        if (fresh.empty()) {
            physics().call<"body_remove_shape">(body_.get(), slot);
            attached_.erase(attached_.begin() + static_cast<std::ptrdiff_t>(slot));
        } else {
            physics().call<"body_set_shape">(body_.get(), slot, fresh.back()->shape.get());
            attached_[slot] = fresh.back();
            fresh.pop_back();
        }
    }
    for (const auto& shape : fresh) {
        physics().call<"body_add_shape">(body_.get(), shape->shape.get());
        attached_.push_back(shape);
    }
    if (is_new) set_up(setup);
    return has_lost;
}

void BlockBody::set_up(const BodySetup& setup) const {
    if (!body_) return;
    const gd::Rid body = body_.get();
    physics().call<"body_set_mode">(body, kStaticMode);
    physics().call<"body_attach_object_instance_id">(body, setup.owner);
    physics().call<"body_set_collision_layer">(body, setup.layer);
    physics().call<"body_set_collision_mask">(body, setup.mask);
    physics().call<"body_set_param">(body, kFrictionParameter, setup.friction);
    physics().call<"body_set_param">(body, kBounceParameter, setup.bounce);
    place(setup);
    physics().call<"body_set_space">(body, setup.space);
}

void BlockBody::place(const BodySetup& setup) const {
    if (!body_) return;
    physics().call<"body_set_state">(body_.get(), kTransformState,
                                     setup.rigid.at(setup.stretch.direction(origin_)).transform());
}

}  // namespace karst::godot
