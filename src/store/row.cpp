#include "store/row.h"

#include <fmt/core.h>
#include <zstd.h>

#include <algorithm>
#include <array>
#include <new>

#include "base/bytes.h"
#include "store/database.h"

namespace karst::store {
namespace {

constexpr std::size_t kSmallestPacked = 256;  // Below it, zstd's frame eats the gain.
constexpr int kZstdLevel = 1;
constexpr int kWidestWindowBits = 23;  // The most that levels up to 19 use.
constexpr std::uint64_t kFirstRoom = 1 << 20;

std::uint64_t hash_words(std::array<std::uint64_t, 3> words) {
    return hash_bytes(std::as_bytes(std::span(words)));
}

[[noreturn]] void refuse_row(const Row& row, const char* fault) {
    throw Failure(Failure::Kind::Damaged,
                  fmt::format("record {} of table {} {}", row.key.id, row.key.table, fault));
}

}  // namespace

std::uint64_t checksum_of(const Row& row) {
    return hash_bytes(row.data, hash_words({row.key.table, row.key.id, row.unpacked_size}));
}

void check_row(const Row& row) {
    if (row.checksum != checksum_of(row)) refuse_row(row, "has a wrong checksum");
}

Unpacker::Unpacker() : context_(ZSTD_createDCtx(), ZSTD_freeDCtx) {
    if (!context_) throw std::bad_alloc();
    ZSTD_DCtx_setParameter(context_.get(), ZSTD_d_windowLogMax, kWidestWindowBits);
}

std::span<const std::byte> Unpacker::unpack(const Row& row, Bytes& buffer) {
    if (row.unpacked_size == 0) return row.data;
    // No block of zstd grows by more: 4 bytes to 128 KiB.
    if (row.unpacked_size >> 15 > row.data.size()) refuse_row(row, "has an absurd size");
    ZSTD_DCtx_reset(context_.get(), ZSTD_reset_session_only);
    // The stated size may still be false, so the buffer grows only once the data has filled it.
    ZSTD_inBuffer in{row.data.data(), row.data.size(), 0};
    ZSTD_outBuffer out{};
    for (std::uint64_t room = kFirstRoom + 16 * row.data.size();; room *= 4) {
        buffer.resize(std::min(room, row.unpacked_size));
        out = {buffer.data(), buffer.size(), out.pos};
        const std::size_t left = ZSTD_decompressStream(context_.get(), &out, &in);
        if (left == 0 && out.pos == row.unpacked_size && in.pos == in.size) return buffer;
        if (ZSTD_isError(left) != 0 || out.pos < room || room >= row.unpacked_size)
            refuse_row(row, "cannot be decompressed");
    }
}

Packer::Packer() : context_(ZSTD_createCCtx(), ZSTD_freeCCtx) {
    if (!context_) throw std::bad_alloc();
}

Row Packer::pack(const RecordKey& key, std::span<const std::byte> value) {
    Row row{.key = key, .data = value};
    if (value.size() >= kSmallestPacked) {
        // It fails for want of room if it would gain too little.
        buffer_.resize(value.size() - value.size() / 16);
        const std::size_t size = ZSTD_compressCCtx(context_.get(), buffer_.data(), buffer_.size(),
                                                   value.data(), value.size(), kZstdLevel);
        if (ZSTD_isError(size) == 0) {
            row.unpacked_size = value.size();
            row.data = std::span(buffer_).first(size);
        }
    }
    row.checksum = checksum_of(row);
    return row;
}

void Totals::add(std::uint64_t id, std::uint64_t checksum) {
    ++rows;
    digest += hash_words({id, checksum, 0});
}

void Totals::remove(std::uint64_t id, std::uint64_t checksum) {
    --rows;
    digest -= hash_words({id, checksum, 0});
}

Bytes manifest_bytes(const Manifest& manifest) {
    ByteWriter entries;
    for (const auto& [table, totals] : manifest) entries.put(table, totals.rows, totals.digest);
    const Bytes body = entries.take();
    ByteWriter out;
    out.put(hash_bytes(body));
    out.put_bytes(body);
    return out.take();
}

Manifest manifest_from(std::span<const std::byte> bytes) {
    constexpr std::size_t kEntrySize = 17;
    ByteReader in(bytes);
    if (bytes.size() % kEntrySize != 8 || in.get<std::uint64_t>() != hash_bytes(bytes.subspan(8)))
        throw Failure(Failure::Kind::Damaged, "its list of tables is missing or overwritten");
    Manifest manifest;
    while (in.remaining() > 0) {
        Totals& totals = manifest[in.get<std::uint8_t>()];
        totals = {in.get<std::uint64_t>(), in.get<std::uint64_t>()};
    }
    return manifest;
}

}  // namespace karst::store
