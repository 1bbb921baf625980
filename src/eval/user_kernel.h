#pragma once

#include "karst/user_generator.h"
#include "simd/kernel.h"

namespace karst {

/// Calls `generator.sdf` with x, y and z, and bounds it with what else the generator offers.
[[nodiscard]] KernelPtr make_user_kernel(UserGenerator generator);

}  // namespace karst
