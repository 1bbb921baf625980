// The JSON Schema of world files, made from the tables that the readers use.

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "graph/node_aliases.h"
#include "io/values/json.h"
#include "io/world/shape_format.h"
#include "io/world/world_format.h"
#include "karst/world_file.h"

namespace karst {
namespace {

/// The forms that have no table: lists, maps by name, and choices between other forms.
constexpr std::string_view kForms = R"({
  "positive": {"type": "number", "exclusiveMinimum": 0},
  "numbers": {"type": "array", "items": {"type": "number"}},
  "pair": {"type": "array", "items": {"type": "number"}, "minItems": 2, "maxItems": 2},
  "vector": {"type": "array", "items": {"type": "number"}, "minItems": 3, "maxItems": 3},
  "quaternion": {"type": "array", "items": {"type": "number"}, "minItems": 4, "maxItems": 4},
  "path": {"type": "array", "items": {"$ref": "#/definitions/vector"}, "minItems": 2, "maxItems": 256},
  "scale": {"anyOf": [{"type": "number"}, {"$ref": "#/definitions/vector"}]},
  "expression": {"type": ["number", "string"]},
  "whole_expression": {"type": ["integer", "string"]},
  "parameters": {"type": "object", "additionalProperties": {"type": "number"}},
  "bounds": {"anyOf": [
    {"type": "array", "items": {"type": "number"}, "minItems": 6, "maxItems": 6},
    {"$ref": "#/definitions/box"}, {"type": "null"}]},
  "materials": {"type": "array",
    "items": {"anyOf": [{"$ref": "#/definitions/material"}, {"type": "null"}]}},
  "material_choice": {"type": ["integer", "string", "null"], "minimum": 0},
  "modifiers": {"type": "array", "items": {"$ref": "#/definitions/shape"}},
  "volume": {"anyOf": [{"$ref": "#/definitions/samples"}, {"type": "integer", "minimum": 0}]},
  "nodes": {"type": "object", "additionalProperties": {"$ref": "#/definitions/node"}},
  "functions": {"type": "object", "additionalProperties": {"$ref": "#/definitions/function"}},
  "optional_warp": {"anyOf": [{"$ref": "#/definitions/warp"}, {"type": "null"}]},
  "points": {"type": "array", "items": {"anyOf": [
    {"$ref": "#/definitions/pair"},
    {"type": "array", "items": {"type": "number"}, "minItems": 4, "maxItems": 4},
    {"$ref": "#/definitions/point"}]}},
  "curve": {"anyOf": [{"$ref": "#/definitions/points"}, {"$ref": "#/definitions/baked_curve"}]},
  "image": {"anyOf": [{"type": "string", "minLength": 1},
    {"$ref": "#/definitions/raw_image"}, {"$ref": "#/definitions/inline_image"}]}
})";

using Names = std::vector<std::string_view>;

Value map_of(std::initializer_list<std::pair<std::string_view, Value>> members) {
    Value map = Value::empty_map();
    for (const auto& [key, value] : members) map.add(key, value);
    return map;
}

Value list_of_names(std::span<const std::string_view> names) {
    Value list = Value::empty_list();
    list.items.reserve(names.size());
    for (const std::string_view name : names) list.items.push_back(Value::of_text(name));
    return list;
}

Value schema_of_form(std::string_view form) {
    if (form.empty()) return Value::empty_map();
    if (form == "boolean" || form == "integer" || form == "number" || form == "string")
        return map_of({{"type", Value::of_text(form)}});
    return map_of({{"$ref", Value::of_text(fmt::format("#/definitions/{}", form))}});
}

Value schema_of(const Setting& setting) {
    Value schema = setting.choices.empty() ? schema_of_form(setting.form)
                                           : map_of({{"enum", list_of_names(setting.choices)}});
    if (setting.range) {
        Value limits = map_of({{"minimum", Value::of_number(setting.range->low)},
                               {"maximum", Value::of_number(setting.range->high)}});
        if (setting.form == "vector") {
            // Draft 7 ignores the rules beside a reference.
            Value both = Value::empty_list();
            both.items = {schema, map_of({{"items", limits}})};
            schema = map_of({{"allOf", both}});
        } else {
            schema.items.insert(schema.items.end(), limits.items.begin(), limits.items.end());
        }
    }
    if (!setting.summary.empty()) schema.add("description", Value::of_text(setting.summary));
    if (setting.write) schema.add("default", setting.write());
    return schema;
}

/// An object with those keys; any other must have the form `others`, if that is given.
Value object_of(const Settings& settings, const Names& required = {},
                std::string_view others = {}) {
    Value properties = Value::empty_map();
    for (const Setting& setting : settings) properties.add(setting.key, schema_of(setting));
    Value schema = map_of({{"type", Value::of_text("object")},
                           {"properties", properties},
                           {"additionalProperties",
                            others.empty() ? Value::of_flag(false) : schema_of_form(others)}});
    if (!required.empty()) schema.add("required", list_of_names(required));
    if (find_setting(settings, "period") != nullptr)
        schema.add("not", map_of({{"required", list_of_names(Names{"period", "frequency"})}}));
    return schema;
}

