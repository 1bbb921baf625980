#pragma once

#include "karst/karst.h"
#include "karst/mesh.h"
#include "karst/sculptor.h"
#include "karst/terrain.h"

// The C API's options as those of C++. Null gives the defaults, except for a viewer.

namespace karst::capi {

[[nodiscard]] MeshOptions mesh_options_of(const karst_mesh_options* given,
                                          const MeshOptions& defaults = {});
[[nodiscard]] JobOptions job_options_of(const karst_job_options* given);
[[nodiscard]] TerrainOptions terrain_options_of(const karst_terrain_options* given);
[[nodiscard]] Viewer viewer_of(const karst_viewer* given);
[[nodiscard]] UpdateBudget budget_of(const karst_update_budget* given);

struct SaveFileOptions {
    bool read_only = false;
    SaveOptions save;
};
[[nodiscard]] SaveFileOptions save_options_of(const karst_save_options* given);

}  // namespace karst::capi
