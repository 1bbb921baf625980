#include "io/values/settings.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/text.h"
#include "io/files/text_file.h"

namespace karst {
namespace {

constexpr auto kPrecisions = std::to_array<std::string_view>({"single", "double"});
constexpr auto kTextureModes = std::to_array<std::string_view>({"Mixel4", "Single"});

Setting path_setting(std::string_view key, std::filesystem::path& file, const FileSource& files,
                     const std::filesystem::path& folder) {
    return {key, [&](const Value& value) { file = read_path(value, files, folder); },
            [&] { return write_path(file, folder); }, "string"};
}

CurvePoint read_point(const Value& value) {
    CurvePoint point;
    if (value.kind == Value::Kind::Map) {
        read_settings(value, settings_of(point));
        point.x = value.at("x").as_number();
        point.y = value.at("y").as_number();
        return point;
    }
    if (value.items.size() == 4) {
        const auto [x, y, left, right] = value.as_numbers<4>();
        return {x, y, left, right};
    }
    if (value.items.size() != 2) value.fail_expecting("[x, y] or [x, y, left_slope, right_slope]");
    const auto [x, y] = value.as_numbers<2>();
    return {x, y};
}

Setting points_setting(std::vector<CurvePoint>& points) {
    const auto read = [&](const Value& value) {
        for (const Value& point : value.as_list()) points.push_back(read_point(point));
    };
    const auto write = [&] {
        Value list = Value::empty_list();
        for (const auto& [x, y, left, right] : points) {
            const bool is_level = left == 0 && right == 0;
            list.items.push_back(is_level ? Value::of_numbers({x, y})
                                          : Value::of_numbers({x, y, left, right}));
        }
        return list;
    };
    return {"points", read, write, "points"};
}

Box read_box(const Value& value) {
    Box box;
    if (value.kind == Value::Kind::Map) {
        const Settings corners = settings_of(box);
        read_settings(value, corners);
        for (const Setting& corner : corners) static_cast<void>(value.at(corner.key));
    } else {
        const auto [x0, y0, z0, x1, y1, z1] = value.as_numbers<6>();
        box = {{x0, y0, z0}, {x1, y1, z1}};
    }
    return box;
}

Setting bounds_setting(std::optional<Box>& bounds) {
    const auto read = [&](const Value& value) {
        if (!value.is_null()) bounds = read_box(value);
    };
    const auto write = [&] {
        if (!bounds) return Value{};
        const auto& [min, max] = *bounds;
        return Value::of_numbers({min.x, min.y, min.z, max.x, max.y, max.z});
    };
    return {"bounds", read, write, "bounds"};
}

Setting parameters_setting(decltype(World::parameters)& parameters) {
    const auto read = [&](const Value& value) {
        for (const Value& member : value.as_map()) parameters[member.key] = member.as_number();
    };
    const auto write = [&] {
        Value map = Value::empty_map();
        for (const auto& [name, number] : parameters) map.add(name, Value::of_number(number));
        return map;
    };
    return {"parameters", read, write, "parameters"};
}

Setting optimizations_setting(Optimizations& optimizations) {
    return {"optimizations",
            [&](const Value& value) { read_settings(value, settings_of(optimizations)); },
            [&] { return with_settings(Value::empty_map(), optimizations); }, "optimizations"};
}

std::string read_choice(const Value& value, const PropertyType& type) {
    // Voxel Tools numbers its channels in this order, whatever the order of the choices.
    constexpr auto kChannels = std::to_array<std::string_view>({"Type", "Sdf"});
    if (type.name == "channel") return std::string(kChannels[value.as_choice(kChannels)]);
    return std::string(type.choices[value.as_choice(type.choices)]);
}

}  // namespace

Setting setting(std::string_view key, bool& flag) {
    return {key, [&](const Value& value) { flag = value.as_flag(); },
            [&] { return Value::of_flag(flag); }, "boolean"};
}

Setting setting(std::string_view key, int& integer) {
    return {key, [&](const Value& value) { integer = value.as_integer(); },
            [&] { return Value::of_number(integer); }, "integer"};
}

Setting setting(std::string_view key, double& number) {
    return {key, [&](const Value& value) { number = value.as_number(); },
            [&] { return Value::of_number(number); }, "number"};
}

Setting setting(std::string_view key, std::string& text) {
    return {key, [&](const Value& value) { text = value.as_text(); },
            [&] { return Value::of_text(text); }, "string"};
}

Setting setting(std::string_view key, Vec3& vector) {
    const auto read = [&](const Value& value) {
        const auto [x, y, z] = value.as_numbers<3>();
        vector = {x, y, z};
    };
    return {key, read, [&] { return Value::of_numbers({vector.x, vector.y, vector.z}); }, "vector"};
}

Setting ignored(std::string_view key, std::string_view form) {
    return {key, [](const Value&) {}, {}, form};
}

Setting ignored_choice(std::string_view key, std::span<const std::string_view> names) {
    return {key, [](const Value&) {}, {}, {}, names};
}

Setting frequency_setting(std::string_view key, double& period) {
    const auto read = [&](const Value& value) {
        if (value.as_number() > 0) period = 1 / value.number;
        if (value.number <= 0 || !std::isfinite(period)) value.fail_expecting("above 0");
    };
    return {.key = key,
            .read = read,
            .form = "positive",
            .summary = "In place of the period: 1 / period."};
}

Settings settings_of(CurvePoint& point) {
    return {setting("x", point.x).about("The input."), setting("y", point.y).about("The output."),
            setting("left_slope", point.left_slope).about("The slope on arriving at the point."),
            setting("right_slope", point.right_slope).about("The slope on leaving the point.")};
}

Settings settings_of(Curve& curve) {
    return {points_setting(curve.points).about("In order of x."),
            setting("bake_resolution", curve.bake_resolution)
                .between(1, 65'536)
                .about("How many evenly spaced values the curve is baked to."),
            setting("min_x", curve.min_x).about("Where the baked values start."),
            setting("max_x", curve.max_x).about("Where the baked values end.")};
}

Settings settings_of(Box& box) {
    return {setting("min", box.min).about("The lowest corner."),
            setting("max", box.max).about("The highest corner.")};
}

Settings settings_of(Optimizations& optimizations) {
    return {setting("sdf_clipping", optimizations.sdf_clipping)
                .about("Skips regions whose bounds show that they hold no surface."),
            setting("sdf_clip_threshold", optimizations.sdf_clip_threshold)
                .about("How far from zero, in cells, a region's bounds must stay to be clipped."),
            setting("debug_clipping", optimizations.debug_clipping)
                .about("Flips the sign of clipped regions, so that they show in the mesh."),
            setting("pruning", optimizations.pruning)
                .about("Drops the operations that cannot affect a region."),
            setting("subdivision", optimizations.subdivision)
                .about("Splits blocks, so that clipping and pruning also act on their parts."),
            setting("xz_caching", optimizations.xz_caching)
                .about("Computes what does not depend on y once for a column of blocks.")};
}

Settings settings_of(Material& material, const FileSource& files,
                     const std::filesystem::path& folder) {
    return {setting("name", material.name)
                .about("For shapes and brushes to call it by; shown in exported meshes."),
            setting("base_color", material.base_color)
                .between(0, 1)
                .about("Linear red, green and blue."),
            setting("roughness", material.roughness).between(0, 1).about("From polished to matt."),
            setting("metallic", material.metallic).between(0, 1).about("1 for bare metal."),
            setting("emissive", material.emissive)
                .about("The light that it gives: linear red, green and blue, each 0 or more."),
            path_setting("base_color_texture", material.base_color_texture, files, folder)
                .about("The path of a PNG or JPEG file of colours."),
            path_setting("normal_texture", material.normal_texture, files, folder)
                .about("The path of a PNG or JPEG normal map, with green up."),
            path_setting("occlusion_texture", material.occlusion_texture, files, folder)
                .about("The path of a PNG or JPEG file of ambient occlusion."),
            setting("texture_size", material.texture_size)
                .about("World units that one repeat of the textures covers.")};
}

Settings settings_of(World& world) {
    return {setting("seed", world.seed).about("Added to every noise seed."),
            setting("voxel_size", world.voxel_size).about("World units between samples at LOD 0."),
            setting("precision", world.precision, kPrecisions)
                .about("Double is for terrain far from the origin."),
            bounds_setting(world.bounds).about("The region of interest."),
            parameters_setting(world.parameters).about("Named numbers for use in expressions."),
            setting("texture_mode", world.texture_mode, kTextureModes)
                .about("A voxel blends 4 of 16 materials, or has a single one of 256."),
            optimizations_setting(world.optimizations).about("Ways of saving work.")};
}

const Setting* find_setting(const Settings& settings, std::string_view key) {
    const auto found = std::ranges::find(settings, key, &Setting::key);
    return found == settings.end() ? nullptr : &*found;
}

void read_settings(const Value& map, const Settings& settings) {
    for (const Value& member : map.as_map()) {
        const Setting* target = find_setting(settings, member.key);
        if (target == nullptr) {
            std::vector<std::string_view> keys(settings.size());
            std::ranges::transform(settings, keys.begin(), &Setting::key);
            member.fail_unknown_key(keys);
        }
        target->read(member);
    }
    if (const Value* frequency = map.find("frequency"); frequency && map.find("period")) {
        frequency->fail(R"(give "period" or "frequency", not both)");
    }
}

void write_settings(const Settings& settings, const Settings& defaults, Value& map) {
    for (std::size_t index = 0; index < settings.size(); ++index) {
        if (!settings[index].write) continue;
        Value value = settings[index].write();
        if (value != defaults[index].write()) map.add(settings[index].key, std::move(value));
    }
}

Property read_plain_property(const Value& value, const PropertyType& type) {
    switch (type.kind) {
        case PropertyKind::Flag: return value.as_flag();
        case PropertyKind::Choice: return read_choice(value, type);
        case PropertyKind::Text: return value.as_text();
        case PropertyKind::Pair: {
            const auto [x, y] = value.as_numbers<2>();
            return Vec2{x, y};
        }
        default:
            if (value.kind == Value::Kind::Text) return value.text;
            if (value.kind != Value::Kind::Number)
                value.fail_expecting("a number or an expression");
            return value.as_number();
    }
}

void fail_unknown_type(const Value& type, std::string_view what, std::span<const NodeType> types,
                       std::vector<std::string_view> names) {
    for (const NodeType& known : types) names.push_back(known.name);
    type.fail(fmt::format("unknown {} type {}{}", what, in_quotes(type.text),
                          suggestion(type.text, names)));
}

std::filesystem::path read_path(const Value& value, const FileSource& files,
                                const std::filesystem::path& folder) {
    if (std::ranges::any_of(value.as_text(), [](unsigned char c) { return c < ' '; })) {
        value.fail(fmt::format("the path {} holds a control character; write its backslashes as /",
                               in_quotes(value.text)));
    }
    std::filesystem::path file = path_from_text(value.text);
    return file.empty() || folder.empty() ? file : files.name_of(folder / file);
}

Value write_path(const std::filesystem::path& file, const std::filesystem::path& folder) {
    if (file.empty()) return Value::of_text("");
    return Value::of_text(path_text(full_path(file).lexically_proximate(folder)));
}

}  // namespace karst
