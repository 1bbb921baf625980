#include "io/files/base64.h"

#include <cstdint>

namespace karst {

std::optional<std::string> decode_base64(std::string_view digits) {
    constexpr std::string_view kAlphabet =
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    std::string bytes;
    std::uint32_t bits = 0;
    int held = 0;
    for (const char digit : digits.substr(0, digits.find_last_not_of('=') + 1)) {
        const std::size_t index = kAlphabet.find(digit);
        if (index == std::string_view::npos) return std::nullopt;
        bits = bits << 6 | static_cast<std::uint32_t>(index);
        held += 6;
        if (held < 8) continue;
        held -= 8;
        bytes += static_cast<char>(bits >> held & 0xFF);
    }
    return bytes;
}

}  // namespace karst
