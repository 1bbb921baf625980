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
    Stream(const Field& field, TerrainOptions options, Executor& executor)
        : terrain_(field, std::move(options), &executor) {}

    [[nodiscard]] Terrain& terrain() { return terrain_; }
    [[nodiscard]] const Terrain& terrain() const { return terrain_; }

    /// Adds, changes and removes viewers to match.
    void set_viewers(const Viewers& viewers);

    /// Gives `apply` small batches of changes until none is left or the time is up; at least one.
    void advance(double elapsed_seconds, Clock::time_point deadline,
                 const std::function<void(const TerrainChanges&)>& apply);

private:
    struct Known {
        ViewerId id{};
        Viewer viewer;
    };

    Terrain terrain_;
    std::map<std::uint64_t, Known> viewers_;
};

}  // namespace karst::godot
