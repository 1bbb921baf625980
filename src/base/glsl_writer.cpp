#include "base/glsl_writer.h"

#include <fmt/format.h>

#include <bit>
#include <cmath>

#include "base/lattice.h"
#include "karst/error.h"

namespace karst {

std::uint32_t float_word(double value) {
    return std::bit_cast<std::uint32_t>(narrow<float>(value));
}

std::string glsl_literal(double value) {
    // The shortest form of the largest float is above it, and a compiler may read that as infinite.
    const auto rounded = narrow<float>(value);
    std::string text = std::abs(rounded) > 3e38F ? fmt::format("{:.16g}", rounded * (1 - 1e-12))
                                                 : fmt::format("{}", rounded + 0.0F);
    if (text.find_first_of(".e") == std::string::npos) text += ".0";
    return rounded < 0 ? fmt::format("({})", text) : text;
}

std::string GlslWriter::number(double value) {
    if (numbers_ == Numbers::Literal) return glsl_literal(value);
    return glsl_call("uintBitsToFloat", {word(float_word(value))});
}

std::string GlslWriter::word(std::uint32_t value) {
    if (numbers_ == Numbers::Literal) return fmt::format("{}u", value);
    slots_.push_back(value);
    return fmt::format("karst_tables[{}]", slots_.size() - 1);
}

std::string GlslWriter::place_table(std::size_t size) {
    constexpr std::size_t kMostWords = std::size_t{1} << 30;
    if (tables_.size() + size > kMostWords)
        throw Error(
            "the world's images and volumes take more than the 4 GB that a shader can read");
    return word(static_cast<std::uint32_t>(tables_.size()));
}

std::string GlslWriter::table(std::span<const std::uint32_t> values) {
    std::string start = place_table(values.size());
    tables_.insert(tables_.end(), values.begin(), values.end());
    return start;
}

std::string GlslWriter::table(std::span<const float> values) {
    std::string start = place_table(values.size());
    for (const float value : values) tables_.push_back(std::bit_cast<std::uint32_t>(value));
    return start;
}

std::string glsl_call(std::string_view function, std::initializer_list<std::string> arguments) {
    return fmt::format("{}({})", function, fmt::join(arguments, ", "));
}

std::string glsl_fill(std::string_view pattern, const std::vector<std::string>& arguments) {
    std::string text;
    for (std::size_t i = 0; i < pattern.size(); ++i) {
        if (pattern[i] == '$') {
            text += arguments.at(static_cast<std::size_t>(pattern[++i] - '0'));
        } else {
            text += pattern[i];
        }
    }
    return text;
}

}  // namespace karst
