#include "io/godot/scene.h"

#include <fmt/format.h>

#include <algorithm>
#include <iterator>
#include <set>
#include <vector>

#include "io/godot/modifiers.h"

namespace karst::godot {
namespace {

bool is_generator(const Section& section) {
    return section.tag.ends_with("_resource") &&
           section.attribute("type").starts_with("VoxelGenerator");
}

/// From the root of the scene, as `parent` attributes spell it.
std::string path_of(const Section& node) {
    const std::string parent = node.attribute("parent");
    if (parent.empty()) return ".";
    return parent == "." ? node.attribute("name") : parent + '/' + node.attribute("name");
}

const Section* generator_of(const Document& document, const Section& node) {
    // Early Voxel Tools took its generator as the stream.
    for (const std::string_view key : {"generator", "stream"}) {
        const Value* reference = node.properties.find(key);
        if (reference == nullptr || !is_reference(*reference)) continue;
        const Section& target = document.target_of(*reference);
        const bool is_terrain = node.attribute("type").starts_with("Voxel");
        if (is_generator(target) || (key == "generator" && is_terrain)) return &target;
    }
    return nullptr;
}

/// Those of terrain nodes, then those that no node uses.
std::vector<ChosenGenerator> list_generators(const Document& document) {
    std::vector<ChosenGenerator> found;
    std::set<const Section*> used;
    for (const Section& section : document.sections) {
        const Section* generator =
            section.tag == "node" ? generator_of(document, section) : nullptr;
        if (generator != nullptr) found.push_back({generator, &section});
        used.insert(generator);
    }
    for (const Section& section : document.sections) {
        if (is_generator(section) && !used.contains(&section)) found.push_back({&section});
    }
    return found;
}

bool is_modifier(const Section& node) {
    return node.attribute("type").starts_with("VoxelModifier");
}

/// Voxel Tools ignores a modifier anywhere else.
bool acts_on(const Section& modifier, const Section& terrain) {
    return terrain.attribute("type") != "VoxelTerrain" &&
           modifier.attribute("parent") == path_of(terrain);
}

bool is_below(const Section& node, const Section& ancestor) {
    const std::string path = path_of(ancestor);
    return path == "." || path_of(node).starts_with(path + '/');
}

std::set<std::string> parents_of_modifiers(const Document& document) {
    std::set<std::string> parents;
    for (const Section& node : document.sections) {
        if (is_modifier(node)) parents.insert(node.attribute("parent"));
    }
    return parents;
}

bool has_modifiers(const std::set<std::string>& parents, const ChosenGenerator& entry) {
    return entry.terrain != nullptr && entry.terrain->attribute("type") != "VoxelTerrain" &&
           parents.contains(path_of(*entry.terrain));
}

std::vector<ChosenGenerator> terrains_of_modifiers_alone(const Document& document,
                                                         const std::set<std::string>& parents) {
    std::vector<ChosenGenerator> found;
    for (const Section& node : document.sections) {
        const ChosenGenerator entry{nullptr, &node};
        if (node.attribute("type") == "VoxelLodTerrain" &&
            generator_of(document, node) == nullptr && has_modifiers(parents, entry))
            found.push_back(entry);
    }
    return found;
}

/// What a choice can call it, the most precise first.
std::vector<std::string> names_of(const ChosenGenerator& entry) {
    const std::string id = entry.generator != nullptr ? entry.generator->attribute("id") : "";
    if (entry.terrain == nullptr) return {id};
    const std::string name = entry.terrain->attribute("name");
    const std::string path = path_of(*entry.terrain);
    return {path == "." ? name : path, name, id};
}

std::string describe(const std::vector<ChosenGenerator>& entries) {
    std::vector<std::string> lines;
    lines.reserve(entries.size());
    for (const ChosenGenerator& entry : entries) {
        lines.push_back(fmt::format(
            "{} ({})", in_quotes(names_of(entry).front()),
            entry.generator != nullptr ? entry.generator->attribute("type") : "modifiers only"));
    }
    return fmt::to_string(fmt::join(lines, ", "));
}

std::vector<ChosenGenerator> matching(const std::vector<ChosenGenerator>& entries,
                                      std::string_view choice) {
    std::vector<ChosenGenerator> precise;
    std::vector<ChosenGenerator> loose;
    for (const ChosenGenerator& entry : entries) {
        const std::vector<std::string> names = names_of(entry);
        if (names.front() == choice) precise.push_back(entry);
        if (choice.empty() || std::ranges::count(names, choice) != 0) loose.push_back(entry);
    }
    return precise.empty() ? loose : precise;
}

[[noreturn]] void fail_without_generator(const Document& document) {
    std::vector<std::string> scenes;
    for (const Section& section : document.sections) {
        if (section.attribute("type") == "PackedScene") scenes.push_back(section.attribute("path"));
    }
    if (scenes.empty()) throw Error("the scene holds no Voxel Tools generator");
    throw Error(
        fmt::format("the scene holds no Voxel Tools generator; try a scene that it instances: {}",
                    fmt::join(scenes, ", ")));
}

std::optional<Box> bounds_of(const Value& aabb) {
    // A world's bounds are what is meshed by default; a terrain's are often just a far limit.
    constexpr double kLongestSide = 2048;
    const auto [x, y, z, width, height, depth] = aabb.as_numbers<6>();
    const auto [shortest, longest] = std::minmax({width, height, depth});
    if (shortest <= 0 || longest > kLongestSide) return std::nullopt;
    return Box{{x, y, z}, {x + width, y + height, z + depth}};
}

/// Whether a property of a terrain node changes what the player sees, not just how it is loaded.
bool shapes_terrain(const Document& document, const Value& property) {
    if (property.is_null()) return false;
    if (property.key == "stream") return !is_generator(document.target_of(property));
    if (property.key == "mesher")
        return document.target_of(property).attribute("type") != "VoxelMesherTransvoxel";
    return property.key == "transform" || property.key == "script" ||
           property.key == "voxel_library" || property.key.starts_with("material");
}

}  // namespace

ChosenGenerator choose_generator(const Document& document, std::string_view choice) {
    const Section& header = document.sections.front();
    std::vector<ChosenGenerator> all = list_generators(document);
    const std::set<std::string> parents = parents_of_modifiers(document);
    std::ranges::copy(terrains_of_modifiers_alone(document, parents), std::back_inserter(all));
    if (header.tag == "gd_resource") {
        const auto main = std::ranges::find(document.sections, "resource", &Section::tag);
        if (main == document.sections.end()) throw Error("the file has no [resource] section");
        if (all.empty() || header.attribute("type").starts_with("VoxelGenerator")) return {&*main};
    }
    if (all.empty()) fail_without_generator(document);
    const std::vector<ChosenGenerator> found = matching(all, choice);
    if (found.empty()) {
        throw Error(fmt::format("no generator is called {}; there is {}", in_quotes(choice),
                                describe(all)));
    }
    const auto is_another = [&](const ChosenGenerator& entry) {
        // Terrains that share a generator differ all the same if one has modifiers.
        const bool is_other_terrain = entry.terrain != found.front().terrain;
        return entry.generator != found.front().generator ||
               (is_other_terrain &&
                (has_modifiers(parents, entry) || has_modifiers(parents, found.front())));
    };
    if (std::ranges::any_of(found, is_another)) {
        throw Error("the file holds several generators; choose one of " + describe(found));
    }
    return found.front();
}

const Section* stream_of(const Document& document, const Section& node) {
    if (node.tag != "node" || !node.attribute("type").starts_with("Voxel")) return nullptr;
    const Value* reference = node.properties.find("stream");
    if (reference == nullptr || !is_reference(*reference)) return nullptr;
    const Section& target = document.target_of(*reference);
    return is_generator(target) ? nullptr : &target;
}

std::optional<ChosenGenerator> choose_saved_terrain(const Document& document,
                                                    std::string_view choice) {
    std::vector<ChosenGenerator> all;
    for (const Section& node : document.sections) {
        if (stream_of(document, node) != nullptr)
            all.push_back({generator_of(document, node), &node});
    }
    const std::vector<ChosenGenerator> found = matching(all, choice);
    if (found.size() > 1)
        throw Error("several terrains have a save; choose one of " + describe(found));
    return found.empty() ? std::nullopt : std::optional(found.front());
}

void import_terrain_node(Project& project, const Section& terrain, World& world, Stream stream) {
    const Document& document = project.first();
    std::vector<std::string> lost;
    for (const Value& property : terrain.properties.items) {
        if (property.key == "stream" && stream == Stream::Converted) continue;
        const bool is_bounds = property.key == "bounds" || property.key == "voxel_bounds";
        if (is_bounds) world.bounds = bounds_of(property);
        if (is_bounds ? !world.bounds : shapes_terrain(document, property))
            lost.push_back(property.key);
    }
    for (const Section& node : document.sections) {
        if (node.tag != "node" || !is_below(node, terrain)) continue;
        const std::string type = node.attribute("type");
        const std::string name = in_quotes(node.attribute("name"));
        const bool is_child = node.attribute("parent") == path_of(terrain);
        if (is_modifier(node) && acts_on(node, terrain)) {
            if (auto shape = import_modifier(project, node)) world.modifiers.push_back(*shape);
        } else if (is_modifier(node)) {
            lost.push_back(
                fmt::format("{} {} (it acts only as a child of a VoxelLodTerrain)", type, name));
        } else if (is_child && type == "VoxelInstancer") {
            lost.push_back(fmt::format("{} {}", type, name));
        } else if (is_child && node.attributes.find("instance") != nullptr) {
            lost.push_back("the instanced scene " + name);
        }
    }
    if (!lost.empty()) {
        project.warn(document, terrain.properties,
                     fmt::format("not imported from the terrain {}: {}",
                                 in_quotes(terrain.attribute("name")), fmt::join(lost, ", ")));
    }
}

}  // namespace karst::godot
