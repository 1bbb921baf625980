#include "io/godot/resources.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/text.h"
#include "io/files/file_limits.h"
#include "io/image_formats/image_file.h"
#include "io/image_formats/raster.h"

namespace karst::godot {
namespace {

[[noreturn]] void fail_class(const Resource& resource, std::string_view wanted) {
    resource.properties.fail(fmt::format("{} is not {}", in_quotes(resource.type), wanted));
}

/// Applies the limits that Voxel Tools puts on its own noise resources.
template <class Noise>
Noise limited(Noise noise) {
    noise.period = std::max(noise.period, 0.0001);
    noise.fractal_octaves = std::clamp(noise.fractal_octaves, 1, 32);
    return noise;
}

WarpSettings import_warp(Project& project, const Resource& resource) {
    if (resource.type != "ZN_FastNoiseLiteGradient" && resource.type != "FastNoiseLiteGradient") {
        fail_class(resource, "a ZN_FastNoiseLiteGradient");
    }
    WarpSettings warp;
    project.read_properties(resource, settings_of(warp));
    return limited(warp);
}

NoiseSettings import_voxel_noise(Project& project, const Resource& resource) {
    NoiseSettings noise;
    const auto read_warp = [&](const Value& value) {
        if (value.is_null()) return;
        noise.warp_noise =
            project.with_resource(resource.document, resource.document.target_of(value),
                                  [&](const Resource& warp) { return import_warp(project, warp); });
    };
    Settings settings = settings_of(noise);
    settings.insert(settings.begin(), {"warp_noise", read_warp});
    project.read_properties(resource, settings);
    return limited(noise);
}

/// Godot 4's own class has other defaults, and holds the settings of its warp itself.
NoiseSettings import_engine_noise(Project& project, const Resource& resource) {
    NoiseSettings noise{.noise_type = NoiseType::OpenSimplex2S,
                        .period = 100,
                        .fractal_octaves = 5,
                        .cellular_distance_function = CellularDistance::Euclidean};
    WarpSettings warp{.noise_type = WarpType::OpenSimplex2,
                      .period = 20,
                      .fractal_type = WarpFractal::DomainWarpProgressive,
                      .fractal_octaves = 5,
                      .fractal_lacunarity = 6};
    bool is_warped = false;
    const Settings of_warp = settings_of(warp);
    Settings settings = settings_of(noise);
    settings.insert(settings.end(),
                    {setting("domain_warp_enabled", is_warped),
                     {"domain_warp_type", find_setting(of_warp, "noise_type")->read},
                     {"domain_warp_fractal_type", find_setting(of_warp, "fractal_type")->read},
                     frequency_setting("domain_warp_frequency", warp.period),
                     setting("domain_warp_amplitude", warp.amplitude),
                     setting("domain_warp_fractal_octaves", warp.fractal_octaves),
                     setting("domain_warp_fractal_lacunarity", warp.fractal_lacunarity),
                     setting("domain_warp_fractal_gain", warp.fractal_gain)});
    project.read_properties(resource, settings);
    warp.seed = noise.seed;
    if (is_warped) noise.warp_noise = warp;
    return noise;
}

FastNoise2Settings import_fast_noise2(Project& project, const Resource& resource) {
    FastNoise2Settings noise;
    Settings settings = settings_of(noise);
    // It counts only with the noise type that selects it, which is refused.
    settings.push_back(ignored("encoded_node_tree"));
    project.read_properties(resource, settings);
    project.warn(resource.document, resource.properties,
                 "FastNoise2 runs on Karst's own noise: the terrain keeps its scale and style, "
                 "but the values differ");
    return limited(noise);
}

Property import_noise(Project& project, const Resource& resource, bool wants_voxel_noise) {
    if (resource.type == "ZN_FastNoiseLite") return import_voxel_noise(project, resource);
    if (resource.type == "FastNoiseLite") {
        const bool is_old_class = wants_voxel_noise || resource.document.is_godot3 ||
                                  resource.properties.find("period") != nullptr;
        return is_old_class ? import_voxel_noise(project, resource)
                            : import_engine_noise(project, resource);
    }
    if (resource.type == "FastNoise2") return import_fast_noise2(project, resource);
    if (resource.type != "OpenSimplexNoise") {
        fail_class(resource, "a FastNoiseLite, ZN_FastNoiseLite, OpenSimplexNoise or FastNoise2");
    }
    OpenSimplexSettings noise;
    project.read_properties(resource, settings_of(noise));
    noise.octaves = std::clamp(noise.octaves, 1, 9);
    return noise;
}

std::vector<CurvePoint> import_points(const Value& data) {
    // A position and two slopes, then two modes that only guide the editor.
    constexpr std::size_t kEntries = 5;
    const std::vector<Value>& entries = data.as_list();
    if (entries.size() % kEntries != 0) data.fail_expecting("five entries for each point");
    std::vector<CurvePoint> points;
    for (std::size_t at = 0; at < entries.size(); at += kEntries) {
        const auto [x, y] = entries[at].as_numbers<2>();
        points.push_back({x, y, entries[at + 1].as_number(), entries[at + 2].as_number()});
    }
    return points;
}

Curve import_curve(Project& project, const Resource& resource) {
    if (resource.type != "Curve") fail_class(resource, "a Curve");
    Curve curve;
    const auto read_limits = [&](const Value& value) {
        const auto limits = value.as_numbers<4>();
        curve.min_x = limits[2];
        curve.max_x = limits[3];
    };
    project.read_properties(
        resource, {{"_data", [&](const Value& data) { curve.points = import_points(data); }},
                   {"_limits", read_limits},
                   setting("bake_resolution", curve.bake_resolution),
                   setting("min_domain", curve.min_x),
                   setting("max_domain", curve.max_x),
                   ignored("point_count"),
                   ignored("min_value"),
                   ignored("max_value")});
    // Each node that shares the curve gets a copy.
    if (project.count_curve_points(curve.points.size()) > kMostValues)
        resource.properties.fail(
            fmt::format("the nodes' curves have more than {} points", kMostValues));
    // Godot 3 bakes at i / N, not i / (N - 1). The generator's file tells which engine runs it.
    if (project.first().is_godot3 && curve.bake_resolution > 1) {
        curve.max_x = (curve.bake_resolution - 1.0) / curve.bake_resolution;
    }
    return curve;
}

struct PixelFormat {
    std::string_view name;
    int channels;
    Sample sample;
};

constexpr auto kPixelFormats = std::to_array<PixelFormat>({
    {"Lum8", 1, Sample::Unorm8},
    {"LumAlpha8", 2, Sample::Unorm8},
    {"Red8", 1, Sample::Unorm8},
    {"RedGreen", 2, Sample::Unorm8},
    {"RGB8", 3, Sample::Unorm8},
    {"RGBA8", 4, Sample::Unorm8},
    {"RFloat", 1, Sample::Float},
    {"RGFloat", 2, Sample::Float},
    {"RGBFloat", 3, Sample::Float},
    {"RGBAFloat", 4, Sample::Float},
    {"RHalf", 1, Sample::Half},
    {"RGHalf", 2, Sample::Half},
    {"RGBHalf", 3, Sample::Half},
    {"RGBAHalf", 4, Sample::Half},
    {"R16", 1, Sample::Unorm16},
    {"RG16", 2, Sample::Unorm16},
    {"RGB16", 3, Sample::Unorm16},
    {"RGBA16", 4, Sample::Unorm16},
});

Image import_embedded_image(const Resource& resource) {
    if (resource.type != "Image") fail_class(resource, "an Image");
    const Value& data = resource.properties.at("data");
    const Value& name = data.at("format");
    const auto format = std::ranges::find_if(kPixelFormats, [&](const PixelFormat& known) {
        return equals_ignoring_case(known.name, name.as_text());
    });
    if (format == kPixelFormats.end()) {
        name.fail(
            fmt::format("the image format {} is compressed or packed; convert the image to "
                        "Red8, RGB8 or RFloat",
                        in_quotes(name.text)));
    }
    const int width = data.at("width").as_integer();
    const int height = data.at("height").as_integer();
    const std::string& bytes = bytes_of(data.at("data"));
    return within(fmt::format("line {}", data.line), [&] {
        return Image(width, height,
                     first_channel(bytes, width, height, format->channels, format->sample).pixels);
    });
}

Image read_image(Project& project, const Document& document, const Section& section) {
    if (section.tag == "ext_resource") {
        const std::filesystem::path file = project.file_of(document, section);
        const std::string extension = extension_of(file);
        if (extension != ".tres" && extension != ".res") {
            Image image = load_image(project.files(), file);
            const auto is_fine = [](float pixel) { return std::round(pixel * 255) / 255 != pixel; };
            if (extension == ".png" && std::ranges::any_of(image.pixels(), is_fine)) {
                project.warn(document, section.attributes,
                             "Karst reads all 16 bits of this PNG; where Godot keeps 8, its "
                             "terrain has steps");
            }
            return image;
        }
    }
    return project.with_resource(document, section, import_embedded_image);
}

Image import_image(Project& project, const Document& document, const Section& section) {
    auto& images = project.images();
    if (const auto known = images.find(&section); known != images.end()) return known->second;
    return images.emplace(&section, read_image(project, document, section)).first->second;
}

}  // namespace

Property import_property(Project& project, const Document& document, const Value& value,
                         const PropertyType& type, bool wants_voxel_noise) {
    const auto follow = [&](const auto& read) {
        return project.with_resource(
            document, document.target_of(value),
            [&](const Resource& resource) { return read(project, resource); });
    };
    switch (type.kind) {
        case PropertyKind::Noise:
            return follow([&](Project&, const Resource& noise) {
                return import_noise(project, noise, wants_voxel_noise);
            });
        case PropertyKind::Warp: return follow(import_warp);
        case PropertyKind::Curve: return follow(import_curve);
        case PropertyKind::Image: return import_image(project, document, document.target_of(value));
        case PropertyKind::Input:
        case PropertyKind::Number: return import_number(value);
        case PropertyKind::Integer: return static_cast<double>(value.as_integer());
        default: return read_plain_property(value, type);
    }
}

double import_number(const Value& value) { return briefly(value.as_float()); }

}  // namespace karst::godot
