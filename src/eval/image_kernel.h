#pragma once

#include "karst/image.h"
#include "simd/kernel.h"

namespace karst {

/// The image, repeated without end. Pixel centres lie on whole coordinates when it is `bilinear`;
/// otherwise coordinates are rounded toward zero.
[[nodiscard]] KernelPtr make_image_kernel(const Image& image, bool bilinear);

/// Each pixel becomes the mean of itself and its four neighbours, wrapping at the borders.
[[nodiscard]] Image blurred(const Image& image);

}  // namespace karst
