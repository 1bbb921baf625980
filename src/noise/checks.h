#pragma once

#include <string_view>

// Checks of settings. Each throws `Error`, naming the setting.

namespace karst {

inline constexpr double kShortestPeriod = 0.0001;
inline constexpr double kLongestPeriod = 1e15;
inline constexpr int kMostOctaves = 32;
inline constexpr double kLargestLacunarity = 1000;
inline constexpr double kLargestGain = 100;
inline constexpr double kLargestAmplitude = 1e9;

/// Both ends are allowed; NaN is not.
void check_range(std::string_view setting, double value, double low, double high);

void check_magnitude(std::string_view setting, double value, double largest);
void check_finite(std::string_view setting, double value);
void check_dimensions(int dimensions);

/// For an enumeration that counts from 0 to `last`.
template <class Enum>
void check_choice(std::string_view setting, Enum value, Enum last) {
    check_range(setting, static_cast<int>(value), 0, static_cast<int>(last));
}

}  // namespace karst
