#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

#include "karst/camera.h"
#include "karst/gpu.h"
#include "karst/material.h"
#include "karst/render_settings.h"
#include "karst/terrain.h"

namespace karst {

/// Terrain that is not made of meshes, such as a brick clipmap. Opaque outside the library.
class SurfaceSource;

struct LineStyle {
    Vec3f color{1, 1, 1};  ///< As displayed: sRGB, with no lighting.
    float opacity = 1;
    float hidden_opacity = 0;  ///< Where terrain is in front of it.
    float width = 1.5F;        ///< In pixels of the picture, at any resolution scale.
};

struct OverlayLine {
    Vec3 from;
    Vec3 to;
    LineStyle style;
};

void add_box_lines(std::vector<OverlayLine>& lines, const Box& box, const LineStyle& style = {});
/// A circle around `axis`. Throws `Error` if that is zero or not finite.
void add_circle_lines(std::vector<OverlayLine>& lines, const Vec3& centre, const Vec3& axis,
                      double radius, const LineStyle& style = {});

/// Rows of pixels, from the top.
struct ColorPicture {
    PictureSize size;
    std::vector<std::uint8_t> rgba;  ///< sRGB, opaque.
};

struct DepthPicture {
    PictureSize size;  ///< The picture's, times the resolution scale.
    /// From the camera along each pixel's ray, in world units; infinite where the sky shows.
    std::vector<float> distances;
};

struct RenderStatistics {
    std::size_t meshes = 0;  ///< Held, whether shown or not.
    std::size_t mesh_bytes = 0;
    std::size_t detail_bytes = 0;  ///< Of detail normal maps.
    std::size_t meshes_drawn = 0;  ///< In the last frame, like the next two.
    std::size_t triangles_drawn = 0;
    std::size_t shadow_triangles_drawn = 0;  ///< Cascades that are still valid are not redrawn.
};

/// Draws terrain into a picture of its own; karst/vulkan_interop.h puts that in a window. Call it
/// from one thread at a time. Its functions throw `Error` on a bad argument, and then change
/// nothing.
class Renderer {
public:
    explicit Renderer(const Gpu& gpu, const PictureSize& size = {},
                      const RenderSettings& settings = {});
    ~Renderer();
    Renderer(Renderer&& other) noexcept;
    Renderer& operator=(Renderer&& other) noexcept;

    /// Waits until the GPU is idle. The picture is gone until the next `render`.
    void resize(const PictureSize& size);
    [[nodiscard]] const PictureSize& size() const;

    /// Cheap enough for every frame, unless the view, sky, quality or number of rules changes.
    void set_settings(const RenderSettings& settings);
    [[nodiscard]] const RenderSettings& settings() const;

    /// Reads the texture files, unless they are those of the last call. Materials without any get
    /// procedural textures.
    void set_materials(const MaterialRegistry& materials);

    /// Pass it the result of every `Terrain::update`.
    void apply(const TerrainChanges& changes);
    /// Forgets every mesh, ready for another `Terrain`.
    void clear();

    /// Lines to draw over every frame from now on.
    void set_overlay(std::vector<OverlayLine> lines);

    /// Waits for the last frame, then starts this one and returns.
    void render(const Camera& camera);
    /// The same, with `source` in place of the meshes.
    void render(const Camera& camera, SurfaceSource& source);

    /// These wait for the last frame. They throw `Error` if there is none.
    [[nodiscard]] ColorPicture read_color();
    [[nodiscard]] DepthPicture read_depth();

    [[nodiscard]] RenderStatistics statistics() const;

private:
    friend class Presenter;
    class Impl;
    std::unique_ptr<Impl> impl_;
};

}  // namespace karst
