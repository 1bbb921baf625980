#include "gpu/render/materials.h"

#include <fmt/core.h>

#include <bit>

#include "base/paths.h"
#include "gpu/render/frame.h"
#include "gpu/render/textures.h"
#include "karst/error.h"

namespace karst::render {
namespace {

constexpr int kLargestLayerSide = 2048;
constexpr std::size_t kMostArrayTexels = std::size_t{1} << 26;

/// As in shaders/render/materials.glsl.
struct MaterialEntry {
    Float4 color_and_roughness;
    Float4 emissive_and_metallic;
    Float4 phase_and_frequency;
    Float4 layer;
};

MaterialEntry entry_of(const Material& material, double layer) {
    return {float4(material.base_color, material.roughness),
            float4(material.emissive, material.metallic),
            float4({}, 1 / material.texture_size),
            {float(layer)}};
}

Texels read_for_material(const std::filesystem::path& file, std::size_t material) {
    try {
        Texels texels = read_texture_file(file);
        if (std::max(texels.width, texels.height) <= kLargestLayerSide) return texels;
        return resampled(texels, kLargestLayerSide);
    } catch (const Error& error) {
        throw Error(fmt::format("material {}: {}: {}", material, utf8_of(file), error.what()));
    }
}

}  // namespace

MaterialTable::MaterialTable(const vulkan::Device& device)
    : device_(device),
      layout_(device, {VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER,
                       VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER,
                       VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER}),
      set_(layout_),
      sampler_(make_sampler(device, {.address = VK_SAMPLER_ADDRESS_MODE_REPEAT,
                                     .anisotropy = device.info().is_software ? 1.0F : 8.0F})),
      patterns_(make_array(VK_FORMAT_R8G8B8A8_UNORM, kPatternSide, make_patterns())) {
    // The patterns also stand in for the files: some drivers read bindings that no shader uses.
    for (const std::uint32_t binding : {1, 2, 3}) set_.bind(binding, patterns_, sampler_.get());
    set({});
}

vulkan::Texture MaterialTable::make_array(VkFormat format, int side,
                                          const std::vector<std::uint8_t>& bytes) const {
    const auto width = std::uint32_t(side);
    vulkan::Texture texture(device_, {.format = format,
                                      .size = {width, width, 1},
                                      .type = VK_IMAGE_VIEW_TYPE_2D_ARRAY,
                                      .layers = std::uint32_t(bytes.size() / 4 / side / side),
                                      .levels = std::uint32_t(std::bit_width(width))});
    vulkan::Commands commands(device_);
    commands.begin();
    commands.upload(texture, vulkan::bytes_of(bytes));
    commands.submit_and_wait();
    return texture;
}

void MaterialTable::load_layers(const std::vector<Files>& layers,
                                const std::vector<std::size_t>& users) {
    // What stands in for a missing file: white, a flat normal, and no occlusion.
    const Texels white{1, 1, {255, 255, 255, 255}};
    std::vector images(layers.size(), std::array{white, Texels{1, 1, {128, 128, 255, 255}}, white});
    int side = 1;
    for (std::size_t layer = 0; layer < layers.size(); ++layer) {
        for (std::size_t kind = 0; kind < 3; ++kind) {
            if (layers[layer][kind].empty()) continue;
            Texels& image = images[layer][kind];
            image = read_for_material(layers[layer][kind], users[layer]);
            side = std::max({side, image.width, image.height});
        }
    }
    side = int(std::bit_ceil(unsigned(side)));
    while (layers.size() * side * side > kMostArrayTexels) side /= 2;

    std::vector<std::uint8_t> colors;
    std::vector<std::uint8_t> reliefs;
    for (const auto& [color, normal, occlusion] : images) {
        const Texels scaled = resampled(color, side);
        colors.insert(colors.end(), scaled.bytes.begin(), scaled.bytes.end());
        Texels relief = resampled(normal, side);
        const Texels shade = resampled(occlusion, side);
        for (std::size_t i = 0; i < shade.bytes.size(); i += 4)
            relief.bytes[i + 3] = shade.bytes[i];
        reliefs.insert(reliefs.end(), relief.bytes.begin(), relief.bytes.end());
    }
    vulkan::Texture color_array = make_array(VK_FORMAT_R8G8B8A8_SRGB, side, colors);
    reliefs_ = make_array(VK_FORMAT_R8G8B8A8_UNORM, side, reliefs);
    colors_ = std::move(color_array);
    set_.bind(2, colors_, sampler_.get());
    set_.bind(3, reliefs_, sampler_.get());
}

void MaterialTable::set(const MaterialRegistry& materials) {
    std::vector<MaterialEntry> entries;
    std::vector<Files> layers;
    std::vector<std::size_t> users;
    std::vector<std::pair<std::size_t, double>> textured;
    for (const Material& material : materials.all()) {
        const Files files{material.base_color_texture, material.normal_texture,
                          material.occlusion_texture};
        double layer = -1;
        if (files != Files{}) {
            layer = double(std::ranges::find(layers, files) - layers.begin());
            if (layer == double(layers.size())) {
                layers.push_back(files);
                users.push_back(entries.size());
            }
            textured.emplace_back(entries.size(), material.texture_size);
        }
        entries.push_back(entry_of(material, layer));
    }
    entries.push_back(entry_of({}, -1));  // For every index beyond.

    vulkan::Buffer table(device_, vulkan::bytes_of(entries), VK_BUFFER_USAGE_STORAGE_BUFFER_BIT);
    if (!layers.empty() && layers != layers_) load_layers(layers, users);
    table_ = std::move(table);
    set_.bind(0, table_);
    layers_ = std::move(layers);
    textured_ = std::move(textured);
}

void MaterialTable::update(const Vec3& camera) {
    for (const auto& [index, size] : textured_) {
        table_.mapped<MaterialEntry>()[index].phase_and_frequency =
            float4(phase_of(camera, size), 1 / size);
    }
}

}  // namespace karst::render
