#include "io/godot/names.h"

#include <fmt/core.h>

#include <array>
#include <utility>

#include "io/godot/scanner.h"

namespace karst::godot {
namespace {

std::string identifier(std::string_view text) {
    constexpr std::size_t kLongest = 48;
    std::string name;
    bool is_after_gap = false;
    for (const char c : text) {
        if (name.size() >= kLongest && (c & 0xC0) != 0x80) break;
        const bool is_kept = is_word_character(c) || (c & 0x80) != 0;
        if (is_kept && (name.empty() ? is_digit(c) : is_after_gap)) name += '_';
        if (is_kept) name += c;
        is_after_gap = !is_kept;
    }
    return name;
}

}  // namespace

Names::Names() {
    for (const char* name : {"x", "y", "z", "sdf", "type", "function", "gui_position"}) {
        taken_.emplace(name, 1);
    }
}

std::string Names::claim(std::string_view wish, std::string_view fallback) {
    std::string stem = identifier(wish);
    if (stem.empty()) stem = fallback;
    const auto [entry, is_free] = taken_.emplace(stem, 1);
    if (is_free) return stem;
    std::string name;
    do {
        name = fmt::format("{}_{}", stem, ++entry->second);
    } while (!taken_.emplace(name, 1).second);
    return name;
}

std::string name_for_type(std::string_view type) {
    // By the start of the type's name; the first match counts.
    constexpr auto kNames = std::to_array<std::pair<std::string_view, std::string_view>>({
        {"Abs", "magnitude"},
        {"Add", "sum"},
        {"Clamp", "clamped"},
        {"CustomInput", "input"},
        {"CustomOutput", "output"},
        {"Distance", "distance"},
        {"Divide", "quotient"},
        {"Expression", "value"},
        {"FastNoiseGradient", "warp"},
        {"FastNoise", "noise"},
        {"Floor", "floored"},
        {"Fract", "fraction"},
        {"InputSDF", "input_sdf"},
        {"Max", "highest"},
        {"Min", "lowest"},
        {"Multiply", "product"},
        {"Noise", "noise"},
        {"Normalize", "unit"},
        {"OutputSDF", "surface"},
        {"OutputSingleTexture", "texture"},
        {"OutputType", "block_type"},
        {"OutputWeight", "weight"},
        {"Pow", "power"},
        {"SdfSmoothSubtract", "carved"},
        {"SdfSmoothUnion", "joined"},
        {"Sin", "sine"},
        {"Spots", "spots"},
        {"Sqrt", "root"},
        {"Stepify", "stepped"},
        {"Subtract", "difference"},
        {"Wrap", "wrapped"},
    });
    for (const auto& [start, name] : kNames) {
        if (type.starts_with(start)) return std::string(name);
    }
    if (type.starts_with("Sdf")) type.remove_prefix(3);
    std::string name;
    for (const char c : type) {
        const bool is_capital = c >= 'A' && c <= 'Z';
        if (is_capital && !name.empty()) name += '_';
        name += is_capital ? static_cast<char>(c - 'A' + 'a') : c;
    }
    return name;
}

}  // namespace karst::godot
