#include "karst/gpu_field.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "base/box_math.h"
#include "gpu/field/field_pipeline.h"
#include "karst/glsl.h"

namespace karst {
namespace {

constexpr std::size_t kSamplesInDispatch = 65'536;
constexpr std::size_t kSamplesInGroup = 64;
/// Scattered positions could each need a chunk of their own, of 10 kB.
constexpr std::size_t kSamplesAmongChunks = 4096;

}  // namespace

class GpuField::Impl {
public:
    Impl(Gpu gpu, Field own_field)
        : field(std::move(own_field)),
          gpu_(std::move(gpu)),
          layout_(gpu_.device(),
                  {VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER}),
          positions_(gpu_.device(), 3 * sizeof(float) * kSamplesInDispatch,
                     VK_BUFFER_USAGE_STORAGE_BUFFER_BIT, vulkan::Memory::Upload),
          values_(gpu_.device(), sizeof(float) * kSamplesInDispatch,
                  VK_BUFFER_USAGE_STORAGE_BUFFER_BIT, vulkan::Memory::Readback),
          set_(layout_),
          commands_(gpu_.device()) {
        set_.bind(0, positions_);
        set_.bind(1, values_);
    }

    void sample_on_cpu(std::span<const Vec3> positions, std::span<double> values, Output output) {
        field.sample(positions, values, output);
        statistics.cpu_samples += positions.size();
    }

    void sample_batch(std::span<const Vec3> positions, std::span<double> values, Output output) {
        EditBuffer edits(field);
        const std::array constants = {static_cast<std::uint32_t>(positions.size()),
                                      edits.add(positions)};
        if (edits.is_crowded()) return sample_on_cpu(positions, values, output);
        if (edits.words().size_bytes() > gpu_.device().limits().maxStorageBufferRange &&
            positions.size() > 1) {
            const std::size_t half = positions.size() / 2;
            sample_batch(positions.first(half), values.first(half), output);
            return sample_batch(positions.subspan(half), values.subspan(half), output);
        }
        float* coordinate = positions_.mapped<float>().data();
        for (const Vec3& position : positions) {
            for (int axis = 0; axis < 3; ++axis) *coordinate++ = narrow<float>(position[axis]);
        }
        vulkan::FieldPipeline& sampler = prepared(output);
        commands_.begin();
        const vulkan::Pipeline& pipeline = sampler.bind(commands_, edits);
        pipeline.bind(commands_, 1, set_);
        pipeline.push(commands_, vulkan::bytes_of(constants));
        pipeline.dispatch(commands_, (constants[0] + kSamplesInGroup - 1) / kSamplesInGroup);
        commands_.submit_and_wait();
        // Adding zero turns -0 into 0, as on the CPU.
        std::ranges::transform(values_.mapped<float>().first(values.size()), values.begin(),
                               [](float value) { return value + 0.0; });
        statistics.gpu_samples += positions.size();
        statistics.edit_bytes += edits.words().size_bytes();
    }

    Field field;
    Statistics statistics;

private:
    vulkan::FieldPipeline& prepared(Output output) {
        constexpr const char* kNames[] = {"sdf", "type", "material"};
        const auto index = static_cast<std::size_t>(output);
        std::optional<vulkan::FieldPipeline>& sampler = samplers_.at(index);
        if (!sampler) {
            const vulkan::ShaderSource source{
                "field/sample.comp", fmt::format("#define SAMPLE karst_field_{}", kNames[index])};
            sampler.emplace(gpu_.device(), source, layout_, output);
        }
        const std::size_t before = sampler->compilations();
        sampler->prepare(field);
        statistics.shaders_compiled += sampler->compilations() - before;
        return *sampler;
    }

    Gpu gpu_;
    vulkan::SetLayout layout_;
    vulkan::Buffer positions_;
    vulkan::Buffer values_;
    vulkan::DescriptorSet set_;
    std::array<std::optional<vulkan::FieldPipeline>, 3> samplers_;
    vulkan::Commands commands_;
};

GpuField::GpuField(Gpu gpu, Field field)
    : impl_(std::make_unique<Impl>(std::move(gpu), std::move(field))) {}
GpuField::~GpuField() = default;
GpuField::GpuField(GpuField&& other) noexcept = default;
GpuField& GpuField::operator=(GpuField&& other) noexcept = default;

const Field& GpuField::field() const { return impl_->field; }
void GpuField::set_field(Field field) { impl_->field = std::move(field); }
std::optional<std::string> GpuField::fallback_reason() const { return glsl_obstacle(field()); }
GpuField::Statistics GpuField::statistics() const { return impl_->statistics; }

void GpuField::sample(std::span<const Vec3> positions, std::span<double> values, Output output) {
    // The CPU also words the errors for bad arguments.
    if (fallback_reason() || positions.size() != values.size() ||
        !std::ranges::all_of(positions, is_finite)) {
        return impl_->sample_on_cpu(positions, values, output);
    }
    const std::size_t batch =
        view_of(field()).edits.chunks.empty() ? kSamplesInDispatch : kSamplesAmongChunks;
    for (std::size_t first = 0; first < positions.size(); first += batch) {
        const std::size_t count = std::min(batch, positions.size() - first);
        impl_->sample_batch(positions.subspan(first, count), values.subspan(first, count), output);
    }
}

}  // namespace karst
