#include <fmt/format.h>

#include <utility>

#include "io/files/atomic_file.h"
#include "io/files/file_limits.h"
#include "io/files/text_file.h"
#include "io/image_formats/raw.h"
#include "io/values/json.h"
#include "io/values/settings.h"
#include "io/world/schema_link.h"
#include "io/world/shape_format.h"
#include "io/world/world_format.h"
#include "karst/world_file.h"

namespace karst {
namespace {

Value typed_map(std::string_view type) {
    Value map = Value::empty_map();
    map.add("type", Value::of_text(type));
    return map;
}

Value write_inline_image(const Image& image) {
    if (image.pixels().size() > kMostValues) {
        throw Error(fmt::format("a {} x {} image is too large to save inline; load it from a file",
                                image.width(), image.height()));
    }
    Value pixels = Value::empty_list();
    pixels.items.reserve(image.pixels().size());
    for (const float pixel : image.pixels())
        pixels.items.push_back(Value::of_number(briefly(pixel)));
    Value map = Value::empty_map();
    map.add("width", Value::of_number(image.width()));
    map.add("height", Value::of_number(image.height()));
    map.add("pixels", std::move(pixels));
    return map;
}

/// Its path, and whatever else `load_image` would not find out.
Value write_image_file(const Image& image, const std::filesystem::path& folder) {
    Value path = write_path(image.file(), folder);
    const RawLayout layout = layout_of(image);
    if (layout == RawLayout{}) return path;
    Value map = Value::empty_map();
    map.add("file", std::move(path));
    if (layout.width != 0) {
        map.add("width", Value::of_number(layout.width));
        map.add("height", Value::of_number(layout.height));
    }
    if (layout.byte_order)
        map.add("byte_order",
                Value::of_text(kByteOrders[layout.byte_order == std::endian::big ? 1 : 0]));
    return map;
}

struct PropertyWriter {
    const PropertyType& type;
    const std::filesystem::path& folder;

    Value operator()(double number) const { return Value::of_number(number); }
    Value operator()(bool flag) const { return Value::of_flag(flag); }
    Value operator()(const std::string& text) const { return Value::of_text(text); }
    Value operator()(const Vec2& pair) const { return Value::of_numbers({pair.x, pair.y}); }

    Value operator()(const NoiseSettings& noise) const {
        const bool is_implied = !defaults_to_fast_noise2(type);
        return with_settings(is_implied ? Value::empty_map() : typed_map("FastNoiseLite"), noise);
    }
    Value operator()(const FastNoise2Settings& noise) const {
        const bool is_implied = defaults_to_fast_noise2(type);
        return with_settings(is_implied ? Value::empty_map() : typed_map("FastNoise2"), noise);
    }
    Value operator()(const OpenSimplexSettings& noise) const {
        return with_settings(typed_map("OpenSimplexNoise"), noise);
    }
    Value operator()(const WarpSettings& warp) const {
        return with_settings(Value::empty_map(), warp);
    }
    Value operator()(const Curve& curve) const { return with_settings(Value::empty_map(), curve); }
    Value operator()(const Image& image) const {
        return image.file().empty() ? write_inline_image(image) : write_image_file(image, folder);
    }
};

class WorldWriter {
public:
    explicit WorldWriter(std::filesystem::path folder) : folder_(std::move(folder)) {}

    [[nodiscard]] Value write(const World& world, const std::string& schema) const {
        if (!world.passes.empty()) throw Error("block passes are C++ code and cannot be saved");
        Value root = Value::empty_map();
        if (!schema.empty()) root.add("$schema", write_schema_link(schema, folder_));
        root.add("version", Value::of_number(kWorldVersion));
        root = with_settings(std::move(root), world);
        root.add("generator", write_generator(world.generator));
        if (world.materials != MaterialRegistry{}) {
            Value list = Value::empty_list();
            for (const Material& material : world.materials.all()) {
                list.items.push_back(
                    with_settings(Value::empty_map(), material, FileSource(), folder_));
            }
            root.add("materials", std::move(list));
        }
        if (!world.modifiers.empty()) root.add("modifiers", write_modifiers(world));
        return root;
    }

private:
    [[nodiscard]] Value write_modifiers(const World& world) const {
        Value list = Value::empty_list();
        for (std::size_t index = 0; index < world.modifiers.size(); ++index) {
            list.items.push_back(within(fmt::format("modifiers[{}]", index),
                                        [&] { return write_modifier(world, index, folder_); }));
        }
        return list;
    }

    [[nodiscard]] Value write_generator(const Generator& generator) const {
        if (const auto* graph = std::get_if<Graph>(&generator)) return write_graph(*graph);
        if (std::holds_alternative<UserGenerator>(generator)) {
            throw Error("a generator written in C++ cannot be saved");
        }
        const auto* builtin = std::get_if<BuiltinGenerator>(&generator);
        if (builtin == nullptr) return {};
        const NodeType* type = find_generator_type(builtin->type);
        if (type == nullptr) throw Error("unknown generator type " + in_quotes(builtin->type));
        return write_properties(*type, builtin->properties);
    }

    [[nodiscard]] Value write_graph(const Graph& graph) const {
        Value map = typed_map("Graph");
        map.add("nodes", write_nodes(graph.nodes));
        if (graph.functions.empty()) return map;
        Value functions = Value::empty_map();
        for (const auto& [name, function] : graph.functions) {
            functions.add(name, Value::empty_map());
            functions.items.back().add("nodes", write_nodes(function.nodes));
        }
        map.add("functions", std::move(functions));
        return map;
    }

    [[nodiscard]] Value write_nodes(const std::vector<Node>& nodes) const {
        Value map = Value::empty_map();
        for (const Node& node : nodes) {
            map.add(node.name, within(
                                   "node " + in_quotes(node.name), [&] { return write_node(node); },
                                   node.name));
        }
        return map;
    }

    [[nodiscard]] Value write_node(const Node& node) const {
        const NodeType* type = find_node_type(node.type);
        if (type == nullptr) throw Error("unknown node type " + in_quotes(node.type));
        Value map = write_properties(*type, node.properties);
        if (const auto& position = node.gui_position) {
            map.add("gui_position", Value::of_numbers({position->x, position->y}));
        }
        return map;
    }

    /// The type, its properties in the order of the node table, then any dynamic inputs.
    [[nodiscard]] Value write_properties(const NodeType& type, const Properties& properties) const {
        Value map = typed_map(type.name);
        for (const PropertyType& known : type.properties) {
            const auto property = properties.find(known.name);
            if (property == properties.end()) continue;
            map.add(key_of(known), std::visit(PropertyWriter{known, folder_}, property->second));
        }
        const PropertyType input;
        for (const auto& [name, property] : properties) {
            if (type.find(name) != nullptr) continue;
            if (!type.has_dynamic_inputs || name == "type" || name == "gui_position") {
                throw Error(
                    fmt::format("{} cannot have a property {}", type.name, in_quotes(name)));
            }
            map.add(name, std::visit(PropertyWriter{input, folder_}, property));
        }
        return map;
    }

    std::filesystem::path folder_;
};

}  // namespace

void save_world(const World& world, const std::filesystem::path& file,
                const WorldFileOptions& options) {
    const std::string schema = options.schema.empty() ? schema_link_in(file) : options.schema;
    const std::string text = within(path_text(file), [&] {
        return format_json(WorldWriter(full_path(file).parent_path()).write(world, schema));
    });
    AtomicFile output(file);
    output.write(text);
    output.commit();
}

}  // namespace karst
