#include "graph/sources.h"

#include <cmath>

#include "eval/curve_kernel.h"
#include "eval/image_kernel.h"
#include "karst/error.h"
#include "noise/noise.h"

namespace karst {
namespace {

template <class Settings>
Value call_noise(Context c, Settings settings, const Values& position) {
    const int dimensions = static_cast<int>(position.size());
    settings.seed = c.with_world_seed(settings.seed);
    return c.call(
        {"noise", {settings, 1.0 * dimensions}},
        [&] { return make_noise(settings, dimensions, c.simd()); }, position)[0];
}

}  // namespace

Value sample_noise(Context c, const Property& settings, Values position) {
    if (!std::holds_alternative<NoiseSettings>(settings)) throw Error("this noise has no kernel");
    NoiseSettings lite = std::get<NoiseSettings>(settings);
    for (std::size_t axis = 0; axis < position.size(); ++axis) {
        const double offset = lite.offset[static_cast<int>(axis)];
        if (!std::isfinite(offset)) throw Error("the noise's \"offset\" must be finite");
        position[axis] = position[axis] + offset;
    }
    if (lite.warp_noise) position = warp(c, *lite.warp_noise, position);
    lite.offset = {};
    lite.warp_noise.reset();
    return call_noise(c, lite, position);
}

Values warp(Context c, WarpSettings settings, const Values& position) {
    const int dimensions = static_cast<int>(position.size());
    settings.seed = c.with_world_seed(settings.seed);
    return c.call(
        {"warp", {settings, 1.0 * dimensions}},
        [&] { return make_warp(settings, dimensions, c.simd()); }, position, dimensions);
}

Value sample_curve(Context c, const Curve& curve, Value x) {
    return c.call({"curve", {curve}}, [&] { return make_curve_kernel(curve); }, {x})[0];
}

Value sample_image(Context c, const Image& image, bool bilinear, Value x, Value y) {
    return c.call({"image", {bilinear, image}}, [&] { return make_image_kernel(image, bilinear); },
                  {x, y})[0];
}

std::vector<PropertyType> eroded_properties() {
    using namespace declare;
    return {number("base_height", 0), integer("seed", 0),     number("frequency", 0.01),
            number("amplitude", 30),  integer("octaves", 11), number("lacunarity", 2),
            number("gain", 0.5)};
}

Value eroded_height(Context, Value, Value) { throw Error("this noise has no kernel"); }

}  // namespace karst
