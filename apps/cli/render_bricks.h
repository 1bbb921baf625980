#pragma once

#include <string>

#include "commands.h"
#include "karst/renderer.h"

namespace karst::cli {

/// Loads a clipmap that reaches `view_distance`, and renders it. Returns what was drawn, in words.
std::string draw_bricks(const Gpu& gpu, Renderer& renderer, const RenderCommand& command,
                        const Field& field, const Camera& camera, double view_distance,
                        Executor* executor);

}  // namespace karst::cli
