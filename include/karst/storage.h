#pragma once

#include <compare>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace karst {

using Bytes = std::vector<std::byte>;

struct RecordKey {
    std::uint8_t table = 0;
    std::uint64_t id = 0;  ///< Any 64 bits.

    friend auto operator<=>(const RecordKey&, const RecordKey&) = default;
};

struct RecordChange {
    RecordKey key;
    std::optional<Bytes> value;  ///< None erases the record, if there is one.
};

/// Where a `Sculptor` keeps its records, which are opaque bytes. Its functions throw `Error`.
/// `read` may be called on any thread at any time, even during a commit; the others by one thread
/// at a time.
class Storage {
public:
    virtual ~Storage() = default;

    /// How messages refer to it, such as the path of its file.
    [[nodiscard]] virtual std::string name() const = 0;
    [[nodiscard]] virtual bool is_writable() const = 0;

    [[nodiscard]] virtual std::optional<Bytes> read(const RecordKey& key) = 0;

    /// Visits each record of a table, in any order. The visitor does not call the storage.
    using Visitor = std::function<void(std::uint64_t id, std::span<const std::byte> value)>;
    virtual void read_all(std::uint8_t table, const Visitor& visit) = 0;
    /// In any order.
    [[nodiscard]] virtual std::vector<std::uint64_t> ids(std::uint8_t table) = 0;

    /// Makes all of the changes or none, and returns only once they would survive a power cut.
    /// No key occurs twice. After a failure it may be called again.
    virtual void commit(std::span<const RecordChange> changes) = 0;

    /// A sculptor calls these when it starts and stops writing. `begin_writing` throws if another
    /// is at work. `read` must go on working afterwards, for snapshots that outlive the sculptor.
    virtual void begin_writing() = 0;
    virtual void end_writing() noexcept = 0;
};

/// Keeps its records for as long as it lives.
[[nodiscard]] std::shared_ptr<Storage> make_memory_storage();

}  // namespace karst
