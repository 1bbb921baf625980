#include "store/record_writer.h"

#include <algorithm>

#include "store/schema.h"

namespace karst::store {
namespace {

/// Changes the rows of one table, and keeps its totals in step.
class TableWriter {
public:
    TableWriter(Database& database, const std::string& table, Totals& totals)
        : database_(database),
          totals_(totals),
          insert_(database.prepare("INSERT OR IGNORE INTO " + table + " VALUES (?, ?, ?, ?)")),
          select_(database.prepare("SELECT checksum FROM " + table + " WHERE id = ?")),
          delete_(database.prepare("DELETE FROM " + table + " WHERE id = ?")) {}

    void put(const Row& row) {
        insert_.run(row.key.id, row.checksum, row.unpacked_size, row.data);
        if (!database_.changed_a_row()) {
            erase(row.key.id);
            insert_.run(row.key.id, row.checksum, row.unpacked_size, row.data);
        }
        totals_.add(row.key.id, row.checksum);
    }

    void erase(std::uint64_t id) {
        {
            Statement::Rows rows = select_.query(id);
            if (!rows.next()) return;
            totals_.remove(id, rows.number(0));
        }
        delete_.run(id);
    }

private:
    Database& database_;
    Totals& totals_;
    Statement insert_;
    Statement select_;
    Statement delete_;
};

/// In the order of keys, each page is visited once.
std::vector<const RecordChange*> in_key_order(std::span<const RecordChange> changes) {
    std::vector<const RecordChange*> sorted;
    sorted.reserve(changes.size());
    for (const RecordChange& change : changes) sorted.push_back(&change);
    std::ranges::sort(sorted, {}, &RecordChange::key);
    return sorted;
}

}  // namespace

RecordWriter::RecordWriter(const std::filesystem::path& file)
    : database_(file, Database::Mode::Create) {
    create_if_blank(database_);
}

void RecordWriter::start_log() {
    // The change is committed after its answer is given, so reading that alone would miss a
    // failure.
    database_.execute("PRAGMA journal_mode = WAL");
    if (database_.text("PRAGMA journal_mode") != "wal")
        throw Failure(Failure::Kind::System, "its file system does not allow a write-ahead log");
    database_.fold_log_on_close();
}

void RecordWriter::lock() {
    if (is_locked_) throw Failure(Failure::Kind::InUse, "another writer");
    (void)load_manifest(database_);  // Reading takes the shared lock, which ours builds on.
    database_.lock_for_writing();
    is_locked_ = true;
    try {
        attempted_ = known_ = load_manifest(database_);
    } catch (...) {
        unlock();
        throw;
    }
}

void RecordWriter::unlock() noexcept {
    if (is_locked_) database_.unlock_for_writing();
    is_locked_ = false;
}

void RecordWriter::commit(std::span<const RecordChange> changes) {
    using enum Failure::Kind;
    if (database_.has_moved()) throw Failure(System, "the file was moved or deleted");
    Transaction transaction(database_, "BEGIN IMMEDIATE");
    Manifest manifest = load_manifest(database_);
    // The system drops the lock if the host opens and closes the file itself.
    if (manifest != known_ && manifest != attempted_)
        throw Failure(System, "another writer has changed it");
    known_ = manifest;

    Packer packer;
    std::map<std::uint8_t, TableWriter> writers;
    for (const RecordChange* change : in_key_order(changes)) {
        const std::uint8_t table = change->key.table;
        auto writer = writers.find(table);
        if (writer == writers.end()) {
            if (!manifest.contains(table)) create_table(database_, table);
            writer =
                writers.try_emplace(table, database_, table_name(table), manifest[table]).first;
        }
        if (change->value) {
            writer->second.put(packer.pack(change->key, *change->value));
        } else {
            writer->second.erase(change->key.id);
        }
    }
    store_manifest(database_, manifest);
    attempted_ = manifest;
    transaction.commit();
    known_ = std::move(manifest);
}

}  // namespace karst::store
