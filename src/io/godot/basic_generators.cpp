#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "io/godot/formula.h"
#include "io/godot/generators.h"
#include "io/godot/resources.h"

namespace karst::godot {
namespace {

/// Karst's type for a class of Voxel Tools; null if there is none.
const NodeType* type_of(std::string_view class_name) {
    if (class_name == "VoxelGeneratorNoise") return find_generator_type("Noise3D");
    for (const std::string name : {"Flat", "Waves", "Image", "Noise2D"}) {
        if (class_name == "VoxelGenerator" + name) return find_generator_type(name);
    }
    return nullptr;
}

[[noreturn]] void refuse(const Resource& resource) {
    if (resource.type == "VoxelGeneratorScript" || resource.type == "VoxelGeneratorMultipassCB") {
        resource.properties.fail(resource.type + " runs a script, which cannot be imported");
    }
    if (resource.type == "VoxelGraphFunction") {
        resource.properties.fail(
            "a VoxelGraphFunction is not a generator; import a graph that calls it");
    }
    resource.properties.fail(in_quotes(resource.type) +
                             " is not a generator that can be imported: VoxelGeneratorGraph, "
                             "VoxelGeneratorFlat, Waves, Image, Noise2D or Noise");
}

Properties read_properties(Project& project, const Resource& resource, const NodeType& type) {
    Properties properties;
    const auto read_channel = [&](const Value& value) {
        if (value.as_integer() != 1) properties["channel"] = std::string("Type");
        if (value.number == 0 || value.number == 1) return;
        project.warn(
            resource.document, value,
            fmt::format("Karst has no channel {}, so the generator writes the type channel",
                        value.number));
    };
    Settings settings{{"channel", read_channel}};
    for (const PropertyType& property : type.properties) {
        settings.push_back({property.name, [&](const Value& value) {
                                if (value.is_null()) return;
                                properties[value.key] =
                                    import_property(project, resource.document, value, property);
                            }});
    }
    project.read_properties(resource, settings);
    for (const char* needed : {"noise", "image"}) {
        if (type.find(needed) == nullptr || properties.contains(needed)) continue;
        resource.properties.fail(
            fmt::format("{} has no {}; give it one in Godot", resource.type, needed));
    }
    return properties;
}

/// Godot 3's noise generator takes the first octave alone wherever that is far from the surface,
/// which now and then gives the other sign.
Graph godot3_noise_graph(const OpenSimplexSettings& noise, const Properties& properties) {
    const double start = std::get<double>(properties.at("height_start"));
    const double range = std::get<double>(properties.at("height_range"));
    const auto number = Formula::of_number;
    const Formula bias = number(2) * (Formula{"y"} - number(start)) / number(range) - number(1);
    OpenSimplexSettings first = noise;
    first.octaves = 1;
    Graph graph{{
        {"bias", "Expression", {{"expression", bias.text}}},
        {"noise", "Noise3D", {{"noise", noise}}},
        {"first_octave", "Noise3D", {{"noise", first}}},
        {"density",
         "Select",
         {{"a", "noise + bias"},
          {"b", "first_octave + bias"},
          {"t", "abs(first_octave + bias)"},
          {"threshold", 1 - noise.persistence}}},
        {"floored",
         "Select",
         {{"a", -100.0},
          {"b", (Formula{"density"} * number(noise.period)).text},
          {"t", "y"},
          {"threshold", std::floor(start)}}},
        {"capped",
         "Select",
         {{"a", "floored"}, {"b", 100.0}, {"t", "y"}, {"threshold", std::ceil(start + range)}}},
    }};
    if (properties.contains("channel")) {
        graph.nodes.push_back({"is_solid", "Select", {{"a", 1.0}, {"b", 0.0}, {"t", "capped"}}});
        graph.nodes.push_back({"block_type", "OutputType", {{"type", "is_solid"}}});
    } else {
        graph.nodes.push_back({"surface", "OutputSDF", {{"sdf", "capped"}}});
    }
    return graph;
}

Generator noise3d_generator(Project& project, const Resource& resource, Properties properties) {
    const auto* old_noise = std::get_if<OpenSimplexSettings>(&properties.at("noise"));
    if (resource.document.is_godot3 || old_noise != nullptr) {
        properties.emplace("height_start", 0.0);
        properties.emplace("height_range", 300.0);
    } else if (!properties.contains("height_start") || !properties.contains("height_range")) {
        project.warn(resource.document, resource.properties,
                     "height_start and height_range default to -100 and 200; if the file is from "
                     "Voxel Tools 1.3 or older, set what it leaves out to 0 and 300");
    }
    if (const auto range = properties.find("height_range"); range != properties.end()) {
        range->second = std::max(std::get<double>(range->second), 0.1);
    }
    if (old_noise != nullptr && old_noise->octaves > 1)
        return godot3_noise_graph(*old_noise, properties);
    return BuiltinGenerator{"Noise3D", std::move(properties)};
}

}  // namespace

World import_basic_generator(Project& project, const Resource& resource) {
    const NodeType* type = type_of(resource.type);
    if (type == nullptr) refuse(resource);
    Properties properties = read_properties(project, resource, *type);
    if (type->name == "Noise3D")
        return {noise3d_generator(project, resource, std::move(properties))};
    return {BuiltinGenerator{std::string(type->name), std::move(properties)}};
}

}  // namespace karst::godot
