#pragma once

#include <memory>
#include <string>

#include "glsl/edit_buffer.h"
#include "gpu/vulkan/pipeline.h"

namespace karst::vulkan {

/// A compute shader that calls the edited field. Its source has `#include "karst_field.glsl"`,
/// which gives the functions that glsl/field_shader.h lists. The field takes descriptor set 0, and
/// the shader's own resources set 1.
///
///     EditBuffer edits(field);
///     job.region = edits.add({box, spacing});  // for each job
///     pipeline.bind(commands, edits).bind(commands, 1, own_set);
class FieldPipeline {
public:
    /// `output` is what the shader needs besides the distance.
    FieldPipeline(const Device& device, ShaderSource source, SetLayout own_set, Output output);

    /// Gets ready for a generator, and compiles only if its GLSL differs from the last. Throws
    /// `Error`, and changes nothing, if there is a `glsl_obstacle`.
    void prepare(const Field& field);

    /// Prepares for the field of `edits`, uploads them, and binds the pipeline and set 0. The
    /// commands keep all that alive. Then bind set 1, push and dispatch through the result.
    const Pipeline& bind(Commands& commands, const EditBuffer& edits);

    [[nodiscard]] std::size_t compilations() const { return compilations_; }

private:
    const Device& device_;
    ShaderSource source_;
    SetLayout field_set_;
    SetLayout own_set_;
    Output output_;

    std::shared_ptr<const Program> program_;
    std::string text_;
    std::shared_ptr<const Pipeline> pipeline_;
    std::shared_ptr<const Buffer> tables_;
    std::size_t compilations_ = 0;
};

}  // namespace karst::vulkan
