#pragma once

#include <functional>
#include <span>

#include "karst/storage.h"
#include "sculpt/action.h"
#include "sculpt/chunk_codec.h"
#include "sculpt/edit_codec.h"

// The records of a save; docs/saves.md lists them. Decoders throw `Error`.
//
// Every record of format 1 but the header is also one of format 2, with the same meaning. So the
// migration is the writing of the next header, in the same transaction as the edit that it follows.

namespace karst {

enum class Table : std::uint8_t { Head, Shapes, Chunks, Voxels, Actions, Volumes, Generated };

[[nodiscard]] constexpr RecordKey key_in(Table table, std::uint64_t id) {
    return {static_cast<std::uint8_t>(table), id};
}

inline constexpr RecordKey kHeaderKey = key_in(Table::Head, 0);
inline constexpr RecordKey kGeneratorKey = key_in(Table::Head, 1);
inline constexpr std::uint32_t kRecordFormat = 2;

/// Written with every edit. The counts show when records have been lost.
struct SaveHeader {
    Order next_order = 1;
    std::uint64_t next_chunk = 1;
    std::uint64_t shapes = 0;
    std::uint64_t chunks = 0;
    std::uint64_t first_action = 0;
    std::uint64_t actions = 0;
    std::uint64_t actions_done = 0;  ///< The rest can be redone.
    std::uint64_t history_limit = 100;
    Order newest_kept = 0;  ///< The order of the last kept shape that was added.
    bool anchors_modifiers_at_corners = false;  ///< See `EditLayer`.
};

[[nodiscard]] Bytes encode(const SaveHeader& header);
[[nodiscard]] Bytes encode(const PlacedShape& shape);
[[nodiscard]] Bytes encode(const Action& action);

/// The number that a header starts with, in every format.
[[nodiscard]] std::uint32_t format_of(std::span<const std::byte> header);
[[nodiscard]] SaveHeader decode_header(std::span<const std::byte> bytes);

/// Turns the parts of a record into the objects that the rest of the save shares.
struct RecordLinks {
    std::function<ShapePtr(ByteReader&, Order)> read_shape;
    std::function<ChunkPtr(const ChunkSummary&)> chunk;
};
[[nodiscard]] Action decode_action(std::span<const std::byte> bytes, const RecordLinks& links);

}  // namespace karst
