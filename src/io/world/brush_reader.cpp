#include "io/world/brush_reader.h"

#include <algorithm>
#include <array>
#include <numeric>
#include <set>
#include <utility>

#include "io/files/text_file.h"
#include "karst/inspect.h"
#include "karst/world_file.h"

namespace karst {
namespace {

enum class BrushName : std::uint8_t {
    Grow,
    Shrink,
    Smooth,
    Flatten,
    Paint,
    Erase,
    SetType,
    Graph,
    SetVoxels
};

constexpr auto kBrushNames = std::to_array<std::string_view>(
    {"Grow", "Shrink", "Smooth", "Flatten", "Paint", "Erase", "SetType", "Graph", "SetVoxels"});

/// Reads a brush that has a position and a radius; `own` settings are for its other members.
template <class Round>
Round read_round(const Value& map, Round& brush, Settings settings,
                 std::initializer_list<Setting> own) {
    settings.insert(settings.end(),
                    {setting("position", brush.position), setting("radius", brush.radius)});
    settings.insert(settings.end(), own);
    read_settings(map, settings);
    return std::move(brush);
}

/// A brush has no parameters, so those of its file become nodes, wherever they are read and no
/// node hides them.
void define_parameters(const World& world, std::vector<Node>& nodes) {
    std::set<std::string> names;
    for (const Node& node : nodes) {
        for (const auto& [key, value] : node.properties) {
            const auto* expression = std::get_if<std::string>(&value);
            if (expression == nullptr) continue;
            for (const NameUse& use : names_in(*expression)) names.emplace(use.name);
        }
    }
    for (const Node& node : nodes) names.erase(node.name);
    for (const std::string& name : names) {
        if (const auto known = world.parameters.find(name); known != world.parameters.end())
            nodes.push_back(
                {.name = name, .type = "Constant", .properties = {{"value", known->second}}});
    }
}

const std::vector<Value>& list_of(const Value& value, std::size_t count, std::string_view what) {
    if (value.kind != Value::Kind::List || value.items.size() != count) value.fail_expecting(what);
    return value.items;
}

}  // namespace

BrushReader::BrushReader(const ShapeReader& shapes, std::filesystem::path folder,
                         std::vector<std::string>& warnings)
    : shapes_(shapes),
      folder_(std::move(folder)),
      warnings_(warnings),
      generators_(disk_, folder_) {}

Brush BrushReader::read(const Value& map, Settings settings) {
    settings.push_back(ignored("brush"));
    const auto name = static_cast<BrushName>(map.at("brush").as_choice(kBrushNames));
    switch (name) {
        case BrushName::Grow:
        case BrushName::Shrink: {
            brushes::Grow grow;
            grow = read_round(map, grow, std::move(settings), {setting("strength", grow.strength)});
            if (name == BrushName::Shrink) grow.strength = -grow.strength;
            return grow;
        }
        case BrushName::Smooth: {
            brushes::Smooth smooth;
            return read_round(
                map, smooth, std::move(settings),
                {setting("strength", smooth.strength), setting("blur_radius", smooth.blur_radius)});
        }
        case BrushName::Flatten: {
            brushes::Flatten flatten;
            return read_round(
                map, flatten, std::move(settings),
                {setting("strength", flatten.strength), setting("normal", flatten.normal)});
        }
        case BrushName::Paint: {
            brushes::Paint paint{.material = read_paint(map.at("material"))};
            return read_round(map, paint, std::move(settings),
                              {ignored("material"), setting("opacity", paint.opacity),
                               setting("hard", paint.has_hard_rim)});
        }
        case BrushName::Erase: {
            brushes::Erase erase;
            return read_round(
                map, erase, std::move(settings),
                {setting("opacity", erase.opacity), setting("hard", erase.has_hard_rim)});
        }
        case BrushName::SetType: {
            brushes::SetType fill{.type = shapes_.read_material(map.at("type"))};
            return read_round(map, fill, std::move(settings), {ignored("type")});
        }
        case BrushName::Graph: return read_graph_brush(map, std::move(settings));
        case BrushName::SetVoxels: break;
    }
    settings.push_back(ignored("voxels"));
    read_settings(map, settings);
    brushes::SetVoxels writes;
    for (const Value& voxel : map.at("voxels").as_list()) {
        writes.voxels.push_back(within("voxel " + std::to_string(writes.voxels.size()),
                                       [&] { return read_voxel(voxel); }));
    }
    return writes;
}

brushes::GraphBrush BrushReader::read_graph_brush(const Value& map, Settings settings) {
    brushes::GraphBrush blank;
    brushes::GraphBrush brush = read_round(map, blank, std::move(settings),
                                           {setting("strength", blank.strength), ignored("file"),
                                            ignored("nodes"), ignored("functions")});
    const Value* file = map.find("file");
    const bool is_inline = map.find("nodes") != nullptr || map.find("functions") != nullptr;
    if (is_inline == (file != nullptr)) map.fail(R"(a Graph brush takes either "nodes" or "file")");
    brush.graph = is_inline ? generators_.read_graph(map) : graph_in_file(*file);
    return brush;
}

const Graph& BrushReader::graph_in_file(const Value& path) {
    if (path.as_text().empty()) path.fail_expecting("the path of a world file or Godot graph");
    if (const auto known = graphs_.find(path.text); known != graphs_.end()) return known->second;
    const std::filesystem::path file = read_path(path, disk_, folder_);
    LoadedWorld loaded = load_world(file);
    Graph* graph = std::get_if<Graph>(&loaded.world.generator);
    if (graph == nullptr) path.fail(path_text(file) + ": its generator is not a graph");
    define_parameters(loaded.world, graph->nodes);
    for (auto& [name, function] : graph->functions) define_parameters(loaded.world, function.nodes);
    warnings_.insert(warnings_.end(), loaded.warnings.begin(), loaded.warnings.end());
    if (loaded.world.seed != 0 || !loaded.world.modifiers.empty())
        warnings_.push_back(path_text(file) + ": a brush leaves out the file's seed and modifiers");
    return graphs_.emplace(path.text, std::move(*graph)).first->second;
}

brushes::VoxelWrite BrushReader::read_voxel(const Value& map) const {
    brushes::VoxelWrite write;
    read_settings(map,
                  {ignored("voxel"),
                   {"sdf", [&](const Value& value) { write.sdf = value.as_float(); }},
                   {"type", [&](const Value& value) { write.type = shapes_.read_material(value); }},
                   {"material", [&](const Value& value) { write.material = read_blend(value); }}});
    const auto& place = list_of(map.at("voxel"), 3, "a list of 3 whole numbers");
    for (int axis = 0; axis < 3; ++axis)
        write.voxel[axis] = place[axis].as_integer(-kLargestExactInteger, kLargestExactInteger);
    return write;
}

MaterialBlend BrushReader::read_blend(const Value& value) const {
    MaterialBlend blend;
    if (value.kind != Value::Kind::Map) {
        const std::uint8_t index = read_paint(value);
        // The four indices must differ.
        if (index < blend.indices.size()) blend.indices[index] = 0;
        blend.indices[0] = index;
        return blend;
    }
    read_settings(value, {ignored("indices"), ignored("weights")});
    const auto& indices = list_of(value.at("indices"), 4, "a list of 4 materials");
    const auto& weights = list_of(value.at("weights"), 4, "a list of 4 numbers");
    for (std::size_t slot = 0; slot < 4; ++slot) {
        blend.indices[slot] = read_paint(indices[slot]);
        blend.weights[slot] = static_cast<std::uint8_t>(weights[slot].as_integer(0, UINT8_MAX));
    }
    if (std::accumulate(blend.weights.begin(), blend.weights.end(), 0) != UINT8_MAX)
        value.fail(R"("weights" must add up to 255)");
    return blend;
}

std::uint8_t BrushReader::read_paint(const Value& value) const {
    return static_cast<std::uint8_t>(shapes_.read_material(value, UINT8_MAX));
}

}  // namespace karst
