#include "eval/user_kernel.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "karst/error.h"

namespace karst {
namespace {

constexpr double kLargest = std::numeric_limits<double>::max();

template <class T>
T finite(double value) {
    constexpr double kLimit = std::numeric_limits<T>::max();
    return static_cast<T>(std::clamp(std::isnan(value) ? 0 : value, -kLimit, kLimit));
}

template <class T>
Vec3 position(const std::array<const T*, 4>& coordinates, std::size_t lane) {
    return {coordinates[0][lane], coordinates[1][lane], coordinates[2][lane]};
}

double length(const Vec3& v) { return std::sqrt(v.x * v.x + v.y * v.y + v.z * v.z); }

class UserKernel final : public TypedKernel<UserKernel> {
public:
    explicit UserKernel(UserGenerator generator) : user_(std::move(generator)) {}

    template <class T>
    void evaluate_as(const PointBatch<T>& batch) const {
        std::array<Vec3, kBatchSize> positions;
        std::array<double, kBatchSize> values{};
        for (std::size_t i = 0; i < batch.count; ++i) positions[i] = position(batch.in, i);
        user_.sdf({positions.data(), batch.count}, {values.data(), batch.count});
        for (std::size_t i = 0; i < batch.count; ++i) batch.out[0][i] = finite<T>(values[i]);
    }

    template <class T>
    void bound_as(const BoxBatch<T>& batch) const {
        std::array<Box, kBatchSize> boxes;
        std::array<Range, kBatchSize> ranges;
        for (std::size_t i = 0; i < batch.count; ++i) {
            boxes[i] = {position(batch.in_low, i), position(batch.in_high, i)};
            ranges[i] = user_.bounds ? user_.bounds(boxes[i]) : Range{-kLargest, kLargest};
        }
        if (user_.lipschitz) narrow_by_slope({boxes.data(), batch.count}, *user_.lipschitz, ranges);
        for (std::size_t i = 0; i < batch.count; ++i) {
            // An inverted or NaN range says nothing.
            const Range range =
                ranges[i].low <= ranges[i].high ? ranges[i] : Range{-kLargest, kLargest};
            batch.out_low[0][i] = finite<T>(range.low);
            batch.out_high[0][i] = finite<T>(range.high);
        }
    }

    [[nodiscard]] std::string glsl(GlslWriter& /*out*/) const override {
        throw Error("a C++ user generator has no GLSL form");
    }

    [[nodiscard]] int cost() const override { return 200; }

private:
    /// No value is farther from that at the centre than the slope times the half diagonal. The
    /// slack allows for a callback that rounds its position and its result to float.
    void narrow_by_slope(std::span<const Box> boxes, double slope, std::span<Range> ranges) const {
        constexpr double kSlack = 1e-6;
        std::array<Vec3, kBatchSize> centres;
        std::array<double, kBatchSize> values{};
        for (std::size_t i = 0; i < boxes.size(); ++i)
            centres[i] = boxes[i].min * 0.5 + boxes[i].max * 0.5;
        user_.sdf({centres.data(), boxes.size()}, {values.data(), boxes.size()});
        for (std::size_t i = 0; i < boxes.size(); ++i) {
            const double radius =
                length(boxes[i].max - centres[i]) * (1 + kSlack) + kSlack * length(centres[i]);
            const double reach = slope * radius + kSlack * std::abs(values[i]);
            if (!std::isfinite(reach)) continue;
            ranges[i] = {std::max(ranges[i].low, values[i] - reach),
                         std::min(ranges[i].high, values[i] + reach)};
        }
    }

    UserGenerator user_;
};

}  // namespace

KernelPtr make_user_kernel(UserGenerator generator) {
    return std::make_shared<UserKernel>(std::move(generator));
}

}  // namespace karst
