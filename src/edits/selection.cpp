#include "edits/selection.h"

#include <algorithm>

#include "base/assertion.h"

namespace karst {

template <class T>
bool Selection<T>::consider(const PlacedShape& shape, const SelectionRequest& request,
                            BoxRow<T>& boxes, std::size_t count) {
    const ShapeEffect effect =
        kernels_.bound(shape.carver, carved(boxes, count), request.meets_chunks);
    ++bounded_;
    if (effect.matters[0] != 0 || !request.prunes) selected_.push_back(&shape);
    return effect.matters[0] != 0;
}

template <class T>
bool Selection<T>::select_within(std::optional<double> within, const SelectionRequest& request,
                                 BoxRow<T>& boxes, std::size_t count) {
    KARST_ASSERT(count >= 1 && count <= kWidestVector);
    selected_.clear();
    bounded_ = 0;
    smooth_.clear();
    if (request.shapes->empty()) return true;
    const Row<T> first_low = boxes.low, first_high = boxes.high;
    const auto current = [&] {
        return count == 1
                   ? range_at(boxes, 0)
                   : Range{kernels_.range_of(boxes.low).low, kernels_.range_of(boxes.high).high};
    };
    const Box box = hull_of(boxes, count);
    Range values = current();
    // Where chunks act, each shape's ranges hold the last, so the chunks need no pushes.
    walk_.start({request.shapes, box, request.prunes, within}, values);
    for (std::size_t given = 0; !walk_.is_done();) {
        const auto epoch = walk_.next_epoch(values, [](const TreeNode&, bool) { return true; });
        given += epoch.size();
        if (given > request.limit) {
            boxes.low = first_low;
            boxes.high = first_high;
            return false;
        }
        for (const ShapeWalk::Due& due : epoch) {
            const PlacedShape& shape = *due.shape;
            if (within && shape.has(Blends)) smooth_.push_back(&shape);
            if (request.prunes && !shape.is_near(box, reach_into(shape, values))) continue;
            if (consider(shape, request, boxes, count)) values = current();
        }
    }
    return true;
}

// Without a shape that is farther than c from the boxes, the values are still right once they are
// clamped to c, and the signs need only that at the end. Going back in time, the c that is needed
// grows by the smoothness of each blend that lies within it.
template <class T>
bool Selection<T>::select_for_signs(const Tree& shapes, std::size_t limit, BoxRow<T>& boxes,
                                    std::size_t count) {
    const Row<T> first_low = boxes.low, first_high = boxes.high;
    for (double within = 0; select_within(within, {&shapes, true, false, limit}, boxes, count);) {
        double needed = 0;
        std::ranges::reverse(smooth_);
        for (const PlacedShape* const shape : smooth_) {
            if (shape->is_near(hull_of(boxes, count), needed))
                needed += shape->carver.smoothness * (1 + 0x1p-10);
        }
        if (needed <= within) return true;
        within = 2 * needed;
        boxes.low = first_low;
        boxes.high = first_high;
    }
    return false;
}

template <class T>
void Selection<T>::select_among(ShapeList among, BoxRow<T>& boxes, std::size_t count) {
    KARST_ASSERT(among.empty() || among.data() != selected_.data());
    selected_.clear();
    bounded_ = 0;
    for (const PlacedShape* const shape : among) consider(*shape, {}, boxes, count);
}

template class Selection<float>;
template class Selection<double>;

}  // namespace karst
