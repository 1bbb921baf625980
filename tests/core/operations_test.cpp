// Each operation of the tape, on every target, against a plain reference.

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>

#include "eval/op_table.h"
#include "support/support.h"

namespace karst::testing {
namespace {

using Reference = long double (*)(const long double*);

const std::map<Op, Reference>& references() {
    using Args = const long double*;
    static const std::map<Op, Reference> table = {
        {Op::Add, [](Args v) { return v[0] + v[1]; }},
        {Op::Subtract, [](Args v) { return v[0] - v[1]; }},
        {Op::Multiply, [](Args v) { return v[0] * v[1]; }},
        {Op::Divide, [](Args v) { return v[1] == 0 ? 0 : v[0] / v[1]; }},
        {Op::Min, [](Args v) { return std::min(v[0], v[1]); }},
        {Op::Max, [](Args v) { return std::max(v[0], v[1]); }},
        {Op::Negate, [](Args v) { return -v[0]; }},
        {Op::Abs, [](Args v) { return std::abs(v[0]); }},
        {Op::Square, [](Args v) { return v[0] * v[0]; }},
        {Op::Sqrt, [](Args v) { return v[0] < 0 ? 0 : std::sqrt(v[0]); }},
        {Op::Floor, [](Args v) { return std::floor(v[0]); }},
        {Op::Fract, [](Args v) { return v[0] - std::floor(v[0]); }},
        {Op::Hermite,
         [](Args v) { return v[0] < 0   ? 0
                             : v[0] > 1 ? 1
                                        : v[0] * v[0] * (3 - 2 * v[0]); }},
        {Op::Mix, [](Args v) { return v[0] + (v[1] - v[0]) * v[2]; }},
        {Op::Select, [](Args v) { return v[2] < v[3] ? v[0] : v[1]; }},
        {Op::SmoothMin,
         [](Args v) {
             const long double h = std::clamp(0.5L + 0.5L * (v[1] - v[0]) / v[2], 0.0L, 1.0L);
             return v[1] + (v[0] - v[1]) * h - v[2] * h * (1 - h);
         }},
        {Op::Unit, [](Args v) { return v[3] == 0 ? 0 : v[0] / v[3]; }},
        {Op::Sin, [](Args v) { return std::sin(v[0]); }},
        {Op::Cos, [](Args v) { return std::cos(v[0]); }},
        {Op::Pow,
         [](Args v) { return std::isfinite(std::pow(v[0], v[1])) ? std::pow(v[0], v[1]) : 0; }},
        {Op::Atan2, [](Args v) { return std::atan2(v[0] + 0.0L, v[1] + 0.0L); }},
    };
    return table;
}

/// A batch of boxes for one operation, and a point in each.
template <class T>
class Trial {
public:
    Trial(Op op, Random& random, bool extreme) : op_(op) {
        for (std::size_t lane = 0; lane < kBatchSize; ++lane) {
            for (int arg = 0; arg < 4; ++arg) {
                const T first = number(random, extreme);
                const int width = random.below(4);
                const T second = width == 0   ? first
                                 : width == 1 ? std::nextafter(first, T{0})
                                              : number(random, extreme);
                low[arg][lane] = std::min(first, second);
                high[arg][lane] = std::max(first, second);
                const T share =
                    static_cast<T>(random.below(2) == 0 ? random.below(2) : random.between(0, 1));
                point[arg][lane] = std::clamp(first * share + second * (1 - share), low[arg][lane],
                                              high[arg][lane]);
            }
            // SmoothMin takes a positive constant.
            if (op == Op::SmoothMin)
                low[2][lane] = high[2][lane] = point[2][lane] = std::abs(low[2][lane]) + T{0.001F};
        }
        if (op == Op::Unit) {
            for (std::size_t lane = 0; lane < kBatchSize; ++lane) link_length(lane);
        }
    }

    Lanes<T> evaluate(Simd simd) const {
        Lanes<T> values;
        forms(simd).evaluate({kBatchSize, pointers(point), {values.data()}});
        return values;
    }

    std::array<Lanes<T>, 2> bound(Simd simd) const {
        std::array<Lanes<T>, 2> ends;
        forms(simd).bound(
            {kBatchSize, pointers(low), pointers(high), {ends[0].data()}, {ends[1].data()}});
        return ends;
    }

    int choose(Simd simd, std::uint16_t lane) const {
        if (forms(simd).choose == nullptr) return -1;
        return forms(simd).choose({kBatchSize, pointers(low), pointers(high)}, {&lane, 1});
    }

