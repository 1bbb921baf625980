#pragma once

#include <chrono>
#include <cstdint>
#include <functional>
#include <map>

#include "karst/terrain.h"

namespace karst::godot {

using Clock = std::chrono::steady_clock;

/// In the terrain's space, by the id of the node that each stands for.
using Viewers = std::map<std::uint64_t, Viewer>;

/// A `Terrain` whose changes are handed out against the clock, since a mesh's cost to the engine
/// varies too much for a count.
class Stream {
public:
    Stream(const Field& field, TerrainOptions options, Executor& executor);

    [[nodiscard]] Terrain& terrain() { return terrain_; }

    void set_distances(const TerrainDistances& distances);

    /// Adds, changes and removes viewers to match. A viewer is followed in strides, so that the
    /// blocks along a LOD's border are rebuilt for their seams less often.
    void set_viewers(const Viewers& viewers);

    /// Gives `apply` a few changes at a time until none is left or the time is up; at least once.
    void advance(double elapsed_seconds, Clock::time_point deadline,
                 const std::function<void(const TerrainChanges&)>& apply);

    /// Whether a viewer has come or jumped, and its surroundings have not been complete since.
    [[nodiscard]] bool is_loading() const { return is_loading_; }

private:
    struct Known {
        ViewerId id{};
        Viewer viewer;
        Vec3 last_move;
        double seconds_since_move = 0;
    };

    void follow(Known& known, Viewer viewer);

    TerrainDistances distances_;
    Terrain terrain_;
    std::map<std::uint64_t, Known> viewers_;
    bool is_loading_ = false;
};

}  // namespace karst::godot
