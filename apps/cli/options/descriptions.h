#pragma once

#include "options/groups.h"

// Each command's own options and help.

namespace karst::cli {

void describe(CLI::App& app, MeshCommand& command, WorldArguments& world);
void describe(CLI::App& app, BakeCommand& command, WorldArguments& world);
void describe(CLI::App& app, GlslCommand& command, WorldArguments& world);
void describe(CLI::App& app, RenderCommand& command, WorldArguments& world);
void describe(CLI::App& app, SampleCommand& command, WorldArguments& world);
void describe(CLI::App& app, RangeCommand& command, WorldArguments& world);
void describe(CLI::App& app, RaycastCommand& command, WorldArguments& world);
void describe(CLI::App& app, BenchCommand& command, WorldArguments& world);
void describe(CLI::App& app, CheckCommand& command, WorldArguments& world);
void describe(CLI::App& app, EditCommand& command, WorldArguments& world);
void describe(CLI::App& app, HashCommand& command, WorldArguments& world);
void describe(CLI::App& app, ImportCommand& command, WorldArguments& world);
void describe(CLI::App& app, StudioCommand& command, WorldArguments& world);

}  // namespace karst::cli