    std::array<Lanes<T>, 4> low, high, point;

private:
    static T number(Random& random, bool extreme) {
        using Limits = std::numeric_limits<T>;
        const T special[] = {
            0, 1, 0.5, 2, Limits::max(), Limits::min(), Limits::denorm_min(), 1e20F, 1e-20F, 3e9F};
        const T sign = random.below(2) == 0 ? 1 : -1;
        if (random.below(3) == 0) return sign * special[random.below(extreme ? 10 : 4)];
        return static_cast<T>(random.between(-6, 6));
    }

    static std::array<const T*, 4> pointers(const std::array<Lanes<T>, 4>& rows) {
        return {rows[0].data(), rows[1].data(), rows[2].data(), rows[3].data()};
    }

    /// Unit's last argument is the length of the other three.
    void link_length(std::size_t lane) {
        T least = 0, most = 0, here = 0;
        for (int arg = 0; arg < 3; ++arg) {
            const T nearest = std::clamp<T>(0, low[arg][lane], high[arg][lane]);
            const T farthest = std::max(-low[arg][lane], high[arg][lane]);
            least += nearest * nearest;
            most += farthest * farthest;
            here += point[arg][lane] * point[arg][lane];
        }
        const auto root = [](T square) {
            return std::sqrt(std::min(square, std::numeric_limits<T>::max()));
        };
        low[3][lane] = root(least);
        high[3][lane] = root(most);
        point[3][lane] = root(here);
    }

    const OpForms<T>& forms(Simd simd) const {
        return op_table<T>(simd)[static_cast<std::size_t>(op_)];
    }

    Op op_;
};

template <class T>
void expect_reference_values(Op op, double tolerance) {
    Random random(1);
    for (int round = 0; round < 8; ++round) {
        const Trial<T> trial(op, random, false);
        const Lanes<T> values = trial.evaluate(Simd::Scalar);
        for (std::size_t i = 0; i < kBatchSize; ++i) {
            const long double args[] = {trial.point[0][i], trial.point[1][i], trial.point[2][i],
                                        trial.point[3][i]};
            const auto expected = static_cast<double>(references().at(op)(args));
            const bool is_subnormal = std::ranges::any_of(
                args, [](long double v) { return v != 0 && std::abs(v) < 1e-30; });
            if (is_subnormal || std::abs(expected) > 1e30) continue;
            ASSERT_NEAR(values[i], expected, tolerance * (8 + std::abs(expected)))
                << args[0] << " " << args[1];
        }
    }
}

template <class T>
void expect_sound_forms(Op op) {
    Random random(2);
    for (int round = 0; round < 60; ++round) {
        const Trial<T> trial(op, random, round % 2 == 0);
        const Lanes<T> values = trial.evaluate(Simd::Scalar);
        const auto ends = trial.bound(Simd::Scalar);
        for (const Simd simd : available_simd()) {
            ASSERT_TRUE(trial.evaluate(simd) == values) << name_of(simd);
            ASSERT_TRUE(trial.bound(simd) == ends) << name_of(simd);
        }
        for (std::uint16_t i = 0; i < kBatchSize; ++i) {
            ASSERT_TRUE(std::isfinite(ends[0][i]) && std::isfinite(ends[1][i]) &&
                        ends[0][i] <= values[i] && values[i] <= ends[1][i])
                << values[i] << " in " << ends[0][i] << ".." << ends[1][i] << " at "
                << trial.point[0][i] << " (" << trial.low[0][i] << ".." << trial.high[0][i] << "), "
                << trial.point[1][i] << ", " << trial.point[2][i];
            const int choice = trial.choose(Simd::Scalar, i);
            ASSERT_TRUE(choice < 0 || values[i] == trial.point[choice][i]);
        }
    }
}

class TapeOperation : public ::testing::TestWithParam<std::size_t> {};

TEST_P(TapeOperation, MatchesItsReference) {
    expect_reference_values<float>(static_cast<Op>(GetParam()), 1e-6);
    expect_reference_values<double>(static_cast<Op>(GetParam()), 1e-13);
}

TEST_P(TapeOperation, IsFiniteBoundedAndTheSameOnEveryTarget) {
    expect_sound_forms<float>(static_cast<Op>(GetParam()));
    expect_sound_forms<double>(static_cast<Op>(GetParam()));
}

INSTANTIATE_TEST_SUITE_P(Each, TapeOperation, ::testing::Range<std::size_t>(0, kArithmeticOps),
                         [](const auto& test) { return kOpInfo[test.param].name; });

}  // namespace
}  // namespace karst::testing
