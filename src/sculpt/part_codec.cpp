#include "sculpt/part_codec.h"

#include <bit>
#include <cmath>
#include <limits>

namespace karst::codec {
namespace {

// A real number starts with a whole one: either of these, or 2 more than its own folded value.
constexpr std::uint64_t kDoubleFollows = 0;
constexpr std::uint64_t kFloatFollows = 1;

/// 0, -1, 1, -2, ... become 0, 1, 2, 3, ...
std::uint64_t folded(std::int64_t value) {
    return static_cast<std::uint64_t>(value) << 1 ^ static_cast<std::uint64_t>(value >> 63);
}

std::int64_t unfolded(std::uint64_t value) {
    return static_cast<std::int64_t>(value >> 1 ^ (0 - (value & 1)));
}

/// The start of the shortest form that keeps every bit.
std::uint64_t head_of(double value) {
    if (std::abs(value) < 0x1p26) {
        const auto whole = static_cast<std::int64_t>(value);
        if (std::bit_cast<std::uint64_t>(static_cast<double>(whole)) ==
            std::bit_cast<std::uint64_t>(value))
            return folded(whole) + 2;
    }
    const bool is_float =
        std::abs(value) <= std::numeric_limits<float>::max() && static_cast<float>(value) == value;
    return is_float ? kFloatFollows : kDoubleFollows;
}

}  // namespace

/// Seven bits to a byte, the lowest first; the top bit says that more follow.
void Writer::write_whole(std::uint64_t value) {
    for (; value >= 0x80; value >>= 7) bytes.put(static_cast<std::uint8_t>(value | 0x80));
    bytes.put(static_cast<std::uint8_t>(value));
}

std::uint64_t Reader::read_whole() {
    std::uint64_t value = 0;
    for (int shift = 0;; shift += 7) {
        const std::uint64_t byte = bytes.get<std::uint8_t>();
        expect((shift < 63 || byte == 1) && (shift == 0 || byte != 0), "a malformed number");
        value |= (byte & 0x7f) << shift;
        if (byte < 0x80) return value;
    }
}

void Writer::write_signed(std::int64_t value) { write_whole(folded(value)); }

std::int64_t Reader::read_signed() { return unfolded(read_whole()); }

void Writer::write(double value) {
    const std::uint64_t head = head_of(value);
    write_whole(head);
    if (head == kDoubleFollows) bytes.put(value);
    if (head == kFloatFollows) bytes.put(static_cast<float>(value));
}

void Reader::read(double& value) {
    const std::uint64_t head = read_whole();
    value = head == kDoubleFollows  ? bytes.get<double>()
            : head == kFloatFollows ? bytes.get<float>()
                                    : static_cast<double>(unfolded(head - 2));
    expect(head == head_of(value), "a malformed number");
}

void Reader::read(bool& value) {
    const auto byte = bytes.get<std::uint8_t>();
    expect(byte <= 1, "a flag that is neither set nor clear");
    value = byte == 1;
}

void Writer::write(const std::string& text) {
    write_whole(text.size());
    bytes.put_bytes(std::as_bytes(std::span(text)));
}

void Reader::read(std::string& text) {
    const std::span<const std::byte> raw = bytes.get_bytes(next<std::size_t>());
    text.assign(reinterpret_cast<const char*>(raw.data()), raw.size());
}

std::vector<float> Reader::floats(std::uint64_t count) {
    if (count > bytes.remaining() / sizeof(float)) throw Error("the data is cut short");
    std::vector<float> values(count);
    bytes.get_array(std::span(values));
    return values;
}

void Reader::expect(bool condition, const char* fault) {
    if (!condition) throw Error(std::string("the data has ") + fault);
}

}  // namespace karst::codec
