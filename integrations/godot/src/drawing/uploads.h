#pragma once

#include "binding/object.h"
#include "karst/detail_map.h"
#include "karst/mesh.h"

namespace karst::godot {

using RenderRid = gd::OwnedRid<"RenderingServer">;

[[nodiscard]] inline const gd::Variant& rendering() { return gd::singleton<"RenderingServer">(); }

/// docs/godot-materials.md tells what a shader gets.
[[nodiscard]] RenderRid upload_mesh(const Mesh& mesh);
[[nodiscard]] RenderRid upload_texture(const DetailTexture& texture);

}  // namespace karst::godot
