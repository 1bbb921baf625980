#include "karst/terrain.h"

#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <map>
#include <utility>

#include "edits/difference.h"
#include "karst/error.h"
#include "terrain/detail_binder.h"
#include "terrain/publisher.h"
#include "terrain/scheduler.h"

namespace karst {
namespace {

/// In blocks of LOD 0: a viewer's move is noticed from this distance on.
constexpr double kNoticeableMove = 0.125;

void check_region(const Box& region) {
    for (int axis = 0; axis < 3; ++axis) {
        const double width = region.max[axis] - region.min[axis];
        if (!(width >= 0 && std::isfinite(width)))
            throw Error("a region must be finite and not inverted");
    }
}

}  // namespace

/// The host's side of the terrain.
class Terrain::Impl {
public:
    Impl(const Field& field, TerrainOptions options, Executor* executor)
        : options_(std::move(options)),
          demand_{field, TreeShape(field, options_)},
          scheduler_(std::make_shared<Scheduler>(options_, executor)),
          publisher_(options_.fade_duration),
          binder_(options_.fade_duration, options_.mesh.block_size),
          has_executor_(executor != nullptr) {
        set_detail(std::exchange(options_.detail, std::nullopt));
    }

    Impl(const Impl&) = delete;
    Impl& operator=(const Impl&) = delete;
    ~Impl() { scheduler_->stop(); }

    ViewerId add_viewer(const Viewer& viewer) {
        check_viewer(viewer, demand_.shape);
        demand_.viewers.push_back(viewer);
        note_change(true);
        return viewer_ids_.emplace_back(ViewerId{++last_id_});
    }

    [[nodiscard]] const Viewer& viewer(ViewerId id) const {
        return demand_.viewers[position_of(id)];
    }

    void set_viewer(ViewerId id, const Viewer& viewer) {
        Viewer& known = demand_.viewers[position_of(id)];
        check_viewer(viewer, demand_.shape);
        const double moved = distance_moved(demand_.shape, known, viewer);
        const bool is_alike = known.view_distance == viewer.view_distance &&
                              known.needs_visuals == viewer.needs_visuals &&
                              known.needs_collisions == viewer.needs_collisions;
        if (is_alike && moved < kNoticeableMove) return;
        known = viewer;
        note_change(!is_alike || moved >= kJump);
    }

    void remove_viewer(ViewerId id) {
        const std::ptrdiff_t position = position_of(id);
        demand_.viewers.erase(demand_.viewers.begin() + position);
        viewer_ids_.erase(viewer_ids_.begin() + position);
        note_change(true);
    }

    void set_field(Field field) {
        if (&view_of(field) == &view_of(demand_.field)) return;
        if (have_same_generator(field, demand_.field)) {
            demand_.field = std::move(field);
            ++demand_.revision;
            return;
        }
        if (const auto& detail = binder_.request().options) check_detail_options(*detail, field);
        change_shape(field, options_);
        demand_.field = std::move(field);
        note_change(true);
    }

    void set_distances(const TerrainDistances& distances) {
        TerrainOptions changed = options_;
        changed.lod_distance = distances.lod_distance;
        changed.view_distance = distances.view_distance;
        check_options(changed);
        change_shape(demand_.field, changed);
        options_ = std::move(changed);
        note_change(true);
    }

    void set_detail(std::optional<DetailOptions> detail) {
        if (detail && options_.forgets_meshes)
            throw Error("a terrain that forgets its meshes cannot make detail maps");
        if (detail) check_detail_options(*detail, demand_.field);
        binder_.set_options(std::move(detail));
    }

    [[nodiscard]] const Field& field() const { return demand_.field; }

