#include "streaming/stream.h"

#include <algorithm>
#include <utility>

#include "convert/placement.h"

namespace karst::godot {
namespace {

constexpr double kLongestStride = 12;  // In voxels, like the next.
constexpr double kJump = 96;
constexpr double kSecondsOfARush = 0.75;
constexpr double kLead = 0.9;  // In strides.

}  // namespace

Stream::Stream(const Field& field, TerrainOptions options, Executor& executor)
    : distances_(distances_of(field, options)), terrain_(field, std::move(options), &executor) {}

void Stream::set_distances(const TerrainDistances& distances) {
    if (distances.lod_distance == distances_.lod_distance &&
        distances.view_distance == distances_.view_distance)
        return;
    terrain_.set_distances(distances);
    distances_ = distances;
}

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
            is_loading_ = true;
            continue;
        }
        follow(found->second, viewer);
    }
}

void Stream::follow(Known& known, Viewer viewer) {
    const Vec3 move = viewer.position - known.viewer.position;
    const double voxel = terrain_.field().world().voxel_size;
    const double reach =
        std::min(distances_.lod_distance, viewer.view_distance.value_or(distances_.view_distance));
    const double stride = std::min(kLongestStride * voxel, reach / 4);
    if (viewer.view_distance == known.viewer.view_distance && length(move) < stride) return;

    const bool is_jump = length(move) > kJump * voxel;
    // One that rushes on is put ahead of itself, which makes its strides almost twice as long.
    if (!is_jump && dot(move, known.last_move) > 0 && known.seconds_since_move < kSecondsOfARush)
        viewer.position = viewer.position + normalized(move) * (kLead * stride);
    if (viewer.view_distance == known.viewer.view_distance) {
        terrain_.move_viewer(known.id, viewer.position);
    } else {
        terrain_.set_viewer(known.id, viewer);
    }
    known = {known.id, viewer, move};
    is_loading_ |= is_jump;
}

void Stream::advance(double elapsed_seconds, Clock::time_point deadline,
                     const std::function<void(const TerrainChanges&)>& apply) {
    for (auto& [node, known] : viewers_) known.seconds_since_move += elapsed_seconds;
    constexpr UpdateBudget kBatch{.additions = 1, .removals = 2, .detail_maps = 1};
    for (bool has_more = true; has_more; elapsed_seconds = 0) {
        const TerrainChanges& changes = terrain_.update(elapsed_seconds, kBatch);
        apply(changes);
        const bool did_work = !changes.added.empty() || !changes.shown.empty() ||
                              !changes.removed.empty() || !changes.added_maps.empty() ||
                              !changes.removed_maps.empty();
        has_more = did_work && Clock::now() < deadline;
    }
    is_loading_ = is_loading_ && !terrain_.is_idle();
}

}  // namespace karst::godot
