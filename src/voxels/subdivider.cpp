#include "voxels/subdivider.h"

#include <algorithm>

namespace karst {
namespace {

/// From this cost on, bounding boxes of 2 corners a side saves more than it takes.
constexpr std::int64_t kCostlyFormula = 48;

/// By level: how many boxes share a pruned formula. Fewer prune better; more fill the batches.
constexpr std::size_t kPrunedTogether[kTopLevel + 1] = {0, 64, 32, 4, 1};

constexpr unsigned kAllChildren = 0xff;

/// The last box of level 1 on an axis may be three corners wide. These are the steps to its corners
/// beyond the cube of eight, by the axes on which it is: a bit for each.
struct ClosingCorners {
    std::array<std::uint32_t, 20> steps;
    std::size_t count;
};

constexpr auto kClosingCorners = [] {
    std::array<ClosingCorners, 8> table{};
    for (int wide = 0; wide < 8; ++wide) {
        for (int corner = 0; corner < 27; ++corner) {
            const Vec3i at{corner % 3, corner / 9, corner / 3 % 3};
            const int beyond = at.x / 2 | at.y / 2 << 1 | at.z / 2 << 2;
            if (beyond != 0 && (beyond & ~wide) == 0)
                table[wide].steps[table[wide].count++] =
                    std::bit_cast<std::uint32_t>(place(at.x, at.y, at.z));
        }
    }
    return table;
}();

Tape constant_tape(double value) {
    return {.code = {Instruction::of(value)}, .outputs = {0}, .buffers = 1};
}

}  // namespace

template <class T>
Subdivider<T>::Subdivider(Simd simd, const XzCache<T>& cache, GridFiller<T>& filler,
                          BoxLanes<T>& lanes, Effort& effort)
    : cache_(cache),
      filler_(filler),
      lanes_(lanes),
      effort_(effort),
      find_signs_(sign_finder<T>(simd)),
      kernels_(carving_kernels<T>(simd)),
      levels_(kTopLevel, Level(simd)),
      stand_ins_{constant_tape(std::numeric_limits<T>::max() / 2),
                 constant_tape(std::numeric_limits<T>::lowest() / 2)} {}

template <class T>
void Subdivider<T>::run(const Formula& formula, const Optimizations& options, SampleGrid& grid) {
    grid_ = &grid;
    options_ = options;
    is_cheap_ = formula.cost() <= kCheapFormula;
    const int top =
        formula.has_choices() && formula.cost() >= kCostlyFormula ? kTopLevel : kTopLevel - 1;
    for (int level = is_cheap_ ? top : 1; level <= top; ++level) lay_out(level);
    solid_boxes_.reset(grid.extent.cells);
    open_boxes_.reset(grid.extent.cells);
    const Vec3i parents = box_counts(grid.extent.cells, top + 1);
    for (int z = 0; z < parents.z; ++z) {
        for (int x = 0; x < parents.x; ++x) {
            for (int y = 0; y < parents.y; ++y) queue(formula, top, place(x, y, z));
        }
    }
    refine(formula, top);
    solid_boxes_.add_to(grid.solid);
    if (!is_cheap_) return;
    wanted_.fill(0);
    open_boxes_.add_to(wanted_);
    filler_.fill_dense(formula, wanted_);
}

template <class T>
void Subdivider<T>::lay_out(int level) {
    Level& state = at(level);
    state.counts = box_counts(grid_->extent.cells, level);
    state.cube_count = state.single_count = 0;
    const Axis<T>* const axes[] = {&cache_.x(), &filler_.y(), &cache_.z()};
    for (int axis = 0; axis < 3; ++axis) {
        const Spans spans{grid_->extent.cells[axis], level};
        for (int box = 0; box < spans.count(); ++box) {
            state.lows[axis][box] = (*axes[axis])[spans.first(box)];
            state.highs[axis][box] = (*axes[axis])[spans.last(box)];
        }
    }
}

/// Adds the children of a box to the batch of `level`, which it first works off if it is full.
template <class T>
inline void Subdivider<T>::queue(const Formula& formula, int level, Place parent) {
    Level& state = at(level);
    const unsigned children = children_of(parent, state.counts);
    if (state.batch().size() + 8 > kBatchSize) refine(formula, level);
    if (children == kAllChildren) {
        state.cubes[state.cube_count++] = parent;
        return;
    }
    Place* const singles = state.singles.data();
    state.single_count = static_cast<std::size_t>(
        list_children(first_child(parent), children, singles + state.single_count) - singles);
}

/// Decides the batch of a level, or passes its boxes down.
template <class T>
void Subdivider<T>::refine(const Formula& formula, int level) {
    Level& state = at(level);
    if (state.batch().size() == 0) return;
    const bool bounds = level > 1 || formula.cost() >= kCostlyFormula;
    if (bounds) {
        bound_boxes(formula, level);
        sort_boxes(formula, level);
    } else {
        open_all(state);
    }
    state.cube_count = state.single_count = 0;
    const std::span<const Place> open(state.open.data(), state.open_count);
    if (!bounds || is_cheap_ || !formula.has_choices() || !options_.pruning)
        return descend(formula, level, open);
    for (std::size_t first = 0; first < state.open_count; first += kPrunedTogether[level]) {
        const std::size_t count = std::min(kPrunedTogether[level], state.open_count - first);
        descend(prune(formula, state, {&state.open_lanes[first], count}), level,
                open.subspan(first, count));
    }
}

/// Drops the shapes that matter in none of the boxes. A shape that decides every value in all of
/// them also drops those before it, and the generator.
template <class T>
Formula Subdivider<T>::prune(const Formula& formula, Level& state, LaneList lanes) const {
    BoxMask boxes{};
    for (const std::uint16_t lane : formula.shapes.empty() ? LaneList() : lanes)
        boxes[lane / 64] |= std::uint64_t{1} << lane % 64;
    const Tape* stand_in = nullptr;
    state.pruned_shapes.clear();
    for (std::size_t n = 0; n < formula.shapes.size(); ++n) {
        std::uint64_t matters = 0, undecided = 0;
        for (std::size_t word = 0; word < boxes.size(); ++word) {
            matters |= boxes[word] & state.effects[n].matters[word];
            undecided |= boxes[word] & ~state.effects[n].decides[word];
        }
        if (undecided == 0) {
            stand_in = &stand_ins_[formula.shapes[n]->carver.cuts ? 1 : 0];
            state.pruned_shapes.clear();
        }
        if (matters != 0) state.pruned_shapes.push_back(formula.shapes[n]);
    }
    if (stand_in != nullptr) return {stand_in, state.pruned_shapes};
    if (formula.tape->choices == 0) return {formula.tape, state.pruned_shapes};
    state.evaluator.prune(*formula.tape, lanes, state.pruned);
    return {&state.pruned, state.pruned_shapes};
}

template <class T>
void Subdivider<T>::bound_shapes(const Formula& formula, Level& state) {
    const std::size_t count = state.batch().size();
    std::copy_n(state.evaluator.low(formula.tape->outputs[0]), padded(count), low_.begin());
    std::copy_n(state.evaluator.high(formula.tape->outputs[0]), padded(count), high_.begin());
    const auto& [lows, highs] = lanes_;
    const CarvedBoxes<T> boxes{count,
                               {lows[0].data(), lows[1].data(), lows[2].data()},
                               {highs[0].data(), highs[1].data(), highs[2].data()},
                               low_.data(),
                               high_.data()};
    state.effects.clear();
    for (const PlacedShape* const shape : formula.shapes)
        state.effects.push_back(kernels_.bound(shape->carver, boxes, false));
    effort_.counters.shapes_bounded += count * formula.shapes.size();
}

template <class T>
void Subdivider<T>::bound_boxes(const Formula& formula, int level) {
    Level& state = at(level);
    const Chosen boxes = state.batch();
    using Pyramid = typename XzCache<T>::Pyramid;
    const auto fill = [&](const std::array<Axis<T>, 3>& axes, auto Pyramid::* end, auto& lanes) {
        if (formula.reads(0)) fill_from_axis<0>(axes[0].data(), 0, boxes, lanes[0]);
        if (formula.reads(1)) fill_from_axis<1>(axes[1].data(), 0, boxes, lanes[1]);
        if (formula.reads(2)) fill_from_axis<2>(axes[2].data(), 0, boxes, lanes[2]);
        for (int n = 0; n < cache_.planes(); ++n) {
            if (!formula.reads(kFirstCachedInput + n)) continue;
            fill_from_plane((cache_.pyramid(n).*end).levels[level - 1].data(), kMaxBoxes, 0, boxes,
                            lanes[kFirstCachedInput + n]);
        }
    };
    fill(state.lows, &Pyramid::low, lanes_.lows);
    fill(state.highs, &Pyramid::high, lanes_.highs);
    lanes_.bound(state.evaluator, *formula.tape, boxes.size());
    effort_.counters.boxes_bounded += boxes.size();
    if (!formula.shapes.empty()) bound_shapes(formula, state);
}

template <class T>
void Subdivider<T>::open_all(Level& state) const {
    const Chosen boxes = state.batch();
    Place* end = state.open.data();
    for (const Place cube : boxes.cubes) end = list_moved(kChildSteps, first_child(cube), end);
    std::ranges::copy(boxes.singles, end);
    state.open_count = boxes.size();
}

/// After `bound_boxes`: notes the solid boxes, and keeps only those that may have a surface open.
template <class T>
void Subdivider<T>::sort_boxes(const Formula& formula, int level) {
    Level& state = at(level);
    open_all(state);
    const std::size_t total = state.open_count;
    std::array<std::uint64_t, kBatchSize / 64> all_solid{}, any_solid;
    any_solid.fill(~std::uint64_t{0});
    if (options_.sdf_clipping) {
        const ValueId output = formula.tape->outputs[0];
        const bool is_carved = !formula.shapes.empty();
        find_signs_(is_carved ? high_.data() : state.evaluator.high(output), total,
                    reinterpret_cast<std::uint8_t*>(all_solid.data()));
        find_signs_(is_carved ? low_.data() : state.evaluator.low(output), total,
                    reinterpret_cast<std::uint8_t*>(any_solid.data()));
    }
    std::size_t count = 0;
    for (std::size_t first = 0; first < total; first += 64) {
        const std::uint64_t present =
            bits(0, static_cast<int>(std::min<std::size_t>(total - first, 64)) - 1);
        const std::uint64_t solid = all_solid[first / 64] & present;
        solid_boxes_.add(level, &state.open[first], solid);
        for (std::uint64_t open = any_solid[first / 64] & present & ~solid; open != 0;
             open &= open - 1) {
            const std::size_t lane = first + std::countr_zero(open);
            state.open_lanes[count] = static_cast<std::uint16_t>(lane);
            state.open[count++] = state.open[lane];
        }
    }
    state.open_count = count;
}

/// Goes on with some of a level's open boxes.
template <class T>
void Subdivider<T>::descend(const Formula& formula, int level, std::span<const Place> boxes) {
    if (is_cheap_) {
        for (const Place& box : boxes) open_boxes_.add(level, &box, 1);
    } else if (level == 1) {
        fill_corners(formula, boxes);
    } else {
        for (const Place box : boxes) queue(formula, level - 1, box);
        refine(formula, level - 1);
    }
}

template <class T>
void Subdivider<T>::fill_corners(const Formula& formula, std::span<const Place> boxes) {
    const Vec3i cells = grid_->extent.cells;
    const auto wide_box = [](int count) { return count % 2 == 0 ? count / 2 - 1 : -1; };
    const Vec3i wide_at{wide_box(cells.x), wide_box(cells.y), wide_box(cells.z)};
    corners_.resize(std::max(corners_.size(), boxes.size() * kClosingCorners[0].steps.size()));
    Place* end = corners_.data();
    for (const Place& box : boxes) {
        const int wide =
            int{box.x == wide_at.x} | int{box.y == wide_at.y} << 1 | int{box.z == wide_at.z} << 2;
        if (wide == 0) continue;
        list_moved(kClosingCorners[wide].steps, first_corner(box), end);
        end += kClosingCorners[wide].count;
    }
    filler_.fill_chosen(formula, {boxes, {corners_.data(), end}});
}

template class Subdivider<float>;
template class Subdivider<double>;

}  // namespace karst
