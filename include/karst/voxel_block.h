#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "karst/field.h"
#include "karst/geometry.h"
#include "karst/material.h"

namespace karst {

enum class Channel {
    Sdf,      ///< As `SdfDepth` says.
    Type,     ///< 16 bits.
    Indices,  ///< `Mixel4`: four material indices of 4 bits, the first lowest. `Single`: 8 bits.
    Weights,  ///< `Mixel4`: their four weights of 4 bits, not normalised.
};

/// Rounding never changes the sign of a distance.
enum class SdfDepth {
    Bits8,   ///< -127 to 127 for 10 cells either way.
    Bits16,  ///< -32767 to 32767 for 500 cells either way.
    Bits32,  ///< A float in world units.
};

/// Which voxels a block holds. Voxel v is at `(origin + v * 2^lod) * voxel_size`.
struct BlockLayout {
    Vec3l origin;            ///< In voxels of LOD 0.
    Vec3i size{16, 16, 16};  ///< Each 1 to 1,024, and at most 2^27 voxels in all.
    int lod = 0;             ///< 0 to 23.
    SdfDepth depth = SdfDepth::Bits16;

    friend bool operator==(const BlockLayout&, const BlockLayout&) = default;
};

/// A box of voxels in four channels. A channel whose voxels are all equal takes no array.
/// Functions that take a voxel throw `Error` if it lies outside the block.
class VoxelBlock {
public:
    /// Far from any surface, in air, with type 0 and material 0. Throws `Error` on a bad layout.
    explicit VoxelBlock(const BlockLayout& layout = {}, double voxel_size = 1,
                        TextureMode texture_mode = TextureMode::Mixel4);

    [[nodiscard]] const BlockLayout& layout() const { return layout_; }
    [[nodiscard]] TextureMode texture_mode() const { return texture_mode_; }
    [[nodiscard]] double cell_size() const;
    /// In world units; the voxel may lie outside the block.
    [[nodiscard]] Vec3 position(const Vec3i& voxel) const;

    /// Whether only the sign of the SDF is known: the values are placeholders, not distances.
    [[nodiscard]] bool is_clipped() const { return is_clipped_; }

    [[nodiscard]] float sdf(const Vec3i& voxel) const;
    [[nodiscard]] std::uint16_t type(const Vec3i& voxel) const;
    [[nodiscard]] MaterialBlend material(const Vec3i& voxel) const;

    /// NaN counts as 0.
    void set_sdf(const Vec3i& voxel, float distance);
    void set_type(const Vec3i& voxel, std::uint16_t type);
    /// `Single` keeps the heaviest material. `Mixel4` throws `Error` on an index above 15.
    void set_material(const Vec3i& voxel, const MaterialBlend& blend);
    void set_material(const Vec3i& voxel, std::uint8_t index);

    /// The stored bits of one voxel, in the low bits of the number.
    [[nodiscard]] std::uint32_t raw(Channel channel, const Vec3i& voxel) const;
    void set_raw(Channel channel, const Vec3i& voxel, std::uint32_t bits);

    [[nodiscard]] bool is_uniform(Channel channel) const { return bytes(channel).empty(); }
    /// The channel's array, little-endian, x fastest, then z, then y. Empty if it is uniform.
    [[nodiscard]] std::span<const std::byte> bytes(Channel channel) const;
    [[nodiscard]] int bytes_per_voxel(Channel channel) const;

    /// Frees the array of each channel that has become uniform.
    void compact();
    [[nodiscard]] std::size_t memory_bytes() const;

    friend bool operator==(const VoxelBlock&, const VoxelBlock&) = default;

private:
    friend class BlockCodec;
    friend class BlockWriter;

    struct Store {
        std::uint32_t uniform = 0;  ///< Holds while `array` is empty.
        std::vector<std::byte> array;

        friend bool operator==(const Store&, const Store&) = default;
    };

    [[nodiscard]] std::size_t index_of(const Vec3i& voxel) const;
    void write(Channel channel, std::size_t first, std::span<const std::uint32_t> values);

    BlockLayout layout_;
    double voxel_size_;
    TextureMode texture_mode_;
    bool is_clipped_ = false;
    std::array<Store, 4> stores_;
};

enum class Clipping {
    Allowed,  ///< A block far from any surface may come back clipped.
    Never,
};

/// Fills all four channels, then runs the world's passes. A world with passes never clips.
/// Safe to call from many threads at once.
[[nodiscard]] VoxelBlock generate_block(const Field& field, const BlockLayout& layout,
                                        Clipping clipping = Clipping::Allowed);

struct Voxel {
    float sdf = 0;
    std::uint16_t type = 0;
    MaterialBlend material;

    friend bool operator==(const Voxel&, const Voxel&) = default;
};

/// One voxel of LOD 0, as an unclipped block of 32 bits would hold it.
[[nodiscard]] Voxel generate_voxel(const Field& field, const Vec3l& voxel);

}  // namespace karst
