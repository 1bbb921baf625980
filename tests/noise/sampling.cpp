#include "noise/sampling.h"

#include <algorithm>

namespace karst::test {
namespace {

/// One batch of a list, padded with its last entry.
template <class T>
struct Columns {
    std::array<Lanes<T>, 4> in;
    std::array<Lanes<T>, 3> out{};

    template <class Entry, class Projection>
    Columns(const std::vector<Entry>& list, std::size_t first, Projection arguments_of) {
        for (std::size_t i = 0; i < kBatchSize; ++i) {
            const Arguments& arguments =
                std::invoke(arguments_of, list[std::min(first + i, list.size() - 1)]);
            for (std::size_t k = 0; k < in.size(); ++k) in[k][i] = static_cast<T>(arguments[k]);
        }
    }

    [[nodiscard]] std::array<const T*, 4> arguments() const {
        return {in[0].data(), in[1].data(), in[2].data(), in[3].data()};
    }
    std::array<T*, 3> results() { return {out[0].data(), out[1].data(), out[2].data()}; }
    [[nodiscard]] Results row(std::size_t i) const { return {out[0][i], out[1][i], out[2][i]}; }
};

template <class T>
std::vector<Results> evaluate_as(const Kernel& kernel, const std::vector<Arguments>& points) {
    std::vector<Results> results;
    for (std::size_t first = 0; first < points.size(); first += kBatchSize) {
        const std::size_t count = std::min(kBatchSize, points.size() - first);
        Columns<T> columns(points, first, std::identity());
        kernel.evaluate(PointBatch<T>{padded(count), columns.arguments(), columns.results()});
        for (std::size_t i = 0; i < count; ++i) results.push_back(columns.row(i));
    }
    return results;
}

template <class T>
std::vector<ResultBox> bound_as(const Kernel& kernel, const std::vector<ArgumentBox>& boxes) {
    std::vector<ResultBox> results;
    for (std::size_t first = 0; first < boxes.size(); first += kBatchSize) {
        const std::size_t count = std::min(kBatchSize, boxes.size() - first);
        Columns<T> low(boxes, first, &ArgumentBox::low);
        Columns<T> high(boxes, first, &ArgumentBox::high);
        kernel.bound(BoxBatch<T>{padded(count), low.arguments(), high.arguments(), low.results(),
                                 high.results()});
        for (std::size_t i = 0; i < count; ++i) results.push_back({low.row(i), high.row(i)});
    }
    return results;
}

}  // namespace

std::vector<Results> evaluate(const Kernel& kernel, const std::vector<Arguments>& points,
                              Precision precision) {
    return (precision == Precision::Float ? evaluate_as<float> : evaluate_as<double>)(kernel,
                                                                                      points);
}

std::vector<ResultBox> bound(const Kernel& kernel, const std::vector<ArgumentBox>& boxes,
                             Precision precision) {
    return (precision == Precision::Float ? bound_as<float> : bound_as<double>)(kernel, boxes);
}

double value_at(const Kernel& kernel, const Arguments& point, Precision precision) {
    return evaluate(kernel, {point}, precision)[0][0];
}

Simd fastest() {
    static const Simd simd = available_simd().front();
    return simd;
}

double Random::between(double low, double high) {
    const double share = static_cast<double>(engine_()) * 0x1p-32;
    return std::clamp(low * (1 - share) + high * share, low, high);
}

std::vector<Arguments> Random::points(std::size_t count, double distance) {
    std::vector<Arguments> points(count);
    for (Arguments& point : points) {
        for (double& coordinate : point) coordinate = between(-distance, distance);
    }
    return points;
}

}  // namespace karst::test
