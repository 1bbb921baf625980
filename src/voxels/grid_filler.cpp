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
Inputs<T> GridFiller<T>::gather(const Formula& formula, Chosen chosen) {
    if (formula.reads(0)) fill_from_axis<0>(cache_.x().data(), 1, chosen, lanes_[0]);
    if (formula.reads(1)) fill_from_axis<1>(y_.data(), 1, chosen, lanes_[1]);
    if (formula.reads(2)) fill_from_axis<2>(cache_.z().data(), 1, chosen, lanes_[2]);
    Inputs<T> inputs;
    for (int input = 0; input < kFirstCachedInput + cache_.planes(); ++input) {
        inputs[input] = lanes_[input].data();
        if (input < kFirstCachedInput || !formula.reads(input)) continue;
        fill_from_plane(cache_.plane(input - kFirstCachedInput).data(), grid_->size.x, 1, chosen,
                        lanes_[input]);
    }
    return inputs;
}

template <class T>
void GridFiller<T>::carve(ShapeList shapes, const Inputs<T>& inputs, std::size_t count, T* values,
                          T* materials) {
    runner_.run(shapes, {padded(count), {inputs[0], inputs[1], inputs[2]}, values, materials},
                effort_.counters);
}

template <class T>
const T* GridFiller<T>::find_materials(const Formula& formula, std::span<const Place> samples) {
    const Inputs<T> inputs = gather(formula, {.singles = samples});
    evaluator_.evaluate(*formula.tape, inputs, samples.size(), carved_.data());
    effort_.add_samples(*formula.tape, samples.size());
    materials_.fill(-1);
    carve(formula.shapes, inputs, samples.size(), carved_.data(), materials_.data());
    return materials_.data();
}

template <class T>
const float* GridFiller<T>::compute(const Formula& formula, const Chosen& chosen) {
    const Tape& tape = *formula.tape;
    const Inputs<T> inputs = gather(formula, chosen);
    evaluator_.evaluate(tape, inputs, chosen.size(),
                        formula.shapes.empty() ? nullptr : carved_.data());
    effort_.add_samples(tape, chosen.size());
    if (!formula.shapes.empty()) carve(formula.shapes, inputs, chosen.size(), carved_.data());
    const T* const results =
        formula.shapes.empty() ? evaluator_.values(tape.outputs[0]) : carved_.data();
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
void GridFiller<T>::fill_chosen(const Formula& formula, Chosen chosen) {
    for (Chosen rest = chosen; rest.size() != 0;) {
        const std::size_t cubes = std::min(rest.cubes.size(), kCubesInBatch);
        const std::size_t singles = std::min(rest.singles.size(), kBatchSize - 8 * cubes);
        const Chosen batch{rest.cubes.first(cubes), rest.singles.first(singles)};
        scatter(compute(formula, batch), batch);
        rest = {rest.cubes.subspan(cubes), rest.singles.subspan(singles)};
    }
}

/// For one batch.
template <class T>
void GridFiller<T>::fill_values(const Formula& formula, std::span<const Place> samples) {
    const float* values = compute(formula, {.singles = samples});
    const std::size_t width = grid_->size.x;
    const std::size_t layer = grid_->layer;
    float* const grid = grid_->values.data();
    for (const Place& at : samples) grid[at.y * layer + at.z * width + at.x] = *values++;
}

template <class T>
void GridFiller<T>::fill_sparse(const Formula& formula, const RowMasks& wanted) {
    std::array<Place, kBatchSize + kMaxLayer + kWidestVector> list;
    std::size_t count = 0;
    for (int y = 0; y < grid_->size.y; ++y) {
        count =
            static_cast<std::size_t>(claim_missing_(*grid_, wanted, y, &list[count]) - list.data());
        std::size_t done = 0;
        for (; done + kBatchSize <= count; done += kBatchSize)
            fill_values(formula, {&list[done], kBatchSize});
        if (done != 0) std::copy_n(&list[done], count - done, list.data());
        count -= done;
    }
    if (count != 0) fill_values(formula, {list.data(), count});
}

template <class T>
void GridFiller<T>::fill_rows(const Formula& formula, int y, int first_z, int last_z) {
    SampleGrid& grid = *grid_;
    const auto width = static_cast<std::size_t>(grid.size.x);
    const std::size_t begin = first_z * width / kWidestVector * kWidestVector;
    const std::size_t end = padded((last_z + 1) * width);
    float* const layer = &grid.values[grid.index(0, y, 0)];
    const Tape& tape = *formula.tape;
    T* target = nullptr;
    if constexpr (std::is_same_v<T, float>) target = layer;
    cache_.evaluate_layer(evaluator_, tape, y_[y], begin, end, target,
                          [&](std::size_t first, std::size_t count) {
                              T* const values = target != nullptr ? target + first : carved_.data();
                              if (target == nullptr)
                                  std::copy_n(evaluator_.values(tape.outputs[0]), count, values);
                              if (!formula.shapes.empty())
                                  carve(formula.shapes, cache_.inputs_at(first), count, values);
                              if constexpr (!std::is_same_v<T, float>)
                                  to_samples_(values, count, layer + first);
                          });
    const int rows = last_z - first_z + 1;
    effort_.add_samples(tape, rows * width);
    find_solid_(layer + first_z * width, grid.size.x, rows, &grid.solid[row_of(y, first_z)]);
    std::fill_n(&grid.known[row_of(y, first_z)], rows, bits(0, grid.size.x - 1));
}

template <class T>
void GridFiller<T>::fill_dense(const Formula& formula, const RowMasks& wanted) {
    const SampleGrid& grid = *grid_;
    for (int y = 0; y < grid.size.y; ++y) {
        std::uint64_t missing = find_missing_rows_(grid, wanted, y);
        // Normals will want the padding beside a row, and a call of its own would cost more.
        missing |= (missing >> 1 & 1) | (missing << 1 & bits(grid.size.z - 1, grid.size.z - 1));
        while (missing != 0) {
            const int first = std::countr_zero(missing);
            const int last = first + std::countr_one(missing >> first) - 1;
            fill_rows(formula, y, first, last);
            missing &= ~bits(first, last);
        }
    }
}

template class GridFiller<float>;
template class GridFiller<double>;

}  // namespace karst
