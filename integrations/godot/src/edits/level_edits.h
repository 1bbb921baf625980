#pragma once

#include <memory>

#include "karst/field.h"
#include "karst/storage.h"

// *Level edits* are what was sculpted in the editor: the records of a save, as one array of bytes
// that is stored with the scene. Format 1 is "KLV1", the size of the records as 8 bytes, and the
// records compressed with zstd. Each record is its table (1 byte), its id (8), its size (4) and its
// bytes. All numbers are little-endian. No edits are no bytes.

namespace karst::godot {

/// A storage in memory. Throws `Error` on bytes that are damaged or from a newer release.
[[nodiscard]] std::shared_ptr<Storage> unpack_level(const Bytes& level);
[[nodiscard]] Bytes pack_level(Storage& storage);

/// The edits of `storage` as the start of a game on `field`: with no history, and with that
/// generator on record.
[[nodiscard]] std::shared_ptr<Storage> as_starting_state(Storage& storage, const Field& field);

[[nodiscard]] bool has_records(Storage& storage);
/// In one transaction.
void copy_records(Storage& from, Storage& to);

}  // namespace karst::godot
