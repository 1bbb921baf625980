#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <span>
#include <string>

#include "karst/field.h"
#include "karst/gpu.h"

namespace karst {

/// Samples a field in a compute shader; docs/glsl.md gives the tolerance. Use it from one thread at
/// a time.
class GpuField {
public:
    GpuField(Gpu gpu, Field field);
    ~GpuField();
    GpuField(GpuField&& other) noexcept;
    GpuField& operator=(GpuField&& other) noexcept;

    [[nodiscard]] const Field& field() const;
    /// Edits and modifiers never cost a new shader; a new seed or parameter value seldom does.
    void set_field(Field field);

    /// If set, the CPU samples this field, for this reason.
    [[nodiscard]] std::optional<std::string> fallback_reason() const;

    /// As `Field::sample`, and waits for the result. The first call for an output compiles its
    /// shader. Also throws `Error` if the GPU fails or the world's images do not fit in it.
    void sample(std::span<const Vec3> positions, std::span<double> values,
                Output output = Output::Sdf);

    struct Statistics {
        std::size_t shaders_compiled = 0;
        std::size_t gpu_samples = 0;
        /// Those of a fall-back, and of batches in which over 2,048 shapes matter at one place.
        std::size_t cpu_samples = 0;
        std::size_t edit_bytes = 0;  ///< Of shapes and stored voxels, uploaded so far.
    };
    [[nodiscard]] Statistics statistics() const;

private:
    class Impl;
    std::unique_ptr<Impl> impl_;
};

}  // namespace karst
