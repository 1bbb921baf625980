#include "voxels/grid_filler.h"

#include <bit>
#include <cstring>

namespace karst {

template <class T>
void GridFiller<T>::start(SampleGrid& grid, double cell_size) {
    grid_ = &grid;
    y_.fill_from(grid.extent.first.y - 1, grid.size.y, 1, cell_size);
}

/// A cube's samples come with x fastest, then z, then y; the points follow the cubes.
template <class T>
Inputs<T> GridFiller<T>::gather(const Tape& tape, ChosenSamples chosen) {
    const std::size_t width = grid_->size.x;
    Inputs<T> inputs;
    const auto fill = [&](int input, auto&& value_at) {
        if (!tape.reads(input)) return;
        T* next = lanes_[input].data();
        for (const Place cube : chosen.cubes) {
            std::array<T, 8> values;
            for (std::size_t i = 0; i < 8; ++i)
                values[i] = value_at(cube.x + (i & 1), cube.y + (i >> 2), cube.z + (i >> 1 & 1));
            for (const T value : values) *next++ = value;
        }
        for (const Place point : chosen.points) *next++ = value_at(point.x, point.y, point.z);
        std::fill_n(next, padded(chosen.size()) - chosen.size(), lanes_[input][0]);
        inputs[input] = lanes_[input].data();
    };
    using Index = std::size_t;
    fill(0, [xs = cache_.x().data()](Index x, Index, Index) { return xs[x]; });
    fill(1, [ys = y_.data()](Index, Index y, Index) { return ys[y]; });
    fill(2, [zs = cache_.z().data()](Index, Index, Index z) { return zs[z]; });
    for (int n = 0; n < cache_.planes(); ++n) {
        fill(kFirstCachedInput + n, [plane = cache_.plane(n).data(), width](
                                        Index x, Index, Index z) { return plane[z * width + x]; });
    }
    return inputs;
}

template <class T>
void GridFiller<T>::scatter(const float* values, ChosenSamples chosen) {
    SampleGrid& grid = *grid_;
    const std::size_t width = grid.size.x;
    const std::size_t layer = grid.layer;
    std::array<std::uint64_t, kBatchSize / 32> solid;
    find_solid_(values, 32, static_cast<int>((chosen.size() + 31) / 32), solid.data());
    std::size_t i = 0;
    for (const Place cube : chosen.cubes) {
        float* const first = &grid.values[cube.y * layer + cube.z * width + cube.x];
        std::uint64_t* const rows = &grid.solid[row_of(cube.y, cube.z)];
        const std::uint64_t signs = solid[i / 32] >> i % 32;
        for (std::size_t pair = 0; pair < 4; ++pair, i += 2) {
            std::memcpy(first + pair / 2 * layer + pair % 2 * width, values + i, 2 * sizeof(float));
            rows[pair / 2 * kMaxSide + pair % 2] |= (signs >> 2 * pair & 3) << cube.x;
        }
    }
    for (const Place point : chosen.points) {
        grid.values[point.y * layer + point.z * width + point.x] = values[i];
        grid.solid[row_of(point.y, point.z)] |= std::uint64_t{values[i++] <= 0} << point.x;
    }
}

template <class T>
void GridFiller<T>::fill_batch(const Tape& tape, ChosenSamples chosen) {
    evaluator_.evaluate(tape, gather(tape, chosen), chosen.size());
    const T* const results = evaluator_.values(tape.outputs[0]);
    if constexpr (std::is_same_v<T, float>) {
        scatter(results, chosen);
    } else {
        Lanes<float> samples{};
        std::transform(results, results + chosen.size(), samples.begin(),
                       [](T value) { return to_sample(value); });
        scatter(samples.data(), chosen);
    }
}

template <class T>
std::size_t GridFiller<T>::fill_chosen(const Tape& tape, ChosenSamples chosen) {
    for (ChosenSamples rest = chosen; rest.size() != 0;) {
        const std::size_t cubes = std::min(rest.cubes.size(), kBatchSize / 8);
        const std::size_t points = std::min(rest.points.size(), kBatchSize - 8 * cubes);
        fill_batch(tape, {rest.cubes.first(cubes), rest.points.first(points)});
        rest = {rest.cubes.subspan(cubes), rest.points.subspan(points)};
    }
    return chosen.size();
}

template <class T>
std::size_t GridFiller<T>::fill_sparse(const Tape& tape, const RowMasks& wanted) {
    std::array<Place, kBatchSize + kMaxLayer + kWidestVector> points;
    Place* end = points.data();
    std::size_t total = 0;
    for (int y = 0; y < grid_->size.y; ++y) {
        end = claim_missing_(*grid_, wanted, y, end);
        const std::size_t whole =
            static_cast<std::size_t>(end - points.data()) / kBatchSize * kBatchSize;
        if (whole == 0) continue;
        total += fill_chosen(tape, {.points = {points.data(), whole}});
        end = std::copy(points.data() + whole, end, points.data());
    }
    return total + fill_chosen(tape, {.points = {points.data(), end}});
}

template <class T>
void GridFiller<T>::fill_rows(const Tape& tape, int y, int first_z, int last_z) {
    SampleGrid& grid = *grid_;
    const auto width = static_cast<std::size_t>(grid.size.x);
    const std::size_t begin = first_z * width / kWidestVector * kWidestVector;
    const std::size_t end = padded((last_z + 1) * width);
    float* const layer = &grid.values[grid.index(0, y, 0)];
    std::fill_n(lanes_[kInputY].begin(), std::min(kBatchSize, end - begin), y_[y]);
    for (std::size_t offset = begin; offset < end; offset += kBatchSize) {
        const std::size_t count = std::min(kBatchSize, end - offset);
        Inputs<T> inputs = cache_.inputs_at(offset);
        inputs[kInputY] = lanes_[kInputY].data();
        if constexpr (std::is_same_v<T, float>) {
            evaluator_.evaluate(tape, inputs, count, layer + offset);
        } else {
            evaluator_.evaluate(tape, inputs, count);
            const T* const results = evaluator_.values(tape.outputs[0]);
            std::transform(results, results + count, layer + offset,
                           [](T value) { return to_sample(value); });
        }
    }
    const int rows = last_z - first_z + 1;
    find_solid_(layer + first_z * width, grid.size.x, rows, &grid.solid[row_of(y, first_z)]);
    std::fill_n(&grid.known[row_of(y, first_z)], rows, bits(0, grid.size.x - 1));
}

template <class T>
std::size_t GridFiller<T>::fill_dense(const Tape& tape, const RowMasks& wanted) {
    const SampleGrid& grid = *grid_;
    std::size_t total = 0;
    for (int y = 0; y < grid.size.y; ++y) {
        for (std::uint64_t missing = find_missing_rows_(grid, wanted, y); missing != 0;) {
            const int first = std::countr_zero(missing);
            const int last = first + std::countr_one(missing >> first) - 1;
            fill_rows(tape, y, first, last);
            missing &= ~bits(first, last);
            total += static_cast<std::size_t>(last - first + 1) * grid.size.x;
        }
    }
    return total;
}

template class GridFiller<float>;
template class GridFiller<double>;

}  // namespace karst
