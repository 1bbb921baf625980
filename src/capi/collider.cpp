#include "capi/collider.h"

#include <fmt/core.h>

#include <utility>

#include "capi/mesh_view.h"
#include "karst/error.h"

namespace karst::capi {
namespace {

struct DiscardCollider {
    karst_discard_collider_fn discard = nullptr;
    void* user = nullptr;

    void operator()(void* collider) const {
        if (discard != nullptr) discard(user, collider);
    }
};

using OwnedCollider = std::unique_ptr<void, DiscardCollider>;

}  // namespace

std::function<std::shared_ptr<void>(const Mesh&)> collider_builder_of(
    const karst_terrain_options& options) {
    if (options.build_collider == nullptr) return {};
    return [options](const Mesh& mesh) -> std::shared_ptr<void> {
        const karst_mesh view = view_of(mesh);
        void* collider = nullptr;
        const karst_status status = options.build_collider(options.user, &view, &collider);
        if (status != KARST_OK) throw Error(fmt::format("build_collider returned {}", status));
        if (collider == nullptr) return nullptr;
        OwnedCollider owned(collider, {options.discard_collider, options.user});
        return std::make_shared<OwnedCollider>(std::move(owned));
    };
}

void* release_collider(const std::shared_ptr<void>& built) noexcept {
    return built ? static_cast<OwnedCollider*>(built.get())->release() : nullptr;
}

}  // namespace karst::capi