    const TerrainChanges& update(double elapsed_seconds, const UpdateBudget& budget) {
        if (!(elapsed_seconds >= 0))
            throw Error(
                fmt::format("the elapsed time must not be negative, but is {}", elapsed_seconds));
        if (budget.additions == 0 || budget.removals == 0)
            throw Error("the budget must allow an addition and a removal");
        if (budget.detail_maps == 0) throw Error("the budget must allow a detail map");
        if (!has_executor_) work_for(budget.work_seconds);
        receive_step(budget);
        scheduler_->discard(std::move(publisher_.retired()));
        std::apply([](auto&... lists) { (lists.clear(), ...); },
                   std::tie(changes_.added, changes_.hidden, changes_.shown, changes_.fading,
                            changes_.removed, changes_.ready, changes_.added_maps, changes_.mapped,
                            changes_.removed_maps));
        publisher_.publish(elapsed_seconds, budget, changes_);
        binder_.publish(publisher_.scene(), delivery_.maps, elapsed_seconds, budget, changes_);
        std::erase_if(watched_, [&](const auto& region) {
            if (!is_ready(region.second)) return false;
            changes_.ready.push_back(region.first);
            return true;
        });
        return changes_;
    }

    [[nodiscard]] bool is_idle() const {
        return publisher_.has_settled_on(demand_.revision) && binder_.has_settled(delivery_);
    }

    [[nodiscard]] bool is_ready(const Box& region) const {
        const Scene* const scene = publisher_.scene().get();
        if (scene == nullptr || !have_same_generator(scene->field, demand_.field)) return false;
        if (awaits_edit(*scene, region)) return false;
        const auto [first, last] = demand_.shape.blocks_in(region, 0);
        if (last.y < first.y || last.x < first.x) return true;
        for (int z = first.z; z <= last.z; ++z) {
            for (int x = first.x; x <= last.x; ++x) {
                for (int y = first.y; y <= last.y; ++y) {
                    if (!is_block_ready(*scene, {0, z, x, y})) return false;
                }
            }
        }
        return true;
    }

    RegionId watch(const Box& region) {
        return watched_.emplace(RegionId{++last_id_}, region).first->first;
    }
    void unwatch(RegionId id) { watched_.erase(id); }

    [[nodiscard]] TerrainStatistics statistics() const {
        TerrainStatistics result{.blocks_queued = progress_.blocks_queued,
                                 .additions_waiting = publisher_.additions_waiting(),
                                 .removals_waiting = publisher_.removals_waiting(),
                                 .blocks_built = progress_.blocks_built,
                                 .blocks_cancelled = progress_.blocks_cancelled,
                                 .detail_maps = binder_.map_count(),
                                 .detail_bytes = binder_.map_bytes(),
                                 .detail_maps_queued = delivery_.queued};
        if (const Scene* const scene = publisher_.scene().get()) {
            result.blocks = scene->layout->leaves.size();
            result.meshes = scene->totals.meshes;
            result.triangles = scene->totals.triangles;
            result.mesh_bytes = scene->totals.bytes;
        }
        return result;
    }

    [[nodiscard]] std::vector<OctreeBox> octree_boxes() const {
        std::vector<OctreeBox> boxes;
        const Scene* const scene = publisher_.scene().get();
        if (scene == nullptr) return boxes;
        for (const Leaf& leaf : scene->layout->leaves)
            boxes.push_back({scene->shape.box(leaf.key), leaf.key.lod, leaf.coarser_sides});
        return boxes;
    }

private:
    [[nodiscard]] std::ptrdiff_t position_of(ViewerId id) const {
        const auto found = std::ranges::lower_bound(viewer_ids_, id);
        if (found == viewer_ids_.end() || *found != id)
            throw Error("the terrain has no such viewer");
        return found - viewer_ids_.begin();
    }

    void note_change(bool is_upheaval) {
        ++demand_.revision;
        ++demand_.view_revision;
        if (is_upheaval) ++demand_.upheavals;
    }

    void change_shape(const Field& field, const TerrainOptions& options) {
        const TreeShape shape(field, options);
        for (const Viewer& viewer : demand_.viewers) check_viewer(viewer, shape);
        demand_.shape = shape;
    }

    void receive_step(const UpdateBudget& budget) {
        std::optional<Step> step =
            scheduler_->exchange(demand_, publisher_.takes_step(), progress_,
                                 {binder_.request(), budget.detail_maps, delivery_});
        if (step && step->demand->restarts == demand_.restarts) publisher_.take(std::move(*step));
        if (!publisher_.drop_if_outdated(demand_, budget)) return;
        ++demand_.restarts;
        demand_.restart_scene = publisher_.scene();
        note_change(true);
    }

