#pragma once

#include <array>
#include <functional>
#include <string>
#include <vector>

#include "noise/smooth_limits.h"

// The smooth bases as plain sums over lattice points, and a search for their worst cases.

namespace karst::test {

using Triple = std::array<double, 3>;

/// A noise is the sum over lattice points of dot(choice, shape(offset from the point)).
struct LatticeModel {
    std::string name;
    SmoothLimits claimed;
    int dimensions;
    std::vector<Triple> points;   ///< All that reach the cube from -1 to 1.
    std::vector<Triple> choices;  ///< What a lattice point may draw.
    std::function<Triple(const Triple& offset)> shape;
    /// Whether the kernel leaves out `point` at `position`; empty if it never does.
    std::function<bool(const Triple& position, const Triple& point)> omits;
};

[[nodiscard]] std::vector<LatticeModel> lattice_models();

/// The largest derivative of order 0, 1 or 2 over all positions, directions and choices.
[[nodiscard]] double worst_derivative(const LatticeModel& model, int order);

/// The same for the sum of the terms that the kernel leaves out, over their share near a knot.
[[nodiscard]] double worst_omitted_derivative(const LatticeModel& model, int order);

}  // namespace karst::test
