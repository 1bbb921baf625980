#pragma once

#include <cstddef>

namespace karst {

// What the readers accept. docs/limits.md lists these for users.

inline constexpr std::size_t kMostTextBytes = std::size_t{128} << 20;
inline constexpr std::size_t kMostValues = 5'000'000;  ///< Numbers, strings, lists... in a file.
inline constexpr std::size_t kMostEntries = 100'000;   ///< Of one object: nodes, parameters...
inline constexpr std::size_t kLongestJsonText = std::size_t{1} << 20;  ///< As written, in bytes.
inline constexpr std::size_t kDeepestNesting = 64;

inline constexpr std::size_t kMostGodotNodes = 10'000;  ///< In one graph or function.
inline constexpr std::size_t kMostGodotWires = 30'000;
inline constexpr std::size_t kMostGodotPorts = 256;          ///< Of one node.
inline constexpr std::size_t kMostExpressionBytes = 10'000;  ///< Of a Godot Expression node.

inline constexpr std::size_t kMostMeshBytes = std::size_t{1} << 30;
inline constexpr std::size_t kMostTriangles = 10'000'000;
inline constexpr std::size_t kMostPolygonCorners = 4096;

inline constexpr std::size_t kMostImageBytes = std::size_t{1} << 30;
inline constexpr std::size_t kMostPixels = std::size_t{16'385} * 16'385;
inline constexpr std::size_t kLongestImageSide = 1'000'000;
inline constexpr std::size_t kMostExrSamples = 2 * kMostPixels;  ///< Every channel is decoded.

}  // namespace karst
