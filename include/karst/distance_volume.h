#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "karst/geometry.h"

namespace karst {

/// Signed distances on a lattice, for a shape that has no formula. Immutable; copies share the
/// samples. Sample (x, y, z) is at `origin + (x, y, z) * spacing`; x runs fastest, then z, then y.
class DistanceVolume {
public:
    /// Throws `Error` unless each side has 2 to 1,024 samples, all are finite, and none on the
    /// border is below zero.
    DistanceVolume(const Vec3i& size, const Vec3& origin, double spacing,
                   std::vector<float> distances);

    [[nodiscard]] const Vec3i& size() const;
    [[nodiscard]] const Vec3& origin() const;
    [[nodiscard]] double spacing() const;
    [[nodiscard]] std::span<const float> distances() const;
    [[nodiscard]] Box bounds() const;
    /// Of all of the above; the same on every machine and in every release.
    [[nodiscard]] std::uint64_t hash() const;
    /// The most that `at` changes over one unit.
    [[nodiscard]] double steepest_slope() const;

    /// Trilinear within the bounds. Beyond them it grows by the distance to them.
    [[nodiscard]] double at(const Vec3& position) const;

    friend bool operator==(const DistanceVolume& a, const DistanceVolume& b);

private:
    struct State;
    std::shared_ptr<const State> state_;
};

}  // namespace karst
