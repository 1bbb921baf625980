#include "edits/selection.h"

#include <algorithm>

namespace karst {

template <class T>
bool Selection<T>::gather(const SelectionRequest& request, const Box& box) {
    candidates_.clear();
    request.shapes->walk([&](const TreeNode& node) {
        if (node.newest <= request.after || candidates_.size() > request.limit) return false;
        if (!is_within(node.core, box, request.prunes ? reach_into(node, envelope_) : node.reach))
            return false;
        if (node.is_leaf()) candidates_.push_back(static_cast<const PlacedShape*>(&node));
        return true;
    });
    if (candidates_.size() > request.limit) return false;
    std::ranges::sort(candidates_, {}, &PlacedShape::newest);
    return true;
}

template <class T>
void Selection<T>::widen_envelope(const BoxRow<T>& boxes, std::size_t count) {
    for (std::size_t lane = 0; lane < count; ++lane) {
        envelope_.low = std::min<double>(envelope_.low, boxes.low[lane]);
        envelope_.high = std::max<double>(envelope_.high, boxes.high[lane]);
    }
}

// Shapes may push values beyond the envelope that they were gathered for, which brings others into
// reach. It repeats until none is new; then those left out change nothing at any step.
template <class T>
bool Selection<T>::select(const SelectionRequest& request, BoxRow<T>& boxes, std::size_t count) {
    const Box box = hull_of(boxes, count);
    const Row<T> first_low = boxes.low, first_high = boxes.high;
    envelope_ = {first_low[0], first_high[0]};
    widen_envelope(boxes, count);
    carvers_.clear();
    for (std::size_t known = 0;; known = candidates_.size()) {
        if (!gather(request, box)) return false;
        if (candidates_.size() == known) return true;
        const Range gathered_for = envelope_;
        boxes.low = first_low;
        boxes.high = first_high;
        carvers_.clear();
        for (const PlacedShape* const shape : candidates_) {
            const Carver& carver = carvers_.emplace_back(*shape, request.voxel_size);
            if (kernels_.bound(carver, shape->newest < request.newest_stored, count, boxes)) {
                widen_envelope(boxes, count);
            } else if (request.prunes) {
                carvers_.pop_back();
            }
        }
        if (envelope_ == gathered_for) return true;
    }
}

template <class T>
std::size_t Selection<T>::first_after(Order order) const {
    const auto is_hidden = [&](const Carver& carver) { return carver.source->newest <= order; };
    return static_cast<std::size_t>(std::ranges::partition_point(carvers_, is_hidden) -
                                    carvers_.begin());
}

template class Selection<float>;
template class Selection<double>;

}  // namespace karst
