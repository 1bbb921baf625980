#pragma once

#include <optional>
#include <vector>

#include "karst/framing.h"

namespace karst::render {

/// What kind of terrain a field has, and where.
struct Survey {
    TerrainKind kind = TerrainKind::Empty;
    Vec3 centre;               ///< Of a body, or a point on endless terrain.
    double radius = 0;         ///< Around `centre`: all of a body, or the part worth looking at.
    std::vector<Vec3> points;  ///< On a body's surface; their hull is about its own.
    double lowest_radius = 0;  ///< Of a planet's surface.
};

[[nodiscard]] Survey survey_of(const Field& field, const std::optional<Box>& region);

}  // namespace karst::render