Value object_with_all(const Settings& settings) {
    Names keys(settings.size());
    std::ranges::transform(settings, keys.begin(), &Setting::key);
    return object_of(settings, keys);
}

/// The keys of a struct, with its defaults.
template <class Struct>
Value object_for(const Settings& extras = {}, const Names& required = {}) {
    Struct defaults;
    Settings settings = settings_of(defaults);
    settings.insert(settings.begin(), extras.begin(), extras.end());
    return object_of(settings, required);
}

/// One of the kinds of object that a key such as "type" chooses between.
struct Kind {
    Names names;  ///< Its name, then any aliases.
    std::string_view summary;
    Value schema;
};

/// Editors narrow their proposals by `if`, and report the mistake in the chosen kind alone.
Value one_of_kinds(std::string_view key, const std::vector<Kind>& kinds,
                   std::string_view fallback = {}) {
    Names names;
    Names summaries;
    Value cases = Value::empty_list();
    for (const Kind& kind : kinds) {
        names.insert(names.end(), kind.names.begin(), kind.names.end());
        summaries.resize(names.size(), kind.summary);
        Value test = map_of(
            {{"type", Value::of_text("object")},
             {"properties", map_of({{key, map_of({{"enum", list_of_names(kind.names)}})}})}});
        if (kind.names.front() != fallback) test.add("required", list_of_names(Names{key}));
        cases.items.push_back(map_of({{"if", test}, {"then", kind.schema}}));
    }
    Value choice = map_of({{"enum", list_of_names(names)}});
    if (!summaries.front().empty()) choice.add("enumDescriptions", list_of_names(summaries));
    if (!fallback.empty()) choice.add("default", Value::of_text(fallback));
    Value schema = map_of({{"properties", map_of({{key, choice}})}, {"allOf", cases}});
    if (fallback.empty()) schema.add("required", list_of_names(Names{key}));
    return schema;
}

Value typed(std::initializer_list<std::string_view> types, Value schema) {
    Value type = types.size() == 1 ? Value::of_text(*types.begin()) : list_of_names(types);
    type.key = "type";
    schema.items.insert(schema.items.begin(), std::move(type));
    return schema;
}

/// The meaning of the settings whose names mean the same on every type that has them.
std::string_view explain_name(std::string_view name) {
    static constexpr auto kMeanings = std::to_array<std::pair<std::string_view, std::string_view>>({
        {"amplitude", "How far the height rises and falls."},
        {"base_height", "The height that the hills rise and fall around."},
        {"blur_enabled", "Averages each pixel with its four neighbours."},
        {"cell_size", "The spacing of the grid of spots."},
        {"channel", "Sdf gives a smooth surface, and Type gives blocks."},
        {"expression", "A formula over x, y, z, parameters, nodes and this node's other keys."},
        {"filter", "How the image is read between its pixels."},
        {"frequency", "1 over the size of the largest features."},
        {"function", "A name from the graph's functions."},
        {"gain", "Each octave's amplitude over that of the one before."},
        {"height_range", "From the lowest ground to the highest."},
        {"height_start", "The height of the lowest ground."},
        {"iso_scale", "Multiplies the SDF, without moving the surface."},
        {"jitter", "How far spots move off the grid, from 0 to 1."},
        {"lacunarity", "Each octave's frequency over that of the one before."},
        {"layer", "The material's index, from 0 to 15."},
        {"material", "The material's index."},
        {"octaves", "How many layers of ever finer noise are added, from 1 to 32."},
        {"offset", "Shifts the terrain along x and z."},
        {"pattern_offset", "Shifts the waves along x and z."},
        {"pattern_size", "Half a wavelength, along x and z."},
        {"seed", "The world's seed is added to it."},
        {"smoothness", "The width of the blend."},
        {"voxel_type", "The block type below the surface, if the channel is Type."},
    });
    for (const auto& [known, meaning] : kMeanings) {
        if (known == name) return meaning;
    }
    return {};
}

/// A form, and a summary for a property that has no other.
std::pair<std::string_view, std::string_view> explain_kind(const PropertyType& property) {
    switch (property.kind) {
        case PropertyKind::Input:
            return {"expression", "A number, or an expression over x, y, z, parameters and nodes."};
        case PropertyKind::Number:
            return {"expression", "A number, or an expression that is the same everywhere."};
        case PropertyKind::Integer:
            return {"whole_expression",
                    "A whole number, or an expression that is the same everywhere."};
        case PropertyKind::Flag: return {"boolean", ""};
        case PropertyKind::Choice: return {};
        case PropertyKind::Text: return {"string", ""};
        case PropertyKind::Pair: return {"pair", ""};
        case PropertyKind::Noise:
            return {defaults_to_fast_noise2(property) ? "second_noise" : "noise",
                    "The noise's settings."};
        case PropertyKind::Warp: return {"warp", "The domain warp's settings."};
        case PropertyKind::Curve:
            return {"curve",
                    "Points in order of x, each [x, y] or [x, y, left_slope, right_slope]."};
        case PropertyKind::Image:
            return {"image", "The path of a heightmap, a raw file with its layout, or pixels."};
    }
    return {};
}

