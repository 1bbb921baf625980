#include "voxels/grid_filler.h"

#include <bit>

namespace karst {

template <class T>
void GridFiller<T>::start(SampleGrid& grid, double cell_size) {
    grid_ = &grid;
    y_.fill_from(grid.extent.first.y - 1, grid.size.y, 1, cell_size);
}

template <class T>
void GridFiller<T>::fill_batch(const Tape& tape, std::span<const Place> points) {
    SampleGrid& grid = *grid_;
    const std::size_t count = points.size();
    const int width = grid.size.x;
    const int layer = grid.layer;
    for (std::size_t i = 0; i < count; ++i) {
        const Place point = points[i];
        lanes_[0][i] = cache_.x()[point.x];
        lanes_[1][i] = y_[point.y];
        lanes_[2][i] = cache_.z()[point.z];
    }
    Inputs<T> inputs;
    for (int input = 0; input < kFirstCachedInput + cache_.planes(); ++input) {
        if (!tape.reads(input)) continue;
        Lanes<T>& lanes = lanes_[input];
        if (input >= kFirstCachedInput) {
            const auto& plane = cache_.plane(input - kFirstCachedInput);
            for (std::size_t i = 0; i < count; ++i)
                lanes[i] = plane[points[i].z * width + points[i].x];
        }
        std::fill(lanes.begin() + count, lanes.begin() + padded(count), lanes[0]);
        inputs[input] = lanes.data();
    }
    evaluator_.evaluate(tape, inputs, count);
    const T* const results = evaluator_.values(tape.outputs[0]);
    for (std::size_t i = 0; i < count; ++i) {
        const Place point = points[i];
        grid.values[point.y * layer + point.z * width + point.x] = to_sample(results[i]);
        grid.solid[row_of(point.y, point.z)] |= std::uint64_t{results[i] <= 0} << point.x;
    }
}

template <class T>
std::size_t GridFiller<T>::fill_points(const Tape& tape, std::span<const Place> points) {
    for (std::size_t first = 0; first < points.size(); first += kBatchSize) {
        fill_batch(tape, points.subspan(first, std::min(kBatchSize, points.size() - first)));
    }
    return points.size();
}

template <class T>
std::size_t GridFiller<T>::fill_sparse(const Tape& tape, const RowMasks& wanted) {
    SampleGrid& grid = *grid_;
    std::array<Place, kBatchSize + kMaxSide> points;
    std::size_t count = 0;
    std::size_t total = 0;
    for (int y = 0; y < grid.size.y; ++y) {
        for (int z = 0; z < grid.size.z; ++z) {
            std::uint64_t missing = wanted[row_of(y, z)] & ~grid.known[row_of(y, z)];
            if (missing == 0) continue;
            grid.known[row_of(y, z)] |= missing;
            for (; missing != 0; missing &= missing - 1)
                points[count++] = place(std::countr_zero(missing), y, z);
            if (count < kBatchSize) continue;
            total += fill_points(tape, {points.data(), kBatchSize});
            count -= kBatchSize;
            std::copy_n(points.begin() + kBatchSize, count, points.begin());
        }
    }
    return total + fill_points(tape, {points.data(), count});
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
        evaluator_.evaluate(tape, inputs, count);
        const T* const results = evaluator_.values(tape.outputs[0]);
        if constexpr (std::is_same_v<T, float>) {
            std::copy_n(results, count, layer + offset);
        } else {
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
        std::uint64_t missing = 0;
        for (int z = 0; z < grid.size.z; ++z) {
            missing |= std::uint64_t{(wanted[row_of(y, z)] & ~grid.known[row_of(y, z)]) != 0} << z;
        }
        while (missing != 0) {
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
