#pragma once

#include <map>
#include <memory>

#include "karst/storage.h"

struct ZSTD_CCtx_s;
struct ZSTD_DCtx_s;

// A record as the file holds it, and the totals that show when one is lost.

namespace karst::store {

struct Row {
    RecordKey key;
    std::uint64_t checksum = 0;       ///< Of all the other members.
    std::uint64_t unpacked_size = 0;  ///< 0 if `data` is not compressed.
    std::span<const std::byte> data;
};

[[nodiscard]] std::uint64_t checksum_of(const Row& row);
/// Throws `Failure` unless the checksum is right.
void check_row(const Row& row);

/// Making one takes longer than unpacking a chunk, so it is worth keeping.
class Unpacker {
public:
    Unpacker();

    /// The value of a row that was checked: its own data, or else `buffer`, which this fills.
    [[nodiscard]] std::span<const std::byte> unpack(const Row& row, Bytes& buffer);

private:
    std::unique_ptr<ZSTD_DCtx_s, std::size_t (*)(ZSTD_DCtx_s*)> context_;
};

class Packer {
public:
    Packer();

    /// The row's data lasts while `value` does, until the next call.
    [[nodiscard]] Row pack(const RecordKey& key, std::span<const std::byte> value);

private:
    std::unique_ptr<ZSTD_CCtx_s, std::size_t (*)(ZSTD_CCtx_s*)> context_;
    Bytes buffer_;
};

/// Sums over the rows of a table, which a missing, extra or outdated row changes.
struct Totals {
    std::uint64_t rows = 0;
    std::uint64_t digest = 0;

    void add(std::uint64_t id, std::uint64_t checksum);
    void remove(std::uint64_t id, std::uint64_t checksum);

    friend bool operator==(const Totals&, const Totals&) = default;
};

/// The totals of each table that exists. Every commit rewrites it.
using Manifest = std::map<std::uint8_t, Totals>;

[[nodiscard]] Bytes manifest_bytes(const Manifest& manifest);
/// Throws `Failure` on damage.
[[nodiscard]] Manifest manifest_from(std::span<const std::byte> bytes);

}  // namespace karst::store
