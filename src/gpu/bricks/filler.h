#pragma once

#include <optional>

#include "gpu/bricks/atlas.h"

namespace karst {

/// Fills slots of an atlas, by a compute shader or from bricks that the CPU made.
class AtlasFiller {
public:
    /// `atlas` and `executor` must outlive it.
    AtlasFiller(const vulkan::Device& device, BrickAtlas& atlas, Executor* executor);

    /// The CPU's share of filling: all that can fail for the field's sake. What was last recorded
    /// must have run. The CPU still does what the shader cannot, such as a C++ generator.
    void prepare(const Field& field, std::span<const BrickRequest> requests, bool prefers_gpu);
    void record(vulkan::Commands& commands);

    /// Once that has run: the least and greatest distance in a request's brick.
    [[nodiscard]] Range range_of(std::size_t request) const;

    /// Of all bricks so far.
    [[nodiscard]] std::uint64_t filled_by_shader() const { return filled_by_shader_; }

private:
    struct Batch {
        std::uint32_t count = 0;
        const vulkan::Pipeline* pipeline = nullptr;
        vulkan::Buffer jobs;
        vulkan::Buffer edits;
        vulkan::DescriptorSet set;
    };

    void compile_for(const Field& field);
    [[nodiscard]] std::optional<Batch> batch_from_field(const Field& field,
                                                        std::span<const BrickRequest> requests);
    [[nodiscard]] Batch batch_from_cpu(const Field& field, std::span<const BrickRequest> requests);

    const vulkan::Device& device_;
    BrickAtlas& atlas_;
    Executor* executor_;
    vulkan::SetLayout layout_;
    vulkan::Pipeline from_cpu_;
    vulkan::Pipeline from_field_;
    std::optional<Field> compiled_;  ///< Has the generator of `from_field_` and `tables_`.
    std::string compiled_text_;
    vulkan::Buffer tables_;
    vulkan::Buffer ranges_;
    std::vector<Batch> batches_;
    std::vector<Brick> bricks_;
    std::uint64_t filled_by_shader_ = 0;
};

}  // namespace karst
