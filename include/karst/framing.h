#pragma once

#include <optional>

#include "karst/camera.h"
#include "karst/render_settings.h"
#include "karst/terrain.h"

namespace karst {

struct FramingOptions {
    PictureSize size;
    double field_of_view = Camera{}.field_of_view;
    /// Holds all the terrain that is to be shown. By default it is found from the field; give it
    /// for a world that only edits have built.
    std::optional<Box> region;
    /// A camera to keep. The rest is then fitted to it.
    std::optional<Camera> camera;
};

enum class TerrainKind {
    Empty,      ///< No surface was found.
    Landscape,  ///< Endless ground under a sky; seen from above its hills.
    Caves,      ///< Endless, with no sky; seen from a roomy place, by a lamp.
    Body,       ///< It ends on every side, and is seen whole.
    Planet,     ///< A round body; seen whole, from space.
};

/// A good first look at a world.
struct Framing {
    TerrainKind kind = TerrainKind::Empty;
    Camera camera;
    Environment environment;
    /// Its LOD count and distances reach all that the camera should see.
    TerrainOptions terrain;
};

/// Takes some tens of milliseconds for most worlds. Throws `Error` on bad options.
[[nodiscard]] Framing frame_terrain(const Field& field, const FramingOptions& options = {});

}  // namespace karst
