#pragma once

#include "karst/gpu_bricks.h"
#include "karst/renderer.h"
#include "ui/editor.h"

namespace karst::studio {

/// Streams a field around the camera and renders it. This is all that it takes to embed Karst.
class SceneView {
public:
    /// Both outlive it.
    SceneView(const Gpu& gpu, Executor& executor);

    /// Drops the terrain, for another project.
    void reset();
    /// Takes in the terrain's changes, and renders if the picture would differ.
    void update(const Editor& editor, PictureSize size, double seconds);

    /// Null until there is a picture.
    [[nodiscard]] const Renderer* picture() const { return has_picture_ ? &renderer_ : nullptr; }
    /// Whether the picture shows all that it will, until something changes.
    [[nodiscard]] bool is_complete() const { return is_complete_; }
    [[nodiscard]] std::string statistics() const;
    [[nodiscard]] TerrainOptions terrain_options(const Editor& editor) const;

private:
    [[nodiscard]] bool stream_meshes(const Editor& editor, double seconds);
    [[nodiscard]] bool stream_bricks(const Editor& editor);
    [[nodiscard]] RenderSettings render_settings(const Editor& editor) const;
    [[nodiscard]] std::vector<OverlayLine> overlay(const Editor& editor) const;

    const Gpu& gpu_;
    Executor& executor_;
    Renderer renderer_;
    std::optional<Terrain> terrain_;
    std::optional<GpuBricks> bricks_;

    std::array<ViewerId, 2> viewers_{};  ///< At the camera, and at the focus.
    TerrainOptions options_;

    // What the picture shows.
    ViewSettings view_;
    Camera camera_;
    std::optional<MaterialRegistry> materials_;
    bool has_picture_ = false;
    bool is_complete_ = false;
    bool is_stale_ = false;
    double since_render_ = 0;
};

}  // namespace karst::studio
