#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace karst {

/// The bytes; none if a character is not a digit of base64. Padding is optional.
[[nodiscard]] std::optional<std::string> decode_base64(std::string_view digits);

}  // namespace karst
