#pragma once

#include "binding/object.h"
#include "karst/detail_map.h"
#include "karst/mesh.h"

namespace karst::godot {

using RenderRid = gd::OwnedRid<"RenderingServer">;

[[nodiscard]] inline const gd::Variant& rendering() { return gd::singleton<"RenderingServer">(); }

/// Godot's OpenGL renderer reads only the first byte of a custom attribute of bytes.
[[nodiscard]] bool needs_float_attributes();

/// A mesh as `upload_mesh` takes it; docs/godot-materials.md tells what a shader gets. This one is
/// safe on any thread.
[[nodiscard]] gd::Variant pack_surface(const Mesh& mesh, bool has_floats);
[[nodiscard]] RenderRid upload_mesh(const gd::Variant& surface);
[[nodiscard]] RenderRid upload_texture(const DetailTexture& texture);

}  // namespace karst::godot
