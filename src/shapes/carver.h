#pragma once

#include <array>
#include <cmath>
#include <memory>
#include <optional>

#include "shapes/primitive_kind.h"

namespace karst {

/// In voxels: a shape's distances are exact at least this far from its blend.
inline constexpr double kExactVoxels = 64;

/// A shape as the kernels read it.
///
/// With d the distance to the primitive and a the terrain so far, a union gives min(a, d) and a
/// subtraction -min(-a, d); an intersection subtracts -d. Beyond `exact` d is made to rise steeply,
/// and from `reach` on the shape does nothing: so it has an end, yet leaves no step for a later
/// blend to show.
struct Carver {
    /// What only some shapes have.
    struct Details {
        /// Projecting an offset on these gives a point in the frame of the distance formula. They
        /// are shorter than 1 along the axes that are stretched.
        std::optional<std::array<Vec3, 3>> axes;
        /// A stretched formula understates distances. So outside `fence`, a box around the shape
        /// that is relative to its position, d is at least the distance to that box less `margin`.
        std::optional<Box> fence;
        std::vector<double> table;
        std::optional<DistanceVolume> volume;
    };

    /// The shape was checked. It is moved by `shift`.
    Carver(const Shape& shape, double voxel_size, const Vec3& shift);

    [[nodiscard]] bool is_endless() const { return reach == HUGE_VAL; }

    std::uint8_t kind;  ///< Its index in `Primitive`.
    bool cuts;
    bool is_inverted;
    std::int32_t material;  ///< Or -1.
    Vec3 position;
    Vec3 sizes;         ///< See `Solid`.
    double smoothness;  ///< 0 if it is hard.
    double exact = HUGE_VAL;
    double reach = HUGE_VAL;
    double steepness = 0;                    ///< Times the square of the distance beyond `exact`.
    std::shared_ptr<const Details> details;  ///< Null if there are none.
    double skin = 0;                         ///< It gives its material only up to this d.

    // For bounds alone; each is rounded to the safe side.
    float size = 0;   ///< No coordinate of the solid is farther from its position.
    float depth = 0;  ///< See `Solid`, as for the next three.
    float roundness = 0;
    float slope = 1;
    std::uint32_t steps = 1;
    float margin = 0;  ///< See `Details::fence`; 0 without one.
};

/// `bounds_of`, for a shape that was checked.
[[nodiscard]] std::optional<Box> world_bounds(const Shape& shape);

}  // namespace karst
