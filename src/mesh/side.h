#pragma once

#include "karst/geometry.h"

namespace karst {

/// One of the six sides of a box, in the order -x, +x, -y, +y, -z, +z. The cross product of its
/// axes u and v points outward.
struct Side {
    constexpr explicit Side(int number)
        : axis(number / 2),
          sign(number % 2 * 2 - 1),
          u((axis + (sign > 0 ? 1 : 2)) % 3),
          v(3 - axis - u) {}

    int axis;
    int sign;
    int u;
    int v;
};

[[nodiscard]] constexpr Vec3i along(int axis, int distance) {
    return {axis == 0 ? distance : 0, axis == 1 ? distance : 0, axis == 2 ? distance : 0};
}

}  // namespace karst
