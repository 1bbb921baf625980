#pragma once

#include <algorithm>

#include "karst/geometry.h"
#include "simd/kernel.h"

namespace karst {

/// A kernel that looks values up in a table one lane at a time, where vectors would only gather.
/// `Derived` has `double at(x...)` and `Range over(Range x...)`. It works in double; rounding to
/// float is monotonic, so its bounds hold in both precisions.
template <class Derived, std::size_t... kArgs>
class ScalarKernel : public TypedKernel<ScalarKernel<Derived, kArgs...>> {
public:
    template <class T>
    void evaluate_as(const PointBatch<T>& shared) const {
        const PointBatch<T> batch = shared;
        for (std::size_t i = 0; i < batch.count; ++i) {
            batch.out[0][i] = static_cast<T>(derived().at(batch.in[kArgs][i]...));
        }
    }

    template <class T>
    void bound_as(const BoxBatch<T>& batch) const {
        for (std::size_t i = 0; i < batch.count; ++i) {
            const Range range =
                derived().over(Range{batch.in_low[kArgs][i], batch.in_high[kArgs][i]}...);
            batch.out_low[0][i] = static_cast<T>(range.low);
            batch.out_high[0][i] = static_cast<T>(range.high);
        }
    }

private:
    friend Derived;
    ScalarKernel() = default;
    [[nodiscard]] const Derived& derived() const { return static_cast<const Derived&>(*this); }
};

/// Monotonic in t, and never outside a..b whatever the rounding.
[[nodiscard]] inline double blend(double a, double b, double t) {
    return std::min(std::max(a + (b - a) * t, std::min(a, b)), std::max(a, b));
}

[[nodiscard]] inline Range hull(Range a, Range b) {
    return {std::min(a.low, b.low), std::max(a.high, b.high)};
}

}  // namespace karst
