#include <fmt/format.h>

#include <array>
#include <vector>

#include "base/paths.h"
#include "commands.h"
#include "console.h"
#include "io/mesh_formats/write/texture_file.h"
#include "karst/slope.h"
#include "numbers.h"
#include "opened_world.h"
#include "precision_advice.h"
#include "region.h"

namespace karst::cli {
namespace {

std::string row(std::string_view label, std::string_view text) {
    return fmt::format("  {:<13}{}\n", label, text);
}

std::string list_text(const std::vector<std::string>& items) {
    return items.empty() ? "none" : fmt::format("{}", fmt::join(items, ", "));
}

std::string generator_text(const Field& field) {
    const Generator& generator = field.world().generator;
    if (const auto* builtin = std::get_if<BuiltinGenerator>(&generator)) return builtin->type;
    const auto* graph = std::get_if<Graph>(&generator);
    if (graph == nullptr) return "none: air everywhere";
    std::string nodes = "Graph of " + count_text(field.info().nodes, "node");
    if (graph->functions.empty()) return nodes;
    return fmt::format("{}, with {} expanded", nodes,
                       count_text(graph->functions.size(), "function"));
}

std::string outputs_text(const Field& field) {
    std::vector<std::string> outputs;
    if (field.info().has_sdf) outputs.emplace_back("sdf");
    if (field.info().has_type) outputs.emplace_back("type");
    if (field.info().has_materials) {
        const bool single = field.world().texture_mode == TextureMode::Single;
        outputs.emplace_back(single ? "material (one of 256)" : "material (a blend of 4 of 16)");
    }
    return list_text(outputs);
}

std::string parameters_text(const World& world) {
    std::vector<std::string> items;
    items.reserve(world.parameters.size());
    for (const auto& [name, value] : world.parameters) {
        items.push_back(fmt::format("{}={}", name, value));
    }
    return list_text(items);
}

std::string materials_text(const MaterialRegistry& materials) {
    std::vector<std::string> items;
    for (std::size_t index = 0; index < materials.all().size(); ++index) {
        const Material& material = materials[index];
        if (material == Material{}) continue;
        items.push_back(
            fmt::format("{} {}", index, material.name.empty() ? "(unnamed)" : material.name));
    }
    return list_text(items);
}

/// `3 shapes (2 Sphere, 1 Mesh)`.
std::string shapes_text(const std::vector<Shape>& shapes) {
    std::array<std::pair<std::size_t, std::string_view>, std::variant_size_v<Primitive>> kinds{};
    for (const Shape& shape : shapes) {
        auto& [count, name] = kinds[shape.primitive.index()];
        ++count;
        name = name_of(shape.primitive);
    }
    std::vector<std::string> items;
    for (const auto& [count, name] : kinds) {
        if (count > 0) items.push_back(fmt::format("{} {}", grouped(count), name));
    }
    if (items.empty()) return "no shapes";
    return fmt::format("{} ({})", count_text(shapes.size(), "shape"), list_text(items));
}

std::string describe_save(const OpenedWorld& opened) {
    if (!opened.sculptor) return {};
    // A large save is otherwise checked only where it is read.
    std::uint64_t records = 0;
    for (int table = 0; table < 256; ++table) {
        opened.storage->read_all(static_cast<std::uint8_t>(table),
                                 [&](std::uint64_t, std::span<const std::byte>) { ++records; });
    }
    const Sculptor& save = *opened.sculptor;
    return row("save", fmt::format("{}: {}, all sound", opened.storage->name(),
                                   count_text(records, "record"))) +
           row("edits", fmt::format("{}, {} of stored voxels or overlays",
                                    shapes_text(opened.saved_shapes()),
                                    count_text(save.statistics().chunks, "chunk"))) +
           row("history", fmt::format("{} to undo, {} to redo, at most {}",
                                      count_text(save.undo_steps(), "step"),
                                      grouped(save.redo_steps()), grouped(save.history_limit())));
}

std::string describe_world(const Field& field) {
    const World& world = field.world();
    const FieldInfo& info = field.info();
    return row("generator", generator_text(field)) + row("outputs", outputs_text(field)) +
           row("parameters", parameters_text(world)) +
           row("materials", materials_text(world.materials)) +
           (world.modifiers.empty() ? "" : row("modifiers", shapes_text(world.modifiers))) +
           row("settings",
               fmt::format("seed {}, voxel size {}, {} precision", world.seed, world.voxel_size,
                           world.precision == Precision::Single ? "single" : "double")) +
           row("tape",
               fmt::format("{} ({} independent of y), {}, run with {}",
                           count_text(info.instructions, "instruction"), info.xz_instructions,
                           count_text(info.buffers, "buffer"), name_of(info.simd)));
}

std::string describe_region(const OpenedWorld& opened, const Region& region) {
    const Field& field = opened.field();
    const std::string reason = region.reason.empty() ? "" : " (" + region.reason + ")";
    std::string text = row("region", box_text(region.box) + reason);
    const auto add_range = [&](std::string_view label, Output output) {
        const Range range = field.range(region.box, output);
        text += row(label, fmt::format("within {:g} to {:g}", range.low, range.high));
    };
    if (field.info().has_type) add_range("type", Output::Type);
    if (!field.info().has_sdf) return text;
    add_range("sdf", Output::Sdf);
    if (const auto advice = precision_advice(opened.unedited, region.box))
        text += row("precision", *advice);
    const SlopeReport slope = measure_slope(opened.unedited, region.box);
    return text +
           row("slope", fmt::format("{:.3g} at its steepest, near {} (a true distance has 1)",
                                    slope.steepest_slope,
                                    point_text(slope.position, field.world().voxel_size))) +
           row("tolerance",
               fmt::format("{:g} or more is advised for distance checks", slope.advised_tolerance));
}

}  // namespace

void run(const CheckCommand& command, const WorldArguments& world) {
    const OpenedWorld opened = open_world(world);
    const Field& field = opened.field();
    const std::string save = describe_save(opened);
    const std::string description = naming_file(world, [&] {
        check_textures(field.world().materials);
        return describe_world(field) + save +
               describe_region(opened, choose_region(opened, command.box, {}));
    });
    print_result(fmt::format("{} is valid\n{}", utf8_of(world.file), description));
}

}  // namespace karst::cli
