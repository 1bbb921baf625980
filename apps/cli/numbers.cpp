#include "numbers.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/reals.h"
#include "karst/error.h"

namespace karst::cli {
namespace {

bool is_space(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }

/// Shows bytes outside ASCII by their codes, since a typographic minus or space looks right.
std::string shown(std::string_view text) {
    constexpr std::size_t kLongest = 40;
    std::string escaped;
    for (const unsigned char c : text.substr(0, kLongest)) {
        escaped += c >= ' ' && c <= '~' ? fmt::format("{:c}", c) : fmt::format("\\x{:02X}", c);
    }
    return fmt::format("\"{}{}\"", escaped, text.size() > kLongest ? "..." : "");
}

std::string_view advice_on(std::string_view text) {
    if (text.starts_with('#')) return "; if it is a comment, put a space after the #";
    if (std::ranges::any_of(text, [](unsigned char c) { return c > '~'; })) {
        return "; use plain ASCII digits, signs and spaces";
    }
    if (text.find(',') != std::string_view::npos || std::ranges::any_of(text, is_space)) {
        return "; use one kind of separator, and a point for decimals";
    }
    return "";
}

std::string_view unquoted(std::string_view text) {
    const bool has_quotes = text.size() >= 2 && text.starts_with('"') && text.ends_with('"');
    return has_quotes ? text.substr(1, text.size() - 2) : text;
}

/// One kind for the whole text, so that the decimal commas of "1,5 2,5 3,5" are not misread.
char separator_in(std::string_view text) {
    if (text.find(';') != std::string_view::npos) return ';';
    return text.find(',') != std::string_view::npos ? ',' : ' ';
}

/// Fifteen digits hide the rounding of a voxel size such as 0.1, and adding zero the sign of -0.
std::string coordinates_text(const Vec3& p) {
    return fmt::format("{:.15g},{:.15g},{:.15g}", p.x + 0.0, p.y + 0.0, p.z + 0.0);
}

}  // namespace

double parse_number(std::string_view text) {
    const bool has_plus = text.starts_with('+') && !text.starts_with("+-");
    const char* last = text.data() + text.size();
    double number = 0;
    const auto [end, error] = parse_real(text.data() + (has_plus ? 1 : 0), last, number);
    if (error == std::errc::invalid_argument || end != last) {
        throw Error(fmt::format("{} is not a number{}", shown(text), advice_on(text)));
    }
    if (error != std::errc{}) throw Error(shown(text) + " is beyond the range of a double");
    if (!std::isfinite(number)) throw Error(shown(text) + " is not a finite number");
    return number;
}

int parse_integer(std::string_view text, int low, int high) {
    const double number = parse_number(text);
    if (number != std::floor(number) || number < low || number > high) {
        throw Error(fmt::format("expected a whole number from {} to {}, not {}", low, high, text));
    }
    return static_cast<int>(number);
}

void parse_numbers(std::string_view text, std::string_view names, std::span<double> numbers) {
    const char separator = separator_in(text);
    const auto ends_field = [&](char c) { return separator == ' ' ? is_space(c) : c == separator; };
    std::size_t count = 0;
    for (text = trimmed(text); !text.empty(); ++count) {
        const std::size_t length = std::ranges::find_if(text, ends_field) - text.begin();
        const double number = parse_number(unquoted(trimmed(text.substr(0, length))));
        if (count < numbers.size()) numbers[count] = number;
        text = trimmed(text.substr(std::min(length + 1, text.size())));
    }
    if (count != numbers.size()) {
        throw Error(
            fmt::format("expected {} numbers ({}), found {}", numbers.size(), names, count));
    }
}

std::string_view trimmed(std::string_view text) {
    while (!text.empty() && is_space(text.front())) text.remove_prefix(1);
    while (!text.empty() && is_space(text.back())) text.remove_suffix(1);
    return text;
}

std::string count_text(std::uint64_t count, std::string_view noun) {
    return fmt::format("{} {}{}", grouped(count), noun, count == 1 ? "" : "s");
}

std::string grouped(std::uint64_t count) {
    if (count < 1000) return std::to_string(count);
    return fmt::format("{},{:03}", grouped(count / 1000), count % 1000);
}

std::string point_text(const Vec3& point, double step) {
    const auto snapped = [&](double value) { return std::round(value / step) * step; };
    return coordinates_text({snapped(point.x), snapped(point.y), snapped(point.z)});
}

std::string box_text(const Box& box) {
    return coordinates_text(box.min) + "," + coordinates_text(box.max);
}

}  // namespace karst::cli
