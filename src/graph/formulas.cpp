#include "graph/formulas.h"

#include <cmath>
#include <limits>

namespace karst::formulas {

Value stepify(Value x, Value step) {
    const Value tiny = x.number(std::numeric_limits<float>::min());
    return if_less(abs(step), tiny, x, floor(x / step + 0.5) * step);
}

// The clamp changes only rounding errors, but it gives range analysis the true limits.
Value wrap(Value x, Value period) {
    return clamp(x - period * floor(x / period), min(period, 0), max(period, 0));
}

Value powi(Value x, unsigned power) {
    if (power == 0) return x.number(1);
    const Value half = powi(x, power / 2);
    return power % 2 == 0 ? half * half : half * half * x;
}

Value pow(Value x, Value power) {
    constexpr double kMostByProducts = 64;
    const std::optional<double> known = power.constant();
    if (known == 0.5) return sqrt(x);
    if (known && *known == std::floor(*known) && std::abs(*known) <= kMostByProducts) {
        const Value product = powi(x, static_cast<unsigned>(std::abs(*known)));
        return *known < 0 ? 1 / product : product;
    }
    return apply(Op::Pow, x, power);
}

Value smooth_min(Value a, Value b, double smoothness) {
    constexpr double kHardEdge = 0.0001;
    if (smoothness <= kHardEdge) return min(a, b);
    return apply(Op::SmoothMin, a, b, a.number(smoothness));
}

}  // namespace karst::formulas
