#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <span>
#include <type_traits>
#include <vector>

#include "karst/error.h"

// Numbers as stored bytes: little-endian, with nothing between them.

namespace karst {

static_assert(std::endian::native == std::endian::little);

template <class T>
concept Storable = std::is_arithmetic_v<T> && !std::is_same_v<T, bool>;

class ByteWriter {
public:
    template <Storable... T>
    void put(T... values) {
        (put_array(std::span<const T>(&values, 1)), ...);
    }

    template <Storable T>
    void put_array(std::span<const T> values) {
        put_bytes(std::as_bytes(values));
    }

    void put_bytes(std::span<const std::byte> raw);
    [[nodiscard]] std::vector<std::byte> take() { return std::move(bytes_); }

private:
    std::vector<std::byte> bytes_;
};

/// Throws `Error` rather than read past the end.
class ByteReader {
public:
    explicit ByteReader(std::span<const std::byte> bytes) : rest_(bytes) {}

    template <Storable T>
    [[nodiscard]] T get() {
        T value{};
        get_array(std::span<T>(&value, 1));
        return value;
    }

    template <Storable T>
    void get_array(std::span<T> values) {
        const std::span<const std::byte> raw = get_bytes(values.size_bytes());
        if (!raw.empty()) std::memcpy(values.data(), raw.data(), raw.size());
    }

    [[nodiscard]] std::span<const std::byte> get_bytes(std::size_t count);
    [[nodiscard]] std::size_t remaining() const { return rest_.size(); }
    void expect_end() const;

private:
    std::span<const std::byte> rest_;
};

/// Stored in saves and sent between players, so it never changes. Not for security.
[[nodiscard]] std::uint64_t hash_bytes(std::span<const std::byte> bytes, std::uint64_t seed = 0);

}  // namespace karst
