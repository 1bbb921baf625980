#pragma once

#include "store/database.h"
#include "store/row.h"

// What makes an SQLite file a save.

namespace karst::store {

/// Whether the file is empty, which counts as a save with no records.
[[nodiscard]] bool is_blank(Database& database);
/// Turns a blank file into a save, in one transaction. It leaves any other file alone.
void create_if_blank(Database& database);
/// Throws `Failure` unless the file is a save of this format.
void check_format(Database& database);

[[nodiscard]] std::string table_name(std::uint8_t table);
void create_table(Database& database, std::uint8_t table);

[[nodiscard]] Manifest load_manifest(Database& database);
void store_manifest(Database& database, const Manifest& manifest);

}  // namespace karst::store
