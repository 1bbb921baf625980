#pragma once

#include <bitset>

#include "store/database.h"
#include "store/row.h"

namespace karst::store {

/// Reads and checks records, on a connection of its own and one thread at a time.
class RecordReader {
public:
    explicit RecordReader(const std::filesystem::path& file);

    /// Throws `Failure` if the file is no save of this format, or shows damage.
    void check_file();

    /// From now on it sees the records as they are now; otherwise each call sees the latest.
    void freeze();
    void thaw() noexcept;

    [[nodiscard]] std::optional<Bytes> read(const RecordKey& key);
    void read_all(std::uint8_t table, const Storage::Visitor& visit);
    [[nodiscard]] std::vector<std::uint64_t> ids(std::uint8_t table);

    /// Where no lock keeps a writer's changes out of the file, throws `Failure` if there were any.
    void check_unchanged() const;

private:
    using RowVisitor = std::function<void(const Row&)>;

    [[nodiscard]] const Manifest& manifest();
    [[nodiscard]] std::optional<Bytes> find(const RecordKey& key);
    /// Visits each row, and then checks the totals. Without `reads_data`, rows have no data.
    void scan(std::uint8_t table, bool reads_data, const RowVisitor& visit);

    std::filesystem::path file_;
    Database::Mode mode_;
    std::filesystem::file_time_type modified_;
    Database database_;
    std::map<std::uint8_t, Statement> lookups_;
    Unpacker unpacker_;
    Manifest manifest_;
    bool is_frozen_ = false;
    std::bitset<256> is_complete_;  ///< The tables whose totals were found right.
};

}  // namespace karst::store
