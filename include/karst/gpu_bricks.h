#pragma once

#include <cstdint>
#include <memory>

#include "karst/bricks.h"
#include "karst/renderer.h"

namespace karst {

enum class BrickFilling : std::uint8_t {
    Auto,  ///< `Gpu`, unless the device itself runs on the CPU.
    Gpu,   ///< By a compute shader. The CPU still fills for a field with a `glsl_obstacle`.
    Cpu,
};

/// A `BrickClipmap` that is kept on a GPU, for a `Renderer` to march rays through:
///
///     renderer.render(camera, bricks.source());
///
/// Each such frame is one update of the clipmap. Call it from one thread at a time. What a
/// generator threw is thrown from `load` or `render`; the work is then tried again.
class GpuBricks {
public:
    /// `executor` is for filling on the CPU; it must outlive this. Throws `Error` on options that
    /// are bad or too large for the device.
    GpuBricks(const Gpu& gpu, const Field& field, const BrickOptions& options = {},
              BrickFilling filling = BrickFilling::Auto, Executor* executor = nullptr);
    ~GpuBricks();  ///< Waits until the GPU is idle.
    GpuBricks(GpuBricks&& other) noexcept;
    GpuBricks& operator=(GpuBricks&& other) noexcept;

    /// As `BrickClipmap::set_field`. Edits compile no shader.
    void set_field(const Field& field);

    /// Updates until idle, for a still picture or behind a loading screen.
    void load(const Vec3& camera);
    /// Whether another frame from the same place would show the same.
    [[nodiscard]] bool is_idle() const;

    /// For a renderer on the same `Gpu`.
    [[nodiscard]] SurfaceSource& source();

    /// For its levels and statistics.
    [[nodiscard]] const BrickClipmap& clipmap() const;
    /// How many of the bricks requested so far the compute shader filled.
    [[nodiscard]] std::uint64_t bricks_filled_on_gpu() const;

private:
    class Impl;
    std::unique_ptr<Impl> impl_;
};

}  // namespace karst