    /// Whether an edit that is not yet shown moves the surface in a region.
    [[nodiscard]] bool awaits_edit(const Scene& scene, const Box& region) const {
        const double voxel_size = scene.field.world().voxel_size;
        return Difference(view_of(scene.field).edits, view_of(demand_.field).edits)
            .affects(grown(region, voxel_size), 0);
    }

    /// Whether a block is shown at LOD 0 as the viewers need it, and stays so in each scene to
    /// come.
    [[nodiscard]] bool is_block_ready(const Scene& scene, const BlockKey& key) const {
        const Leaf* const leaf = scene.layout->find(key);
        const bool collides = demand_.wants_collider(key);
        if (leaf == nullptr || (collides && !leaf->collides)) return false;
        const auto keeps = [&](const Demand* demand) {
            return demand == nullptr || demand->restarts != demand_.restarts ||
                   (have_same_generator(demand->field, scene.field) &&
                    demand->keeps(key, collides));
        };
        return keeps(&demand_) && keeps(publisher_.pending_demand()) &&
               std::ranges::all_of(progress_.demands, keeps, &DemandPtr::get);
    }

    void work_for(double seconds) {
        using Clock = std::chrono::steady_clock;
        const Clock::time_point start = Clock::now();
        scheduler_->exchange(demand_, false, progress_, {binder_.request(), 0, delivery_});
        while (scheduler_->work_once() &&
               std::chrono::duration<double>(Clock::now() - start).count() < seconds) {
        }
    }

    TerrainOptions options_;

    Demand demand_;
    std::vector<ViewerId> viewer_ids_;  ///< Ascending; one for each of the demand's viewers.
    std::shared_ptr<Scheduler> scheduler_;
    Scheduler::Progress progress_;
    Publisher publisher_;
    DetailBinder binder_;
    DetailDelivery delivery_;
    TerrainChanges changes_;
    std::map<RegionId, Box> watched_;
    std::uint64_t last_id_ = 0;
    bool has_executor_;
};

Terrain::Terrain(const Field& field, TerrainOptions options, Executor* executor) {
    check_options(options);
    impl_ = std::make_unique<Impl>(field, std::move(options), executor);
}

Terrain::~Terrain() = default;
Terrain::Terrain(Terrain&& other) noexcept = default;
Terrain& Terrain::operator=(Terrain&& other) noexcept = default;

ViewerId Terrain::add_viewer(const Viewer& viewer) { return impl_->add_viewer(viewer); }
void Terrain::set_viewer(ViewerId id, const Viewer& viewer) { impl_->set_viewer(id, viewer); }

void Terrain::move_viewer(ViewerId id, const Vec3& position) {
    Viewer moved = impl_->viewer(id);
    moved.position = position;
    impl_->set_viewer(id, moved);
}

void Terrain::remove_viewer(ViewerId id) { impl_->remove_viewer(id); }
void Terrain::set_distances(const TerrainDistances& distances) { impl_->set_distances(distances); }
void Terrain::set_detail(std::optional<DetailOptions> detail) {
    impl_->set_detail(std::move(detail));
}
void Terrain::set_field(Field field) { impl_->set_field(std::move(field)); }
const Field& Terrain::field() const { return impl_->field(); }

const TerrainChanges& Terrain::update(double elapsed_seconds, const UpdateBudget& budget) {
    return impl_->update(elapsed_seconds, budget);
}

bool Terrain::is_idle() const { return impl_->is_idle(); }

bool Terrain::is_ready(const Box& region) const {
    check_region(region);
    return impl_->is_ready(region);
}

RegionId Terrain::watch(const Box& region) {
    check_region(region);
    return impl_->watch(region);
}

void Terrain::unwatch(RegionId id) { impl_->unwatch(id); }
TerrainStatistics Terrain::statistics() const { return impl_->statistics(); }
std::vector<OctreeBox> Terrain::octree_boxes() const { return impl_->octree_boxes(); }

}  // namespace karst
