#pragma once

#include <limits>
#include <optional>
#include <span>
#include <vector>

#include "base/box_math.h"
#include "base/lattice.h"
#include "edits/shape_walk.h"

namespace karst {

inline constexpr std::size_t kNoLimit = std::numeric_limits<std::size_t>::max();

template <class T>
struct alignas(64) Row : std::array<T, kWidestVector> {};

/// A box, and the range of the terrain in it, in each lane.
template <class T>
struct BoxRow {
    std::array<Row<T>, 3> min;
    std::array<Row<T>, 3> max;
    Row<T> low;
    Row<T> high;
};

struct SelectionRequest {
    const Tree* shapes = nullptr;
    bool prunes = true;  ///< Otherwise every shape within reach is taken.
    /// Whether chunks act between the shapes. The ranges must hold what those can make of them.
    bool meets_chunks = false;
    std::size_t limit = kNoLimit;  ///< It gives up rather than look at more shapes.
};

/// Bounds the terrain that shapes leave in a row of boxes, and keeps the shapes that matter there.
/// Each function updates the ranges of the first `count` boxes; any others repeat one of those.
template <class T>
class Selection {
public:
    explicit Selection(Simd simd) : kernels_(carving_kernels<T>(simd)) {}

    /// False if it gave up, and left the ranges as they were.
    [[nodiscard]] bool select(const SelectionRequest& request, BoxRow<T>& boxes,
                              std::size_t count) {
        return select_within(std::nullopt, request, boxes, count);
    }
    /// `select`, but it leaves out distant shapes that can change values and no sign. The ranges
    /// are those of the terrain without them, so they tell only air from ground. No chunk may act.
    [[nodiscard]] bool select_for_signs(const Tree& shapes, std::size_t limit, BoxRow<T>& boxes,
                                        std::size_t count);
    /// From the shapes that were selected for boxes around these. They must not be `shapes()`.
    void select_among(ShapeList among, BoxRow<T>& boxes, std::size_t count);

    /// Until the next selection.
    [[nodiscard]] ShapeList shapes() const { return selected_; }
    /// How many shapes the last selection bounded.
    [[nodiscard]] std::size_t bounded() const { return bounded_; }

private:
    [[nodiscard]] bool select_within(std::optional<double> within, const SelectionRequest& request,
                                     BoxRow<T>& boxes, std::size_t count);
    /// Tells whether the shape matters.
    bool consider(const PlacedShape& shape, const SelectionRequest& request, BoxRow<T>& boxes,
                  std::size_t count);

    CarvingKernels<T> kernels_;
    ShapeWalk walk_;
    std::vector<const PlacedShape*> selected_;
    std::size_t bounded_ = 0;
    /// Those with a blend that the last walk gave, if it went by distance.
    std::vector<const PlacedShape*> smooth_;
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

/// The first `count` boxes as the kernels take them. Those update the ranges in place.
template <class T>
[[nodiscard]] CarvedBoxes<T> carved(BoxRow<T>& boxes, std::size_t count) {
    return {count,
            {boxes.min[0].data(), boxes.min[1].data(), boxes.min[2].data()},
            {boxes.max[0].data(), boxes.max[1].data(), boxes.max[2].data()},
            boxes.low.data(),
            boxes.high.data()};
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

}  // namespace karst
