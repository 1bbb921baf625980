#include "sculpt/edit_codec.h"

#include <fmt/core.h>

#include <cmath>

#include "sculpt/graph_codec.h"
#include "sculpt/part_codec.h"
#include "shapes/primitive_kind.h"

namespace karst::codec {

void list_parts(Writer& io, const shapes::Mesh& mesh) {
    if (io.holds_volumes) return write_volume(io.bytes, mesh.volume);
    io.bytes.put(mesh.volume.hash());
}

void list_parts(Reader& io, shapes::Mesh& mesh) {
    mesh = {io.volumes == nullptr ? read_volume(io.bytes)
                                  : (*io.volumes)(io.bytes.get<std::uint64_t>())};
}

/// A kind's number is one more than its index.
void list_parts(Writer& io, const Primitive& primitive) {
    io(primitive.index() + 1);
    for_each_field(primitive, [&](const PrimitiveField&, const auto& value) { io(value); });
}

void list_parts(Reader& io, Primitive& primitive) {
    const auto number = io.next<std::size_t>();
    Reader::expect(number >= 1 && number <= primitive_kinds().size(), "a part of an unknown kind");
    primitive = primitive_kinds()[number - 1].make();
    for_each_field(primitive, [&](const PrimitiveField&, auto& value) { io(value); });
}

template <class Io>
void list_parts(Io& io, Part<Io, Shape> shape) {
    io(shape.primitive);
    io.choice(shape.operation, Operation::Intersection);
    auto& [x, y, z, w] = shape.rotation;
    io(shape.position, x, y, z, w, shape.scale, shape.smoothness, shape.material);
    if (io.format >= 2) io(shape.axis_scale);
}

template <class Io>
void list_parts(Io& io, Part<Io, brushes::Grow> brush) {
    io(brush.position, brush.radius, brush.strength);
}

template <class Io>
void list_parts(Io& io, Part<Io, brushes::Smooth> brush) {
    io(brush.position, brush.radius, brush.strength, brush.blur_radius);
}

template <class Io>
void list_parts(Io& io, Part<Io, brushes::Flatten> brush) {
    io(brush.position, brush.radius, brush.strength, brush.normal);
}

template <class Io>
void list_parts(Io& io, Part<Io, brushes::Paint> brush) {
    io(brush.position, brush.radius, brush.material, brush.opacity);
    if (io.format >= 2) io(brush.has_hard_rim);
}

template <class Io>
void list_parts(Io& io, Part<Io, brushes::Erase> brush) {
    io(brush.position, brush.radius, brush.opacity, brush.has_hard_rim);
}

template <class Io>
void list_parts(Io& io, Part<Io, brushes::SetType> brush) {
    io(brush.position, brush.radius, brush.type);
}

template <class Io>
void list_parts(Io& io, Part<Io, brushes::GraphBrush> brush) {
    io(brush.position, brush.radius, brush.strength, brush.graph);
}

template <class Io>
void list_parts(Io& io, Part<Io, MaterialBlend> blend) {
    for (std::size_t slot = 0; slot < 4; ++slot) io(blend.indices[slot], blend.weights[slot]);
}

template <class Io>
void list_parts(Io& io, Part<Io, brushes::VoxelWrite> write) {
    io(write.voxel, write.sdf, write.type, write.material);
}

template <class Io>
void list_parts(Io& io, Part<Io, brushes::SetVoxels> brush) {
    io(brush.voxels);
}

template <class Io>
void list_parts(Io& io, Part<Io, BlockLayout> layout) {
    io(layout.origin, layout.size, layout.lod);
    io.choice(layout.depth, SdfDepth::Bits32);
}

void list_parts(Writer& io, const VoxelBlock& block) { write_block(io.bytes, block); }
void list_parts(Reader& io, VoxelBlock& block) { block = read_block(io.bytes); }

template <class Io>
void list_parts(Io& io, Part<Io, brushes::Paste> brush) {
    io(brush.origin, brush.block);
    io.choice(brush.mode, brushes::PasteMode::Subtract);
}

template <class Io>
void list_parts(Io& io, Part<Io, Brush> brush) {
    using namespace brushes;
    io.one_of(brush, Tag<Grow>{1}, Tag<Smooth>{2}, Tag<Flatten>{3}, Tag<Paint>{4}, Tag<SetType>{5},
              Tag<GraphBrush>{6}, Tag<SetVoxels>{7}, Tag<Paste>{8}, Tag<Erase>{9});
}

void list_parts(Writer& io, ShapeId id) { io(static_cast<std::uint64_t>(id)); }
void list_parts(Reader& io, ShapeId& id) { id = ShapeId{io.next<std::uint64_t>()}; }

template <class Io>
void list_parts(Io& io, Part<Io, edits::Modify> edit) {
    io(edit.id, edit.shape);
}

template <class Io>
void list_parts(Io& io, Part<Io, edits::Remove> edit) {
    io(edit.id);
}

template <class Io>
void list_parts(Io& io, Part<Io, edits::Undo> edit) {
    io(edit.steps);
}

template <class Io>
void list_parts(Io& io, Part<Io, edits::Redo> edit) {
    io(edit.steps);
}

template <class Io>
void list_parts(Io& io, Part<Io, edits::SetHistoryLimit> edit) {
    io(edit.steps);
}

template <class Io>
void list_parts(Io& io, Part<Io, Edit> edit) {
    using namespace edits;
    io.one_of(edit.action, Tag<Shape>{1}, Tag<Brush>{2}, Tag<Modify>{3}, Tag<Remove>{4},
              Tag<Undo>{5}, Tag<Redo>{6}, Tag<BeginStroke>{7}, Tag<EndStroke>{8},
              Tag<ClearHistory>{9}, Tag<SetHistoryLimit>{10});
    io.choice(edit.history, History::Bypass);
    if (io.format >= 2) io(edit.keep);
}

}  // namespace karst::codec

