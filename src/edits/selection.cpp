#include "edits/selection.h"

#include <algorithm>

#include "eval/scalar_kernel.h"

namespace karst {
namespace {

/// More shapes than this are gathered once, for a wide envelope, rather than in rounds.
constexpr std::size_t kCrowd = 64;

/// Widens a range to the values that the shapes in a box are likely to give.
Range with_depths(const Tree& shapes, const Box& box, Range values) {
    shapes.walk([&](const TreeNode& node) {
        const Range wider = hull(values, {node.low, node.high});
        if (wider == values || !is_within(node.core, box)) return false;
        if (node.is_leaf()) values = wider;
        return true;
    });
    return values;
}

}  // namespace

template <class T>
bool Selection<T>::gather(const SelectionRequest& request, const Box& box, const Range& values,
                          std::size_t limit) {
    candidates_.clear();
    has_all_in_reach_ = true;
    request.shapes->walk([&](const TreeNode& node) {
        if (node.newest <= request.after || candidates_.size() > limit) return false;
        const double square = squared_distance(node.core, box);
        const double reach = request.prunes ? reach_into(node, values) : node.reach;
        if (square > reach * reach) {
            has_all_in_reach_ &= square > node.reach * node.reach;
            return false;
        }
        if (node.is_leaf())
            candidates_.push_back({node.newest, static_cast<const PlacedShape*>(&node)});
        return true;
    });
    return candidates_.size() <= limit;
}

template <class T>
void Selection<T>::widen_envelope(const BoxRow<T>& boxes, std::size_t count) {
    for (std::size_t lane = 0; lane < count; ++lane) {
        envelope_.low = std::min<double>(envelope_.low, boxes.low[lane]);
        envelope_.high = std::max<double>(envelope_.high, boxes.high[lane]);
    }
}

template <class T>
void Selection<T>::consider(const Carver& carver, const SelectionRequest& request, BoxRow<T>& boxes,
                            std::size_t count) {
    const bool matters = kernels_.bound(carver, carver.order < request.newest_stored, count, boxes);
    if (matters) widen_envelope(boxes, count);
    if (matters || !request.prunes) carvers_.push_back(carver);
}

// Shapes may push values beyond the envelope that they were gathered for, which brings others into
// reach. It repeats until none is new; then those left out change nothing at any step.
//
// For signs, less is enough. A shape farther than c from its core keeps values clamped to c as they
// are, and each later blend takes only its smoothness off that c.
template <class T>
bool Selection<T>::select(const SelectionRequest& request, BoxRow<T>& boxes, std::size_t count) {
    const Row<T> first_low = boxes.low, first_high = boxes.high;
    envelope_ = {first_low[0], first_high[0]};
    widen_envelope(boxes, count);
    carvers_.clear();
    if (request.among != nullptr) {
        for (const Carver& carver : *request.among) consider(carver, request, boxes, count);
        return true;
    }
    const Box box = hull_of(boxes, count);
    double blends = 0;
    const auto values_that_count = [&] {
        const double c = blends * (1 + 0x1p-10);
        return request.needs_only_signs
                   ? Range{std::max(envelope_.low, -c), std::min(envelope_.high, c)}
                   : envelope_;
    };
    for (std::size_t known = 0;; known = candidates_.size()) {
        Range gathered_for = values_that_count();
        if (!gather(request, box, gathered_for, std::min(request.limit, kCrowd))) {
            if (request.limit <= kCrowd) return false;
            gathered_for = with_depths(*request.shapes, box, envelope_);
            if (!gather(request, box, gathered_for, request.limit)) return false;
        }
        std::ranges::sort(candidates_, {}, &Candidate::order);
        if (candidates_.size() == known) return true;
        boxes.low = first_low;
        boxes.high = first_high;
        carvers_.clear();
        blends = 0;
        for (const Candidate& candidate : candidates_) {
            consider(Carver(*candidate.shape, request.voxel_size), request, boxes, count);
            blends += candidate.shape->shape.smoothness;
        }
        if (has_all_in_reach_ || hull(values_that_count(), gathered_for) == gathered_for)
            return true;
    }
}

template <class T>
std::size_t Selection<T>::first_after(Order order) const {
    const auto is_hidden = [&](const Carver& carver) { return carver.order <= order; };
    return static_cast<std::size_t>(std::ranges::partition_point(carvers_, is_hidden) -
                                    carvers_.begin());
}

template class Selection<float>;
template class Selection<double>;

}  // namespace karst
