#pragma once

#include <cstdint>

#include "karst/field.h"
#include "karst/world.h"

namespace karst {

struct ErodedTerrainSettings {
    double base_height = 0;
    int material = 0;
    std::int32_t seed = 0;
    double frequency = 0.01;
    double amplitude = 30;
    int octaves = 11;  ///< 1 to 32.
    double lacunarity = 2;
    double gain = 0.5;
};

/// The `ErodedTerrain` generator, for C++ that also wants to ask it for heights.
class ErodedTerrain {
public:
    /// Throws `Error` if a setting is out of range.
    explicit ErodedTerrain(const ErodedTerrainSettings& settings = {},
                           Precision precision = Precision::Single);

    /// A world of just this terrain. `field().world()` is a start for a larger one.
    [[nodiscard]] const Field& field() const { return field_; }

    /// The height of the ground. With a `cell_size`, it is the cheaper height that meshes and
    /// blocks above LOD 0 use, without the octaves that such cells cannot show.
    [[nodiscard]] double height_at(double x, double z, double cell_size = 0) const;

private:
    Field field_;
};

}  // namespace karst
