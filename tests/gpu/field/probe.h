#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <span>
#include <string>
#include <vector>

#include "gpu/vulkan/pipeline.h"

namespace karst::testing {

using Float4 = std::array<float, 4>;

/// Runs GLSL that defines `vec4 probe(uint n, vec4 p)` for each input `p` and its number `n`. Each
/// text is compiled once.
class Probe {
public:
    Probe();

    /// `tables` is at binding 0, and `edits` at binding 1.
    std::vector<Float4> run(const std::string& text, std::span<const Float4> inputs,
                            std::span<const std::uint32_t> tables = {},
                            std::span<const std::uint32_t> edits = {});

private:
    vulkan::SetLayout layout_;
    std::map<std::string, vulkan::Pipeline> pipelines_;
};

}  // namespace karst::testing
