#pragma once

#include "commands.h"
#include "options/section.h"

// Options that belong together, or that several commands share.

namespace karst::cli {

void add_world_options(CLI::App& command, WorldArguments& world);
void add_save_options(CLI::App& command, WorldArguments& world, bool is_written);
void add_speed_options(CLI::App& command, WorldArguments& world);
void add_box_option(Section& section, std::optional<Box>& box);
void add_meshing_options(CLI::App& command, MeshingArguments& meshing, WorldArguments& world);
void add_tile_options(CLI::App& app, BakeOptions& options);
void add_view_options(CLI::App& app, MeshCommand& command);
void add_output_choice(CLI::App& command, Output& output);
void add_camera_options(CLI::App& app, RenderCommand& command);
void add_renderer_options(CLI::App& app, RenderCommand& command);
void add_look_options(CLI::App& app, RenderCommand& command);

[[nodiscard]] Box parse_box(std::string_view text);
[[nodiscard]] Shard parse_shard(std::string_view text);
[[nodiscard]] double parse_distance(const std::string& text);

}  // namespace karst::cli
