#include "render_values.h"

#include <fmt/core.h>

#include <array>
#include <cmath>
#include <numbers>

#include "karst/error.h"
#include "numbers.h"

namespace karst::cli {
namespace {

constexpr int kLargestPictureSide = 16384;

/// `LOW..HIGH` within `limits`, which stand in for a number that is left out.
Range parse_span(std::string_view text, const Range& limits) {
    const std::size_t dots = text.find("..");
    if (dots == std::string_view::npos) {
        throw Error(fmt::format("expected LOW..HIGH, LOW.. or ..HIGH, not \"{}\"", text));
    }
    Range range = limits;
    if (dots > 0) range.low = parse_within(text.substr(0, dots), limits.low, limits.high);
    if (dots + 2 < text.size())
        range.high = parse_within(text.substr(dots + 2), range.low, limits.high);
    return range;
}

}  // namespace

double parse_within(std::string_view text, double low, double high) {
    const double value = parse_number(text);
    if (value >= low && value <= high) return value;
    throw Error(fmt::format("expected a number from {:g} to {:g}, not {}", low, high, text));
}

Vec3 parse_point(std::string_view text) {
    std::array<double, 3> numbers{};
    parse_numbers(text, "x,y,z", numbers);
    return {numbers[0], numbers[1], numbers[2]};
}

PictureSize parse_size(std::string_view text) {
    const std::size_t times = text.find_first_of("xX");
    if (times == std::string_view::npos) {
        throw Error(fmt::format("expected WxH, such as 1280x720, not \"{}\"", text));
    }
    return {parse_integer(text.substr(0, times), 1, kLargestPictureSide),
            parse_integer(text.substr(times + 1), 1, kLargestPictureSide)};
}

Vec3 parse_sun(std::string_view text) {
    std::array<double, 2> angles{};
    parse_numbers(text, "AZIMUTH,HEIGHT", angles);
    for (double& angle : angles) angle *= std::numbers::pi / 180;
    const auto [azimuth, height] = angles;
    return {std::sin(azimuth) * std::cos(height), std::sin(height),
            std::cos(azimuth) * std::cos(height)};
}

std::pair<std::string, MaterialRule> parse_rule(std::string_view text) {
    const auto refuse = [&] {
        return Error(fmt::format(
            "expected a material and ranges, such as snow:height=40..,slope=..35, not \"{}\"",
            text));
    };
    const std::size_t colon = text.rfind(':');
    if (colon == 0 || colon == std::string_view::npos) throw refuse();
    MaterialRule rule;
    for (std::size_t start = colon + 1; start <= text.size();) {
        const std::size_t end = std::min(text.find(',', start), text.size());
        const std::string_view part = trimmed(text.substr(start, end - start));
        const std::string_view span = part.substr(part.find('=') + 1);
        if (part.starts_with("slope=")) {
            rule.slope = parse_span(span, MaterialRule{}.slope);
        } else if (part.starts_with("height=")) {
            rule.height = parse_span(span, MaterialRule{}.height);
        } else {
            throw refuse();
        }
        start = end + 1;
    }
    return {std::string(text.substr(0, colon)), rule};
}

}  // namespace karst::cli
