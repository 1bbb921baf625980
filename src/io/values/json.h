#pragma once

#include <string>

#include "io/values/value.h"

namespace karst {

/// Parses UTF-8 JSON with comments and trailing commas. Throws `Error`, with the line, on bad
/// syntax, a repeated key or a text beyond the limits.
[[nodiscard]] Value parse_json(const std::string& text);

/// The same for one line of a longer text. Neither its values nor its errors have a line number.
[[nodiscard]] Value parse_json_line(const std::string& text);

/// JSON for people to read, in which whatever fits on a line stays on one. Numbers round-trip.
/// Throws `Error` on whatever `parse_json` would refuse.
[[nodiscard]] std::string format_json(const Value& root);

}  // namespace karst
