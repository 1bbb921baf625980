#pragma once

#include "karst/curve.h"
#include "simd/kernel.h"

namespace karst {

/// Bakes the curve. Throws `Error` if it is invalid.
[[nodiscard]] KernelPtr make_curve_kernel(const Curve& curve);

}  // namespace karst
