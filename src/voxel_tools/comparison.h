#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "karst/edit.h"
#include "karst/field.h"
#include "voxel_tools/block.h"

// A saved block is a copy of what the generator gave, clipped and quantised, with the player's
// edits in it. Comparing it with the terrain finds those edits. Storing them alone keeps the save
// small, and leaves the generator's exact values on both sides of the block's border.

namespace karst::voxel_tools {

/// Finds how the saved distances relate to the terrain's, from a sample of those near its surface.
class DistanceSurvey {
public:
    explicit DistanceSurvey(Field terrain) : terrain_(std::move(terrain)) {}

    void add(const Vec3l& origin, const Block& block);

    /// What the saved distances must be divided by. It is 1 unless most of them are the same
    /// multiple of the terrain's, as those of the basic generators were before Voxel Tools 1.2.
    [[nodiscard]] double scale() const;

    /// Whether so few agree with the terrain that the save seems made for other terrain.
    [[nodiscard]] bool finds_other_terrain() const;

private:
    struct Sample {
        double saved;
        double error;
        double generated;
    };

    [[nodiscard]] double share_that_agrees(double scale) const;

    Field terrain_;
    std::vector<Sample> samples_;
};

struct Differences {
    std::vector<brushes::VoxelWrite> writes;
    /// Voxels whose texture is left out, since the world's texture mode has no such index.
    std::uint64_t lost_textures = 0;
};

/// The writes that give the terrain what the block holds, whose distances are `scale` times its
/// own.
[[nodiscard]] Differences differences(const Field& terrain, const Vec3l& origin, const Block& block,
                                      double scale);

}  // namespace karst::voxel_tools
