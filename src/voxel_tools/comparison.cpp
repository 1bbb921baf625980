#include "voxel_tools/comparison.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "karst/voxel_block.h"
#include "voxels/encoding.h"

namespace karst::voxel_tools {
namespace {

/// A survey with fewer samples concludes nothing.
constexpr std::size_t kFewestSamples = 256;
constexpr std::size_t kMostSamples = std::size_t{1} << 18;

VoxelBlock terrain_under(const Field& terrain, const Vec3l& origin, const Block& block) {
    const int side = block.side();
    return generate_block(terrain,
                          {.origin = origin, .size = {side, side, side}, .depth = SdfDepth::Bits32},
                          Clipping::Never);
}

/// `error` is what storing may have changed. The two programs' arithmetic differs a little too.
bool distances_agree(double saved, double error, double generated) {
    constexpr double kAbsoluteSlack = 0.002;
    constexpr double kRelativeSlack = 0.0001;
    return std::abs(saved - generated) <=
           error + kAbsoluteSlack + kRelativeSlack * std::abs(generated);
}

int weight_in(const MaterialBlend& blend, std::uint8_t material) {
    const auto slot = std::ranges::find(blend.indices, material) - blend.indices.begin();
    return slot < 4 ? blend.weights[slot] : 0;
}

/// Whatever the order of their slots, and the indices of those without weight.
bool blends_agree(const MaterialBlend& a, const MaterialBlend& b) {
    return std::ranges::all_of(a.indices, [&](std::uint8_t material) {
        return weight_in(a, material) == weight_in(b, material);
    });
}

bool fits_mixel4(const MaterialBlend& blend) {
    for (std::size_t slot = 0; slot < 4; ++slot) {
        if (blend.indices[slot] > 15 && blend.weights[slot] > 0) return false;
    }
    return true;
}

/// What a block of the terrain would hold, once the blend had been stored there.
MaterialBlend as_read_back(const MaterialBlend& blend, TextureMode mode) {
    Mixture mixture{blend.indices};
    for (std::size_t slot = 0; slot < 4; ++slot)
        mixture.weights[slot] = static_cast<float>(blend.weights[slot]) / 255;
    if (mode == TextureMode::Single) return normalised(single_material(heaviest(mixture)));
    return fits_mixel4(blend) ? normalised(decode_mixel4(encode_mixel4(mixture))) : blend;
}

/// Each of its `changed_` functions gives the saved value if the terrain needs it.
class BlockComparison {
public:
    BlockComparison(const Field& terrain, const Vec3l& origin, const Block& block, double scale)
        : info_(terrain.info()),
          block_(block),
          terrain_(terrain_under(terrain, origin, block)),
          scale_(scale) {}

    void add_difference(const Vec3i& at, Differences& found) const {
        brushes::VoxelWrite write{.voxel = terrain_.layout().origin + Vec3l{at.x, at.y, at.z},
                                  .sdf = changed_distance(at),
                                  .type = changed_type(at)};
        write.material = changed_material(at, write.sdf.has_value());
        if (write.material && terrain_.texture_mode() == TextureMode::Mixel4 &&
            !fits_mixel4(*write.material)) {
            write.material.reset();
            ++found.lost_textures;
        }
        if (!write.sdf && !write.type && !write.material) return;
        // Written alone, either of these two would drag the other along.
        if (write.type && info_.has_sdf) write.sdf = write.sdf.value_or(terrain_.sdf(at));
        if (info_.has_type || block_.type(at) != 0) write.type = block_.type(at);
        found.writes.push_back(write);
    }

private:
    [[nodiscard]] std::optional<float> changed_distance(const Vec3i& at) const {
        constexpr double kFarthest = 1e9;
        if (info_.has_type && !info_.has_sdf) return std::nullopt;
        const double saved = std::clamp(block_.distance(at) / scale_, -kFarthest, kFarthest);
        const double generated = terrain_.sdf(at);
        if (std::isnan(saved)) return std::nullopt;
        if (distances_agree(saved, block_.distance_error() / scale_, generated))
            return std::nullopt;
        if ((saved > 0) == (generated > 0) && block_.has_only_sign(at)) return std::nullopt;
        return static_cast<float>(saved);
    }

    /// Where the generator gives no types, Voxel Tools has 0 in the ground too, and Karst has 1.
    [[nodiscard]] std::optional<std::uint16_t> changed_type(const Vec3i& at) const {
        const std::uint16_t saved = block_.type(at);
        if (saved == terrain_.type(at) || (saved == 0 && !info_.has_type)) return std::nullopt;
        return saved;
    }

    /// Voxel Tools does not generate textures where it clips, and leaves the first one there.
    [[nodiscard]] std::optional<MaterialBlend> changed_material(const Vec3i& at,
                                                                bool has_new_distance) const {
        const TextureMode mode = terrain_.texture_mode();
        const std::optional<MaterialBlend> saved = block_.material(at, mode);
        const MaterialBlend present = terrain_.material(at);
        if (!saved || blends_agree(*saved, present) ||
            blends_agree(as_read_back(*saved, mode), present))
            return std::nullopt;
        if (!has_new_distance && blends_agree(*saved, {}) && block_.has_only_sign(at))
            return std::nullopt;
        return saved;
    }

    FieldInfo info_;
    const Block& block_;
    VoxelBlock terrain_;
    double scale_;
};

}  // namespace

void DistanceSurvey::add(const Vec3l& origin, const Block& block) {
    // Nearer to the surface a ratio says little, and farther off a scaled distance is clipped.
    constexpr double kNearest = 0.25;
    constexpr double kFarthest = 4;
    if (!terrain_.info().has_sdf || samples_.size() >= kMostSamples) return;
    const VoxelBlock under = terrain_under(terrain_, origin, block);
    block.for_each_voxel([&](const Vec3i& at) {
        const double generated = under.sdf(at);
        if (std::abs(generated) < kNearest || std::abs(generated) > kFarthest) return;
        if (!std::isfinite(block.distance(at)) || block.has_only_sign(at)) return;
        samples_.push_back({block.distance(at), block.distance_error(), generated});
    });
}

double DistanceSurvey::share_that_agrees(double scale) const {
    const auto count = std::ranges::count_if(samples_, [&](const Sample& sample) {
        return distances_agree(sample.saved / scale, sample.error / scale, sample.generated);
    });
    return static_cast<double>(count) / static_cast<double>(samples_.size());
}

double DistanceSurvey::scale() const {
    constexpr double kMost = 0.5;
    constexpr double kLeastScale = 1e-3;
    if (samples_.size() < kFewestSamples || share_that_agrees(1) >= kMost / 2) return 1;
    std::vector<double> ratios(samples_.size());
    std::ranges::transform(samples_, ratios.begin(),
                           [](const Sample& sample) { return sample.saved / sample.generated; });
    const auto median = ratios.begin() + std::ssize(ratios) / 2;
    std::ranges::nth_element(ratios, median);
    return *median > kLeastScale && share_that_agrees(*median) > kMost ? *median : 1;
}

bool DistanceSurvey::finds_other_terrain() const {
    constexpr double kFew = 0.1;
    return samples_.size() >= kFewestSamples && share_that_agrees(scale()) < kFew;
}

Differences differences(const Field& terrain, const Vec3l& origin, const Block& block,
                        double scale) {
    const BlockComparison comparison(terrain, origin, block, scale);
    Differences found;
    block.for_each_voxel([&](const Vec3i& at) { comparison.add_difference(at, found); });
    return found;
}

}  // namespace karst::voxel_tools
