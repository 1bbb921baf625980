#pragma once

#include "karst/karst.h"
#include "karst/mesh.h"

namespace karst::capi {

/// Points into `mesh`.
[[nodiscard]] karst_mesh view_of(const Mesh& mesh);

}  // namespace karst::capi
