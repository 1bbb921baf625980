#include "voxel_tools/block.h"

#include <fmt/core.h>
#include <lz4.h>
#include <zstd.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>

#include "base/bytes.h"
#include "karst/error.h"
#include "voxels/encoding.h"

namespace karst::voxel_tools {
namespace {

using Bytes = std::vector<std::byte>;

constexpr std::uint32_t kEndMark = 0x900DF00D;
/// What generators fill in, with either sign, where their bounds show no surface.
constexpr double kFarDistance = 100;

/// The first byte of a container.
enum Compression : std::uint8_t { Uncompressed, Lz4BigEndian, Lz4, Zstd };

void check_block_bytes(std::size_t size) {
    if (size <= kMostBlockBytes) return;
    throw Error(
        fmt::format("it claims {} bytes, and the limit is {} MiB", size, kMostBlockBytes >> 20));
}

Bytes unpack_lz4(std::span<const std::byte> packed, std::size_t size) {
    constexpr std::size_t kMostGrowth = 255;
    if (size > 0 && size / kMostGrowth <= packed.size()) {
        Bytes bytes(size);
        const int got = LZ4_decompress_safe(
            reinterpret_cast<const char*>(packed.data()), reinterpret_cast<char*>(bytes.data()),
            static_cast<int>(packed.size()), static_cast<int>(size));
        if (got == static_cast<int>(size)) return bytes;
    }
    throw Error("its LZ4 data is damaged or cut short");
}

Bytes unpack_zstd(std::span<const std::byte> packed, std::size_t size) {
    const auto stated = ZSTD_getFrameContentSize(packed.data(), packed.size());
    if (stated == size || stated == ZSTD_CONTENTSIZE_UNKNOWN) {
        Bytes bytes(size);
        if (ZSTD_decompress(bytes.data(), size, packed.data(), packed.size()) == size) return bytes;
    }
    throw Error("its zstd data is damaged or cut short");
}

Bytes unpack(std::span<const std::byte> packed) {
    check_block_bytes(packed.size());
    ByteReader in(packed);
    const auto compression = in.get<std::uint8_t>();
    if (compression == Uncompressed) return {packed.begin() + 1, packed.end()};
    if (compression > Zstd) {
        throw Error(fmt::format(
            "compression {} is unknown: it is damaged, or older than block format 2", compression));
    }
    std::array<std::uint8_t, 4> digits{};
    in.get_array<std::uint8_t>(digits);
    if (compression == Lz4BigEndian) std::ranges::reverse(digits);
    const auto size = std::bit_cast<std::uint32_t>(digits);
    check_block_bytes(size);
    const std::span<const std::byte> rest = in.get_bytes(in.remaining());
    return compression == Zstd ? unpack_zstd(rest, size) : unpack_lz4(rest, size);
}

/// How a channel of whole numbers holds distances: `steps` stands for `range` voxels.
struct FixedPoint {
    double steps;
    double range;
};

FixedPoint fixed_point_of(std::size_t width) {
    return width == 1 ? FixedPoint{127, 10} : FixedPoint{32'767, 500};
}

}  // namespace

int block_side(std::uint64_t bits) {
    if (bits < 1 || bits > kMostSideBits) {
        throw Error(fmt::format("its blocks are 2^{} voxels a side, and Karst reads 2 to {}", bits,
                                1 << kMostSideBits));
    }
    return 1 << bits;
}

Block::Block(std::span<const std::byte> packed, int side) : bytes_(unpack(packed)), side_(side) {
    read_layout();
    if (channels_[Type].width <= sizeof(std::uint16_t)) return;
    for_each_voxel([&](const Vec3i& voxel) {
        if (bits(Type, voxel) > UINT16_MAX)
            throw Error(fmt::format("block type {} is above {}", bits(Type, voxel), UINT16_MAX));
    });
}

void Block::read_layout() {
    ByteReader in(bytes_);
    version_ = in.get<std::uint8_t>();
    if (version_ < 2 || version_ > 4)
        throw Error(fmt::format("it has block format {}, and Karst reads 2 to 4", version_));
    const Vec3i size{in.get<std::uint16_t>(), in.get<std::uint16_t>(), in.get<std::uint16_t>()};
    if (size != Vec3i{side_, side_, side_}) {
        throw Error(fmt::format("it has {} x {} x {} voxels, and the save's blocks have {} a side",
                                size.x, size.y, size.z, side_));
    }
    for (Channel& channel : channels_) {
        const auto format = in.get<std::uint8_t>();
        const int is_uniform = format & 15;
        const int depth = format >> 4;
        if (is_uniform > 1 || depth > 3)
            throw Error(fmt::format("a channel has the unknown format {:#04x}", format));
        channel = {bytes_.size() - in.remaining(), std::size_t{1} << depth,
                   static_cast<std::size_t>(is_uniform == 1 ? 1 : side_ * side_ * side_)};
        (void)in.get_bytes(channel.width * channel.count);
    }
    has_metadata_ = in.remaining() > sizeof kEndMark;
    if (has_metadata_) (void)in.get_bytes(in.get<std::uint32_t>());
    if (in.get<std::uint32_t>() != kEndMark) throw Error("its end mark is wrong");
    in.expect_end();
}

std::uint64_t Block::bits(ChannelId id, const Vec3i& voxel) const {
    const Channel& channel = channels_[id];
    const int index = channel.count == 1 ? 0 : (voxel.z * side_ + voxel.x) * side_ + voxel.y;
    std::uint64_t value = 0;
    std::memcpy(&value, &bytes_[channel.offset + index * channel.width], channel.width);
    return value;
}

double Block::distance(const Vec3i& voxel) const {
    const std::uint64_t value = bits(Sdf, voxel);
    const std::size_t width = channels_[Sdf].width;
    if (width == sizeof(double)) return std::bit_cast<double>(value);
    if (width == sizeof(float)) {
        // A channel of floats starts out with the bits of the whole number, not of the float.
        if (static_cast<double>(value) == kFarDistance) return kFarDistance;
        return std::bit_cast<float>(static_cast<std::uint32_t>(value));
    }
    // Version 2 counts up from the lowest distance; later ones use two's complement.
    const auto [steps, range] = fixed_point_of(width);
    auto count = static_cast<double>(value);
    if (version_ == 2) {
        count -= steps;
    } else if (count > steps) {
        count -= 2 * (steps + 1);
    }
    return std::clamp(count / steps, -1.0, 1.0) * range;
}

double Block::distance_error() const {
    if (channels_[Sdf].width >= sizeof(float)) return 0;
    // Values are cut, not rounded. Version 2 also wrote with one step more than it reads.
    const auto [steps, range] = fixed_point_of(channels_[Sdf].width);
    return (version_ == 2 ? 2 : 1) * range / steps;
}

bool Block::has_only_sign(const Vec3i& voxel) const {
    const double size = std::abs(distance(voxel));
    if (size == 0) return is_amid_zeros(voxel);
    const std::size_t width = channels_[Sdf].width;
    return std::abs(size - kFarDistance) <= distance_error() ||
           (width < sizeof(float) && size == fixed_point_of(width).range);
}

// The heightmap generators fill the blocks below their lowest ground with zeros, which are solid.
// A zero on a real surface has a neighbour that is not one.
bool Block::is_amid_zeros(const Vec3i& voxel) const {
    for (int axis = 0; axis < 3; ++axis) {
        for (const int step : {-1, 1}) {
            Vec3i next = voxel;
            next[axis] = std::clamp(next[axis] + step, 0, side_ - 1);
            if (distance(next) != 0) return false;
        }
    }
    return true;
}

std::uint16_t Block::type(const Vec3i& voxel) const {
    return static_cast<std::uint16_t>(bits(Type, voxel));
}

// Before there were textures, both channels had 8 bits and were the game's own.
bool Block::has_textures() const {
    return channels_[Indices].width <= 2 && channels_[Weights].width == 2;
}

std::optional<MaterialBlend> Block::material(const Vec3i& voxel, TextureMode mode) const {
    if (!has_textures()) return std::nullopt;
    const auto indices = static_cast<std::uint32_t>(bits(Indices, voxel));
    // A game with single textures may have left the channel at its 16 bits.
    if (channels_[Indices].width == 1 || (mode == TextureMode::Single && indices <= UINT8_MAX))
        return normalised(single_material(static_cast<std::uint8_t>(indices)));
    return normalised(decode_mixel4({indices, static_cast<std::uint32_t>(bits(Weights, voxel))}));
}

bool Block::is_zero(ChannelId id) const {
    const Channel& channel = channels_[id];
    return std::ranges::all_of(
        std::span(bytes_).subspan(channel.offset, channel.width * channel.count),
        [](std::byte byte) { return byte == std::byte{0}; });
}

bool Block::has_other_data() const {
    if (!has_textures() && !(is_zero(Indices) && is_zero(Weights))) return true;
    return !(is_zero(Color) && is_zero(Data5) && is_zero(Data6) && is_zero(Data7));
}

}  // namespace karst::voxel_tools
