#include <algorithm>
#include <numbers>

#include "graph/node.h"
#include "graph/sources.h"

namespace karst {
namespace {

using namespace declare;

Values box(Context c) {
    const Value x = abs(c["x"]) - c["size_x"];
    const Value y = abs(c["y"]) - c["size_y"];
    const Value z = abs(c["z"]) - c["size_z"];
    return {min(max(x, max(y, z)), 0) + length(max(x, 0), max(y, 0), max(z, 0))};
}

Values torus(Context c) {
    return {length(length(c["x"], c["z"]) - c["radius1"], c["y"]) - c["radius2"]};
}

/// Beyond a margin around the image's heights the result is the bare sphere, as in Voxel Tools.
Values sphere_heightmap(Context c) {
    const auto& image = c.get<Image>("image");
    const auto [darkest, brightest] = std::ranges::minmax(image.pixels());
    const double factor = c.number("factor");
    const auto [low, high] = std::minmax({darkest * factor, brightest * factor});
    const double margin = 1.2 * (high - low);

    const Value distance = length(c["x"], c["y"], c["z"]) + 0.0001;
    const Value sphere = distance - c["radius"];
    const Value up = clamp(c["y"] / distance, -1, 1);
    const Value u = 0.5 - atan2(c["z"], c["x"]) * (0.5 * std::numbers::inv_pi);
    const Value v = 0.5 - (up * up * up + up) * 0.25;
    const Value height = sample_image(c, image, true, u * image.width(), v * image.height());
    const Value near =
        if_less(sphere, sphere.number(low - margin), sphere, sphere - factor * height);
    return {if_less(sphere.number(high + margin), sphere, sphere, near)};
}

}  // namespace

Definitions shape_nodes() {
    const List blend = {input("a"), input("b"), number("smoothness", 0)};
    return {
        {simple("SdfPlane", "SDF", "Level ground: y - height.",
                {coordinate("y", "y"), input("height")}),
         [](Context c) -> Values { return {c["y"] - c["height"]}; }},
        {simple("SdfSphere", "SDF", "A sphere around the origin.", xyz({input("radius", 1)})),
         [](Context c) -> Values { return {length(c["x"], c["y"], c["z"]) - c["radius"]}; }},
        {simple("SdfBox", "SDF", "A box around the origin; the sizes are half extents.",
                xyz({number("size_x", 10), number("size_y", 10), number("size_z", 10)})),
         box},
        {simple("SdfTorus", "SDF", "A ring of radius1 around the y axis, with a tube of radius2.",
                xyz({number("radius1", 16), number("radius2", 4)})),
         torus},
        {simple("SdfSmoothUnion", "SDF", "Both shapes, blended where they meet.", blend),
         [](Context c) -> Values { return {smooth_min(c["a"], c["b"], c.number("smoothness"))}; }},
        {simple("SdfSmoothSubtract", "SDF", "b cut from a, with a rounded rim.", blend),
         [](Context c) -> Values {
             return {-smooth_min(-c["a"], c["b"], c.number("smoothness"))};
         }},
        {simple("SdfSphereHeightmap", "SDF",
                "A sphere raised by a panorama image times the factor.",
                xyz({{"image", PropertyKind::Image}, number("radius", 10), number("factor", 1)})),
         sphere_heightmap},
    };
}

}  // namespace karst
