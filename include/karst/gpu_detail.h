#pragma once

#include <memory>

#include "karst/detail_map.h"
#include "karst/gpu.h"

namespace karst {

/// For `DetailOptions::backend`: computes texels in a compute shader, edits included, and reads
/// them back. It compiles a shader for the first map, and again when the generator's GLSL changes.
/// The CPU still makes the maps of a field with a `glsl_obstacle`, and those where thousands of
/// shapes overlap; `DetailMap::is_from_backend` tells.
[[nodiscard]] std::shared_ptr<DetailBackend> make_gpu_detail_backend(Gpu gpu);

}  // namespace karst
