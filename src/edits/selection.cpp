#include "edits/selection.h"

#include <algorithm>

#include "eval/scalar_kernel.h"

namespace karst {
namespace {

/// More shapes than this are gathered once, for a wide envelope, rather than in rounds.
constexpr std::size_t kCrowd = 64;

/// From so many on, they are worth listing as a `Crowd`.
constexpr std::size_t kShapesToList = 1024;
constexpr std::size_t kNewestToBound = 48;

constexpr Range kAllValues{-HUGE_VAL, HUGE_VAL};

/// Widens a range to the values that the shapes in a box are likely to give.
Range with_depths(const Tree& shapes, const Box& box, Range values) {
    shapes.walk([&](const TreeNode& node) {
        const Range wider = hull(values, {node.low, node.high});
        if (wider == values || !node.is_near(box)) return false;
        if (node.is_leaf()) values = wider;
        return true;
    });
    return values;
}

}  // namespace

template <class T>
bool Selection<T>::gather(const SelectionRequest& request, const Range& values, std::size_t limit) {
    candidates_.clear();
    has_all_in_reach_ = true;
    request.shapes->walk([&](const TreeNode& node) {
        if (node.newest <= request.after || candidates_.size() > limit) return false;
        const double paints =
            request.exact_within > 0 && request.exact_within < HUGE_VAL ? node.paints : 0;
        const double reach =
            std::max(reach_into(node, values), std::min<double>(paints, node.reach));
        if (!node.is_near(box_, request.prunes ? reach : node.reach)) {
            has_all_in_reach_ = has_all_in_reach_ && !node.is_near(box_, node.reach);
            return false;
        }
        if (node.is_leaf())
            candidates_.push_back({node.newest, static_cast<const PlacedShape*>(&node)});
        return true;
    });
    return candidates_.size() <= limit;
}

/// If it gives one, the candidates are the shapes that have come since.
template <class T>
std::shared_ptr<const Crowd> Selection<T>::find_crowd(const SelectionRequest& request) {
    const std::optional<CrowdCell> cell = crowd_cell_around(box_, request.voxel_size);
    if (!cell || request.folds == nullptr || !request.prunes) return nullptr;
    const auto gather_newer = [&](const Crowd& crowd) {
        SelectionRequest newer = request;
        newer.after = std::max(request.after, crowd.through);
        return gather(newer, kAllValues, kCrowd);
    };
    auto crowd = request.folds->crowds.find(cell->key, cell->box, *request.shapes);
    if (crowd ? gather_newer(*crowd) : gather(request, envelope_, kShapesToList)) return crowd;
    crowd = std::make_shared<const Crowd>(*request.shapes, cell->box);
    request.folds->crowds.insert(cell->key, *request.shapes, crowd);
    return gather_newer(*crowd) ? crowd : nullptr;
}

template <class T>
void Selection<T>::note_ranges(const BoxRow<T>& boxes, std::size_t count) {
    current_ = range_at(boxes, 0);
    for (std::size_t lane = 1; lane < count; ++lane)
        current_ = hull(current_, range_at(boxes, lane));
    envelope_ = hull(envelope_, current_);
}

template <class T>
bool Selection<T>::may_matter(const PlacedShape& shape, const SelectionRequest& request) const {
    return !request.prunes || shape.is_near(box_, reach_into(shape, current_));
}

template <class T>
void Selection<T>::consider(const Carver& carver, const SelectionRequest& request, BoxRow<T>& boxes,
                            std::size_t count) {
    const bool matters = kernels_.bound(carver, carver.order < request.newest_stored, count, boxes);
    if (matters) note_ranges(boxes, count);
    if (matters || !request.prunes) carvers_.push_back(carver);
}

/// The oldest shapes soon bring the values near to their last, and from then on only those that
/// come closest can change them.
template <class T>
void Selection<T>::select_in(const Crowd& crowd, std::size_t first, const SelectionRequest& request,
                             BoxRow<T>& boxes, std::size_t count) {
    std::ranges::sort(candidates_, {}, &Candidate::order);
    const std::size_t newer = candidates_.size();
    const auto take = [&](const PlacedShape& shape) {
        if (may_matter(shape, request))
            consider(Carver(shape, request.voxel_size), request, boxes, count);
    };
    for (std::size_t i = first;
         (i = kernels_.next_near(crowd, i, box_, current_)) < crowd.shapes.size(); ++i) {
        candidates_.push_back({crowd.shapes[i]->newest, crowd.shapes[i]});
        take(*crowd.shapes[i]);
    }
    for (const Candidate& candidate : std::span(candidates_).first(newer)) take(*candidate.shape);
    std::ranges::rotate(candidates_, candidates_.begin() + static_cast<std::ptrdiff_t>(newer));
}

// Shapes may push values beyond the envelope that they were gathered for, which brings others into
// reach. It repeats until none is new; then those left out change nothing at any step.
//
// Near the surface, less is enough. A shape farther than c from its core keeps values clamped to c
// as they are, and each later blend takes only its smoothness off that c.
template <class T>
bool Selection<T>::select(const SelectionRequest& request, BoxRow<T>& boxes, std::size_t count) {
    const Row<T> first_low = boxes.low, first_high = boxes.high;
    const auto start = [&] {
        boxes.low = first_low;
        boxes.high = first_high;
        note_ranges(boxes, count);
        carvers_.clear();
    };
    box_ = hull_of(boxes, count);
    envelope_ = range_at(boxes, 0);
    clamp_ = HUGE_VAL;
    start();
    if (request.among != nullptr) {
        for (const Carver& carver : *request.among) {
            if (may_matter(*carver.source, request)) consider(carver, request, boxes, count);
        }
        return true;
    }
    clamp_ = request.exact_within;
    for (std::size_t known = 0;; known = candidates_.size()) {
        Range gathered_for = values_that_count();
        if (!gather(request, gathered_for, std::min(request.limit, kCrowd))) {
            if (request.limit <= kCrowd) return false;
            if (const auto crowd = request.limit == kNoLimit ? find_crowd(request) : nullptr) {
                clamp_ = HUGE_VAL;
                start();
                select_in(*crowd, crowd->first_after(request.after), request, boxes, count);
                return true;
            }
            gathered_for = with_depths(*request.shapes, box_, envelope_);
            if (!gather(request, gathered_for, request.limit)) return false;
        }
        std::ranges::sort(candidates_, {}, &Candidate::order);
        if (candidates_.size() == known) return true;
        start();
        double blends = 0, within = request.exact_within;
        for (const auto& [order, shape] : candidates_) {
            if (may_matter(*shape, request))
                consider(Carver(*shape, request.voxel_size), request, boxes, count);
            blends += shape->shape.smoothness;
            if (within > 0) within = std::max<double>(within, shape->paints);
        }
        clamp_ = (within + blends) * (1 + 0x1p-10);
        if (has_all_in_reach_ || hull(values_that_count(), gathered_for) == gathered_for)
            return true;
    }
}

template <class T>
bool Selection<T>::bound_newest(const SelectionRequest& request, BoxRow<T>& boxes,
                                std::size_t count) {
    box_ = hull_of(boxes, count);
    envelope_ = {};
    const std::shared_ptr<const Crowd> crowd = find_crowd(request);
    if (!crowd) return false;
    boxes.low.fill(std::numeric_limits<T>::lowest());
    boxes.high.fill(std::numeric_limits<T>::max());
    note_ranges(boxes, count);
    carvers_.clear();
    select_in(*crowd, crowd->last_touching(box_, kNewestToBound), request, boxes, count);
    return true;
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
