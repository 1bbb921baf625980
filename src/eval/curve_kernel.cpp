#include "eval/curve_kernel.h"

#include <fmt/core.h>

#include <bit>
#include <cmath>
#include <vector>

#include "base/glsl_writer.h"
#include "eval/scalar_kernel.h"
#include "karst/error.h"

namespace karst {
namespace {

constexpr int kMaxResolution = 65'536;
constexpr double kLargestNumber = 1e18;  // Keeps every product within a float.

void check(const Curve& curve) {
    if (curve.bake_resolution < 1 || curve.bake_resolution > kMaxResolution) {
        throw Error(fmt::format("the curve's bake_resolution must be from 1 to {}, not {}",
                                kMaxResolution, curve.bake_resolution));
    }
    const auto is_moderate = [](auto... values) {
        return ((std::abs(values) <= kLargestNumber) && ...);
    };
    if (!is_moderate(curve.min_x, curve.max_x) || curve.max_x - curve.min_x < 1 / kLargestNumber) {
        throw Error(fmt::format(
            "the curve's min_x ({}) must be below its max_x ({}), and both within ±1e18",
            curve.min_x, curve.max_x));
    }
    for (const CurvePoint& point : curve.points) {
        if (!is_moderate(point.x, point.y, point.left_slope, point.right_slope)) {
            throw Error("the numbers of the curve's points must be within ±1e18");
        }
    }
    if (!std::ranges::is_sorted(curve.points, {}, &CurvePoint::x)) {
        throw Error("the curve's points must be in order of x");
    }
}

double exact_value(const std::vector<CurvePoint>& points, double x) {
    const auto next = std::ranges::upper_bound(points, x, {}, &CurvePoint::x);
    if (next == points.begin()) return points.front().y;
    if (next == points.end()) return points.back().y;
    const CurvePoint& from = *(next - 1);
    const double width = next->x - from.x;
    if (width < 1e-5) return next->y;
    const double t = (x - from.x) / width;
    const double s = 1 - t;
    const double leaving = from.y + width * from.right_slope / 3;
    const double arriving = next->y - width * next->left_slope / 3;
    return s * s * s * from.y + 3 * s * t * (s * leaving + t * arriving) + t * t * t * next->y;
}

/// The baked values, with the last repeated so that a lookup may always read a pair.
std::vector<Range> bake(const Curve& curve) {
    const int last = curve.bake_resolution - 1;
    std::vector<Range> table(static_cast<std::size_t>(last) + 2);
    for (int i = 0; !curve.points.empty() && i <= last + 1; ++i) {
        const double x = curve.min_x + (curve.max_x - curve.min_x) * i / std::max(last, 1);
        const double y = i >= last ? curve.points.back().y
                         : i == 0  ? curve.points.front().y
                                   : exact_value(curve.points, x);
        table[i].low = table[i].high = static_cast<float>(y);
    }
    return table;
}

class CurveKernel final : public ScalarKernel<CurveKernel, 0> {
public:
    explicit CurveKernel(const Curve& curve)
        : start_(curve.min_x),
          last_(curve.bake_resolution - 1),
          scale_(last_ / (curve.max_x - curve.min_x)) {
        runs_.push_back(bake(curve));
        for (std::size_t half = 1; 2 * half <= runs_.front().size(); half *= 2) {
            const std::vector<Range>& shorter = runs_.back();
            std::vector<Range> longer(shorter.size() - half);
            for (std::size_t i = 0; i < longer.size(); ++i)
                longer[i] = hull(shorter[i], shorter[i + half]);
            runs_.push_back(std::move(longer));
        }
    }

    [[nodiscard]] double at(double x) const { return lookup(place(x)); }

    /// The lookup is monotonic between entries, so the extremes are at the ends or at entries.
    [[nodiscard]] Range over(Range x) const {
        const double from = place(x.low);
        const double to = place(x.high);
        const auto [low, high] = std::minmax({lookup(from), lookup(to)});
        const auto first = static_cast<std::size_t>(from) + 1;
        const auto end = static_cast<std::size_t>(to) + 1;
        if (first >= end) return {low, high};
        const auto level = static_cast<std::size_t>(std::bit_width(end - first) - 1);
        return hull({low, high},
                    hull(runs_[level][first], runs_[level][end - (std::size_t{1} << level)]));
    }

    [[nodiscard]] std::string glsl(GlslWriter& out) const override {
        std::vector<float> values;
        values.reserve(runs_.front().size());
        for (const Range& entry : runs_.front()) values.push_back(static_cast<float>(entry.low));
        return glsl_fill(
            "float value = karst_curve($0, clamp(karst_finite(p - $1) * $2, 0.0, $3));",
            {out.table(values), out.number(start_), out.number(scale_), out.number(last_)});
    }

    [[nodiscard]] int cost() const override { return 20; }

private:
    [[nodiscard]] double place(double x) const {
        return std::min(std::max((x - start_) * scale_, 0.0), last_);
    }

    [[nodiscard]] double lookup(double place) const {
        const auto index = static_cast<int>(place);
        const Range* const pair = runs_.front().data() + index;
        return blend(pair[0].low, pair[1].low, place - index);
    }

    double start_;
    double last_;
    double scale_;
    std::vector<std::vector<Range>> runs_;  ///< `runs_[k][i]` spans 2^k entries from entry i.
};

}  // namespace

KernelPtr make_curve_kernel(const Curve& curve) {
    check(curve);
    return std::make_shared<CurveKernel>(curve);
}

}  // namespace karst
