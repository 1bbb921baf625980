#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "binding/object.h"
#include "convert/placement.h"
#include "physics/pieces.h"

namespace karst::godot {

using PhysicsRid = gd::OwnedRid<"PhysicsServer3D">;

[[nodiscard]] inline const gd::Variant& physics() { return gd::singleton<"PhysicsServer3D">(); }

/// What the bodies of all blocks have alike.
struct BodySetup {
    gd::Rid space;
    std::uint64_t owner = 0;  ///< The id of the node that a collision names.
    /// The terrain's placement is `rigid * stretch`. Physics cannot scale a body, so `stretch` is
    /// applied to the triangles.
    Placement rigid;
    Placement stretch;
    std::uint32_t layer = 1;
    std::uint32_t mask = 1;
    double friction = 1;  ///< Negative if rough, as the server takes it.
    double bounce = 0;    ///< Negative if absorbent.
    friend bool operator==(const BodySetup&, const BodySetup&) = default;
};

struct PieceShape {
    std::uint64_t hash = 0;
    PhysicsRid shape;
};
/// The shapes of one version of a block.
using Shapes = std::vector<std::shared_ptr<const PieceShape>>;

/// The static body of one block. It exists in the server only while it has shapes.
class BlockBody {
public:
    /// Takes over each shape that another living version of this block has alike.
    [[nodiscard]] Shapes make_shapes(const Mesh& mesh, std::span<const Piece> pieces,
                                     const BodySetup& setup);

    /// Gives the body exactly these shapes. True if it lost any, so that what lay on it may fall.
    bool show(const Shapes& shapes, const BodySetup& setup);
    void set_up(const BodySetup& setup) const;
    void place(const BodySetup& setup) const;

    [[nodiscard]] std::size_t shape_count() const { return attached_.size(); }

private:
    Vec3 origin_;
    std::vector<std::weak_ptr<const PieceShape>> known_;
    Shapes attached_;  ///< In the order of the body's own list. They must outlive it.
    PhysicsRid body_;
};

}  // namespace karst::godot
