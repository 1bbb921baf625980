#include "voxels/xz_cache.h"

#include <numeric>

#include <algorithm>

namespace karst {

template <class T>
std::size_t XzCache<T>::fill_rows() {
    for (int z = 0; z < size_z_; ++z) {
        std::copy_n(x_.begin(), size_x_, x_plane_.begin() + z * size_x_);
        std::fill_n(z_plane_.begin() + z * size_x_, size_x_, z_[z]);
    }
    const auto count = static_cast<std::size_t>(size_x_) * size_z_;
    std::fill(x_plane_.begin() + count, x_plane_.begin() + padded(count), x_[0]);
    std::fill(z_plane_.begin() + count, z_plane_.begin() + padded(count), z_[0]);
    return padded(count);
}

template <class T>
std::size_t XzCache<T>::fill_squares() {
    std::fill_n(&x_[size_x_], 3, x_[size_x_ - 1]);
    std::fill_n(&z_[size_z_], 3, z_[size_z_ - 1]);
    std::size_t count = 0;
    for (int z = 0; z < size_z_; z += 4) {
        for (int x = 0; x < size_x_; x += 4) {
            for (int row = 0; row < 4; ++row, count += 4) {
                std::copy_n(&x_[x], 4, &x_plane_[count]);
                std::fill_n(&z_plane_[count], 4, z_[z + row]);
            }
        }
    }
    return count;
}

template <class T>
void XzCache<T>::prepare(const Tape& tape, bool enabled, const XzLayout& layout,
                         Counters& counters) {
    const auto& [first, size_x, size_z, step, cell_size, is_in_squares] = layout;
    size_x_ = size_x;
    size_z_ = size_z;
    x_.fill_from(first.x, size_x, step, cell_size);
    z_.fill_from(first.z, size_z, step, cell_size);
    const std::size_t total = is_in_squares ? fill_squares() : fill_rows();
    parts_.split(tape, enabled);
    if (planes() == 0) return;
    if (planes_.size() < parts_.flat().outputs.size()) planes_.resize(parts_.flat().outputs.size());
    for (std::size_t offset = 0; offset < total; offset += kBatchSize) {
        const std::size_t count = std::min(kBatchSize, total - offset);
        evaluator_.evaluate(parts_.flat(), inputs_at(offset), count);
        for (int n = 0; n < planes(); ++n) {
            std::copy_n(evaluator_.values(parts_.flat().outputs[n]), count,
                        planes_[n].begin() + offset);
        }
    }
    counters.operations_run += std::uint64_t{parts_.flat().operations} * size_x * size_z;
}

template <class T>
Inputs<T> XzCache<T>::inputs_at(std::size_t offset) const {
    Inputs<T> inputs;
    inputs[0] = &x_plane_[offset];
    inputs[kInputY] = heights_.data();
    inputs[2] = &z_plane_[offset];
    for (int n = 0; n < planes(); ++n) inputs[kFirstCachedInput + n] = &planes_[n][offset];
    return inputs;
}

template <class T>
void XzCache<T>::build_pyramids() {
    if (pyramids_.size() < parts_.flat().outputs.size())
        pyramids_.resize(parts_.flat().outputs.size());
    for (int n = 0; n < planes(); ++n) {
        find_ends(planes_[n], pyramids_[n].low, [](T a, T b) { return b < a ? b : a; });
        find_ends(planes_[n], pyramids_[n].high, [](T a, T b) { return b > a ? b : a; });
    }
}

/// Each level merges two rows, then pairs within the result, in loops that vectorise.
template <class T>
template <class Choose>
void XzCache<T>::find_ends(const Plane& plane, Ends& ends, Choose choose) const {
    const int width = size_x_;
    std::array<T, kMaxSide + 1> row{};
    const auto merge = [&](int count, const T* a, const T* b) {
        for (int x = 0; x < count; ++x) row[x] = choose(a[x], b[x]);
    };
    const auto halve = [&](int count, T* out) {
        for (int x = 0; x < count; ++x) out[x] = choose(row[2 * x], row[2 * x + 1]);
    };
    Spans along_x{size_x_ - 3, 1};
    Spans along_z{size_z_ - 3, 1};
    for (int z = 0; z < along_z.count(); ++z) {
        const T* const first = &plane[along_z.first(z) * width + 1];
        merge(along_x.cells + 1, first, first + width);
        if (along_z.last(z) > along_z.first(z) + 1)
            merge(along_x.cells + 1, row.data(), first + 2 * width);
        T* const out = &ends.levels[0][z * kMaxBoxes];
        halve(along_x.count(), out);
        out[along_x.count() - 1] = choose(out[along_x.count() - 1], row[along_x.cells]);
    }
    for (int level = 1; level < kTopLevel; ++level, ++along_x.level, ++along_z.level) {
        const int count_x = along_x.count();
        const int count_z = along_z.count();
        for (int z = 0; z < count_z; z += 2) {
            const T* const first = &ends.levels[level - 1][z * kMaxBoxes];
            merge(count_x, first, z + 1 < count_z ? first + kMaxBoxes : first);
            row[count_x] = row[count_x - 1];
            halve((count_x + 1) / 2, &ends.levels[level][z / 2 * kMaxBoxes]);
        }
    }
    merge(width, plane.data(), &plane[(size_z_ - 1) * width]);
    ends.whole = std::accumulate(row.begin() + 1, row.begin() + width, row[0], choose);
    for (int z = 1; z < size_z_ - 1; ++z)
        ends.whole = choose(ends.whole, choose(plane[z * width], plane[(z + 1) * width - 1]));
    for (int z = 0; z < along_z.count(); ++z) {
        const T* const top = &ends.levels[kTopLevel - 1][z * kMaxBoxes];
        ends.whole = std::accumulate(top, top + along_x.count(), ends.whole, choose);
    }
}

template class XzCache<float>;
template class XzCache<double>;

}  // namespace karst
