// Shares the budget and the atlas among the levels.

#include <fmt/core.h>

#include "bricks/level_grid.h"
#include "edits/difference.h"
#include "karst/error.h"
#include "shapes/checks.h"

namespace karst {
namespace {

/// Bounds that find no brick cost time too, so an update stops after this many boxes for each brick
/// of its budget.
constexpr std::uint64_t kBoxesForBrick = 16;
constexpr std::uint64_t kFewestBoxes = 4096;

/// In cells of level 0, whose coordinates then stay exact in a double.
constexpr double kFarthestCamera = 0x1p50;

BrickOptions checked(const BrickOptions& options) {
    check_between("level_count", options.level_count, 1, 24);
    check_between("the bricks' voxel_size", options.voxel_size, 1e-9, 1e9);
    check_between("capacity", static_cast<double>(options.capacity), 1, 1 << 24);
    if (options.budget == 0) throw Error("budget must be at least 1");
    const int size = options.grid_size;
    if (size != 32 && size != 64 && size != 128 && size != 256)
        throw Error(fmt::format("grid_size must be 32, 64, 128 or 256, not {}", size));
    return options;
}

}  // namespace

class BrickClipmap::Impl {
public:
    Impl(Field first_field, const BrickOptions& own_options)
        : field(std::move(first_field)), options(checked(own_options)), slots(options.capacity) {
        for (int level = 0; level < options.level_count; ++level)
            levels.push_back(grids.emplace_back(field, options, level, slots).summary());
    }

    void update(const Vec3& camera) {
        changes.fills.clear();
        changes.pointers.clear();
        for (LevelGrid& grid : grids) {
            if (grid.move_to(camera)) is_idle = false;
        }
        if (is_idle) return;
        for (LevelGrid& grid : grids) grid.order_work();
        try {
            is_idle = work();
        } catch (...) {
            // Requests must reach the host. The next update meets the same failure with none.
            if (changes.fills.empty()) throw;
        }
        for (std::size_t level = 0; level < grids.size(); ++level) {
            grids[level].publish(changes.pointers);
            levels[level] = grids[level].summary();
        }
    }

    [[nodiscard]] std::size_t checked_level(int level) const {
        if (level < 0 || level >= options.level_count)
            throw Error(fmt::format("there is no level {} among {}", level, options.level_count));
        return static_cast<std::size_t>(level);
    }

    Field field;
    BrickOptions options;
    SlotList slots;
    std::vector<LevelGrid> grids;
    std::vector<BrickLevel> levels;
    BrickChanges changes;
    BrickStatistics statistics;
    bool is_idle = false;

private:
    struct Choice {
        LevelGrid* grid = nullptr;
        GridPart part;
    };

    /// A coarser level wins a tie, since it stands in for the finer ones.
    Choice nearest_pending() {
        Choice best;
        for (LevelGrid& grid : grids) {
            const std::optional<GridPart> part = grid.nearest_pending();
            if (part && (best.grid == nullptr || part->distance <= best.part.distance))
                best = {&grid, *part};
        }
        return best;
    }

    /// It drops only what is farther, so never a brick that this update asked for. The margin keeps
    /// a brick from giving way to one that turns out empty, only to be filled again.
    bool make_room(std::int32_t distance) {
        if (slots.has_room()) return true;
        Choice worst{.part = {.distance = distance + distance / 4}};
        for (LevelGrid& grid : grids) {
            const std::optional<GridPart> part = grid.farthest_occupied();
            if (part && part->distance > worst.part.distance) worst = {&grid, *part};
        }
        statistics.is_full = true;
        if (worst.grid == nullptr) return false;
        statistics.bricks_dropped += worst.grid->drop(worst.part);
        return true;
    }

    /// Returns whether all that can be done is done.
    bool work() {
        const std::uint64_t most_boxes =
            statistics.boxes_bounded +
            std::max(kFewestBoxes, std::min(options.budget, options.capacity) * kBoxesForBrick);
        for (Choice next = nearest_pending(); next.grid != nullptr; next = nearest_pending()) {
            if (changes.fills.size() == options.budget || statistics.boxes_bounded >= most_boxes)
                return false;
            const int boxes = next.grid->survey(next.part);
            statistics.boxes_bounded += boxes;
            if (boxes == 0 && !request_bricks(*next.grid, next.part)) {
                // What is left will not get its turn.
                for (LevelGrid& grid : grids) grid.forget_outdated();
                return !slots.has_room();
            }
        }
        statistics.is_full = false;
        return true;
    }

    /// False if the atlas is full of nearer bricks.
    bool request_bricks(LevelGrid& grid, const GridPart& part) {
        for (int left = grid.unfilled_in(part); left > 0 && changes.fills.size() < options.budget;
             --left) {
            if (grid.needs_slot(part) && !make_room(part.distance)) return false;
            changes.fills.push_back(grid.request_next(part));
        }
        return true;
    }
};

BrickClipmap::BrickClipmap(const Field& field, const BrickOptions& options)
    : impl_(std::make_unique<Impl>(field, options)) {}
BrickClipmap::~BrickClipmap() = default;
BrickClipmap::BrickClipmap(BrickClipmap&& other) noexcept = default;
BrickClipmap& BrickClipmap::operator=(BrickClipmap&& other) noexcept = default;

void BrickClipmap::set_field(const Field& field) {
    std::optional<Difference> difference;
    if (have_same_generator(impl_->field, field))
        difference.emplace(view_of(impl_->field).edits, view_of(field).edits);
    impl_->field = field;
    if (difference && difference->empty()) return;
    for (LevelGrid& grid : impl_->grids) grid.set_field(field, difference ? &*difference : nullptr);
    impl_->is_idle = false;
}

const BrickChanges& BrickClipmap::update(const Vec3& camera) {
    const double limit = kFarthestCamera * impl_->options.voxel_size;
    if (!is_finite(camera) || largest_component(camera) > limit) {
        throw Error(fmt::format("the camera must be within {:.3g} of the origin, not at {}, {}, {}",
                                limit, camera.x, camera.y, camera.z));
    }
    impl_->update(camera);
    return impl_->changes;
}

void BrickClipmap::report(const BrickRequest& request, const Range& range) {
    LevelGrid& grid = impl_->grids[impl_->checked_level(request.level)];
    if (!(range.low <= range.high))
        throw Error(fmt::format("a brick's range cannot be {} to {}", range.low, range.high));
    if (!grid.report(request, range)) return;
    impl_->levels[request.level].bricks = grid.summary().bricks;
    impl_->is_idle = false;
}

BrickPointer BrickClipmap::pointer_at(int level, const Vec3l& brick) const {
    return impl_->grids[impl_->checked_level(level)].pointer_at(brick);
}

BrickStatistics BrickClipmap::statistics() const {
    BrickStatistics statistics = impl_->statistics;
    statistics.bricks = impl_->slots.used();
    statistics.bricks_requested = impl_->slots.requests();
    return statistics;
}

const Field& BrickClipmap::field() const { return impl_->field; }
bool BrickClipmap::is_idle() const { return impl_->is_idle; }
const BrickOptions& BrickClipmap::options() const { return impl_->options; }
std::span<const BrickLevel> BrickClipmap::levels() const { return impl_->levels; }

}  // namespace karst
