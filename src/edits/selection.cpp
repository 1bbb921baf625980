#include "edits/selection.h"

#include <algorithm>

#include "base/assertion.h"

namespace karst {

template <class T>
void Selection<T>::consider(const PlacedShape& shape, const SelectionRequest& request,
                            BoxRow<T>& boxes, std::size_t count) {
    const ShapeEffect effect =
        kernels_.bound(shape.carver, carved(boxes, count), request.meets_chunks);
    ++bounded_;
    if (effect.matters[0] != 0 || !request.prunes) selected_.push_back(&shape);
}

/// A shape that is left out keeps air above zero, and ground at zero or below.
template <class T>
void Selection<T>::widen_to_zero(const TreeNode& all, BoxRow<T>& boxes) const {
    if (all.has(Adds)) {
        for (T& low : boxes.low) low = std::min(low, std::numeric_limits<T>::min());
    }
    if (all.has(Cuts)) {
        for (T& high : boxes.high) high = std::max(high, T{0});
    }
}

template <class T>
bool Selection<T>::select(const SelectionRequest& request, BoxRow<T>& boxes, std::size_t count) {
    KARST_ASSERT(count >= 1 && count <= kWidestVector);
    selected_.clear();
    bounded_ = 0;
    if (request.shapes->empty()) return true;
    const Row<T> first_low = boxes.low, first_high = boxes.high;
    const auto values = [&] {
        return Range{std::ranges::min(std::span(boxes.low.data(), count)),
                     std::ranges::max(std::span(boxes.high.data(), count))};
    };
    // Where chunks act, each shape's ranges hold the last, so the chunks need no pushes.
    walk_.start({request.shapes, hull_of(boxes, count), request.prunes, request.needs_only_signs},
                values());
    if (request.needs_only_signs) widen_to_zero(request.shapes->root(), boxes);
    while (!walk_.is_done()) {
        const auto epoch = walk_.next_epoch(values(), [](const TreeNode&, bool) { return true; });
        if (bounded_ + epoch.size() > request.limit) {
            boxes.low = first_low;
            boxes.high = first_high;
            return false;
        }
        for (const ShapeWalk::Due& due : epoch) {
            consider(*due.shape, request, boxes, count);
            if (request.needs_only_signs) widen_to_zero(request.shapes->root(), boxes);
        }
    }
    return true;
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
