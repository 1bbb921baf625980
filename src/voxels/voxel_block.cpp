#include "karst/voxel_block.h"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>
#include <limits>

#include "base/voxel_size.h"
#include "karst/error.h"
#include "voxels/encoding.h"

namespace karst {
namespace {

static_assert(std::endian::native == std::endian::little);

constexpr int kMaxBlockSide = 1024;
constexpr std::size_t kMaxVoxels = std::size_t{1} << 27;
constexpr std::int64_t kFarthestOrigin = std::int64_t{1} << 52;  // Doubles hold these exactly.
constexpr float kLargest = std::numeric_limits<float>::max();

std::size_t voxels_in(const BlockLayout& layout) {
    return static_cast<std::size_t>(layout.size.x) * layout.size.y * layout.size.z;
}

template <class Word>
void store_as(std::span<const std::uint32_t> values, std::byte* target) {
    for (const std::uint32_t value : values) {
        const auto word = static_cast<Word>(value);
        std::memcpy(target, &word, sizeof word);
        target += sizeof word;
    }
}

}  // namespace

void check_layout(const BlockLayout& layout, double voxel_size) {
    check_lod(layout.lod);
    for (int axis = 0; axis < 3; ++axis) {
        if (layout.size[axis] < 1 || layout.size[axis] > kMaxBlockSide) {
            throw Error(fmt::format("a block's sides must be from 1 to {}, not {}", kMaxBlockSide,
                                    layout.size[axis]));
        }
        if (layout.origin[axis] < -kFarthestOrigin || layout.origin[axis] > kFarthestOrigin) {
            throw Error(fmt::format("a block's origin must be within 2^52 voxels, not {}",
                                    layout.origin[axis]));
        }
    }
    if (voxels_in(layout) > kMaxVoxels) {
        throw Error(
            fmt::format("a block may have {} voxels, not {}", kMaxVoxels, voxels_in(layout)));
    }
    check_voxel_size(voxel_size);
}

VoxelBlock::VoxelBlock(const BlockLayout& layout, double voxel_size, TextureMode texture_mode)
    : layout_(layout), voxel_size_(voxel_size), texture_mode_(texture_mode) {
    check_layout(layout, voxel_size);
    const Mixel4 first = encode_mixel4({});
    stores_[static_cast<int>(Channel::Sdf)].uniform =
        encode_sdf(static_cast<float>(std::min<double>(500 * cell_size(), kLargest)), layout.depth,
                   cell_size());
    stores_[static_cast<int>(Channel::Indices)].uniform =
        texture_mode == TextureMode::Mixel4 ? first.indices : 0;
    stores_[static_cast<int>(Channel::Weights)].uniform = first.weights;
}

double VoxelBlock::cell_size() const { return voxel_size_ * (1 << layout_.lod); }

Vec3 VoxelBlock::position(const Vec3i& voxel) const {
    Vec3 result;
    for (int axis = 0; axis < 3; ++axis) {
        const std::int64_t index =
            layout_.origin[axis] + voxel[axis] * (std::int64_t{1} << layout_.lod);
        result[axis] = static_cast<double>(index) * voxel_size_;
    }
    return result;
}

std::size_t VoxelBlock::index_of(const Vec3i& voxel) const {
    const Vec3i& size = layout_.size;
    if (voxel.x < 0 || voxel.y < 0 || voxel.z < 0 || voxel.x >= size.x || voxel.y >= size.y ||
        voxel.z >= size.z) {
        throw Error(fmt::format("voxel ({}, {}, {}) is outside a block of {} by {} by {}", voxel.x,
                                voxel.y, voxel.z, size.x, size.y, size.z));
    }
    return (static_cast<std::size_t>(voxel.y) * size.z + voxel.z) * size.x + voxel.x;
}

int VoxelBlock::bytes_per_voxel(Channel channel) const {
    if (channel == Channel::Sdf) return 1 << static_cast<int>(layout_.depth);
    return channel == Channel::Indices && texture_mode_ == TextureMode::Single ? 1 : 2;
}

std::span<const std::byte> VoxelBlock::bytes(Channel channel) const {
    return stores_[static_cast<int>(channel)].array;
}

std::uint32_t VoxelBlock::raw(Channel channel, const Vec3i& voxel) const {
    const std::size_t index = index_of(voxel);
    const Store& store = stores_[static_cast<int>(channel)];
    if (store.array.empty()) return store.uniform;
    const auto width = static_cast<std::size_t>(bytes_per_voxel(channel));
    std::uint32_t bits = 0;
    std::memcpy(&bits, &store.array[index * width], width);
    return bits;
}

void VoxelBlock::write(Channel channel, std::size_t first, std::span<const std::uint32_t> values) {
    Store& store = stores_[static_cast<int>(channel)];
    const auto width = static_cast<std::size_t>(bytes_per_voxel(channel));
    const auto put = width == 1   ? store_as<std::uint8_t>
                     : width == 2 ? store_as<std::uint16_t>
                                  : store_as<std::uint32_t>;
    if (store.array.empty()) {
        if (std::ranges::count(values, store.uniform) == std::ssize(values)) return;
        store.array.resize(voxels_in(layout_) * width);
        put({&store.uniform, 1}, store.array.data());
        for (std::size_t done = width; done < store.array.size(); done *= 2) {
            std::memcpy(&store.array[done], store.array.data(),
                        std::min(done, store.array.size() - done));
        }
        store.uniform = 0;
    }
    put(values, &store.array[first * width]);
}

void VoxelBlock::set_raw(Channel channel, const Vec3i& voxel, std::uint32_t bits) {
    const int width = bytes_per_voxel(channel);
    if (width < 4 && bits >> 8 * width != 0) {
        throw Error(fmt::format("{} does not fit in a channel of {} bits", bits, 8 * width));
    }
    if (width == 4 && !std::isfinite(std::bit_cast<float>(bits)))
        throw Error("a distance must be finite");
    write(channel, index_of(voxel), {&bits, 1});
}

float VoxelBlock::sdf(const Vec3i& voxel) const {
    return decode_sdf(raw(Channel::Sdf, voxel), layout_.depth, cell_size());
}

std::uint16_t VoxelBlock::type(const Vec3i& voxel) const {
    return static_cast<std::uint16_t>(raw(Channel::Type, voxel));
}

MaterialBlend VoxelBlock::material(const Vec3i& voxel) const {
    const std::uint32_t indices = raw(Channel::Indices, voxel);
    return normalised(texture_mode_ == TextureMode::Single
                          ? single_material(static_cast<std::uint8_t>(indices))
                          : decode_mixel4({indices, raw(Channel::Weights, voxel)}));
}

void VoxelBlock::set_sdf(const Vec3i& voxel, float distance) {
    const float finite = std::isnan(distance) ? 0 : std::clamp(distance, -kLargest, kLargest);
    set_raw(Channel::Sdf, voxel, encode_sdf(finite, layout_.depth, cell_size()));
}

void VoxelBlock::set_type(const Vec3i& voxel, std::uint16_t type) {
    set_raw(Channel::Type, voxel, type);
}

void VoxelBlock::set_material(const Vec3i& voxel, const MaterialBlend& blend) {
    if (texture_mode_ == TextureMode::Single)
        return set_raw(Channel::Indices, voxel, heaviest(to_mixture(blend)));
    if (const int highest = std::ranges::max(blend.indices); highest > 15) {
        throw Error(
            fmt::format("material {} needs the texture mode Single; Mixel4 has 0 to 15", highest));
    }
    const Mixel4 packed = encode_mixel4(to_mixture(blend));
    set_raw(Channel::Indices, voxel, packed.indices);
    set_raw(Channel::Weights, voxel, packed.weights);
}

void VoxelBlock::set_material(const Vec3i& voxel, std::uint8_t index) {
    set_material(voxel, normalised(single_material(index)));
}

void VoxelBlock::compact() {
    for (const Channel channel :
         {Channel::Sdf, Channel::Type, Channel::Indices, Channel::Weights}) {
        Store& store = stores_[static_cast<int>(channel)];
        const std::vector<std::byte>& array = store.array;
        if (array.empty() ||
            !std::equal(array.begin() + bytes_per_voxel(channel), array.end(), array.begin()))
            continue;
        store = {raw(channel, {}), {}};
    }
}

std::size_t VoxelBlock::memory_bytes() const {
    std::size_t total = sizeof *this;
    for (const Store& store : stores_) total += store.array.capacity();
    return total;
}

}  // namespace karst
