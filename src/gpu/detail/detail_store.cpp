#include "gpu/detail/detail_store.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "karst/error.h"

namespace karst::render {
namespace {

constexpr std::size_t kMostStagedMapBytes = std::size_t{32} << 20;

bool is_whole(const DetailTexture& texture, int channels, int largest_side) {
    return texture.channels == channels && texture.width > 0 && texture.width <= largest_side &&
           texture.height > 0 && texture.height <= largest_side &&
           texture.bytes.size() == std::size_t(texture.width) * texture.height * channels;
}

/// Whether a shader stays within the textures.
bool is_readable(const DetailMap& map, int largest_side) {
    const int size = map.block_size;
    if (!is_whole(map.lookup, 2, largest_side) ||
        !is_whole(map.atlas, map.encoding == NormalEncoding::Xyz ? 4 : 2, largest_side) ||
        map.tile_size < 2 || map.tile_size > map.atlas.width || (size != 16 && size != 32) ||
        map.lookup.width * map.lookup.height < size * size * size)
        return false;
    const int tiles = (map.atlas.width / map.tile_size) * (map.atlas.height / map.tile_size);
    int last_tile = 0;
    for (std::size_t i = 0; i < map.lookup.bytes.size(); i += 2)
        last_tile = std::max(last_tile, map.lookup.bytes[i] | (map.lookup.bytes[i + 1] & 63) << 8);
    return last_tile < tiles;
}

vulkan::Texture uploaded(vulkan::Commands& commands, const DetailTexture& source) {
    vulkan::Texture texture(
        commands.device(),
        {.format = source.channels == 4 ? VK_FORMAT_R8G8B8A8_UNORM : VK_FORMAT_R8G8_UNORM,
         .size = {std::uint32_t(source.width), std::uint32_t(source.height), 1}});
    commands.upload(texture, vulkan::bytes_of(source.bytes));
    return texture;
}

}  // namespace

DetailStore::DetailStore(const vulkan::Device& device)
    : layout_(device, std::vector(2, VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER)),
      sampler_(vulkan::make_sampler(device)),
      uploads_(device) {
    const DetailTexture texel{1, 1, 2, {0, 0}};
    blank_.pending = std::make_shared<const DetailMap>(DetailMap{.lookup = texel, .atlas = texel});
}

void DetailStore::check(const TerrainChanges& changes) const {
    for (const auto& [id, map] : changes.added_maps) {
        if (!map || !is_readable(*map, uploads_.device().info().max_image_size))
            throw Error(fmt::format("detail map {} is malformed", std::uint64_t(id)));
    }
}

void DetailStore::apply(const TerrainChanges& changes) {
    for (const auto& [id, map] : changes.added_maps) {
        retire(id);
        maps_[id] = {map, map->block_size, map->tile_size,
                     map->encoding == NormalEncoding::Octahedral,
                     map->lookup.bytes.size() + map->atlas.bytes.size()};
    }
    for (const DetailMapId id : changes.removed_maps) retire(id);
}

void DetailStore::retire(DetailMapId id) {
    auto node = maps_.extract(id);
    if (node && !node.mapped().pending) retired_.push_back(std::move(node.mapped()));
}

void DetailStore::clear() {
    while (!maps_.empty()) retire(maps_.begin()->first);
}

void DetailStore::upload(DetailTextures& textures) {
    textures.lookup = uploaded(uploads_, textures.pending->lookup);
    textures.atlas = uploaded(uploads_, textures.pending->atlas);
    textures.set = vulkan::DescriptorSet(layout_);
    textures.set.bind(0, textures.lookup, sampler_.get());
    textures.set.bind(1, textures.atlas, sampler_.get());
}

void DetailStore::synchronize() {
    retired_.clear();
    std::vector<DetailTextures*> waiting;
    if (blank_.pending) waiting.push_back(&blank_);
    for (auto& [id, textures] : maps_) {
        if (textures.pending) waiting.push_back(&textures);
    }
    // A map stays pending until its copy is submitted, in case memory runs out before that.
    for (std::size_t first = 0, last = 0; first < waiting.size();) {
        uploads_.begin();
        for (std::size_t staged = 0; last < waiting.size() && staged < kMostStagedMapBytes;
             ++last) {
            upload(*waiting[last]);
            staged += waiting[last]->bytes;
        }
        uploads_.submit();
        for (; first < last; ++first) waiting[first]->pending.reset();
    }
}

const DetailTextures& DetailStore::find(DetailMapId id) const {
    const auto found = maps_.find(id);
    return found != maps_.end() ? found->second : blank_;
}

std::size_t DetailStore::bytes() const {
    std::size_t total = 0;
    for (const auto& [id, textures] : maps_) total += textures.bytes;
    return total;
}

}  // namespace karst::render
