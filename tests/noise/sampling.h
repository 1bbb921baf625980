#pragma once

#include <array>
#include <functional>
#include <random>
#include <string>
#include <vector>

#include "noise/noise.h"

// Kernels called on lists of any length, and a catalogue of every kind of kernel.

namespace karst::test {

/// Coordinates, then a spot radius.
using Arguments = std::array<double, 4>;
using Results = std::array<double, 3>;

struct ArgumentBox {
    Arguments low;
    Arguments high;
};

struct ResultBox {
    Results low;
    Results high;
};

enum class Precision { Float, Double };

inline constexpr std::array kPrecisions = {Precision::Float, Precision::Double};

/// Results that the kernel does not have are 0.
[[nodiscard]] std::vector<Results> evaluate(const Kernel& kernel,
                                            const std::vector<Arguments>& points,
                                            Precision precision = Precision::Float);
[[nodiscard]] std::vector<ResultBox> bound(const Kernel& kernel,
                                           const std::vector<ArgumentBox>& boxes,
                                           Precision precision = Precision::Float);

[[nodiscard]] double value_at(const Kernel& kernel, const Arguments& point,
                              Precision precision = Precision::Float);

[[nodiscard]] Simd fastest();

/// The same numbers with every standard library.
class Random {
public:
    [[nodiscard]] double between(double low, double high);

    /// Each coordinate is at most `distance` from 0.
    [[nodiscard]] std::vector<Arguments> points(std::size_t count, double distance);

private:
    std::mt19937 engine_;
};

struct Specimen {
    std::string name;
    std::function<KernelPtr(Simd)> make;
    std::size_t dimensions;
    bool is_warp = false;
    bool is_spots = false;
};

[[nodiscard]] std::vector<Specimen> catalogue();

}  // namespace karst::test