namespace karst {

/// A channel is its uniform value or its array, exactly as the block holds it.
class BlockCodec {
public:
    static void write(codec::Writer io, const VoxelBlock& block) {
        io(block.layout_, block.voxel_size_, block.is_clipped_);
        io.choice(block.texture_mode_, TextureMode::Single);
        for (const VoxelBlock::Store& store : block.stores_) {
            io(store.array.empty());
            if (store.array.empty()) io(store.uniform);
            io.bytes.put_bytes(store.array);
        }
    }

    static VoxelBlock read(codec::Reader io) {
        BlockLayout layout;
        double voxel_size = 0;
        bool is_clipped = false;
        TextureMode texture_mode{};
        io(layout, voxel_size, is_clipped);
        io.choice(texture_mode, TextureMode::Single);
        VoxelBlock block(layout, voxel_size, texture_mode);
        block.is_clipped_ = is_clipped;
        for (const Channel channel :
             {Channel::Sdf, Channel::Type, Channel::Indices, Channel::Weights}) {
            read_store(io, layout.size, block.bytes_per_voxel(channel),
                       block.stores_[static_cast<int>(channel)]);
        }
        return block;
    }

private:
    static void read_store(codec::Reader& io, const Vec3i& size, std::size_t width,
                           VoxelBlock::Store& store) {
        const auto check = [&](std::uint32_t bits) {
            codec::Reader::expect(
                width == 4 ? std::isfinite(std::bit_cast<float>(bits)) : bits >> 8 * width == 0,
                "a voxel that its channel cannot hold");
        };
        if (io.next<bool>()) {
            io(store.uniform);
            return check(store.uniform);
        }
        const auto raw = io.bytes.get_bytes(width * size.x * size.y * size.z);
        store = {0, {raw.begin(), raw.end()}};
        if (width < 4) return;
        for (ByteReader words(raw); words.remaining() > 0;) check(words.get<std::uint32_t>());
    }
};

void write_block(ByteWriter& out, const VoxelBlock& block) {
    BlockCodec::write(codec::Writer(out), block);
}

VoxelBlock read_block(ByteReader& in) { return BlockCodec::read(codec::Reader(in)); }

// The parts that format 2 added follow only if they are needed.
void write_shape(ByteWriter& out, const Shape& shape, Anchor anchor) {
    codec::Writer io(out);
    io(shape);
    if (shape.axis_scale == Shape().axis_scale && anchor == Anchor::Corner) return;
    io(shape.axis_scale);
    io.choice(anchor, Anchor::Centre);
}

std::pair<Shape, Anchor> read_shape(ByteReader& in, const VolumeLookup& volumes) {
    codec::Reader io(in, &volumes);
    std::pair read(io.next<Shape>(), Anchor::Corner);
    if (in.remaining() == 0) return read;
    io(read.first.axis_scale);
    io.choice(read.second, Anchor::Centre);
    return read;
}

void write_volume(ByteWriter& out, const DistanceVolume& volume) {
    codec::Writer{out}(volume.size(), volume.origin(), volume.spacing());
    out.put_array(volume.distances());
}

DistanceVolume read_volume(ByteReader& in) {
    codec::Reader io(in);
    Vec3i size;
    Vec3 origin;
    double spacing = 0;
    io(size, origin, spacing);
    std::uint64_t count = 1;
    for (int axis = 0; axis < 3; ++axis) {
        codec::Reader::expect(size[axis] > 0 && size[axis] < 1 << 16, "a volume of an absurd size");
        count *= size[axis];
    }
    return {size, origin, spacing, io.floats(count)};
}

// Every format starts with its number and ends with this checksum, which tells new from damaged.
namespace {

constexpr std::uint8_t kEditFormat = 2;
using EditChecksum = std::uint32_t;

int first_format_of(const Shape& shape) {
    return shape.axis_scale != Shape().axis_scale ? 2 : kind_of(shape.primitive).first_format;
}

/// An edit is written in the first format that can hold it, so that older releases read all they
/// can.
int first_format_of(const Edit& edit) {
    if (!edit.keep) return 2;
    if (const auto* shape = std::get_if<Shape>(&edit.action)) return first_format_of(*shape);
    if (const auto* modify = std::get_if<edits::Modify>(&edit.action))
        return first_format_of(modify->shape);
    const auto* brush = std::get_if<Brush>(&edit.action);
    const auto* paint = std::get_if<brushes::Paint>(brush);
    return std::get_if<brushes::Erase>(brush) != nullptr ||
                   (paint != nullptr && paint->has_hard_rim)
               ? 2
               : 1;
}

}  // namespace

std::vector<std::byte> to_bytes(const Edit& edit) {
    ByteWriter out;
    codec::Writer io(out, true);
    io.format = first_format_of(edit);
    out.put(static_cast<std::uint8_t>(io.format));
    io(edit);
    std::vector<std::byte> bytes = out.take();
    const auto checksum = static_cast<EditChecksum>(hash_bytes(bytes));
    bytes.resize(bytes.size() + sizeof checksum);
    std::memcpy(&bytes[bytes.size() - sizeof checksum], &checksum, sizeof checksum);
    return bytes;
}

Edit edit_from_bytes(std::span<const std::byte> bytes) {
    try {
        if (bytes.size() <= sizeof(EditChecksum)) throw Error("the data is cut short");
        const std::span<const std::byte> body = bytes.first(bytes.size() - sizeof(EditChecksum));
        if (ByteReader(bytes.subspan(body.size())).get<EditChecksum>() !=
            static_cast<EditChecksum>(hash_bytes(body))) {
            throw Error("the data is damaged or cut short");
        }
        ByteReader in(body);
        const auto format = in.get<std::uint8_t>();
        if (format > kEditFormat) {
            throw Error(
                fmt::format("it has format {}, from a newer release; this one reads up to {}",
                            format, kEditFormat));
        }
        codec::Reader::expect(format > 0, "an unknown format");
        codec::Reader io(in);
        io.format = format;
        auto edit = io.next<Edit>();
        in.expect_end();
        codec::Reader::expect(format == first_format_of(edit), "the wrong format for its edit");
        return edit;
    } catch (const Error& error) {
        throw Error(fmt::format("cannot read an edit: {}", error.what()));
    }
}

}  // namespace karst
