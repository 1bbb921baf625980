#pragma once

#include <array>
#include <vector>

#include "eval/evaluator.h"
#include "field/xz_split.h"
#include "karst/counters.h"
#include "voxels/boxes.h"

namespace karst {

/// The coordinates of a grid's samples along one axis.
template <class T>
struct Axis : std::array<T, kMaxSide> {
    void fill_from(std::int64_t first, int count, std::int64_t step, double cell_size) {
        for (int i = 0; i < count; ++i) (*this)[i] = coordinate<T>(first + i * step, cell_size);
    }
};

/// The columns of a lattice that a cache is for.
struct XzLayout {
    Vec3l first;
    int size_x;
    int size_z;
    std::int64_t step;  ///< From one column to the next, in cells.
    double cell_size;
    /// Otherwise a layer is in rows along x. A square of 4 x 4 columns keeps the points of a vector
    /// close together. Squares at the edge repeat the last column.
    bool is_in_squares = false;
};

/// A column's place in a layer of squares that is `size_x` wide.
[[nodiscard]] constexpr int index_in_squares(int x, int z, int size_x) {
    return ((z >> 2) * ((size_x + 3) >> 2) + (x >> 2)) * 16 + (z & 3) * 4 + (x & 3);
}

/// Computes what does not depend on y once, as planes that a whole column of grids shares.
template <class T>
class XzCache {
public:
    struct alignas(64) Plane : std::array<T, kMaxLayer> {};

    /// One end of a plane's range: over all of it, and over the boxes of each level, in rows of
    /// `kMaxBoxes`.
    struct Ends {
        T whole;
        std::array<std::array<T, kMaxBoxes * kMaxBoxes>, kTopLevel> levels;
    };

    struct Pyramid {
        Ends low;
        Ends high;
    };

    explicit XzCache(Simd simd) : evaluator_(simd) {}

    /// Fills the planes. Unless `enabled`, there are only those of x and z.
    void prepare(const Tape& tape, bool enabled, const XzLayout& layout, Counters& counters);

    /// After `prepare` for a whole `SampleGrid`.
    void build_pyramids();

    /// The rest of the tape: its input `kFirstCachedInput + n` is plane n.
    [[nodiscard]] const Tape& tape() const { return parts_.rest(); }
    [[nodiscard]] int planes() const { return parts_.shared_values(); }
    [[nodiscard]] const Plane& plane(int n) const { return planes_[n]; }
    [[nodiscard]] const Pyramid& pyramid(int n) const { return pyramids_[n]; }
    [[nodiscard]] const Axis<T>& x() const { return x_; }
    [[nodiscard]] const Axis<T>& z() const { return z_; }

    /// For a batch that starts `offset` samples into a layer; y is that of the latest layer.
    [[nodiscard]] Inputs<T> inputs_at(std::size_t offset) const;

    /// Runs `tape()`, or a pruned form of it, on the samples from `begin` to below `end` of the
    /// layer at height `y`. After each batch it calls `take(first, count)`, for which the evaluator
    /// has the results. `target`, if set, is the layer that gets the first output.
    template <class Take>
    void evaluate_layer(Evaluator<T>& evaluator, const Tape& tape, T y, std::size_t begin,
                        std::size_t end, T* target, Take&& take) const {
        std::fill_n(heights_.begin(), std::min(kBatchSize, padded(end - begin)), y);
        for (std::size_t first = begin; first < end; first += kBatchSize) {
            const std::size_t count = std::min(kBatchSize, end - first);
            evaluator.evaluate(tape, inputs_at(first), count,
                               target != nullptr ? target + first : nullptr);
            take(first, count);
        }
    }

private:
    /// Each gives the size of a layer.
    std::size_t fill_rows();
    std::size_t fill_squares();
    template <class Choose>
    void find_ends(const Plane& plane, Ends& ends, Choose choose) const;

    Plane x_plane_;
    Plane z_plane_;
    mutable Lanes<T> heights_;
    Evaluator<T> evaluator_;
    XzSplit parts_;
    std::vector<Plane> planes_;
    std::vector<Pyramid> pyramids_;
    Axis<T> x_;
    Axis<T> z_;
    int size_x_ = 0;
    int size_z_ = 0;
};

}  // namespace karst
