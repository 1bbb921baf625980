#pragma once

#include "karst/mesh.h"

namespace karst {

/// Gives each triangle of a smooth mesh its own vertices, with the normal of its plane.
/// `spare` is working memory.
void shade_flat(Mesh& mesh, Mesh& spare);

}  // namespace karst
