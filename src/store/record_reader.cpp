#include "store/record_reader.h"

#include <fmt/core.h>

#include "store/schema.h"

namespace karst::store {
namespace {

/// Checking a larger file whole would defeat paging.
constexpr std::uint64_t kLargestCheckedWhole = std::uint64_t{64} << 20;

std::filesystem::file_time_type modification_time(const std::filesystem::path& file) {
    std::error_code ignored;
    return last_write_time(file, ignored);
}

}  // namespace

RecordReader::RecordReader(const std::filesystem::path& file)
    : file_(file),
      mode_(Database::reading_mode(file)),
      modified_(modification_time(file)),
      database_(file, mode_) {}

void RecordReader::check_file() {
    if (is_frozen_ && !database_.is_in_transaction()) return;  // It was blank.
    const Transaction transaction(database_);
    check_format(database_);
    const std::uint64_t page_size = database_.number("PRAGMA page_size");
    // With a log, the file may be in the midst of growing.
    if (file_size(file_) % page_size != 0 && log_size(file_) == 0)
        throw Failure(Failure::Kind::Damaged, "it ends within a page");

    const Manifest tables = manifest();
    if (database_.number("PRAGMA page_count") * page_size <= kLargestCheckedWhole) {
        if (database_.text("PRAGMA quick_check(1)") != "ok")
            throw Failure(Failure::Kind::Damaged, "pages are missing or overwritten");
        for (const auto& [table, totals] : tables) scan(table, true, [](const Row&) {});
    }
    database_.fold_log_on_close();
}

void RecordReader::freeze() {
    if (is_frozen_) return;
    database_.execute("BEGIN");
    try {
        if (is_blank(database_)) {
            database_.roll_back();  // There is nothing to hold, and it would keep a writer out.
        } else {
            check_format(database_);
            (void)manifest();
        }
    } catch (...) {
        database_.roll_back();
        throw;
    }
    is_frozen_ = true;
}

void RecordReader::thaw() noexcept {
    database_.roll_back();
    is_frozen_ = false;
}

std::optional<Bytes> RecordReader::read(const RecordKey& key) {
    // Tables are never dropped, so one that was found complete needs no look at the manifest.
    if (manifest_.contains(key.table) && is_complete_[key.table]) return find(key);
    const Transaction transaction(database_);
    if (!manifest().contains(key.table)) return std::nullopt;
    std::optional<Bytes> value = find(key);
    // Only the totals can tell a record that was lost from one that never was.
    if (!value) scan(key.table, false, [](const Row&) {});
    return value;
}

void RecordReader::read_all(std::uint8_t table, const Storage::Visitor& visit) {
    Bytes buffer;
    scan(table, true, [&](const Row& row) { visit(row.key.id, unpacker_.unpack(row, buffer)); });
}

std::vector<std::uint64_t> RecordReader::ids(std::uint8_t table) {
    std::vector<std::uint64_t> found;
    scan(table, false, [&](const Row& row) { found.push_back(row.key.id); });
    return found;
}

void RecordReader::check_unchanged() const {
    if (mode_ == Database::Mode::Unlocked && modification_time(file_) != modified_)
        throw Failure(Failure::Kind::System, "it has changed since it was opened; open it again");
}

const Manifest& RecordReader::manifest() {
    if (!is_frozen_) manifest_ = load_manifest(database_);
    return manifest_;
}

std::optional<Bytes> RecordReader::find(const RecordKey& key) {
    auto lookup = lookups_.find(key.table);
    if (lookup == lookups_.end()) {
        const std::string sql =
            fmt::format("SELECT checksum, size, data FROM {} WHERE id = ?", table_name(key.table));
        lookup = lookups_.emplace(key.table, database_.prepare(sql)).first;
    }
    Statement::Rows rows = lookup->second.query(key.id);
    if (!rows.next()) return std::nullopt;
    const Row row{key, rows.number(0), rows.number(1), rows.bytes(2)};
    check_row(row);
    if (row.unpacked_size == 0) return Bytes(row.data.begin(), row.data.end());
    Bytes value;
    (void)unpacker_.unpack(row, value);
    return value;
}

void RecordReader::scan(std::uint8_t table, bool reads_data, const RowVisitor& visit) {
    const Transaction transaction(database_);
    if (!manifest().contains(table)) return;
    Statement statement = database_.prepare(fmt::format(
        "SELECT id, checksum{} FROM {}", reads_data ? ", size, data" : "", table_name(table)));
    Totals found;
    for (Statement::Rows rows = statement.query(); rows.next();) {
        Row row{{table, rows.number(0)}, rows.number(1)};
        if (reads_data) {
            row.unpacked_size = rows.number(2);
            row.data = rows.bytes(3);
            check_row(row);
        }
        found.add(row.key.id, row.checksum);
        visit(row);
    }
    const Totals& expected = manifest_.at(table);
    if (found != expected) {
        throw Failure(Failure::Kind::Damaged,
                      found.rows == expected.rows
                          ? fmt::format("table {} has records that were not saved in it", table)
                          : fmt::format("table {} has {} records in place of {}", table, found.rows,
                                        expected.rows));
    }
    is_complete_[table] = true;
}

}  // namespace karst::store
