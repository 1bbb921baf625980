#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include "karst/geometry.h"

namespace karst::cli {

/// A finite decimal number, in any locale. Throws `Error`, quoting the text.
[[nodiscard]] double parse_number(std::string_view text);

/// The same, and whole, from `low` to `high`.
[[nodiscard]] int parse_integer(std::string_view text, int low, int high);

/// Fills `numbers` from text that separates exactly that many by white space, by commas or by
/// semicolons. `names` describes them for the error, as in "x y z".
void parse_numbers(std::string_view text, std::string_view names, std::span<double> numbers);

[[nodiscard]] std::string_view trimmed(std::string_view text);

/// `12,345 triangles`, `1 block`.
[[nodiscard]] std::string count_text(std::uint64_t count, std::string_view noun);

/// With commas between the thousands.
[[nodiscard]] std::string grouped(std::uint64_t count);

/// `x,y,z`, each rounded to a multiple of `step`.
[[nodiscard]] std::string point_text(const Vec3& point, double step);

/// As `--box` takes it.
[[nodiscard]] std::string box_text(const Box& box);

}  // namespace karst::cli