/// Null for those that are objects, whose keys have defaults of their own.
Value plain_default(const Property& fallback) {
    if (const auto* number = std::get_if<double>(&fallback)) return Value::of_number(*number);
    if (const auto* flag = std::get_if<bool>(&fallback)) return Value::of_flag(*flag);
    if (const auto* text = std::get_if<std::string>(&fallback)) return Value::of_text(*text);
    if (const auto* pair = std::get_if<Vec2>(&fallback))
        return Value::of_numbers({pair->x, pair->y});
    return {};
}

Kind kind_of(const NodeType& type, Settings settings) {
    settings.push_back(ignored("type").about(type.summary));
    Names required;
    for (const PropertyType& property : type.properties) {
        const auto [form, summary] = explain_kind(property);
        const std::string_view meaning = explain_name(property.name);
        Setting key{.key = key_of(property),
                    .form = form,
                    .choices = property.choices,
                    .summary = meaning.empty() ? summary : meaning};
        if (!property.fallback) {
            required.push_back(key.key);
        } else if (Value value = plain_default(*property.fallback); !value.is_null()) {
            key.write = [value] { return value; };
        }
        settings.push_back(std::move(key));
    }
    Names names{type.name};
    for (const auto& [alias, name] : kNodeAliases) {
        if (find_node_type(name) == &type) names.push_back(alias);
    }
    return {names, type.summary,
            object_of(settings, required, type.has_dynamic_inputs ? "expression" : "")};
}

Value node_schema() {
    std::vector<Kind> kinds;
    for (const NodeType& type : node_types())
        kinds.push_back(
            kind_of(type, {ignored("gui_position", "pair").about("Where editors draw the node.")}));
    return typed({"object"}, one_of_kinds("type", kinds));
}

Value generator_schema() {
    std::vector<Kind> kinds{
        {{"Graph"}, "Nodes, joined by expressions.", object_of(graph_keys(), {"nodes"})}};
    for (const NodeType& type : generator_types()) kinds.push_back(kind_of(type, {}));
    return typed({"object", "null"}, one_of_kinds("type", kinds));
}

Value noise_schema(std::string_view fallback) {
    return typed(
        {"object"},
        one_of_kinds(
            "type",
            {{{"FastNoiseLite", "ZN_FastNoiseLite"},
              "Noise with FastNoiseLite's values.",
              schema_of_form("fast_noise_lite")},
             {{"OpenSimplexNoise"}, "The noise of Godot 3.", schema_of_form("open_simplex_noise")},
             {{"FastNoise2"},
              "FastNoise2's settings on Karst's noise.",
              schema_of_form("fast_noise2")}},
            fallback));
}

Value shape_schema() {
    std::vector<Kind> kinds;
    for (const std::string_view name : shape_names()) {
        Shape shape = default_shape(kinds.size());
        kinds.push_back({{name}, {}, object_of(settings_of(shape))});
    }
    return typed({"object"}, one_of_kinds("shape", kinds));
}

Value definitions() {
    Material material;
    const FileSource disk;
    const std::filesystem::path no_folder;
    Value all = map_of({{"generator", generator_schema()},
                        {"node", node_schema()},
                        {"function", object_with_all(function_keys())},
                        {"noise", noise_schema("FastNoiseLite")},
                        {"second_noise", noise_schema("FastNoise2")},
                        {"fast_noise_lite", object_for<NoiseSettings>({ignored("type")})},
                        {"open_simplex_noise", object_for<OpenSimplexSettings>({ignored("type")})},
                        {"fast_noise2", object_for<FastNoise2Settings>({ignored("type")})},
                        {"warp", object_for<WarpSettings>()},
                        {"baked_curve", object_for<Curve>()},
                        {"point", object_for<CurvePoint>({}, {"x", "y"})},
                        {"raw_image", object_of(image_file_keys(), {"file"})},
                        {"inline_image", object_with_all(inline_image_keys())},
                        {"material", object_of(settings_of(material, disk, no_folder))},
                        {"shape", shape_schema()},
                        {"samples", object_with_all(volume_keys())},
                        {"box", object_for<Box>({}, {"min", "max"})},
                        {"optimizations", object_for<Optimizations>()}});
    const Value forms = parse_json(std::string(kForms));
    all.items.insert(all.items.end(), forms.items.begin(), forms.items.end());
    return all;
}

}  // namespace

std::string world_schema() {
    Value root = map_of({{"$schema", Value::of_text("http://json-schema.org/draft-07/schema#")},
                         {"title", Value::of_text("Karst world")},
                         {"$comment", Value::of_text("Printed by `karst schema`; do not edit.")},
                         // Visual Studio Code reads these two, and "enumDescriptions".
                         {"allowComments", Value::of_flag(true)},
                         {"allowTrailingCommas", Value::of_flag(true)}});
    const Value world = object_for<World>(world_keys());
    root.items.insert(root.items.end(), world.items.begin(), world.items.end());
    root.add("definitions", definitions());
    return format_json(root);
}

}  // namespace karst
