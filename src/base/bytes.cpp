#include "base/bytes.h"

#include <algorithm>

namespace karst {
namespace {

/// A bijection in which each bit of the argument reaches every bit of the result.
std::uint64_t scramble(std::uint64_t word) {
    word = (word ^ word >> 30) * 0xbf58476d1ce4e5b9;
    word = (word ^ word >> 27) * 0x94d049bb133111eb;
    return word ^ word >> 31;
}

}  // namespace

void ByteWriter::put_bytes(std::span<const std::byte> raw) {
    bytes_.insert(bytes_.end(), raw.begin(), raw.end());
}

std::span<const std::byte> ByteReader::get_bytes(std::size_t count) {
    if (count > rest_.size()) throw Error("the data is cut short");
    const std::span<const std::byte> raw = rest_.first(count);
    rest_ = rest_.subspan(count);
    return raw;
}

void ByteReader::expect_end() const {
    if (!rest_.empty()) throw Error("the data has bytes left over");
}

std::uint64_t hash_bytes(std::span<const std::byte> bytes, std::uint64_t seed) {
    constexpr std::uint64_t kOdd = 0x9e3779b97f4a7c15;
    std::uint64_t hash = scramble(seed + kOdd) ^ bytes.size();
    const auto take = [&](std::size_t at, std::size_t count) {
        std::uint64_t word = 0;
        std::memcpy(&word, &bytes[at], count);
        hash = std::rotl(hash ^ scramble(word), 27) * kOdd + 1;
    };
    const std::size_t whole = bytes.size() / 8 * 8;
    for (std::size_t at = 0; at < whole; at += 8) take(at, 8);
    if (whole < bytes.size()) take(whole, bytes.size() - whole);
    return scramble(hash);
}

}  // namespace karst
