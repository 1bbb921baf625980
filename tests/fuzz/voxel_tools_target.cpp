#include "base/bytes.h"
#include "checks.h"
#include "targets.h"
#include "voxel_tools/comparison.h"

namespace karst::fuzz {

/// The block's side as a power of two (8 bits), and then its compressed container.
void voxel_tools_block(std::string_view input) {
    constexpr int kLongestImported = 16;
    ByteReader in(std::as_bytes(std::span(input)));
    const int side = voxel_tools::block_side(in.get<std::uint8_t>());
    const voxel_tools::Block block(in.get_bytes(in.remaining()), side);
    (void)block.has_other_data();
    if (side > kLongestImported) return;

    static const Field ground(World{Graph{{{"out", "OutputSDF", {{"sdf", "y - x / 4"}}}}}});
    must_succeed([&] {
        voxel_tools::DistanceSurvey survey(ground);
        survey.add({}, block);
        const double scale = survey.scale();
        Sculptor sculptor(ground);
        sculptor.brush(brushes::SetVoxels{differences(ground, {}, block, scale).writes});
        checked_samples(sculptor.field(), {{Vec3{1, 1, 1}}});
        require(differences(sculptor.field(), {}, block, scale).writes.empty(),
                "an imported block no longer differs from the terrain");
    });
}

}  // namespace karst::fuzz
