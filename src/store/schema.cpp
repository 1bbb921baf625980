#include "store/schema.h"

#include <fmt/core.h>

namespace karst::store {
namespace {

constexpr std::uint64_t kApplicationId = 0x4b525354;  // "KRST"
constexpr std::uint64_t kSaveFormat = 1;

}  // namespace

bool is_blank(Database& database) { return database.number("PRAGMA page_count") == 0; }

void create_if_blank(Database& database) {
    if (!is_blank(database)) return;
    database.execute("PRAGMA page_size = 4096; PRAGMA auto_vacuum = NONE");
    Transaction transaction(database, "BEGIN IMMEDIATE");
    if (database.number("PRAGMA schema_version") != 0) return;  // Another writer came first.
    database.execute(
        fmt::format("PRAGMA application_id = {}; PRAGMA user_version = {};"
                    "CREATE TABLE manifest (id INTEGER PRIMARY KEY, data BLOB)",
                    kApplicationId, kSaveFormat));
    store_manifest(database, {});
    transaction.commit();
}

void check_format(Database& database) {
    using enum Failure::Kind;
    if (database.number("PRAGMA application_id") != kApplicationId)
        throw Failure(Foreign, "it is the SQLite database of another program");
    const auto format = static_cast<std::int64_t>(database.number("PRAGMA user_version"));
    if (format < 1) throw Failure(Damaged, "it has no format version");
    if (format != kSaveFormat) {
        throw Failure(Newer,
                      fmt::format("it has format {}, and this one reads {}", format, kSaveFormat));
    }
}

std::string table_name(std::uint8_t table) { return fmt::format("records_{}", table); }

// A table each, since SQLite is fastest, and best with large values, when the key is the rowid.
void create_table(Database& database, std::uint8_t table) {
    database.execute(fmt::format(
        "CREATE TABLE {} (id INTEGER PRIMARY KEY, checksum INTEGER, size INTEGER, data BLOB)",
        table_name(table)));
}

Manifest load_manifest(Database& database) {
    Statement statement = database.prepare("SELECT data FROM manifest WHERE id = 1");
    Statement::Rows rows = statement.query();
    return manifest_from(rows.next() ? rows.bytes(0) : std::span<const std::byte>());
}

void store_manifest(Database& database, const Manifest& manifest) {
    database.prepare("REPLACE INTO manifest VALUES (1, ?)").run(manifest_bytes(manifest));
}

}  // namespace karst::store
