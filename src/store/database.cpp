#include "store/database.h"

#include <fmt/core.h>
#include <sqlite3.h>

#include <cerrno>
#include <new>
#include <system_error>

#include "base/paths.h"

namespace karst::store {
namespace {

/// Others hold the file's locks only while they create, recover or close it.
constexpr int kPatienceMs = 10'000;

/// Why the system refused the connection's last call, if that is known.
std::error_code system_reason(sqlite3* connection) {
#ifdef _WIN32
    // There SQLite calls Windows itself, which has its own numbers and does not set `errno`.
    return {sqlite3_system_errno(connection), std::system_category()};
#else
    // SQLite does not keep the reason for every failed write, so `errno` stands in.
    return {errno != 0 ? errno : sqlite3_system_errno(connection), std::generic_category()};
#endif
}

[[noreturn]] void throw_failure(sqlite3* connection, int code) {
    using enum Failure::Kind;
    const std::error_code reason = system_reason(connection);
    switch (code & 0xff) {
        case SQLITE_NOMEM: throw std::bad_alloc();
        case SQLITE_NOTADB: throw Failure(Foreign, "it has no SQLite header");
        case SQLITE_CORRUPT: throw Failure(Damaged, "pages are missing or overwritten");
        // The statements are fixed, so it is the schema that is wrong.
        case SQLITE_ERROR:
        case SQLITE_CONSTRAINT: throw Failure(Damaged, sqlite3_errmsg(connection));
        case SQLITE_BUSY: throw Failure(InUse, "another program");
        case SQLITE_FULL: throw Failure(System, "the disk is full");
        case SQLITE_READONLY: throw Failure(System, "the file or its folder is read-only");
        case SQLITE_TOOBIG: throw Failure(System, "a record is over 1 GB when compressed");
        case SQLITE_IOERR:
        case SQLITE_CANTOPEN:
            if (reason) throw Failure(System, reason.message());
            [[fallthrough]];
        default: throw Failure(System, sqlite3_errstr(code));
    }
}

void expect_ok(sqlite3* connection, int code) {
    if (code != SQLITE_OK) throw_failure(connection, code);
}

std::filesystem::path with_suffix(std::filesystem::path file, const char* suffix) {
    return file += suffix;
}

std::string uri_of(const std::filesystem::path& file) {
    const std::string path = utf8_of(file);
    // SQLite hands a Windows path on as it is, with its drive or its server.
    std::string uri = path.starts_with('/') ? "file://" : "file:";
    for (const char c : path) {
        const bool is_special = c == '%' || c == '?' || c == '#';
        uri += is_special ? fmt::format("%{:02x}", int{c}) : std::string(1, c);
    }
    return uri;
}

bool may_write(const std::filesystem::path& path) {
    sqlite3_vfs* const system = sqlite3_vfs_find(nullptr);
    int allowed = 0;
    return system->xAccess(system, utf8_of(path).c_str(), SQLITE_ACCESS_READWRITE, &allowed) ==
               SQLITE_OK &&
           allowed != 0;
}

sqlite3_file* file_of(sqlite3* connection) {
    sqlite3_file* file = nullptr;
    sqlite3_file_control(connection, "main", SQLITE_FCNTL_FILE_POINTER, static_cast<void*>(&file));
    return file;
}

}  // namespace

Statement::Rows::~Rows() { sqlite3_reset(statement_); }

bool Statement::Rows::next() {
    errno = 0;
    const int code = sqlite3_step(statement_);
    if (code != SQLITE_ROW && code != SQLITE_DONE)
        throw_failure(sqlite3_db_handle(statement_), code);
    return code == SQLITE_ROW;
}

std::uint64_t Statement::Rows::number(int column) const {
    return static_cast<std::uint64_t>(sqlite3_column_int64(statement_, column));
}

std::span<const std::byte> Statement::Rows::bytes(int column) const {
    const auto* const data = static_cast<const std::byte*>(sqlite3_column_blob(statement_, column));
    if (data == nullptr) return {};
    return {data, static_cast<std::size_t>(sqlite3_column_bytes(statement_, column))};
}

std::string Statement::Rows::text(int column) const {
    const std::span<const std::byte> raw = bytes(column);
    return {reinterpret_cast<const char*>(raw.data()), raw.size()};
}

Statement::Statement(sqlite3* connection, const std::string& sql)
    : statement_(nullptr, sqlite3_finalize) {
    sqlite3_stmt* statement = nullptr;
    errno = 0;
    expect_ok(connection, sqlite3_prepare_v2(connection, sql.c_str(), -1, &statement, nullptr));
    statement_.reset(statement);
}

void Statement::bind(int index, std::uint64_t number) {
    expect_ok(sqlite3_db_handle(statement_.get()),
              sqlite3_bind_int64(statement_.get(), index, static_cast<std::int64_t>(number)));
}

void Statement::bind(int index, std::span<const std::byte> bytes) {
    // A null pointer would bind NULL.
    const void* const data = bytes.empty() ? static_cast<const void*>("") : bytes.data();
    expect_ok(sqlite3_db_handle(statement_.get()),
              sqlite3_bind_blob64(statement_.get(), index, data, bytes.size(), SQLITE_STATIC));
}

Database::Database(const std::filesystem::path& file, Mode mode)
    : connection_(nullptr, sqlite3_close_v2), mode_(mode) {
#ifdef _WIN32
    constexpr const char* kWithoutLocks = "?vfs=win32-none";
#else
    constexpr const char* kWithoutLocks = "?vfs=unix-none";
#endif
    const bool has_log = log_size(file) > 0;
    std::string uri = uri_of(file);
    if (mode == Mode::Unlocked) uri += has_log ? kWithoutLocks : "?immutable=1";
    const int access = mode == Mode::Create  ? SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE
                       : mode == Mode::Query ? SQLITE_OPEN_READWRITE
                                             : SQLITE_OPEN_READONLY;
    sqlite3* connection = nullptr;
    errno = 0;
    const int code = sqlite3_open_v2(
        uri.c_str(), &connection,
        access | SQLITE_OPEN_URI | SQLITE_OPEN_NOMUTEX | SQLITE_OPEN_PRIVATECACHE, nullptr);
    connection_.reset(connection);
    // SQLite tries again for reading alone, which hides why it could not create the file.
    const std::filesystem::path folder = file.parent_path();
    if (mode == Mode::Create && is_directory(folder) &&
        (!may_write(folder) || sqlite3_db_readonly(connection, "main") == 1 ||
         (code == SQLITE_OK && !may_write(file)))) {
        throw_failure(connection, SQLITE_READONLY);
    }
    expect_ok(connection, code);

    sqlite3_busy_timeout(connection, kPatienceMs);
    sqlite3_db_config(connection, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, int{has_log}, nullptr);
    // Saves are passed around, and one must not bring code of its own.
    for (const int feature : {SQLITE_DBCONFIG_ENABLE_TRIGGER, SQLITE_DBCONFIG_ENABLE_VIEW,
                              SQLITE_DBCONFIG_TRUSTED_SCHEMA}) {
        sqlite3_db_config(connection, feature, 0, nullptr);
    }
    // This keeps the log's index in memory.
    if (mode == Mode::Unlocked) execute("PRAGMA locking_mode = EXCLUSIVE");
    if (mode != Mode::Create) execute("PRAGMA query_only = ON");
    // EXTRA is FULL, and syncs the folder after the journal that creates the file.
    execute(
        "PRAGMA cell_size_check = ON; PRAGMA synchronous = EXTRA; PRAGMA fullfsync = ON;"
        "PRAGMA secure_delete = OFF; PRAGMA journal_size_limit = 16777216");
}

Database::Mode Database::reading_mode(const std::filesystem::path& file) {
    if (may_write(file) && may_write(file.parent_path())) return Mode::Query;
    std::error_code ignored;
    return exists(with_suffix(file, "-shm"), ignored) && exists(with_suffix(file, "-wal"), ignored)
               ? Mode::Follow
               : Mode::Unlocked;
}

void Database::execute(const std::string& sql) {
    errno = 0;
    expect_ok(connection_.get(),
              sqlite3_exec(connection_.get(), sql.c_str(), nullptr, nullptr, nullptr));
}

std::uint64_t Database::number(const std::string& sql) {
    Statement statement = prepare(sql);
    Statement::Rows rows = statement.query();
    return rows.next() ? rows.number(0) : 0;
}

std::string Database::text(const std::string& sql) {
    Statement statement = prepare(sql);
    Statement::Rows rows = statement.query();
    return rows.next() ? rows.text(0) : "";
}

bool Database::changed_a_row() const { return sqlite3_changes(connection_.get()) > 0; }

bool Database::is_in_transaction() const { return sqlite3_get_autocommit(connection_.get()) == 0; }

void Database::roll_back() noexcept {
    if (is_in_transaction()) sqlite3_exec(connection_.get(), "ROLLBACK", nullptr, nullptr, nullptr);
}

void Database::fold_log_on_close() {
    if (mode_ == Mode::Create || mode_ == Mode::Query)
        sqlite3_db_config(connection_.get(), SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 0, nullptr);
}

// In WAL mode a connection holds the file's SHARED lock for life, and nothing uses its RESERVED
// lock. That one admits readers and no second holder, even within a process, and dies with it.
void Database::lock_for_writing() {
    sqlite3_file* const file = file_of(connection_.get());
    // A connection that is closing blocks it for an instant.
    for (int attempt = 0; attempt < 10; ++attempt) {
        errno = 0;
        const int code = file->pMethods->xLock(file, SQLITE_LOCK_RESERVED);
        if (code != SQLITE_BUSY) return expect_ok(connection_.get(), code);
        sqlite3_sleep(5);
    }
    throw Failure(Failure::Kind::InUse, "another writer");
}

void Database::unlock_for_writing() noexcept {
    sqlite3_file* const file = file_of(connection_.get());
    file->pMethods->xUnlock(file, SQLITE_LOCK_SHARED);
}

bool Database::has_moved() const {
    int moved = 0;
    sqlite3_file_control(connection_.get(), "main", SQLITE_FCNTL_HAS_MOVED, &moved);
    return moved != 0;
}

std::uintmax_t log_size(const std::filesystem::path& file) {
    std::error_code missing;
    const std::uintmax_t size = file_size(with_suffix(file, "-wal"), missing);
    return missing ? 0 : size;
}

}  // namespace karst::store
