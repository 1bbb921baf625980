#include "streaming/stream.h"

namespace karst::godot {

void Stream::set_viewers(const Viewers& viewers) {
    std::erase_if(viewers_, [&](const auto& entry) {
        if (viewers.contains(entry.first)) return false;
        terrain_.remove_viewer(entry.second.id);
        return true;
    });
    for (const auto& [node, viewer] : viewers) {
        const auto found = viewers_.find(node);
        if (found == viewers_.end()) {
            viewers_.emplace(node, Known{terrain_.add_viewer(viewer), viewer});
            continue;
        }
        Known& known = found->second;
        if (viewer.view_distance != known.viewer.view_distance) {
            terrain_.set_viewer(known.id, viewer);
        } else if (viewer.position != known.viewer.position) {
            terrain_.move_viewer(known.id, viewer.position);
        }
        known.viewer = viewer;
    }
}

void Stream::advance(double elapsed_seconds, Clock::time_point deadline,
                     const std::function<void(const TerrainChanges&)>& apply) {
    constexpr UpdateBudget kBatch{.additions = 2, .removals = 4, .detail_maps = 1};
    for (bool has_more = true; has_more; elapsed_seconds = 0) {
        const TerrainChanges& changes = terrain_.update(elapsed_seconds, kBatch);
        apply(changes);
        const bool did_work = !changes.added.empty() || !changes.shown.empty() ||
                              !changes.removed.empty() || !changes.added_maps.empty() ||
                              !changes.removed_maps.empty();
        has_more = did_work && Clock::now() < deadline;
    }
}

}  // namespace karst::godot
