#include "gpu/bricks/atlas.h"

#include <fmt/core.h>

#include <algorithm>
#include <bit>

#include "karst/error.h"

namespace karst {
namespace {

constexpr std::uint32_t kWriterThreads = 64;
constexpr std::uint32_t kPointersInDispatch = kWriterThreads << 15;

/// Slots along x and y are a power of two, so that shaders need no division to find one.
int atlas_bits(std::size_t capacity) {
    return (static_cast<int>(std::bit_width(capacity - 1)) + 2) / 3;
}

VkExtent3D atlas_texels(std::size_t capacity, std::uint32_t texels_in_slot) {
    const int bits = atlas_bits(capacity);
    const auto layers = static_cast<std::uint32_t>((capacity - 1) >> 2 * bits) + 1;
    return {texels_in_slot << bits, texels_in_slot << bits, texels_in_slot * layers};
}

std::size_t pointer_bytes(const BrickOptions& options) {
    return sizeof(BrickPointer) * options.level_count * options.grid_size * options.grid_size *
           options.grid_size;
}

void check_device_fits(const vulkan::Device& device, const BrickOptions& options) {
    if (device.features().shaderStorageImageExtendedFormats == VK_FALSE)
        throw Error("bricks need the Vulkan feature shaderStorageImageExtendedFormats");
    const VkPhysicalDeviceLimits& limits = device.limits();
    if (pointer_bytes(options) > limits.maxStorageBufferRange) {
        throw Error(fmt::format(
            "the bricks' pointers need {} MiB, and this GPU allows {}; lower grid_size or "
            "level_count",
            pointer_bytes(options) >> 20, limits.maxStorageBufferRange >> 20));
    }
    if (atlas_texels(options.capacity, kBrickSamples).width > limits.maxImageDimension3D) {
        throw Error(fmt::format("this GPU's textures cannot hold {} bricks; lower capacity",
                                options.capacity));
    }
}

}  // namespace

BrickAtlas::BrickAtlas(const vulkan::Device& device, const BrickOptions& options)
    : grid_bits(std::countr_zero(static_cast<unsigned>(options.grid_size))),
      write_layout(device, std::vector(2, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER)) {
    check_device_fits(device, options);
    const VkExtent3D texels = atlas_texels(options.capacity, kBrickSamples);
    defines = fmt::format(
        "#define BRICK_LEVELS {}\n#define BRICK_GRID_BITS {}\n#define BRICK_ATLAS_BITS {}\n"
        "#define BRICK_ATLAS_TEXELS vec3({}, {}, {})\n",
        options.level_count, grid_bits, atlas_bits(options.capacity), texels.width, texels.height,
        texels.depth);
    const auto buffer = [&](std::size_t bytes) {
        return vulkan::Buffer(device, bytes, VK_BUFFER_USAGE_STORAGE_BUFFER_BIT,
                              vulkan::Memory::Device);
    };
    const auto texture = [&](VkFormat format, std::uint32_t texels_in_slot) {
        return vulkan::Texture(device,
                               {.format = format,
                                .size = atlas_texels(options.capacity, texels_in_slot),
                                .usage = VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_STORAGE_BIT,
                                .type = VK_IMAGE_VIEW_TYPE_3D});
    };
    pointers = buffer(pointer_bytes(options));
    slopes = buffer(options.capacity * sizeof(float));
    distances = texture(VK_FORMAT_R16_SFLOAT, kBrickSamples);
    materials = texture(VK_FORMAT_R8_UINT, kBrickCells);
    writer = {device, {.path = "bricks/pointers.comp", .defines = defines}, {write_layout}};

    vulkan::Commands commands(device);
    commands.begin();
    commands.fill(pointers, BrickPointer{}.bits);
    commands.transition(distances, VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL);
    commands.transition(materials, VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL);
    commands.submit_and_wait();
}

void BrickAtlas::write_pointers(vulkan::Commands& commands,
                                std::span<const PointerWrite> writes) const {
    if (writes.empty()) return;
    std::vector<std::array<std::uint32_t, 2>> cubes;
    std::vector<std::array<std::uint32_t, 3>> batches;  // As the shader's push constants.
    for (const std::uint32_t size_bits : {0, 2, 4}) {
        const auto first = static_cast<std::uint32_t>(cubes.size());
        for (const PointerWrite& write : writes) {
            if (write.size != 1 << size_bits) continue;
            auto index = static_cast<std::uint32_t>(write.level);
            for (const int axis : {2, 1, 0}) index = index << grid_bits | write.first[axis];
            cubes.push_back({index, write.pointer.bits});
        }
        const auto end = static_cast<std::uint32_t>(cubes.size());
        const std::uint32_t most = kPointersInDispatch >> 3 * size_bits;
        for (std::uint32_t next = first; next < end; next += most)
            batches.push_back({next, std::min(most, end - next), size_bits});
    }
    const auto set = std::make_shared<vulkan::DescriptorSet>(write_layout);
    commands.keep(set);
    set->bind(0, pointers);
    set->bind(1, commands.stage(vulkan::bytes_of(cubes), VK_BUFFER_USAGE_STORAGE_BUFFER_BIT));
    writer.bind(commands);
    writer.bind(commands, 0, *set);
    for (const auto& batch : batches) {
        const auto [first, count, size_bits] = batch;
        writer.push(commands, vulkan::bytes_of(batch));
        writer.dispatch(commands, ((count << 3 * size_bits) + kWriterThreads - 1) / kWriterThreads);
        commands.barrier();
    }
}

}  // namespace karst
