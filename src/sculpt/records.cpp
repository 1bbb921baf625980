#include "sculpt/records.h"

#include <algorithm>
#include <cmath>

namespace karst {
namespace {

enum ActionTag : std::uint8_t { NoChange, AddOrRemove, Modification, ChunkChange };

constexpr std::int64_t kLongestReach = 1024;  // Of a paste, in voxels from its origin.
constexpr std::size_t kVoxelBytes = 18;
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

void write_summary(ByteWriter& out, const ChunkSummary& summary) {
    out.put(summary.id, summary.position.x, summary.position.y, summary.position.z, summary.low,
            summary.high);
    out.put_bytes(pack(summary.first));
}

ChunkSummary read_summary(ByteReader& in) {
    const ChunkSummary summary{
        in.get<std::uint64_t>(),
        {in.get<std::int32_t>(), in.get<std::int32_t>(), in.get<std::int32_t>()},
        in.get<float>(),
        in.get<float>(),
        unpack(in.get_bytes(kVoxelBytes))};
    if (!std::isfinite(summary.low) || !std::isfinite(summary.high) || summary.low > summary.high)
        throw Error("a chunk's range is invalid");
    for (int axis = 0; axis < 3; ++axis) {
        if (std::abs(first_voxel_of(summary.position)[axis]) > kFarthestVoxel + kLongestReach)
            throw Error("a chunk is too far from the origin");
    }
    return summary;
}

std::uint8_t flag(bool is_set) { return is_set ? 1 : 0; }
bool read_flag(ByteReader& in) { return in.get<std::uint8_t>() != 0; }

}  // namespace

Bytes encode(const SaveHeader& header) {
    ByteWriter out;
    out.put(kRecordFormat, header.next_order, header.next_chunk, header.shapes, header.chunks,
            header.first_action, header.actions, header.actions_done, header.history_limit);
    return out.take();
}

std::uint32_t format_of(std::span<const std::byte> header) {
    return ByteReader(header).get<std::uint32_t>();
}

SaveHeader decode_header(std::span<const std::byte> bytes) {
    ByteReader in(bytes);
    const auto number = [&] { return in.get<std::uint64_t>(); };
    const auto format = in.get<std::uint32_t>();
    const SaveHeader header{in.get<Order>(), number(), number(), number(),
                            number(),        number(), number(), number()};
    in.expect_end();
    if (format != kRecordFormat || header.next_order < 1 || header.next_chunk < 1 ||
        header.actions_done > header.actions)
        throw Error("its header is invalid");
    return header;
}

Bytes encode(const Shape& shape) {
    ByteWriter out;
    write_shape(out, shape);
    return out.take();
}

Bytes encode(const ChunkSummary& summary) {
    ByteWriter out;
    write_summary(out, summary);
    return out.take();
}

ChunkSummary decode_summary(std::span<const std::byte> bytes) {
    ByteReader in(bytes);
    const ChunkSummary summary = read_summary(in);
    in.expect_end();
    return summary;
}

// The first byte of every voxel, then the second, and so on: that compresses far better.
Bytes encode(const ChunkVoxels& voxels) {
    Bytes planes(kVoxelBytes * voxels.size());
    for (std::size_t i = 0; i < voxels.size(); ++i) {
        const PackedVoxel bytes = pack(voxels[i]);
        for (std::size_t n = 0; n < kVoxelBytes; ++n) planes[n * voxels.size() + i] = bytes[n];
    }
    return planes;
}

VoxelsPtr decode_voxels(std::span<const std::byte> bytes) {
    const auto voxels = std::make_shared<ChunkVoxels>();
    if (bytes.size() != kVoxelBytes * voxels->size()) throw Error("a chunk has the wrong size");
    for (std::size_t i = 0; i < voxels->size(); ++i) {
        PackedVoxel packed;
        for (std::size_t n = 0; n < kVoxelBytes; ++n) packed[n] = bytes[n * voxels->size() + i];
        (*voxels)[i] = unpack(packed);
    }
    return voxels;
}

Bytes encode(const Action& action) {
    ByteWriter out;
    out.put(flag(action.starts_step));
    if (const auto* shape = std::get_if<ShapeAction>(&action.change)) {
        out.put(std::uint8_t{shape->is_modify ? Modification : AddOrRemove}, shape->order,
                flag(shape->other != nullptr));
        if (shape->other) write_shape(out, shape->other->shape);
    } else if (const auto* chunk = std::get_if<ChunkAction>(&action.change)) {
        out.put(std::uint8_t{ChunkChange}, flag(chunk->before != nullptr));
        if (chunk->before) write_summary(out, chunk->before->summary);
        write_summary(out, chunk->after->summary);
    } else {
        out.put(std::uint8_t{NoChange});
    }
    return out.take();
}

Action decode_action(std::span<const std::byte> bytes, const RecordLinks& links) {
    ByteReader in(bytes);
    Action action{.starts_step = read_flag(in)};
    const auto tag = in.get<std::uint8_t>();
    if (tag == AddOrRemove || tag == Modification) {
        const auto order = in.get<Order>();
        action.change = ShapeAction{order, read_flag(in) ? links.read_shape(in, order) : nullptr,
                                    tag == Modification};
    } else if (tag == ChunkChange) {
        const ChunkAction change{read_flag(in) ? links.chunk(read_summary(in)) : nullptr,
                                 links.chunk(read_summary(in))};
        if (change.before && change.before->key != change.after->key)
            throw Error("a step of its history moves a chunk");
        action.change = change;
    } else if (tag != NoChange) {
        throw Error("a step of its history is of an unknown kind");
    }
    in.expect_end();
    return action;
}

}  // namespace karst
