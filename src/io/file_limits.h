#pragma once

#include <cstddef>

namespace karst {

// What the readers accept. docs/world-files.md lists these for users.

inline constexpr std::size_t kMostTextBytes = std::size_t{128} << 20;
inline constexpr std::size_t kMostValues = 5'000'000;  ///< Numbers, strings, lists... in a file.
inline constexpr std::size_t kDeepestNesting = 64;

inline constexpr std::size_t kMostImageBytes = std::size_t{1} << 30;
inline constexpr std::size_t kMostPixels = std::size_t{1} << 27;

}  // namespace karst
