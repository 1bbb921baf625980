#include "karst/eroded_terrain.h"

#include <cmath>

#include "field/view.h"
#include "karst/error.h"

namespace karst {
namespace {

World world_of(const ErodedTerrainSettings& s, Precision precision) {
    const Properties properties = {{"base_height", s.base_height}, {"material", 1.0 * s.material},
                                   {"seed", 1.0 * s.seed},         {"frequency", s.frequency},
                                   {"amplitude", s.amplitude},     {"octaves", 1.0 * s.octaves},
                                   {"lacunarity", s.lacunarity},   {"gain", s.gain}};
    return {.generator = BuiltinGenerator{"ErodedTerrain", properties},
            .precision = precision,
            .texture_mode = s.material < 16 ? TextureMode::Mixel4 : TextureMode::Single};
}

}  // namespace

ErodedTerrain::ErodedTerrain(const ErodedTerrainSettings& settings, Precision precision)
    : field_(world_of(settings, precision)) {}

double ErodedTerrain::height_at(double x, double z, double cell_size) const {
    if (!std::isfinite(x) || !std::isfinite(z)) throw Error("a position must be finite");
    const FieldView& view = view_of(field_);
    const auto tape = view.scratch.borrow<Tape>();
    coarsen(view.program.sdf, cell_size, *tape);
    const Vec3 position{x, 0, z};
    double below = 0;
    view.evaluate(*tape, {&position, 1}, {&below, 1});
    return 0 - below;
}

}  // namespace karst
