#pragma once

#include <functional>
#include <memory>

#include "karst/karst.h"
#include "karst/mesh.h"

namespace karst::capi {

/// For `TerrainOptions::build_collider`; empty if the host has no such callback.
[[nodiscard]] std::function<std::shared_ptr<void>(const Mesh&)> collider_builder_of(
    const karst_terrain_options& options);

/// The host's collider from what that function made, or null. It is then no longer discarded.
[[nodiscard]] void* release_collider(const std::shared_ptr<void>& built) noexcept;

}  // namespace karst::capi
