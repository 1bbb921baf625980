#include "nodes/presence.h"

#include <algorithm>
#include <cmath>
#include <thread>

#include "convert/cubes.h"
#include "nodes/viewer_node.h"

namespace karst::godot {
namespace {

// The automatic distances, in voxels.
constexpr double kSmoothView = 8192;
constexpr double kBlockyView = 256;
constexpr double kLodDistance = 72;
constexpr double kCollisionDistance = 40;

// Texels along a cell of a detail map. More would be finer than a pixel, at four times the cost.
constexpr int kLargestTile = 8;

constexpr int kLeastLods = 8;
constexpr int kMostLods = 24;

// After a start or a jump, or when hundreds of meshes wait, the terrain matters more than an even
// frame rate, and gets this many budgets.
constexpr double kCatchUpFactor = 10;
constexpr std::size_t kLargeBacklog = 400;
// A slow frame can spare more.
constexpr double kShareOfFrame = 0.05;

double or_voxels(double setting, double voxels, const Field& field) {
    return setting > 0 ? setting : voxels * field.world().voxel_size;
}

std::optional<Box> bounds_of(const gd::Aabb& bounds) {
    return bounds.size == gd::Vector3() ? std::nullopt : std::optional(from_godot(bounds));
}

/// Spare levels cost next to nothing, and let the view distance change in place.
int lod_count_for(const TerrainDistances& distances) {
    const double needed =
        1 + std::ceil(std::log2(distances.view_distance / distances.lod_distance));
    return static_cast<int>(std::clamp<double>(needed, kLeastLods, kMostLods));
}

/// Whether two stretches differ by no more than rounding, as those of a node that only turns do.
bool are_alike(const Placement& a, const Placement& b) {
    for (std::size_t axis = 0; axis < 3; ++axis) {
        if (length(a.axes[axis] - b.axes[axis]) > 1e-5 * length(a.axes[axis])) return false;
    }
    return true;
}

int default_worker_count() {
    return std::max(1, static_cast<int>(std::thread::hardware_concurrency()) / 2);
}

}  // namespace

Presence::Presence(gd::Variant node, int worker_count)
    : node_(std::move(node)),
      is_editor_(gd::is_editor()),
      scenario_(node_.call<"get_world_3d">().call<"get_scenario", gd::Rid>()),
      space_(node_.call<"get_world_3d">().call<"get_space", gd::Rid>()),
      workers_(make_thread_pool(worker_count > 0 ? worker_count : default_worker_count())) {}

Presence::Needs Presence::find_viewers(const State& state) const {
    const Placement to_terrain = state.placement.inverse();
    Needs needs;
    const auto add = [&](const gd::Variant& node, const ViewerNode::Settings& settings) {
        Viewer viewer{
            to_terrain.point(from_godot(node.call<"get_global_position", gd::Vector3>()))};
        if (settings.view_distance > 0)
            viewer.view_distance = settings.view_distance * to_terrain.scale();
        if (settings.needs_visuals) needs.visuals[node.object_id()] = viewer;
        if (settings.needs_collisions) needs.collisions[node.object_id()] = viewer;
    };
    bool has_viewer = false;
    for (const ViewerNode* const viewer : ViewerNode::all()) {
        if (is_editor_ || viewer->scenario() != scenario_) continue;
        add(viewer->self(), viewer->settings());
        has_viewer = true;
    }
    if (has_viewer) return needs;
    const gd::Variant viewport =
        is_editor_ ? gd::singleton<"EditorInterface">().call<"get_editor_viewport_3d">(0)
                   : node_.call<"get_viewport">();
    if (const gd::Variant camera = viewport.call<"get_camera_3d">(); camera.object() != nullptr)
        add(camera, {});
    return needs;
}

Visuals::Look Presence::look_of(const State& state) const {
    return {scenario_,
            state.placement,
            state.material,
            state.settings.cast_shadow,
            state.settings.render_layers,
            state.is_visible};
}

BodySetup Presence::body_setup_of(const State& state) const {
    BodySetup setup{.space = space_,
                    .owner = node_.object_id(),
                    .rigid = state.placement.rigid(),
                    .layer = state.settings.collision_layer,
                    .mask = state.settings.collision_mask};
    setup.stretch = {(setup.rigid.inverse() * state.placement).axes};
    if (are_alike(setup.stretch, {})) setup.stretch = {};
    if (const gd::Variant& material = state.settings.physics_material.value(); !material.is_nil()) {
        setup.friction =
            material["friction"].as<double>() * (material["rough"].as<bool>() ? -1 : 1);
        setup.bounce =
            material["bounce"].as<double>() * (material["absorbent"].as<bool>() ? -1 : 1);
    }
    return setup;
}

void Presence::follow(const State& state) {
    const Needs needs = find_viewers(state);
    follow_colliders(state);
    if (colliders_) {
        colliders_->stream_field(state.field);
        colliders_->stream().set_viewers(needs.collisions);
    }
    follow_visuals(state, needs.visuals);
}

void Presence::follow_visuals(const State& state, const Viewers& viewers) {
    if (!visuals_ && viewers.empty()) return;
    const TerrainSettings& settings = state.settings;
    const bool blocky = is_blocky(state.field);
    const TerrainDistances distances{
        or_voxels(settings.lod_distance, kLodDistance, state.field),
        or_voxels(settings.view_distance, blocky ? kBlockyView : kSmoothView, state.field)};
    const VisualOptions options{lod_count_for(distances),
                                settings.bounds,
                                settings.fade_duration,
                                settings.flat_shading,
                                settings.block_size,
                                state.field.world().voxel_size,
                                blocky,
                                settings.detail_maps && !blocky};
    if (!visuals_ || options != visual_options_) {
        const TerrainOptions made{
            .lod_count = options.lod_count,
            .lod_distance = distances.lod_distance,
            .view_distance = distances.view_distance,
            .bounds = bounds_of(options.bounds),
            .mesh = {.block_size = options.block_size, .flat_shading = options.flat_shading},
            .fade_duration = options.fade_duration,
            .detail = options.has_detail
                          ? std::optional(DetailOptions{.max_tile_size = kLargestTile})
                          : std::nullopt,
            .forgets_meshes = !options.has_detail};
        visuals_ = std::make_unique<Visuals>(state.field, made, *workers_, look_of(state));
        visual_options_ = options;
    }
    visuals_->stream().terrain().set_field(state.field);
    visuals_->set_look(look_of(state));
    visuals_->stream().set_viewers(viewers);
    visuals_->stream().set_distances(distances);
}

void Presence::drop_colliders() {
    footing_.reset();
    colliders_.reset();
}

void Presence::follow_colliders(const State& state) {
    if (!state.settings.collision_enabled || is_editor_) return drop_colliders();
    const ColliderOptions options{state.settings.bounds, state.field.world().voxel_size};
    BodySetup setup = body_setup_of(state);
    if (colliders_ &&
        (options != collider_options_ || !are_alike(setup.stretch, colliders_->setup().stretch)))
        drop_colliders();
    const double distance =
        or_voxels(state.settings.collision_distance, kCollisionDistance, state.field);
    if (!colliders_) {
        colliders_ = std::make_unique<Colliders>(state.field, bounds_of(options.bounds), distance,
                                                 *workers_, setup);
        footing_ =
            std::make_unique<Footing>(*colliders_, node_.call<"get_tree">().call<"get_root">());
        collider_options_ = options;
    }
    setup.stretch = colliders_->setup().stretch;
    if (setup != colliders_->setup()) {
        colliders_->set_setup(setup);
        footing_->look_again();
    }
    colliders_->stream().set_distances({distance, distance});
}

void Presence::place(const State& state) {
    if (visuals_) visuals_->set_look(look_of(state));
    if (colliders_) follow_colliders(state);
}

void Presence::advance(double elapsed_seconds, double budget_seconds) {
    const std::size_t backlog =
        visuals_ ? visuals_->stream().terrain().statistics().additions_waiting : 0;
    const bool must_catch_up = backlog > kLargeBacklog ||
                               (visuals_ && visuals_->stream().is_loading()) ||
                               (colliders_ && colliders_->stream().is_loading());
    const std::chrono::duration<double> budget(std::max(
        budget_seconds * (must_catch_up ? kCatchUpFactor : 1), kShareOfFrame * elapsed_seconds));
    const auto start = Clock::now();
    const auto after = [&](double share) {
        return start + std::chrono::duration_cast<Clock::duration>(budget * share);
    };
    if (colliders_) colliders_->advance(elapsed_seconds, after(backlog > 0 ? 0.5 : 1));
    if (visuals_) visuals_->advance(elapsed_seconds, after(1));
}

void Presence::before_physics(const State& state, double seconds) {
    follow_colliders(state);
    if (footing_) footing_->update({state.field, seconds, state.settings.lifts_buried_bodies});
}

void Presence::on_node_added(const gd::Variant& node) {
    if (footing_) footing_->add(node);
}

void Presence::on_node_removed(const gd::Variant& node) {
    if (footing_) footing_->remove(node);
}

bool Presence::is_idle() {
    return (!visuals_ || visuals_->stream().terrain().is_idle()) &&
           (!colliders_ || colliders_->is_idle());
}

bool Presence::is_ready(const Box& region) {
    return (visuals_ || colliders_) &&
           (!visuals_ || visuals_->stream().terrain().is_ready(region)) &&
           (!colliders_ || colliders_->is_ready(region));
}

gd::Dictionary Presence::statistics_of(Presence* presence) {
    Visuals* const visuals = presence != nullptr ? presence->visuals_.get() : nullptr;
    const Colliders* const colliders = presence != nullptr ? presence->colliders_.get() : nullptr;
    const TerrainStatistics drawn =
        visuals != nullptr ? visuals->stream().terrain().statistics() : TerrainStatistics();
    return {gd::Variant::dictionary({
        {"meshes", drawn.meshes},
        {"triangles", drawn.triangles},
        {"blocks_queued", drawn.blocks_queued + drawn.additions_waiting},
        {"detail_maps", drawn.detail_maps},
        {"collision_shapes", colliders != nullptr ? colliders->shape_count() : 0},
    })};
}

}  // namespace karst::godot
