#include "voxels/grid_filler.h"

#include <bit>
#include <cstring>

namespace karst {

template <class T>
void GridFiller<T>::start(SampleGrid& grid, double cell_size) {
    grid_ = &grid;
    y_.fill_from(grid.extent.first.y - 1, grid.size.y, 1, cell_size);
}

/// The points follow the cubes.
template <class T>
Inputs<T> GridFiller<T>::gather(const Tape& tape, ChosenSamples chosen) {
    const Cubes cubes = chosen.cubes;
    Inputs<T> inputs;
    const auto finish = [&](int input, T* next, auto&& value_at) {
        for (const Place point : chosen.points) *next++ = value_at(point);
        std::fill_n(next, padded(chosen.size()) - chosen.size(), lanes_[input][0]);
        inputs[input] = lanes_[input].data();
    };
    const T* const xs = cache_.x().data();
    const T* const ys = y_.data();
    const T* const zs = cache_.z().data();
    if (tape.reads(0))
        finish(0, spread_axis<0>(xs + 1, cubes, lanes_[0].data()),
               [xs](Place at) { return xs[at.x]; });
    if (tape.reads(1))
        finish(1, spread_axis<1>(ys + 1, cubes, lanes_[1].data()),
               [ys](Place at) { return ys[at.y]; });
    if (tape.reads(2))
        finish(2, spread_axis<2>(zs + 1, cubes, lanes_[2].data()),
               [zs](Place at) { return zs[at.z]; });
    const std::size_t width = grid_->size.x;
    for (int n = 0; n < cache_.planes(); ++n) {
        const int input = kFirstCachedInput + n;
        if (!tape.reads(input)) continue;
        const T* const plane = cache_.plane(n).data();
        finish(input, spread_plane(plane + width + 1, width, cubes, lanes_[input].data()),
               [plane, width](Place at) { return plane[at.z * width + at.x]; });
    }
    return inputs;
}

template <class T>
void GridFiller<T>::scatter(const float* values, ChosenSamples chosen) {
    SampleGrid& grid = *grid_;
    const std::size_t width = grid.size.x;
    const std::size_t layer = grid.layer;
    std::array<std::uint8_t, kCubesInBatch> solid;
    find_signs_(values, 8 * chosen.cubes.size(), solid.data());
    float* const first_corner = &grid.values[grid.index(1, 1, 1)];
    for (const std::uint8_t* next_signs = solid.data(); const Place cube : chosen.cubes) {
        float* const first = first_corner + 2 * (cube.y * layer + cube.z * width + cube.x);
        std::uint64_t* const rows = &grid.solid[row_of(2 * cube.y + 1, 2 * cube.z + 1)];
        const std::uint64_t signs = *next_signs++;
        const std::uint64_t first_bit = std::uint64_t{2} << 2 * cube.x;
        for (std::size_t pair = 0; pair < 4; ++pair, values += 2) {
            std::memcpy(first + pair / 2 * layer + pair % 2 * width, values, 2 * sizeof(float));
            rows[pair / 2 * kMaxSide + pair % 2] |= (signs >> 2 * pair & 3) * first_bit;
        }
    }
    for (const Place point : chosen.points) {
        grid.values[point.y * layer + point.z * width + point.x] = *values;
        grid.solid[row_of(point.y, point.z)] |= std::uint64_t{*values++ <= 0} << point.x;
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
        const std::size_t cubes = std::min(rest.cubes.size(), kCubesInBatch);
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
