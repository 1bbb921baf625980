#include "gpu/vulkan/pipeline.h"

#include <algorithm>
#include <array>

#include "karst/error.h"

namespace karst::vulkan {
namespace {

Owned<VkPipelineLayout> make_layout(const Device& device, const std::vector<SetLayout>& sets) {
    std::vector<VkDescriptorSetLayout> handles(sets.size());
    std::ranges::transform(sets, handles.begin(), &SetLayout::handle);
    const VkPushConstantRange range{VK_SHADER_STAGE_ALL, 0, kPushConstantBytes};
    const VkPipelineLayoutCreateInfo info{.sType = VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO,
                                          .setLayoutCount = std::uint32_t(handles.size()),
                                          .pSetLayouts = handles.data(),
                                          .pushConstantRangeCount = 1,
                                          .pPushConstantRanges = &range};
    const Api& api = device.api();
    return {device, api.vkCreatePipelineLayout, info, api.vkDestroyPipelineLayout,
            "lay out a pipeline"};
}

struct Stages {
    std::vector<Owned<VkShaderModule>> modules;
    std::vector<VkPipelineShaderStageCreateInfo> infos;

    void add(const Device& device, VkShaderStageFlagBits stage, const ShaderSource& source) {
        const std::vector<std::uint32_t> words = compile_shader(stage, source);
        const VkShaderModuleCreateInfo info{.sType = VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO,
                                            .codeSize = words.size() * sizeof(words[0]),
                                            .pCode = words.data()};
        const Api& api = device.api();
        modules.emplace_back(device, api.vkCreateShaderModule, info, api.vkDestroyShaderModule,
                             "load a shader");
        infos.push_back({.sType = VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO,
                         .stage = stage,
                         .module = modules.back().get(),
                         .pName = "main"});
    }
};

VkPipelineRasterizationStateCreateInfo raster_state(const GraphicsSpec& spec) {
    return {.sType = VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_STATE_CREATE_INFO,
            .polygonMode = spec.polygons,
            .cullMode = spec.cull,
            .frontFace = VK_FRONT_FACE_COUNTER_CLOCKWISE,
            .depthBiasEnable = spec.depth_slope_bias != 0,
            .depthBiasSlopeFactor = spec.depth_slope_bias,
            .lineWidth = 1};
}

VkPipelineDepthStencilStateCreateInfo depth_state(DepthMode mode) {
    return {.sType = VK_STRUCTURE_TYPE_PIPELINE_DEPTH_STENCIL_STATE_CREATE_INFO,
            .depthTestEnable = mode != DepthMode::Ignore,
            .depthWriteEnable = mode == DepthMode::Write || mode == DepthMode::WriteLess,
            .depthCompareOp =
                mode == DepthMode::WriteLess ? VK_COMPARE_OP_LESS : VK_COMPARE_OP_GREATER_OR_EQUAL};
}

VkPipelineColorBlendAttachmentState blend_state(bool blends) {
    return {.blendEnable = blends,
            .srcColorBlendFactor = VK_BLEND_FACTOR_SRC_ALPHA,
            .dstColorBlendFactor = VK_BLEND_FACTOR_ONE_MINUS_SRC_ALPHA,
            .srcAlphaBlendFactor = VK_BLEND_FACTOR_ZERO,
            .dstAlphaBlendFactor = VK_BLEND_FACTOR_ONE,
            .colorWriteMask = VK_COLOR_COMPONENT_R_BIT | VK_COLOR_COMPONENT_G_BIT |
                              VK_COLOR_COMPONENT_B_BIT | VK_COLOR_COMPONENT_A_BIT};
}

}  // namespace

Pipeline::Pipeline(const Device& device, const ShaderSource& source,
                   const std::vector<SetLayout>& sets)
    : layout_(make_layout(device, sets)) {
    Stages stages;
    stages.add(device, VK_SHADER_STAGE_COMPUTE_BIT, source);
    const VkComputePipelineCreateInfo info{.sType = VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_CREATE_INFO,
                                           .stage = stages.infos[0],
                                           .layout = layout_.get()};
    const Api& api = device.api();
    VkPipeline made = VK_NULL_HANDLE;
    check(api.vkCreateComputePipelines(device.handle(), VK_NULL_HANDLE, 1, &info, nullptr, &made),
          "compile a shader");
    pipeline_ = {device, made, api.vkDestroyPipeline};
}

Pipeline::Pipeline(const Device& device, const GraphicsSpec& spec)
    : bind_point_(VK_PIPELINE_BIND_POINT_GRAPHICS), layout_(make_layout(device, spec.sets)) {
    const bool has_color = !spec.fragment.path.empty();
    Stages stages;
    stages.add(device, VK_SHADER_STAGE_VERTEX_BIT, spec.vertex);
    if (has_color) stages.add(device, VK_SHADER_STAGE_FRAGMENT_BIT, spec.fragment);

    const VkPipelineVertexInputStateCreateInfo input{
        .sType = VK_STRUCTURE_TYPE_PIPELINE_VERTEX_INPUT_STATE_CREATE_INFO,
        .vertexBindingDescriptionCount = std::uint32_t(spec.buffers.size()),
        .pVertexBindingDescriptions = spec.buffers.data(),
        .vertexAttributeDescriptionCount = std::uint32_t(spec.attributes.size()),
        .pVertexAttributeDescriptions = spec.attributes.data()};
    const VkPipelineInputAssemblyStateCreateInfo assembly{
        .sType = VK_STRUCTURE_TYPE_PIPELINE_INPUT_ASSEMBLY_STATE_CREATE_INFO,
        .topology = spec.topology};
    const VkPipelineViewportStateCreateInfo viewport{
        .sType = VK_STRUCTURE_TYPE_PIPELINE_VIEWPORT_STATE_CREATE_INFO,
        .viewportCount = 1,
        .scissorCount = 1};
    const VkPipelineMultisampleStateCreateInfo samples{
        .sType = VK_STRUCTURE_TYPE_PIPELINE_MULTISAMPLE_STATE_CREATE_INFO,
        .rasterizationSamples = VK_SAMPLE_COUNT_1_BIT};
    const auto raster = raster_state(spec);
    const auto depth = depth_state(spec.depth);
    const auto target = blend_state(spec.blends);
    const VkPipelineColorBlendStateCreateInfo blend{
        .sType = VK_STRUCTURE_TYPE_PIPELINE_COLOR_BLEND_STATE_CREATE_INFO,
        .attachmentCount = has_color ? 1U : 0U,
        .pAttachments = &target};
    const std::array states{VK_DYNAMIC_STATE_VIEWPORT, VK_DYNAMIC_STATE_SCISSOR};
    const VkPipelineDynamicStateCreateInfo dynamic{
        .sType = VK_STRUCTURE_TYPE_PIPELINE_DYNAMIC_STATE_CREATE_INFO,
        .dynamicStateCount = std::uint32_t(states.size()),
        .pDynamicStates = states.data()};
    const VkGraphicsPipelineCreateInfo info{
        .sType = VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_CREATE_INFO,
        .stageCount = std::uint32_t(stages.infos.size()),
        .pStages = stages.infos.data(),
        .pVertexInputState = &input,
        .pInputAssemblyState = &assembly,
        .pViewportState = &viewport,
        .pRasterizationState = &raster,
        .pMultisampleState = &samples,
        .pDepthStencilState = &depth,
        .pColorBlendState = &blend,
        .pDynamicState = &dynamic,
        .layout = layout_.get(),
        .renderPass = spec.pass};
    const Api& api = device.api();
    VkPipeline made = VK_NULL_HANDLE;
    check(api.vkCreateGraphicsPipelines(device.handle(), VK_NULL_HANDLE, 1, &info, nullptr, &made),
          "compile a shader");
    pipeline_ = {device, made, api.vkDestroyPipeline};
}

void Pipeline::bind(Commands& commands) const {
    commands.api().vkCmdBindPipeline(commands.handle(), bind_point_, pipeline_.get());
}

void Pipeline::bind(Commands& commands, std::uint32_t index, const DescriptorSet& set) const {
    VkDescriptorSet handle = set.handle();
    commands.api().vkCmdBindDescriptorSets(commands.handle(), bind_point_, layout_.get(), index, 1,
                                           &handle, 0, nullptr);
}

void Pipeline::push(Commands& commands, std::span<const std::byte> constants) const {
    commands.api().vkCmdPushConstants(commands.handle(), layout_.get(), VK_SHADER_STAGE_ALL, 0,
                                      std::uint32_t(constants.size()), constants.data());
}

void Pipeline::dispatch(Commands& commands, std::uint32_t x, std::uint32_t y,
                        std::uint32_t z) const {
    const auto& most = commands.device().limits().maxComputeWorkGroupCount;
    if (x > most[0] || y > most[1] || z > most[2]) {
        throw Error("A compute job has more workgroups than the GPU allows");
    }
    commands.api().vkCmdDispatch(commands.handle(), x, y, z);
}

}  // namespace karst::vulkan
