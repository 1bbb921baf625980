// The built-in generators: small graphs that write their channel themselves.

#include <algorithm>
#include <cmath>
#include <numbers>

#include "eval/image_kernel.h"
#include "graph/node.h"
#include "graph/sources.h"
#include "karst/error.h"

namespace karst {
namespace {

using namespace declare;

/// Writes `sdf`, or the generator's block type where `inside` is negative.
Values write(Context c, Value sdf, Value inside) {
    if (c.chose("channel", "Sdf")) {
        c.channels().sdf = sdf;
    } else {
        const Value type = sdf.number(c.integer("voxel_type", 0, kHighestType));
        c.channels().type = if_less(inside, sdf.number(0), type, sdf.number(0));
    }
    return {};
}

Values write_ground(Context c, Value height, double scale = 1) {
    const Value y = c.arguments().position[1];
    return write(c, scale * (y - height), y - floor(height));
}

Vec2 pair(Context c, std::string_view name) {
    const Vec2 value = c.get<Vec2>(name);
    if (!std::isfinite(value.x) || !std::isfinite(value.y)) {
        throw Error("\"" + std::string(name) + "\" must be finite");
    }
    return value;
}

/// `kShape` gives the height as a fraction of the range.
template <Value (*kShape)(Context, Value, Value)>
Values heightmap(Context c) {
    const Vec2 offset = pair(c, "offset");
    const auto& position = c.arguments().position;
    const Value shape = kShape(c, position[0] - offset.x, position[2] - offset.y);
    return write_ground(c, c["height_start"] + c["height_range"] * shape, c.number("iso_scale"));
}

Value waves(Context c, Value x, Value z) {
    const Vec2 size = pair(c, "pattern_size");
    const Vec2 shift = pair(c, "pattern_offset");
    return 0.5 + 0.25 * (cos(std::numbers::pi * (x + shift.x) / size.x) +
                         sin(std::numbers::pi * (z + shift.y) / size.y));
}

Value image(Context c, Value x, Value z) {
    const auto& source = c.get<Image>("image");
    return sample_image(c, c.get<bool>("blur_enabled") ? blurred(source) : source,
                        c.chose("filter", "Bilinear"), x, z);
}

Value noise_2d(Context c, Value x, Value z) {
    const Value height = 0.5 + 0.5 * sample_noise(c, c.property("noise"), {x, z});
    const auto& curve = c.get<Curve>("curve");
    return curve.points.empty() ? height : sample_curve(c, curve, height);
}

double period_of(const Property& noise) {
    if (const auto* legacy = std::get_if<OpenSimplexSettings>(&noise)) return legacy->period;
    if (const auto* second = std::get_if<FastNoise2Settings>(&noise)) return second->period;
    return std::get<NoiseSettings>(noise).period;
}

Values noise_3d(Context c) {
    constexpr double kFar = 100;
    const auto [x, y, z] = c.arguments().position;
    const Value start = c["height_start"];
    const Value range = max(c["height_range"], 0.1);
    const Value noise = sample_noise(c, c.property("noise"), {x, y, z});
    const Value within =
        (noise + (2 * (y - start) / range - 1)) * std::min(period_of(c.property("noise")), 1e4);
    const Value top = -floor(-(start + range));
    const Value sdf =
        if_less(y, floor(start), y.number(-kFar), if_less(y, top, within, y.number(kFar)));
    return write(c, sdf, sdf);
}

Values eroded(Context c) {
    const int material = c.integer("material", 0, 255);
    const auto& position = c.arguments().position;
    if (material != 0) c.channels().texture = position[0].number(material);
    return write_ground(c, eroded_height(c, position[0], position[2]));
}

NodeType generator(std::string_view name, std::string_view summary, const List& properties) {
    return {name, "Generator", summary,
            join(properties, {choice("channel", {"Sdf", "Type"}), integer("voxel_type", 1)})};
}

List heights(double range, const List& rest) {
    return join(rest, {number("height_start", -50),
                       number("height_range", range),
                       number("iso_scale", 1),
                       {"offset", PropertyKind::Pair, Vec2{}}});
}

}  // namespace

Definitions builtin_generators() {
    const PropertyType noise{"noise", PropertyKind::Noise, NoiseSettings{}};
    return {
        {generator("Flat", "Level ground.", {number("height", 0)}),
         [](Context c) { return write_ground(c, c["height"]); }},
        {generator("Waves", "Regular hills; the pattern size is half a wavelength.",
                   heights(30, {{"pattern_size", PropertyKind::Pair, Vec2{30, 30}},
                                {"pattern_offset", PropertyKind::Pair, Vec2{}}})),
         heightmap<waves>},
        {generator("Image", "A repeating heightmap, one pixel to a unit.",
                   heights(200, {{"image", PropertyKind::Image},
                                 {"blur_enabled", PropertyKind::Flag, false},
                                 filter()})),
         heightmap<image>},
        {generator("Noise2D", "Heights from noise, shaped by the curve if that has points.",
                   heights(200, {noise, {"curve", PropertyKind::Curve, Curve{}}})),
         heightmap<noise_2d>},
        {generator("Noise3D", "3D noise that fades from solid to air over the height range.",
                   {noise, number("height_start", -100), number("height_range", 200)}),
         noise_3d},
        {generator("ErodedTerrain", "Worn hills and ridges.",
                   join(eroded_properties(), {integer("material", 0)})),
         eroded},
    };
}

}  // namespace karst
