#include "io/world/generator_reader.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.h"
#include "io/files/file_limits.h"
#include "io/image_formats/image_file.h"
#include "io/values/settings.h"
#include "io/world/world_format.h"

namespace karst {
namespace {

template <class Struct>
Struct read_struct(const Value& value, const Settings& extras = {}) {
    Struct result;
    Settings settings = settings_of(result);
    settings.insert(settings.end(), extras.begin(), extras.end());
    read_settings(value, settings);
    return result;
}

Property read_noise(const Value& value, const PropertyType& property) {
    const Value* type = value.find("type");
    const auto is = [&](std::string_view name) {
        return type != nullptr && equals_ignoring_case(type->as_text(), name);
    };
    const Settings extras{ignored("type")};
    if (is("OpenSimplexNoise")) return read_struct<OpenSimplexSettings>(value, extras);
    if (type != nullptr ? is("FastNoise2") : defaults_to_fast_noise2(property)) {
        return read_struct<FastNoise2Settings>(value, extras);
    }
    if (type != nullptr && !is("FastNoiseLite") && !is("ZN_FastNoiseLite")) {
        type->fail(
            fmt::format("a noise's \"type\" is FastNoiseLite, OpenSimplexNoise or "
                        "FastNoise2, not {}; \"noise_type\" picks the algorithm",
                        in_quotes(type->text)));
    }
    return read_struct<NoiseSettings>(value, extras);
}

Curve read_curve(const Value& value) {
    if (value.kind != Value::Kind::List) return read_struct<Curve>(value);
    Value map = Value::empty_map();
    map.add("points", value);
    return read_struct<Curve>(map);
}

Image read_inline_image(const Value& value) {
    read_settings(value, inline_image_keys());
    const int width = value.at("width").as_integer();
    const int height = value.at("height").as_integer();
    std::vector<float> pixels;
    for (const Value& pixel : value.at("pixels").as_list()) pixels.push_back(pixel.as_float());
    return value.blame([&] { return Image(width, height, std::move(pixels)); });
}

RawLayout read_layout(const Value& value) {
    read_settings(value, image_file_keys());
    RawLayout layout;
    if (value.find("width") != nullptr || value.find("height") != nullptr) {
        layout.width = static_cast<int>(value.at("width").as_integer(1, kLongestImageSide));
        layout.height = static_cast<int>(value.at("height").as_integer(1, kLongestImageSide));
    }
    if (const Value* order = value.find("byte_order"))
        layout.byte_order =
            order->as_choice(kByteOrders) == 0 ? std::endian::little : std::endian::big;
    return layout;
}

}  // namespace

Generator GeneratorReader::read_generator(const Value& value) {
    if (value.is_null()) return {};
    const Value& name = value.at("type");
    if (equals_ignoring_case(name.as_text(), "Graph")) {
        read_settings(value, graph_keys());
        return read_graph(value);
    }
    const NodeType* type = find_generator_type(name.text);
    if (type == nullptr) fail_unknown_type(name, "generator", generator_types(), {"Graph"});
    return within("generator", [&] {
        return BuiltinGenerator{std::string(type->name), read_properties(value, *type, {})};
    });
}

Graph GeneratorReader::read_graph(const Value& value) {
    Graph graph{.nodes = read_nodes(value.at("nodes"))};
    if (const Value* functions = value.find("functions")) {
        for (const Value& function : functions->as_map()) {
            graph.functions[function.key].nodes =
                within("function " + in_quotes(function.key), [&] {
                    read_settings(function, function_keys());
                    return read_nodes(function.at("nodes"));
                });
        }
    }
    return graph;
}

std::vector<Node> GeneratorReader::read_nodes(const Value& map) {
    std::vector<Node> nodes;
    for (const Value& value : map.as_map()) {
        nodes.push_back(
            within("node " + in_quotes(value.key), [&] { return read_node(value); }, value.key));
    }
    return nodes;
}

Node GeneratorReader::read_node(const Value& value) {
    const Value& name = value.at("type");
    const NodeType* type = find_node_type(name.as_text());
    if (type == nullptr) fail_unknown_type(name, "node", node_types());
    Node node{.name = value.key,
              .type = std::string(type->name),
              .properties = read_properties(value, *type, {"gui_position"})};
    if (const Value* position = value.find("gui_position")) {
        const auto [x, y] = position->as_numbers<2>();
        node.gui_position = Vec2{x, y};
    }
    return node;
}

Properties GeneratorReader::read_properties(const Value& map, const NodeType& type,
                                            const std::vector<std::string_view>& own_keys) {
    Properties properties;
    for (const Value& member : map.items) {
        if (member.key == "type" || std::ranges::count(own_keys, member.key) != 0) continue;
        const auto property = std::ranges::find(type.properties, member.key, key_of);
        if (property != type.properties.end()) {
            properties.emplace(property->name, read_property(member, *property));
        } else if (type.has_dynamic_inputs) {
            properties.emplace(member.key, read_plain_property(member, PropertyType{}));
        } else {
            std::vector<std::string_view> keys(type.properties.size());
            std::ranges::transform(type.properties, keys.begin(), key_of);
            keys.insert(keys.end(), own_keys.begin(), own_keys.end());
            member.fail_unknown_key(keys);
        }
    }
    return properties;
}

Property GeneratorReader::read_property(const Value& value, const PropertyType& type) {
    switch (type.kind) {
        case PropertyKind::Noise: return read_noise(value, type);
        case PropertyKind::Warp: return read_struct<WarpSettings>(value);
        case PropertyKind::Curve: return read_curve(value);
        case PropertyKind::Image: return read_image(value);
        default: return read_plain_property(value, type);
    }
}

Image GeneratorReader::read_image(const Value& value) {
    const bool is_map = value.kind == Value::Kind::Map;
    if (is_map && value.find("pixels") != nullptr) return read_inline_image(value);
    const RawLayout layout = is_map ? read_layout(value) : RawLayout{};
    if (is_map && value.find("file") == nullptr) value.fail(R"(an image needs "file" or "pixels")");
    const Value& path = is_map ? value.at("file") : value;
    if (path.text.empty()) path.fail_expecting("the path of an image file");
    const std::pair key(read_path(path, files_, folder_), layout);
    if (const auto known = images_.find(key); known != images_.end()) return known->second;
    Image image = path.blame([&] { return load_image(files_, key.first, layout); });
    return images_.emplace(key, std::move(image)).first->second;
}

}  // namespace karst
