#pragma once

#include <vector>

#include "karst/karst.h"
#include "karst/terrain.h"

namespace karst::capi {

/// A frame's changes as C structs, in memory that is reused.
class ChangeLists {
public:
    /// The result points into `changes`, whose colliders become the host's. If it throws, none has.
    const karst_changes& translate(const TerrainChanges& changes);

private:
    std::vector<karst_mesh> meshes_;
    std::vector<karst_added_mesh> added_;
    std::vector<karst_shown_mesh> shown_;
    std::vector<karst_fading_mesh> fading_;
    karst_changes result_{};
};

}  // namespace karst::capi
