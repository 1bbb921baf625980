#pragma once

#include <limits>
#include <span>
#include <vector>

#include "base/box_math.h"
#include "base/lattice.h"
#include "edits/carving.h"

namespace karst {

inline constexpr std::size_t kNoLimit = std::numeric_limits<std::size_t>::max();

struct SelectionRequest {
    const Tree* shapes = nullptr;
    FoldCache* folds = nullptr;  ///< Optional.
    double voxel_size = 1;
    /// Otherwise every shape within reach is taken.
    bool prunes = true;
    Order after = kBeforeAll;  ///< Those up to here are worked into the ranges already.
    /// Stored voxels may hide the shapes before this.
    Order newest_stored = kBeforeAll;
    std::size_t limit = kNoLimit;  ///< It gives up rather than look at more shapes.
    /// Values and ranges need be right only once clamped to this, and at 0 only in their signs.
    /// Above 0, materials are right all the same.
    double exact_within = HUGE_VAL;
    /// If set, those that can matter in some box around these; the tree is then not read.
    const std::vector<Carver>* among = nullptr;
};

/// Finds the shapes that can matter in some boxes, and bounds the terrain that they leave.
template <class T>
class Selection {
public:
    explicit Selection(Simd simd) : kernels_(carving_kernels<T>(simd)) {}

    /// Updates the ranges of the first `count` boxes; any others repeat one of those. False if it
    /// gave up.
    bool select(const SelectionRequest& request, BoxRow<T>& boxes, std::size_t count);

    /// Bounds what the newest shapes of a crowd leave of any terrain at all, which is quick, and
    /// tight wherever they have reshaped it. False if it finds no crowd.
    bool bound_newest(const SelectionRequest& request, BoxRow<T>& boxes, std::size_t count);

    /// Those that can matter, in order.
    [[nodiscard]] const std::vector<Carver>& carvers() const { return carvers_; }
    struct Candidate {
        Order order;
        const PlacedShape* shape;
    };
    /// All that it took from the tree, in order.
    [[nodiscard]] std::span<const Candidate> candidates() const { return candidates_; }
    /// Holds every value in the boxes, after any number of the shapes.
    [[nodiscard]] const Range& envelope() const { return envelope_; }

    /// The part of the envelope in which the shapes must act for the request to be met.
    [[nodiscard]] Range values_that_count() const {
        return {std::max(envelope_.low, -clamp_), std::min(envelope_.high, clamp_)};
    }

    /// The number of the first carver after an order, as `CarvedPoints::first_shape` takes it.
    [[nodiscard]] std::size_t first_after(Order order) const;

    void carve(std::size_t number, const CarvedPoints<T>& points) const {
        kernels_.carve(carvers_[number], number, points);
    }
    void carve(std::size_t number, const CarvedPoints<T>& points, const Layers& layers) const {
        kernels_.carve_layers(carvers_[number], number, points, layers);
    }

    [[nodiscard]] Range range_of(std::span<const T> values) const {
        return kernels_.range_of(values);
    }

private:
    [[nodiscard]] bool gather(const SelectionRequest& request, const Range& values,
                              std::size_t limit);
    [[nodiscard]] std::shared_ptr<const Crowd> find_crowd(const SelectionRequest& request);
    void select_in(const Crowd& crowd, std::size_t first, const SelectionRequest& request,
                   BoxRow<T>& boxes, std::size_t count);
    [[nodiscard]] bool may_matter(const PlacedShape& shape, const SelectionRequest& request) const;
    void consider(const Carver& carver, const SelectionRequest& request, BoxRow<T>& boxes,
                  std::size_t count);
    void note_ranges(const BoxRow<T>& boxes, std::size_t count);

    CarvingKernels<T> kernels_;
    std::vector<Candidate> candidates_;
    bool has_all_in_reach_ = false;
    std::vector<Carver> carvers_;
    Box box_;        ///< Around all of the boxes.
    Range current_;  ///< Holds their values after the shapes so far.
    Range envelope_;
    double clamp_ = 0;
};

template <class T>
[[nodiscard]] Box box_at(const BoxRow<T>& boxes, std::size_t lane) {
    return {{boxes.min[0][lane], boxes.min[1][lane], boxes.min[2][lane]},
            {boxes.max[0][lane], boxes.max[1][lane], boxes.max[2][lane]}};
}

template <class T>
[[nodiscard]] Range range_at(const BoxRow<T>& boxes, std::size_t lane) {
    return {boxes.low[lane], boxes.high[lane]};
}

/// Rounding is monotonic, so it keeps the points of a box, and the values of a range, within them.
template <class T>
void set_box(BoxRow<T>& boxes, std::size_t lane, const Box& box) {
    for (int axis = 0; axis < 3; ++axis) {
        boxes.min[axis][lane] = narrow<T>(box.min[axis]);
        boxes.max[axis][lane] = narrow<T>(box.max[axis]);
    }
}

template <class T>
void set_range(BoxRow<T>& boxes, std::size_t lane, const Range& range) {
    boxes.low[lane] = narrow<T>(range.low);
    boxes.high[lane] = narrow<T>(range.high);
}

/// In every lane.
template <class T>
[[nodiscard]] BoxRow<T> single_box(const Box& box, const Range& range) {
    BoxRow<T> boxes;
    for (int axis = 0; axis < 3; ++axis) {
        boxes.min[axis].fill(narrow<T>(box.min[axis]));
        boxes.max[axis].fill(narrow<T>(box.max[axis]));
    }
    boxes.low.fill(narrow<T>(range.low));
    boxes.high.fill(narrow<T>(range.high));
    return boxes;
}

template <class T>
[[nodiscard]] Box hull_of(const BoxRow<T>& boxes, std::size_t count) {
    Box box;
    for (int axis = 0; axis < 3; ++axis) {
        box.min[axis] = std::ranges::min(std::span(boxes.min[axis].data(), count));
        box.max[axis] = std::ranges::max(std::span(boxes.max[axis].data(), count));
    }
    return box;
}

/// How far from its core a node can change a value that lies in `values`: a union only lowers
/// those above its distance, less the blend, and a subtraction mirrors that.
[[nodiscard]] inline double reach_into(const TreeNode& node, const Range& values) {
    const double above = (node.traits & Adds) != 0 ? values.high : 0;
    const double below = (node.traits & Cuts) != 0 ? -values.low : 0;
    return std::min<double>(node.reach, std::max({above, below, 0.0}));
}

}  // namespace karst
