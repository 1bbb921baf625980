#include <algorithm>
#include <cmath>

#include "gpu/render/textures.h"

// Coordinates run from 0 to 1 across a tile. The field's noise is no use here, since it never
// repeats.

namespace karst::render {
namespace {

using Plane = std::vector<float>;

/// From -1 to 1, for a point of a lattice that repeats.
float lattice_random(int x, int y, int columns, int rows, std::uint32_t seed) {
    std::uint32_t hash = std::uint32_t((x + columns) % columns) * 0x9e3779b1U ^
                         std::uint32_t((y + rows) % rows) * 0x85ebca77U ^ seed * 0xc2b2ae3dU;
    hash = (hash ^ hash >> 15) * 0x2c1b3c6dU;
    hash = (hash ^ hash >> 12) * 0x297a2d39U;
    return float(hash >> 8) / float(1 << 23) - 1;
}

float gradient_noise(float u, float v, int columns, int rows, std::uint32_t seed) {
    const float x = u * float(columns);
    const float y = v * float(rows);
    const auto smooth = [](float t) { return t * t * t * (t * (6 * t - 15) + 10); };
    float sum = 0;
    for (int corner = 0; corner < 4; ++corner) {
        const int i = int(x) + corner % 2;
        const int j = int(y) + corner / 2;
        const float dx = x - float(i);
        const float dy = y - float(j);
        sum += smooth(1 - std::abs(dx)) * smooth(1 - std::abs(dy)) *
               (dx * lattice_random(i, j, columns, rows, seed) +
                dy * lattice_random(i, j, columns, rows, ~seed));
    }
    return 2 * sum;
}

struct Octaves {
    int columns = 4;
    int rows = 4;
    float gain = 0.5F;
    std::uint32_t seed = 0;
    bool creases = false;  ///< Folds each octave at zero, which leaves sharp furrows.
};

Plane fractal_plane(const Octaves& octaves) {
    Plane plane(std::size_t{kPatternSide} * kPatternSide);
    float amplitude = 1;
    for (int scale = 1; scale * octaves.rows <= kPatternSide / 2; scale *= 2) {
        auto value = plane.begin();
        for (int y = 0; y < kPatternSide; ++y) {
            for (int x = 0; x < kPatternSide; ++x) {
                const float noise = gradient_noise(
                    (float(x) + 0.5F) / kPatternSide, (float(y) + 0.5F) / kPatternSide,
                    octaves.columns * scale, octaves.rows * scale, octaves.seed + scale);
                *value++ += amplitude * (octaves.creases ? 2 * std::abs(noise) - 0.7F : noise);
            }
        }
        amplitude *= octaves.gain;
    }
    return plane;
}

std::uint8_t to_byte(float value) {
    return std::uint8_t(std::lrint(255 * std::clamp(value, 0.0F, 1.0F)));
}

void append_relief(std::vector<std::uint8_t>& bytes, const Plane& heights, const Plane& tints,
                   float steepness) {
    const auto height = [&](int x, int y) {
        return heights[(y & (kPatternSide - 1)) * kPatternSide + (x & (kPatternSide - 1))];
    };
    for (int y = 0; y < kPatternSide; ++y) {
        for (int x = 0; x < kPatternSide; ++x) {
            const float around =
                (height(x - 3, y) + height(x + 3, y) + height(x, y - 3) + height(x, y + 3)) / 4;
            bytes.push_back(to_byte(0.5F + steepness * (height(x - 1, y) - height(x + 1, y))));
            bytes.push_back(to_byte(0.5F + steepness * (height(x, y + 1) - height(x, y - 1))));
            bytes.push_back(
                to_byte(0.5F + 0.25F * tints[y * kPatternSide + x] + 0.1F * height(x, y)));
            bytes.push_back(to_byte(1 + 1.2F * (height(x, y) - around)));
        }
    }
}

}  // namespace

std::vector<std::uint8_t> make_patterns() {
    std::vector<std::uint8_t> bytes;
    append_relief(bytes, fractal_plane({8, 8, 0.55F, 100}), fractal_plane({4, 4, 0.72F, 200}),
                  0.4F);
    // Features wider than they are tall read as strata.
    append_relief(bytes, fractal_plane({3, 5, 0.47F, 300, true}), fractal_plane({2, 8, 0.7F, 400}),
                  1.6F);
    for (const float cloud : fractal_plane({4, 4, 0.55F, 500})) {
        bytes.insert(bytes.end(), 4, to_byte(0.5F + 0.42F * cloud));
    }
    return bytes;
}

}  // namespace karst::render
