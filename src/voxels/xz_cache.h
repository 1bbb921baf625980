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

/// Computes what does not depend on y once, as planes that a whole column of grids shares.
template <class T>
class XzCache {
public:
    /// Laid out like a layer of a `SampleGrid`.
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

    /// Fills the planes for the `size_x` by `size_z` samples, `step` cells apart, from `first`.
    /// Unless `enabled`, there are only those of x and z.
    void prepare(const Tape& tape, bool enabled, const Vec3l& first, int size_x, int size_z,
                 std::int64_t step, double cell_size, Counters& counters);

    /// After `prepare` for a whole `SampleGrid`.
    void build_pyramids();

    /// The rest of the tape: its input `kFirstCachedInput + n` is plane n.
    [[nodiscard]] const Tape& tape() const { return parts_.rest(); }
    [[nodiscard]] int planes() const { return parts_.shared_values(); }
    [[nodiscard]] const Plane& plane(int n) const { return planes_[n]; }
    [[nodiscard]] const Pyramid& pyramid(int n) const { return pyramids_[n]; }
    [[nodiscard]] const Axis<T>& x() const { return x_; }
    [[nodiscard]] const Axis<T>& z() const { return z_; }

    /// Every input but y, for a batch that starts `offset` samples into a layer.
    [[nodiscard]] Inputs<T> inputs_at(std::size_t offset) const;

private:
    void fill_coordinates();
    template <class Choose>
    void find_ends(const Plane& plane, Ends& ends, Choose choose) const;

    Plane x_plane_;
    Plane z_plane_;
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
