#pragma once

#include <map>
#include <string>
#include <string_view>

namespace karst::godot {

/// Hands out distinct names that are valid in expressions.
class Names {
public:
    /// Starts with the coordinates taken, and the keys that a Function node has for itself.
    Names();

    /// `wish` in letters, digits and underscores, or `fallback` if it has none of them;
    /// with a number after it if that is taken.
    [[nodiscard]] std::string claim(std::string_view wish, std::string_view fallback);

private:
    std::map<std::string, int, std::less<>> taken_;  ///< With the last number put after each.
};

/// What to call an unnamed node of that type: "noise" for `FastNoise3D`, "sum" for `Add`.
[[nodiscard]] std::string name_for_type(std::string_view type);

}  // namespace karst::godot
