#pragma once

#include "karst/mesh.h"

namespace karst {

/// Removes triangles for as long as the surface moves by no more than about `max_error` cells, with
/// meshoptimizer. Vertices on the block's border stay, so the mesh still joins its neighbours,
/// and so do those between materials. Blocky and flat-shaded meshes have none that can go.
/// No new triangle is lower than `kMinTriangleHeight`. Part of
/// `karst::io`. Throws `Error` on a negative error or a mesh in the shader form.
void simplify(Mesh& mesh, double max_error);

}  // namespace karst
