#include "sculpt/records.h"

namespace karst {
namespace {

enum ActionTag : std::uint8_t { NoChange, AddOrRemove, Modification, ChunkChange, OverlayChange };

std::uint8_t flag(bool is_set) { return is_set ? 1 : 0; }
bool read_flag(ByteReader& in) { return in.get<std::uint8_t>() != 0; }

}  // namespace

Bytes encode(const SaveHeader& header) {
    ByteWriter out;
    out.put(kRecordFormat, header.next_order, header.next_chunk, header.shapes, header.chunks,
            header.first_action, header.actions, header.actions_done, header.history_limit,
            header.newest_kept, flag(header.anchors_modifiers_at_corners));
    return out.take();
}

std::uint32_t format_of(std::span<const std::byte> header) {
    return ByteReader(header).get<std::uint32_t>();
}

SaveHeader decode_header(std::span<const std::byte> bytes) {
    ByteReader in(bytes);
    const auto number = [&] { return in.get<std::uint64_t>(); };
    const auto format = in.get<std::uint32_t>();
    SaveHeader header{in.get<Order>(), number(), number(), number(),
                      number(),        number(), number(), number()};
    // Format 1 had only kept shapes and brushes, and measured every shape from voxels' corners.
    header.newest_kept = format == 1 ? std::max(header.next_order, 1) - 1 : in.get<Order>();
    header.anchors_modifiers_at_corners = format == 1 || read_flag(in);
    in.expect_end();
    if (format < 1 || format > kRecordFormat || header.newest_kept >= header.next_order ||
        header.next_order < 1 || header.next_chunk < 1 || header.actions_done > header.actions)
        throw Error("its header is invalid");
    return header;
}

Bytes encode(const PlacedShape& shape) {
    ByteWriter out;
    write_shape(out, shape.shape(), shape.anchor);
    return out.take();
}

Bytes encode(const Action& action) {
    ByteWriter out;
    out.put(flag(action.starts_step));
    if (const auto* shape = std::get_if<ShapeAction>(&action.change)) {
        out.put(std::uint8_t{shape->is_modify ? Modification : AddOrRemove}, shape->order,
                flag(shape->other != nullptr));
        if (shape->other) write_shape(out, shape->other->shape(), shape->other->anchor);
    } else if (const auto* chunk = std::get_if<ChunkAction>(&action.change)) {
        const auto has_overlays = [](const ChunkPtr& one) {
            return one && one->summary.newest_overlay != 0;
        };
        const bool is_long = has_overlays(chunk->before) || has_overlays(chunk->after);
        out.put(std::uint8_t{is_long ? OverlayChange : ChunkChange},
                flag(chunk->before != nullptr));
        if (chunk->before) write_summary(out, chunk->before->summary, is_long);
        write_summary(out, chunk->after->summary, is_long);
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
    } else if (tag == ChunkChange || tag == OverlayChange) {
        const auto chunk = [&] { return links.chunk(read_summary(in, tag == OverlayChange)); };
        const ChunkAction change{read_flag(in) ? chunk() : nullptr, chunk()};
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
