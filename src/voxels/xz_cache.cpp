#include "voxels/xz_cache.h"

#include <algorithm>

namespace karst {
namespace {

/// Anything cheaper is computed faster than it is looked up.
constexpr int kWorthCaching = 4;
constexpr int kDependsOnY = -1;

}  // namespace

template <class T>
void XzCache<T>::split(const Tape& tape, bool enabled) {
    flat_cost_.clear();
    for (const Instruction& instruction : tape.code) {
        bool reads_y = instruction.op == Op::Input && instruction.index == kInputY;
        int cost = instruction.cost();
        for (const ValueId arg : instruction.arguments()) {
            reads_y |= flat_cost_[arg] == kDependsOnY;
            cost += flat_cost_[arg];
        }
        flat_cost_.push_back(reads_y ? kDependsOnY : std::min(cost, kWorthCaching));
    }
    hoisted_.clear();
    rewriter_.rewrite(tape.code, tape.outputs, rest_, [&](ValueId id) -> Rewrite {
        const auto input = static_cast<ValueId>(kFirstCachedInput + hoisted_.size());
        if (!enabled || flat_cost_[id] < kWorthCaching || input == kMaxInputs) return {};
        hoisted_.push_back(id);
        return {.kind = Rewrite::Kind::Input, .target = input};
    });
    rewriter_.extract(tape.code, hoisted_, flat_);
}

template <class T>
void XzCache<T>::fill_coordinates() {
    for (int z = 0; z < size_z_; ++z) {
        std::copy_n(x_.begin(), size_x_, x_plane_.begin() + z * size_x_);
        std::fill_n(z_plane_.begin() + z * size_x_, size_x_, z_[z]);
    }
    const auto count = static_cast<std::size_t>(size_x_) * size_z_;
    std::fill(x_plane_.begin() + count, x_plane_.begin() + padded(count), x_[0]);
    std::fill(z_plane_.begin() + count, z_plane_.begin() + padded(count), z_[0]);
}

template <class T>
void XzCache<T>::prepare(const Tape& tape, bool enabled, const Vec3l& first, int size_x, int size_z,
                         std::int64_t step, double cell_size, Counters& counters) {
    size_x_ = size_x;
    size_z_ = size_z;
    x_.fill_from(first.x, size_x, step, cell_size);
    z_.fill_from(first.z, size_z, step, cell_size);
    fill_coordinates();
    split(tape, enabled);
    if (hoisted_.empty()) return;
    if (planes_.size() < hoisted_.size()) planes_.resize(hoisted_.size());
    const std::size_t total = padded(static_cast<std::size_t>(size_x) * size_z);
    for (std::size_t offset = 0; offset < total; offset += kBatchSize) {
        const std::size_t count = std::min(kBatchSize, total - offset);
        evaluator_.evaluate(flat_, inputs_at(offset), count);
        for (int n = 0; n < planes(); ++n) {
            std::copy_n(evaluator_.values(flat_.outputs[n]), count, planes_[n].begin() + offset);
        }
    }
    counters.operations_run += std::uint64_t{flat_.operations} * size_x * size_z;
}

template <class T>
Inputs<T> XzCache<T>::inputs_at(std::size_t offset) const {
    Inputs<T> inputs;
    inputs[0] = &x_plane_[offset];
    inputs[2] = &z_plane_[offset];
    for (int n = 0; n < planes(); ++n) inputs[kFirstCachedInput + n] = &planes_[n][offset];
    return inputs;
}

template <class T>
void XzCache<T>::build_pyramids() {
    if (pyramids_.size() < hoisted_.size()) pyramids_.resize(hoisted_.size());
    for (int n = 0; n < planes(); ++n) build_pyramid(planes_[n], pyramids_[n]);
}

template <class T>
void XzCache<T>::build_pyramid(const Plane& plane, Pyramid& pyramid) const {
    const auto hull = [](Ends a, Ends b) {
        return Ends{std::min(a.low, b.low), std::max(a.high, b.high)};
    };
    // Rows are merged first, in loops that vectorise.
    std::array<T, kMaxSide> low{}, high{};
    const auto merge_rows = [&](int first, int last) {
        const int size = size_x_;
        std::copy_n(&plane[first * size], size, low.begin());
        high = low;
        for (int z = first + 1; z <= last; ++z) {
            for (int x = 0; x < size; ++x) {
                low[x] = std::min(low[x], plane[z * size + x]);
                high[x] = std::max(high[x], plane[z * size + x]);
            }
        }
    };
    const auto at = [&](int x) { return Ends{low[x], high[x]}; };
    merge_rows(0, size_z_ - 1);
    pyramid.whole = at(0);
    for (int x = 1; x < size_x_; ++x) pyramid.whole = hull(pyramid.whole, at(x));

    Spans along_x{size_x_ - 3, 1};
    Spans along_z{size_z_ - 3, 1};
    for (int z = 0; z < along_z.count(); ++z) {
        merge_rows(along_z.first(z), along_z.last(z));
        for (int x = 0; x < along_x.count(); ++x) {
            const int first = along_x.first(x);
            pyramid.levels[0][z * kMaxBoxes + x] =
                hull(hull(at(first), at(first + 1)), at(along_x.last(x)));
        }
    }
    for (int level = 1; level < kTopLevel; ++level, ++along_x.level, ++along_z.level) {
        const int count_x = along_x.count();
        const int count_z = along_z.count();
        const auto child = [&](int x, int z) {
            return pyramid.over(level,
                                place(std::min(x, count_x - 1), 0, std::min(z, count_z - 1)));
        };
        for (int z = 0; z < count_z; z += 2) {
            for (int x = 0; x < count_x; x += 2) {
                pyramid.levels[level][z / 2 * kMaxBoxes + x / 2] = hull(
                    hull(child(x, z), child(x + 1, z)), hull(child(x, z + 1), child(x + 1, z + 1)));
            }
        }
    }
}

template class XzCache<float>;
template class XzCache<double>;

}  // namespace karst
