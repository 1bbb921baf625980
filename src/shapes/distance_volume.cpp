#include "karst/distance_volume.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/bytes.h"
#include "karst/error.h"

namespace karst {

struct DistanceVolume::State {
    Vec3i size;
    Vec3 origin;
    double spacing = 0;
    std::vector<float> distances;
    std::uint64_t hash = 0;
    double slope = 0;

    [[nodiscard]] Vec3l strides() const { return {1, std::int64_t{size.x} * size.z, size.x}; }

    void check_layout() const {
        constexpr double kLargest = 1e12;
        for (int axis = 0; axis < 3; ++axis) {
            if (size[axis] < 2 || size[axis] > 1024) {
                throw Error(fmt::format("a distance volume has 2 to 1,024 samples a side, not {}",
                                        size[axis]));
            }
            if (!(std::abs(origin[axis]) <= kLargest && spacing >= 1 / kLargest &&
                  spacing <= kLargest)) {
                throw Error("a distance volume needs a finite origin and a positive spacing");
            }
        }
        if (distances.size() != static_cast<std::size_t>(strides().y) * size.y) {
            throw Error(fmt::format("a distance volume of {} by {} by {} cannot have {} samples",
                                    size.x, size.y, size.z, distances.size()));
        }
    }

    /// Along an axis a trilinear blend is no steeper than the steepest edge. Outside, the distance
    /// to the bounds adds at most 1, across the directions in which the blend still changes.
    void check_samples() {
        Vec3 rise;
        const float* value = distances.data();
        for (Vec3i at; at.y < size.y; ++at.y) {
            for (at.z = 0; at.z < size.z; ++at.z) {
                for (at.x = 0; at.x < size.x; ++at.x, ++value) {
                    if (!std::isfinite(*value)) throw Error("a volume's distances must be finite");
                    for (int axis = 0; axis < 3; ++axis) {
                        if (*value < 0 && (at[axis] == 0 || at[axis] == size[axis] - 1))
                            throw Error("a distance volume must not be solid at its border");
                        if (at[axis] == 0) continue;
                        const double step = double{*value} - value[-strides()[axis]];
                        rise[axis] = std::max(rise[axis], std::abs(step) / spacing);
                    }
                }
            }
        }
        slope = std::sqrt(rise.x * rise.x + rise.y * rise.y + rise.z * rise.z + 1);
    }
};

DistanceVolume::DistanceVolume(const Vec3i& size, const Vec3& origin, double spacing,
                               std::vector<float> distances) {
    State state{size, origin, spacing, std::move(distances)};
    state.check_layout();
    state.check_samples();
    ByteWriter layout;
    layout.put(size.x, size.y, size.z, origin.x, origin.y, origin.z, spacing);
    state.hash = hash_bytes(std::as_bytes(std::span(state.distances)), hash_bytes(layout.take()));
    state_ = std::make_shared<const State>(std::move(state));
}

const Vec3i& DistanceVolume::size() const { return state_->size; }
const Vec3& DistanceVolume::origin() const { return state_->origin; }
double DistanceVolume::spacing() const { return state_->spacing; }
std::span<const float> DistanceVolume::distances() const { return state_->distances; }
std::uint64_t DistanceVolume::hash() const { return state_->hash; }
double DistanceVolume::steepest_slope() const { return state_->slope; }

Box DistanceVolume::bounds() const {
    const Vec3 cells{size().x - 1.0, size().y - 1.0, size().z - 1.0};
    return {origin(), origin() + cells * spacing()};
}

double DistanceVolume::at(const Vec3& position) const {
    const State& state = *state_;
    const Vec3l strides = state.strides();
    const float* corner = state.distances.data();
    Vec3 t;
    double outside = 0;
    for (int axis = 0; axis < 3; ++axis) {
        const double cells = (position[axis] - state.origin[axis]) / state.spacing;
        const double within = cells > 0 ? std::min(cells, state.size[axis] - 1.0) : 0;
        const int cell = std::min(static_cast<int>(within), state.size[axis] - 2);
        corner += cell * strides[axis];
        t[axis] = within - cell;
        outside += (cells - within) * (cells - within);
    }
    const auto mix = [](double a, double b, double share) { return a + (b - a) * share; };
    const auto row = [&](const float* first) { return mix(first[0], first[1], t.x); };
    const auto layer = [&](const float* first) {
        return mix(row(first), row(first + strides.z), t.z);
    };
    return mix(layer(corner), layer(corner + strides.y), t.y) + std::sqrt(outside) * state.spacing;
}

bool operator==(const DistanceVolume& a, const DistanceVolume& b) {
    return a.state_ == b.state_ ||
           (a.hash() == b.hash() && std::ranges::equal(a.distances(), b.distances()));
}

}  // namespace karst
