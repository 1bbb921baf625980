#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <span>
#include <stdexcept>
#include <string>

struct sqlite3;
struct sqlite3_stmt;

// The part of SQLite that saves use. Every failure is thrown as a `Failure`.

namespace karst::store {

/// The cause alone; `SaveFile` adds the name of the file.
class Failure : public std::runtime_error {
public:
    enum class Kind { Foreign, Damaged, Newer, InUse, System };

    Failure(Kind what_kind, const std::string& cause)
        : std::runtime_error(cause), kind(what_kind) {}

    Kind kind;
};

class Statement {
public:
    /// One run of the statement. Until it is destroyed, it may hold a transaction open.
    class Rows {
    public:
        explicit Rows(sqlite3_stmt* statement) : statement_(statement) {}
        ~Rows();
        Rows(const Rows&) = delete;
        Rows& operator=(const Rows&) = delete;

        [[nodiscard]] bool next();
        [[nodiscard]] std::uint64_t number(int column) const;
        /// Valid until `next`.
        [[nodiscard]] std::span<const std::byte> bytes(int column) const;
        [[nodiscard]] std::string text(int column) const;

    private:
        sqlite3_stmt* statement_;
    };

    Statement(sqlite3* connection, const std::string& sql);

    /// Bytes are not copied, so they must outlive the rows.
    template <class... T>
    [[nodiscard]] Rows query(const T&... values) {
        [[maybe_unused]] int index = 0;
        (bind(++index, values), ...);
        return Rows(statement_.get());
    }

    template <class... T>
    void run(const T&... values) {
        (void)query(values...).next();
    }

private:
    void bind(int index, std::uint64_t number);
    void bind(int index, std::span<const std::byte> bytes);

    std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)> statement_;
};

/// One connection, for one thread at a time.
class Database {
public:
    enum class Mode {
        Create,
        /// Changes no content, but may make, fold in and remove the log.
        Query,
        /// For a file that may not be written, while a writer's log and its index are there.
        Follow,
        /// For such a file with no index. It makes no side file and takes no lock.
        Unlocked,
    };

    /// `file` is canonical.
    Database(const std::filesystem::path& file, Mode mode);

    /// The best mode for reading the file.
    [[nodiscard]] static Mode reading_mode(const std::filesystem::path& file);

    [[nodiscard]] Statement prepare(const std::string& sql) { return {connection_.get(), sql}; }
    void execute(const std::string& sql);
    [[nodiscard]] std::uint64_t number(const std::string& sql);
    [[nodiscard]] std::string text(const std::string& sql);
    [[nodiscard]] bool changed_a_row() const;
    [[nodiscard]] bool is_in_transaction() const;
    /// Ends the transaction, if there is one.
    void roll_back() noexcept;

    /// Until this is called, closing leaves a log that was there, and so the file, as they were.
    void fold_log_on_close();

    /// Keeps out other writers, of any process, but no reader. The file must be in WAL mode.
    void lock_for_writing();
    void unlock_for_writing() noexcept;
    /// Whether the file's name no longer leads to it.
    [[nodiscard]] bool has_moved() const;

private:
    std::unique_ptr<sqlite3, int (*)(sqlite3*)> connection_;
    Mode mode_;
};

/// Rolls back unless it was committed. Within another transaction it does nothing.
class Transaction {
public:
    explicit Transaction(Database& database, const char* begin = "BEGIN")
        : database_(database), is_outermost_(!database.is_in_transaction()) {
        if (is_outermost_) database_.execute(begin);
    }
    ~Transaction() {
        if (is_outermost_) database_.roll_back();
    }
    Transaction(const Transaction&) = delete;
    Transaction& operator=(const Transaction&) = delete;

    void commit() { database_.execute("COMMIT"); }

private:
    Database& database_;
    bool is_outermost_;
};

/// Of the write-ahead log beside the file; 0 if there is none.
[[nodiscard]] std::uintmax_t log_size(const std::filesystem::path& file);

}  // namespace karst::store
