#include "sculpt/chunk_codec.h"

#include <cmath>
#include <utility>

namespace karst {
namespace {

constexpr std::int64_t kLongestReach = 1024;  // Of a paste, in voxels from its origin.
constexpr std::size_t kVoxelBytes = 18;
constexpr std::size_t kStoredBytes = kVoxelBytes * kChunkVoxels;
constexpr std::size_t kShortSummaryBytes = 28 + kVoxelBytes;
using PackedVoxel = std::array<std::byte, kVoxelBytes>;

PackedVoxel pack(const StoredVoxel& voxel) {
    PackedVoxel bytes;
    std::memcpy(&bytes[0], &voxel.sdf, 4);
    std::memcpy(&bytes[4], &voxel.order, 4);
    std::memcpy(&bytes[8], &voxel.type, 2);
    std::memcpy(&bytes[10], voxel.coat.indices.data(), 4);
    std::memcpy(&bytes[14], voxel.coat.weights.data(), 4);
    return bytes;
}

StoredVoxel unpack(std::span<const std::byte> bytes) {
    StoredVoxel voxel;
    std::memcpy(&voxel.sdf, &bytes[0], 4);
    std::memcpy(&voxel.order, &bytes[4], 4);
    std::memcpy(&voxel.type, &bytes[8], 2);
    std::memcpy(voxel.coat.indices.data(), &bytes[10], 4);
    std::memcpy(voxel.coat.weights.data(), &bytes[14], 4);
    if (!std::isfinite(voxel.sdf) || voxel.order < 0 || voxel.coat.cover() > 255)
        throw Error("a voxel is out of range");
    return voxel;
}

// The first byte of every voxel, then the second, and so on: that compresses far better.
void write_stored(ByteWriter& out, std::span<const StoredVoxel> voxels) {
    Bytes planes(kStoredBytes);
    for (std::size_t i = 0; i < kChunkVoxels; ++i) {
        const PackedVoxel bytes = pack(voxels[i]);
        for (std::size_t n = 0; n < kVoxelBytes; ++n) planes[n * kChunkVoxels + i] = bytes[n];
    }
    out.put_bytes(planes);
}

std::vector<StoredVoxel> read_stored(ByteReader& in) {
    const std::span<const std::byte> planes = in.get_bytes(kStoredBytes);
    std::vector<StoredVoxel> voxels(kChunkVoxels);
    for (std::size_t i = 0; i < kChunkVoxels; ++i) {
        PackedVoxel packed;
        for (std::size_t n = 0; n < kVoxelBytes; ++n) packed[n] = planes[n * kChunkVoxels + i];
        voxels[i] = unpack(packed);
    }
    return voxels;
}

/// Its order, a bit for each plane that it has, and those planes: the low bytes, then the high.
void write_overlay(ByteWriter& out, const Overlay& overlay) {
    std::uint16_t present = 0;
    for (std::size_t n = 0; n < Overlay::kPlanes; ++n)
        present |= overlay.planes[n].empty() ? 0 : 1 << n;
    out.put(overlay.order, present);
    for (const std::vector<std::uint16_t>& plane : overlay.planes) {
        if (plane.empty()) continue;
        std::array<std::uint8_t, 2 * kChunkVoxels> bytes;
        for (std::size_t i = 0; i < kChunkVoxels; ++i) {
            bytes[i] = static_cast<std::uint8_t>(plane[i]);
            bytes[kChunkVoxels + i] = static_cast<std::uint8_t>(plane[i] >> 8);
        }
        out.put_array<std::uint8_t>(bytes);
    }
}

Overlay read_overlay(ByteReader& in) {
    Overlay overlay{in.get<Order>()};
    const auto present = in.get<std::uint16_t>();
    if (present >> Overlay::kPlanes != 0) throw Error("an overlay has an unknown plane");
    for (std::size_t n = 0; n < Overlay::kPlanes; ++n) {
        if ((present >> n & 1) == 0) continue;
        std::array<std::uint8_t, 2 * kChunkVoxels> bytes;
        in.get_array<std::uint8_t>(bytes);
        overlay.planes[n].resize(kChunkVoxels);
        for (std::size_t i = 0; i < kChunkVoxels; ++i)
            overlay.planes[n][i] =
                static_cast<std::uint16_t>(bytes[i] | bytes[kChunkVoxels + i] << 8);
    }
    constexpr std::size_t kFirstWeights = Overlay::kPlanes - 2;
    for (std::size_t i = 0; present >> kFirstWeights != 0 && i < kChunkVoxels; ++i) {
        if (overlay.at(i).paint.cover() > 255) throw Error("a voxel is out of range");
    }
    return overlay;
}

}  // namespace

void write_summary(ByteWriter& out, const ChunkSummary& summary, bool is_long) {
    out.put(summary.id, summary.position.x, summary.position.y, summary.position.z, summary.low,
            summary.high);
    out.put_bytes(pack(summary.first));
    if (!is_long) return;
    out.put(summary.traits, summary.newest_overlay,
            static_cast<std::uint32_t>(summary.first_in_overlays.size()));
    for (const VoxelEdit& edit : summary.first_in_overlays) {
        out.put(edit.order);
        out.put_array<std::uint16_t>(std::bit_cast<Overlay::Words>(edit.overlay));
    }
}

ChunkSummary read_summary(ByteReader& in, bool is_long) {
    ChunkSummary summary{
        .id = in.get<std::uint64_t>(),
        .position = {in.get<std::int32_t>(), in.get<std::int32_t>(), in.get<std::int32_t>()},
        .low = in.get<float>(),
        .high = in.get<float>(),
        .traits = kStoredTraits,
        .first = unpack(in.get_bytes(kVoxelBytes))};
    if (is_long) {
        summary.traits = in.get<std::uint8_t>();
        summary.newest_overlay = in.get<Order>();
    }
    Order last = 0;
    for (std::uint32_t left = is_long ? in.get<std::uint32_t>() : 0; left > 0; --left) {
        const auto order = in.get<Order>();
        Overlay::Words words;
        in.get_array<std::uint16_t>(words);
        const VoxelEdit& edit = summary.first_in_overlays.emplace_back(
            VoxelEdit{order, std::bit_cast<OverlayVoxel>(words)});
        if (order <= std::exchange(last, order) || order > summary.newest_overlay ||
            edit.overlay.paint.cover() > 255)
            throw Error("a voxel is out of range");
    }
    if (!std::isfinite(summary.low) || !std::isfinite(summary.high) || summary.newest_overlay < 0 ||
        (summary.low > summary.high && summary.newest_overlay == 0))
        throw Error("a chunk's range is invalid");
    for (int axis = 0; axis < 3; ++axis) {
        if (std::abs(first_voxel_of(summary.position)[axis]) > kFarthestVoxel + kLongestReach)
            throw Error("a chunk is too far from the origin");
    }
    return summary;
}

Bytes encode(const ChunkSummary& summary) {
    ByteWriter out;
    write_summary(out, summary, summary.newest_overlay != 0);
    return out.take();
}

ChunkSummary decode_summary(std::span<const std::byte> bytes) {
    ByteReader in(bytes);
    ChunkSummary summary = read_summary(in, bytes.size() > kShortSummaryBytes);
    in.expect_end();
    return summary;
}

// With overlays, a flag comes first and makes the size odd, which tells the two forms apart.
Bytes encode(const ChunkVoxels& voxels) {
    ByteWriter out;
    if (!voxels.overlays.empty()) out.put(static_cast<std::uint8_t>(!voxels.stored.empty()));
    if (!voxels.stored.empty()) write_stored(out, voxels.stored);
    for (const Overlay& overlay : voxels.overlays) write_overlay(out, overlay);
    return out.take();
}

ChunkVoxels decode_voxels(std::span<const std::byte> bytes) {
    const bool has_overlays = bytes.size() % 2 == 1;
    if (!has_overlays && bytes.size() != kStoredBytes) throw Error("a chunk has the wrong size");
    ByteReader in(bytes);
    ChunkVoxels voxels;
    if (!has_overlays || in.get<std::uint8_t>() != 0) voxels.stored = read_stored(in);
    for (Order last = 0; in.remaining() > 0; last = voxels.overlays.back().order) {
        if (voxels.overlays.emplace_back(read_overlay(in)).order <= last)
            throw Error("a chunk's overlays are out of order");
    }
    return voxels;
}

}  // namespace karst
