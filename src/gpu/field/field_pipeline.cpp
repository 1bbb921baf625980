#include "gpu/field/field_pipeline.h"

#include "glsl/field_shader.h"

namespace karst::vulkan {

FieldPipeline::FieldPipeline(const Device& device, ShaderSource source, SetLayout own_set,
                             Output output)
    : device_(device),
      source_(std::move(source)),
      field_set_(device, {VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER}),
      own_set_(std::move(own_set)),
      output_(output) {}

void FieldPipeline::prepare(const Field& field) {
    if (program_ == generator_of(field)) return;
    FieldShader shader = field_shader(field, output_, 0);
    const std::span<const std::byte> words = bytes_of(shader.tables);
    auto tables = std::make_shared<const Buffer>(
        device_, words.size(), VK_BUFFER_USAGE_STORAGE_BUFFER_BIT, Memory::Device);
    Commands upload(device_);
    upload.begin();
    upload.upload(*tables, words);
    upload.submit_and_wait();
    if (shader.text != text_) {
        source_.files["karst_field.glsl"] = shader.text;
        pipeline_ =
            std::make_shared<const Pipeline>(device_, source_, std::vector{field_set_, own_set_});
        text_ = std::move(shader.text);
        ++compilations_;
    }
    tables_ = std::move(tables);
    program_ = generator_of(field);
}

const Pipeline& FieldPipeline::bind(Commands& commands, const EditBuffer& edits) {
    prepare(edits.field());
    const std::span<const std::byte> words = bytes_of(edits.words());
    const auto on_device = std::make_shared<const Buffer>(
        device_, words.size(), VK_BUFFER_USAGE_STORAGE_BUFFER_BIT, Memory::Device);
    const auto set = std::make_shared<DescriptorSet>(field_set_);
    set->bind(0, *tables_);
    set->bind(1, *on_device);
    commands.keep(pipeline_);
    commands.keep(tables_);
    commands.keep(on_device);
    commands.keep(set);
    commands.upload(*on_device, words);
    commands.barrier();
    pipeline_->bind(commands);
    pipeline_->bind(commands, 0, *set);
    return *pipeline_;
}

}  // namespace karst::vulkan
