#include "graph/node.h"
#include "graph/sources.h"
#include "noise/noise.h"

namespace karst {
namespace {

using namespace declare;

template <int kDimensions>
Values position(Context c) {
    if constexpr (kDimensions == 2) {
        return {c["x"], c["y"]};
    } else {
        return {c["x"], c["y"], c["z"]};
    }
}

template <int kDimensions>
Values noise(Context c) {
    return {sample_noise(c, c.property("noise"), position<kDimensions>(c))};
}

template <int kDimensions>
Values warped(Context c) {
    return warp(c, c.get<WarpSettings>("noise"), position<kDimensions>(c));
}

template <int kDimensions>
Values spots(Context c) {
    const SpotsSettings settings{c.seed(), c.number("cell_size"), c.number("jitter")};
    Values arguments = position<kDimensions>(c);
    arguments.push_back(c["spot_radius"]);
    return c.call(
        {"spots", {1.0 * kDimensions, 1.0 * settings.seed, settings.cell_size, settings.jitter}},
        [&] { return make_spots(settings, kDimensions, c.simd()); }, arguments);
}

Values image(Context c) {
    return {sample_image(c, c.get<Image>("image"), c.chose("filter", "Bilinear"), c["x"], c["y"])};
}

}  // namespace

Definitions noise_nodes() {
    const List lite = {{"noise", PropertyKind::Noise, NoiseSettings{}}};
    const List second = {{"noise", PropertyKind::Noise, FastNoise2Settings{}}};
    const List warping = {{"noise", PropertyKind::Warp, WarpSettings{}}};
    const List spotted = {input("spot_radius", 5), integer("seed", 42), number("cell_size", 32),
                          number("jitter", 0.9)};
    return {
        {simple("FastNoise2D", "Noise", "2D noise, from about -1 to 1.", xz(lite)), noise<2>},
        {simple("FastNoise3D", "Noise", "3D noise, from about -1 to 1.", xyz(lite)), noise<3>},
        {simple("Noise2D", "Noise", "FastNoise2D, under the name that Godot's noise has.",
                xz(lite)),
         noise<2>},
        {simple("Noise3D", "Noise", "FastNoise3D, under the name that Godot's noise has.",
                xyz(lite)),
         noise<3>},
        {simple("FastNoise2_2D", "Noise", "2D noise with FastNoise2 settings.", xz(second)),
         noise<2>},
        {simple("FastNoise2_3D", "Noise", "3D noise with FastNoise2 settings.", xyz(second)),
         noise<3>},
        {{"FastNoiseGradient2D",
          "Noise",
          "The position after a 2D domain warp.",
          xz(warping),
          {"out_x", "out_y"}},
         warped<2>},
        {{"FastNoiseGradient3D",
          "Noise",
          "The position after a 3D domain warp.",
          xyz(warping),
          {"out_x", "out_y", "out_z"}},
         warped<3>},
        {simple("Spots2D", "Noise", "1 within a disc placed in each cell of a grid, else 0.",
                xz(spotted)),
         spots<2>},
        {simple("Spots3D", "Noise", "1 within a ball placed in each cell of a grid, else 0.",
                xyz(spotted)),
         spots<3>},
        {simple("ErodedTerrain", "Noise",
                "A height from octaves that fade on slopes, like worn hills.",
                xz(eroded_properties())),
         [](Context c) -> Values { return {eroded_height(c, c["x"], c["y"])}; }},
        {simple("Image", "Noise", "A repeating image, one pixel to a unit.",
                xz({{"image", PropertyKind::Image}, filter()})),
         image},
    };
}

}  // namespace karst
