#include "capi/change_lists.h"

#include <algorithm>

#include "capi/collider.h"
#include "capi/mesh_view.h"
#include "capi/structs.h"

namespace karst::capi {
namespace {

uint64_t number_of(MeshId id) { return static_cast<uint64_t>(id); }

template <class T>
uint32_t count_of(const std::vector<T>& list) {
    return static_cast<uint32_t>(list.size());
}

}  // namespace

const karst_changes& ChangeLists::translate(const TerrainChanges& changes) {
    meshes_.resize(changes.added.size());
    added_.resize(changes.added.size());
    shown_.resize(changes.shown.size());
    fading_.resize(changes.fading.size());

    for (std::size_t i = 0; i < added_.size(); ++i) {
        const TerrainMesh& added = changes.added[i];
        meshes_[i] = view_of(*added.mesh);
        added_[i] = {.id = number_of(added.id),
                     .replaces = number_of(added.replaces.value_or(MeshId{})),
                     .mesh = &meshes_[i],
                     .collider = release_collider(added.collider),
                     .is_visual = added.is_visual};
    }
    std::ranges::transform(changes.shown, shown_.begin(), [](const ShownMesh& shown) {
        return karst_shown_mesh{number_of(shown.id), shown.transition_mask};
    });
    std::ranges::transform(changes.fading, fading_.begin(), [](const FadingMesh& fading) {
        return karst_fading_mesh{number_of(fading.id), fading.progress, fading.fades_in};
    });
    result_ = {.struct_size = sizeof(karst_changes),
               .added_count = count_of(added_),
               .hidden_count = count_of(changes.hidden),
               .shown_count = count_of(shown_),
               .fading_count = count_of(fading_),
               .removed_count = count_of(changes.removed),
               .ready_count = count_of(changes.ready),
               .added = added_.data(),
               .hidden = same_layout<const uint64_t>(changes.hidden.data()),
               .shown = shown_.data(),
               .fading = fading_.data(),
               .removed = same_layout<const uint64_t>(changes.removed.data()),
               .ready = same_layout<const uint64_t>(changes.ready.data())};
    return result_;
}

}  // namespace karst::capi
