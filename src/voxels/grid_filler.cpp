#include "voxels/grid_filler.h"

#include <bit>
#include <cstring>

namespace karst {

template <class T>
void GridFiller<T>::start(SampleGrid& grid, double cell_size) {
    grid_ = &grid;
    y_.fill_from(grid.extent.first.y - 1, grid.size.y, 1, cell_size);
}

template <class T>
Inputs<T> GridFiller<T>::gather(const Tape& tape, Chosen chosen) {
    if (tape.reads(0)) fill_from_axis<0>(cache_.x().data(), 1, chosen, lanes_[0]);
    if (tape.reads(1)) fill_from_axis<1>(y_.data(), 1, chosen, lanes_[1]);
    if (tape.reads(2)) fill_from_axis<2>(cache_.z().data(), 1, chosen, lanes_[2]);
    Inputs<T> inputs;
    for (int input = 0; input < kFirstCachedInput + cache_.planes(); ++input) {
        inputs[input] = lanes_[input].data();
        if (input < kFirstCachedInput || !tape.reads(input)) continue;
        fill_from_plane(cache_.plane(input - kFirstCachedInput).data(), grid_->size.x, 1, chosen,
                        lanes_[input]);
    }
    return inputs;
}

template <class T>
const float* GridFiller<T>::compute(const Tape& tape, const Chosen& chosen) {
    evaluator_.evaluate(tape, gather(tape, chosen), chosen.size());
    const T* const results = evaluator_.values(tape.outputs[0]);
    if constexpr (std::is_same_v<T, float>) {
        return results;
    } else {
        to_samples_(results, padded(chosen.size()), narrowed_.data());
        return narrowed_.data();
    }
}

template <class T>
void GridFiller<T>::scatter(const float* values, Chosen chosen) {
    SampleGrid& grid = *grid_;
    const std::size_t width = grid.size.x;
    const std::size_t layer = grid.layer;
    std::array<std::uint8_t, kCubesInBatch> solid;
    find_signs_(values, 8 * chosen.cubes.size(), solid.data());
    for (const std::uint8_t* signs = solid.data(); const Place cube : chosen.cubes) {
        const Place corner = first_corner(cube);
        float* const first = &grid.values[corner.y * layer + corner.z * width + corner.x];
        for (std::size_t pair = 0; pair < 4; ++pair, values += 2)
            std::memcpy(first + pair / 2 * layer + pair % 2 * width, values, 2 * sizeof(float));
        mark_cube(corner, *signs++, grid.solid);
        mark_cube(corner, 0xff, grid.known);
    }
    for (const Place corner : chosen.singles) {
        const float value = *values++;
        const std::uint64_t bit = std::uint64_t{1} << corner.x;
        grid.values[corner.y * layer + corner.z * width + corner.x] = value;
        grid.solid[row_of(corner.y, corner.z)] |= bit & (0 - std::uint64_t{value <= 0});
        grid.known[row_of(corner.y, corner.z)] |= bit;
    }
}

template <class T>
std::size_t GridFiller<T>::fill_chosen(const Tape& tape, Chosen chosen) {
    for (Chosen rest = chosen; rest.size() != 0;) {
        const std::size_t cubes = std::min(rest.cubes.size(), kCubesInBatch);
        const std::size_t singles = std::min(rest.singles.size(), kBatchSize - 8 * cubes);
        const Chosen batch{rest.cubes.first(cubes), rest.singles.first(singles)};
        scatter(compute(tape, batch), batch);
        rest = {rest.cubes.subspan(cubes), rest.singles.subspan(singles)};
    }
    return chosen.size();
}

/// For one batch.
template <class T>
void GridFiller<T>::fill_values(const Tape& tape, std::span<const Place> samples) {
    const float* values = compute(tape, {.singles = samples});
    const std::size_t width = grid_->size.x;
    const std::size_t layer = grid_->layer;
    float* const grid = grid_->values.data();
    for (const Place& at : samples) grid[at.y * layer + at.z * width + at.x] = *values++;
}

template <class T>
std::size_t GridFiller<T>::fill_sparse(const Tape& tape, const RowMasks& wanted) {
    std::array<Place, kBatchSize + kMaxLayer + kWidestVector> list;
    std::size_t count = 0;
    std::size_t total = 0;
    for (int y = 0; y < grid_->size.y; ++y) {
        count =
            static_cast<std::size_t>(claim_missing_(*grid_, wanted, y, &list[count]) - list.data());
        std::size_t done = 0;
        for (; done + kBatchSize <= count; done += kBatchSize)
            fill_values(tape, {&list[done], kBatchSize});
        if (done != 0) std::copy_n(&list[done], count - done, list.data());
        count -= done;
        total += done;
    }
    if (count != 0) fill_values(tape, {list.data(), count});
    return total + count;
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
            to_samples_(evaluator_.values(tape.outputs[0]), count, layer + offset);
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
        std::uint64_t missing = find_missing_rows_(grid, wanted, y);
        // Normals will want the padding beside a row, and a call of its own would cost more.
        missing |= (missing >> 1 & 1) | (missing << 1 & bits(grid.size.z - 1, grid.size.z - 1));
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
