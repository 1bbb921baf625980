#pragma once

#include <string>

#include "gpu/vulkan/pipeline.h"
#include "karst/bricks.h"

namespace karst {

/// A clipmap's pointers and bricks in GPU memory, laid out as shaders/bricks/layout.glsl says.
struct BrickAtlas {
    /// The options were checked. Throws `Error` if they need more than the device has.
    BrickAtlas(const vulkan::Device& device, const BrickOptions& options);

    /// Applies the writes, none of which overlap.
    void write_pointers(vulkan::Commands& commands, std::span<const PointerWrite> writes) const;

    int grid_bits;
    std::string defines;  ///< For every shader that reads or writes it.
    vulkan::Buffer pointers;
    vulkan::Buffer slopes;
    vulkan::Texture distances;
    vulkan::Texture materials;

    vulkan::SetLayout write_layout;
    vulkan::Pipeline writer;
};

}  // namespace karst
