#pragma once

#include <cstddef>

namespace karst {

// What the compiler accepts. docs/limits.md lists these for users.

inline constexpr std::size_t kLongestExpression = std::size_t{1} << 20;  ///< In bytes.
inline constexpr std::size_t kMostCallDepth = 64;

/// With every call of a function written out. Functions that call others twice over grow
/// exponentially, even if their code folds away.
inline constexpr std::size_t kMostExpandedNodes = 500'000;
/// The same for the numbers, names and operators of expressions, and the points of curves.
inline constexpr std::size_t kMostExpandedTerms = 1'000'000;

/// The sum of the curves' bake resolutions. Each baked value takes up to 272 bytes.
inline constexpr std::size_t kMostBakedValues = 4'000'000;

}  // namespace karst
