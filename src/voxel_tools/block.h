#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "karst/geometry.h"
#include "karst/material.h"

// One block of voxels as Voxel Tools stores it, in versions 2 to 4 of its format.

namespace karst::voxel_tools {

// docs/limits.md lists these for users.
inline constexpr int kMostSideBits = 6;
inline constexpr std::size_t kMostBlockBytes = std::size_t{32} << 20;  ///< Packed or unpacked.

/// The side of a block, from the power of two that a save gives. Throws `Error` beyond the limit.
[[nodiscard]] int block_side(std::uint64_t bits);

class Block {
public:
    /// Reads a compressed container that holds a cube of that side. Throws `Error` if it is
    /// damaged, beyond the limits or of an unknown version.
    Block(std::span<const std::byte> packed, int side);

    [[nodiscard]] int side() const { return side_; }

    /// Calls `visit(Vec3i)` for each voxel, in the order in which they are stored.
    template <class Visit>
    void for_each_voxel(Visit&& visit) const {
        for (Vec3i at; at.z < side_; ++at.z) {
            for (at.x = 0; at.x < side_; ++at.x) {
                for (at.y = 0; at.y < side_; ++at.y) visit(at);
            }
        }
    }

    /// As Voxel Tools reads it. Only a channel of floats can give an infinity or NaN.
    [[nodiscard]] double distance(const Vec3i& voxel) const;
    /// The most by which storing a distance in this block can have changed it.
    [[nodiscard]] double distance_error() const;
    /// Whether the distance gives only the side of the surface that the voxel is on: it is at an
    /// end of the channel's range, or is what generators fill in far from the surface.
    [[nodiscard]] bool has_only_sign(const Vec3i& voxel) const;

    [[nodiscard]] std::uint16_t type(const Vec3i& voxel) const;

    /// None if the block's channels have depths that no texture mode uses.
    [[nodiscard]] std::optional<MaterialBlend> material(const Vec3i& voxel, TextureMode mode) const;

    /// Whether the colour channel, or one for the game's own data, holds anything.
    [[nodiscard]] bool has_other_data() const;
    [[nodiscard]] bool has_metadata() const { return has_metadata_; }

private:
    enum ChannelId : std::uint8_t { Type, Sdf, Color, Indices, Weights, Data5, Data6, Data7 };

    struct Channel {
        std::size_t offset = 0;  ///< In `bytes_`.
        std::size_t width = 0;   ///< The bytes of a value: 1, 2, 4 or 8.
        std::size_t count = 0;   ///< 1 if it is uniform.
    };

    void read_layout();
    [[nodiscard]] std::uint64_t bits(ChannelId id, const Vec3i& voxel) const;
    [[nodiscard]] bool has_textures() const;
    [[nodiscard]] bool is_zero(ChannelId id) const;
    [[nodiscard]] bool is_amid_zeros(const Vec3i& voxel) const;

    std::vector<std::byte> bytes_;
    int side_;
    int version_ = 0;
    std::array<Channel, 8> channels_;
    bool has_metadata_ = false;
};

}  // namespace karst::voxel_tools
