#pragma once

#include "io/mesh_formats/affine.h"

// Baking works in cells of the lattice. It uses only the four operations and the square root, and
// no algorithm whose order the standard leaves open, so that every machine gives the same bits.

namespace karst::solid {

/// A triangle with an area, counter-clockwise when seen from the front.
struct Facet {
    Vec3 a;
    Vec3 b;
    Vec3 c;

    [[nodiscard]] Vec3 centre() const { return (a + b + c) * (1.0 / 3); }
    /// Out of the front, and twice as long as the area is large.
    [[nodiscard]] Vec3 normal() const { return cross(b - a, c - a); }
    [[nodiscard]] Vec3 nearest_point(const Vec3& point) const;
    /// As seen from `point`; above zero from behind. Good to 1e-4.
    [[nodiscard]] double solid_angle(const Vec3& point) const;
    [[nodiscard]] bool blocks(const Vec3& origin, const Vec3& direction) const;
};

[[nodiscard]] inline double squared_distance(const Vec3& a, const Vec3& b) {
    return dot(a - b, a - b);
}

}  // namespace karst::solid
