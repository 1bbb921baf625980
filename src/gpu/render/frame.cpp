#include "gpu/render/frame.h"

#include <fmt/core.h>

#include "karst/error.h"

namespace karst::render {
namespace {

constexpr double kLargestSetting = 1e30;  // Leaves room in a float.

void check_within(const char* name, double value, double low, double high = kLargestSetting) {
    if (value >= low && value <= high) return;
    throw Error(fmt::format("{} must be from {:g} to {:g}, not {:g}", name, low, high, value));
}

void check_size(const char* name, double value) { check_within(name, value, 1e-9); }

void check_environment(const Environment& environment) {
    if (!is_direction(environment.sun_direction)) {
        throw Error("sun_direction must be finite and not zero");
    }
    check_within("sun_strength", environment.sun_strength, 0, 1e6);
    check_within("ambient_strength", environment.ambient_strength, 0, 1e6);
    check_within("exposure", environment.exposure, 0, 1e6);
    check_within("cloud_cover", environment.cloud_cover, 0, 1);
    check_within("lamp_reach", environment.lamp_reach, 0);
    check_size("fog_distance", environment.fog_distance.value_or(1));
    check_size("horizon_distance", environment.horizon_distance.value_or(1));
    if (!environment.planet) return;
    if (!is_finite(environment.planet->centre)) throw Error("the planet's centre must be finite");
    check_size("the planet's radius", environment.planet->radius);
}

Vec3 mixed(const Vec3& a, const Vec3& b, double t) { return a + (b - a) * std::clamp(t, 0.0, 1.0); }

/// The colours of the sun and the sky, for the sine of the sun's height above the horizon.
void set_light(FrameUniforms& out, const Environment& environment, double height) {
    Vec3 sunlight{3.6, 3.45, 3.25};
    Vec3 zenith{0.035, 0.045, 0.075};
    Vec3 horizon = zenith;
    if (environment.sky == Sky::Day) {
        // Air scatters blue the most, and a low sun shines through more of it.
        const double air = 1 / (std::max(height, 0.0) + 0.07);
        const double day = std::clamp(1 + 6 * height, 0.03, 1.0);
        sunlight = Vec3{std::exp(-0.04 * air), std::exp(-0.1 * air), std::exp(-0.21 * air)} *
                   (5.8 * std::clamp(1 + 25 * height, 0.0, 1.0));
        zenith = mixed({0.07, 0.12, 0.3}, {0.09, 0.24, 0.66}, 2.5 * height) * day;
        horizon = mixed({0.66, 0.48, 0.42}, {0.52, 0.68, 0.9}, 3 * height) * day;
    }
    out.sunlight = float4(sunlight * environment.sun_strength, environment.ambient_strength);
    out.zenith = float4(zenith, environment.cloud_cover);
    out.horizon = float4(horizon, environment.sky == Sky::Space ? 1 : 0);
}

}  // namespace

void check_settings(const RenderSettings& settings) {
    check_environment(settings.environment);
    const RenderQuality& quality = settings.quality;
    check_within("resolution_scale", quality.resolution_scale, 0.1, 2);
    check_within("shadow_cascades", quality.shadow_cascades, 0, kMostCascades);
    check_within("shadow_map_size", quality.shadow_map_size, 16, 4096);
    check_within("occlusion_samples", quality.occlusion_samples, 0, 64);
    check_within("pattern_scales", quality.pattern_scales, 0, 3);
    check_size("pattern_size", settings.pattern_size);
    check_within("the number of rules", double(settings.rules.size()), 0, kMostMaterialRules);
    for (const MaterialRule& rule : settings.rules) {
        check_within("a rule's lowest slope", rule.slope.low, 0, 180);
        check_within("a rule's highest slope", rule.slope.high, rule.slope.low, 180);
        check_within("a rule's lowest height", rule.height.low, -kLargestSetting);
        check_within("a rule's highest height", rule.height.high, rule.height.low);
        check_within("a rule's slope_blend", rule.slope_blend, 0, 180);
        check_within("a rule's height_blend", rule.height_blend, 0);
    }
}

Vec3 phase_of(const Vec3& position, double period) {
    Vec3 phase;
    for (int axis = 0; axis < 3; ++axis) {
        const double repeats = position[axis] / period;
        phase[axis] = repeats - std::floor(repeats);
    }
    return phase;
}

FrameUniforms frame_uniforms(const View& view, VkExtent2D shaded, const RenderSettings& settings) {
    const Environment& environment = settings.environment;
    FrameUniforms out{};
    out.right = float4(view.axes.right, view.half_width);
    out.up = float4(view.axes.up, view.half_height);
    out.forward = float4(view.axes.forward, view.near_distance);
    out.viewport = {float(shaded.width), float(shaded.height),
                    float(2 * view.half_height / shaded.height)};

    Vec3 vertical{0, 1, 0};
    double altitude = view.position.y;
    if (const auto& planet = environment.planet) {
        const Vec3 outward = view.position - planet->centre;
        if (is_direction(outward)) vertical = normalized(outward);
        altitude = length_of(outward) - planet->radius;
        out.planet = float4(outward * -1, planet->radius);
    }
    out.vertical = float4(vertical, altitude);
    const Vec3 sun = normalized(environment.sun_direction);
    out.sun = float4(sun);
    set_light(out, environment, dot(sun, vertical));

    const auto inverse = [](std::optional<double> value) { return value ? float(1 / *value) : 0; };
    out.fog = {inverse(environment.fog_distance), inverse(environment.horizon_distance)};
    out.look = {float(environment.exposure), float(environment.lamp_reach)};
    constexpr double kCoarsest = kPatternRatio * kPatternRatio;
    out.pattern = float4(phase_of(view.position, settings.pattern_size * kCoarsest) * kCoarsest,
                         1 / settings.pattern_size);
    for (std::size_t i = 0; i < settings.rules.size(); ++i) {
        const MaterialRule& rule = settings.rules[i];
        // A range that ends at 0 or 180 degrees has no border there.
        out.rules[i] = {{rule.slope.low > 0 ? float(rule.slope.low) : -360,
                         rule.slope.high < 180 ? float(rule.slope.high) : 540,
                         float(rule.height.low), float(rule.height.high)},
                        {float(rule.slope_blend), float(rule.height_blend), float(rule.material)}};
    }
    return out;
}

}  // namespace karst::render
