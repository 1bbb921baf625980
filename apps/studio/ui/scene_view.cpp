#include "ui/scene_view.h"

#include <fmt/core.h>

#include <algorithm>

namespace karst::studio {
namespace {

/// While terrain only loads, a software renderer leaves the processors to it for this long.
constexpr double kSecondsBetweenSlowFrames = 0.3;

bool changes_picture(const TerrainChanges& changes) {
    return !changes.shown.empty() || !changes.hidden.empty() || !changes.fading.empty() ||
           !changes.mapped.empty();
}

void add_clipped_blocks(const Editor& editor, const std::vector<OctreeBox>& boxes,
                        std::vector<OverlayLine>& lines) {
    const Field& field = editor.document().field();

    for (const auto& [box, lod, mask] : boxes) {
        // All of them would be a fog of lines.
        if (length(centre_of(box) - editor.focus) > 3 * (box.max.x - box.min.x) ||
            !is_clipped(field, box, lod))
            continue;
        const bool is_air = field.sample(centre_of(box)) > 0;
        add_box_lines(
            lines, cube_around(centre_of(box), 0.08 * (box.max.x - box.min.x)),
            {is_air ? Vec3f{0.3F, 0.6F, 1} : Vec3f{1, 0.3F, 0.2F}, 0.7F, is_air ? 0 : 0.4F});
    }
}

}  // namespace

SceneView::SceneView(const Gpu& gpu, Executor& executor)
    : gpu_(gpu), executor_(executor), renderer_(gpu, {16, 16}) {}

void SceneView::reset() {
    terrain_.reset();
    bricks_.reset();
    renderer_.clear();
    is_stale_ = true;
    is_complete_ = false;
}

TerrainOptions SceneView::terrain_options(const Editor& editor) const {
    const ViewSettings::Streaming& streaming = editor.view.streaming;
    const Field& field = editor.document().field();
    const double voxel_size = field.world().voxel_size;
    // More than 32 blocks of the coarsest LOD each way would never finish loading.
    const int lods = field.info().has_sdf ? streaming.lod_count : 1;
    const double farthest = (lods == 1 ? 24 : 32) * 16.0 * (1 << (lods - 1));
    return {.lod_count = lods,
            .lod_distance = streaming.lod_distance * voxel_size,
            .view_distance = std::min<double>(streaming.view_distance, farthest) * voxel_size,
            .fade_duration = streaming.fade_seconds};
}

bool SceneView::stream_meshes(const Editor& editor, double seconds) {
    const TerrainOptions options = terrain_options(editor);
    const bool is_new = !terrain_ || options.lod_count != options_.lod_count ||
                        options.fade_duration != options_.fade_duration;
    if (is_new) {
        reset();
        terrain_.emplace(editor.document().field(), options, &executor_);
        viewers_ = {terrain_->add_viewer({editor.camera.position()}),
                    terrain_->add_viewer({editor.focus})};
    }
    Terrain& terrain = *terrain_;
    terrain.set_field(editor.document().field());
    if (options.lod_distance != options_.lod_distance ||
        options.view_distance != options_.view_distance)
        terrain.set_distances(distances_of(terrain.field(), options));
    options_ = options;
    if (is_new || editor.view.detail_maps != view_.detail_maps)
        terrain.set_detail(editor.view.detail_maps ? std::optional(DetailOptions{}) : std::nullopt);
    terrain.move_viewer(viewers_[0], editor.camera.position());
    terrain.move_viewer(viewers_[1], editor.focus);
    const TerrainChanges& changes =
        terrain.update(seconds, {.additions = 512, .removals = 1024, .detail_maps = 64});
    renderer_.apply(changes);
    is_complete_ = terrain.is_idle();
    return changes_picture(changes);
}

bool SceneView::stream_bricks(const Editor& editor) {
    const Field& field = editor.document().field();
    if (!bricks_) {
        reset();
        bricks_.emplace(gpu_, field, BrickOptions{.voxel_size = field.world().voxel_size / 4},
                        BrickFilling::Auto, &executor_);
    }
    bricks_->set_field(field);
    is_complete_ = bricks_->is_idle();
    return !is_complete_;
}

RenderSettings SceneView::render_settings(const Editor& editor) const {
    const ViewSettings& view = editor.view;
    const double voxel_size = editor.document().field().world().voxel_size;
    RenderSettings settings{
        .view = view.lod_colours ? RenderView::LodColors : RenderView::Shaded,
        .wireframe = view.wireframe,
        .flat_shading = view.flat_shading,
        .environment = editor.environment,
        .quality = gpu_.info().is_software ? RenderQuality::low() : RenderQuality{},
        .pattern_size = 8 * voxel_size};
    settings.quality.resolution_scale = view.resolution_scale;
    if (!view.shadows) settings.quality.shadow_cascades = 0;
    settings.environment.lamp_reach =
        view.lamp ? std::max(settings.environment.lamp_reach, 60 * voxel_size) : 0;
    if (settings.environment.horizon_distance && terrain_)
        settings.environment.horizon_distance =
            distances_of(terrain_->field(), options_).view_distance;
    return settings;
}

std::vector<OverlayLine> SceneView::overlay(const Editor& editor) const {
    std::vector<OverlayLine> lines;
    if (!terrain_ || !(editor.view.octree_boxes || editor.view.clipped_blocks)) return lines;
    const std::vector<OctreeBox> boxes = terrain_->octree_boxes();
    if (editor.view.clipped_blocks) add_clipped_blocks(editor, boxes, lines);
    for (const auto& [box, lod, mask] :
         editor.view.octree_boxes ? boxes : std::vector<OctreeBox>()) {
        const Range range = terrain_->field().range(box);
        const float warmth = static_cast<float>(lod % 4) / 3;
        if (range.low <= 0 && range.high >= 0)
            add_box_lines(lines, box, {{1, 1 - 0.7F * warmth, 1 - warmth}, 0.45F, 0, 1});
    }
    return lines;
}

void SceneView::update(const Editor& editor, PictureSize size, double seconds) {
    const CameraRig& rig = editor.camera;
    const Camera camera{
        rig.position(), rig.pivot(), {0, 1, 0}, CameraRig::kFieldOfView, rig.distance() / 2000};
    is_stale_ |= editor.view.uses_bricks ? stream_bricks(editor) : stream_meshes(editor, seconds);
    bool is_urgent = is_complete_ && is_stale_;
    is_urgent |= std::exchange(view_, editor.view) != editor.view;
    is_urgent |= std::exchange(camera_, camera) != camera;
    if (const MaterialRegistry& materials = editor.document().world().materials;
        materials_ != materials) {
        materials_ = materials;
        is_stale_ = true;
        renderer_.set_materials(materials);
    }
    if (size != renderer_.size()) {
        has_picture_ = false;
        renderer_.resize(size);
    }
    since_render_ += seconds;
    const bool is_due = !gpu_.info().is_software || bricks_ || editor.tools.is_dragging() ||
                        since_render_ > kSecondsBetweenSlowFrames;
    if (has_picture_ && !is_urgent && !(is_stale_ && is_due)) {
        is_complete_ &= !is_stale_;
        return;
    }
    renderer_.set_settings(render_settings(editor));
    renderer_.set_overlay(overlay(editor));
    bricks_ ? renderer_.render(camera, bricks_->source()) : renderer_.render(camera);
    is_complete_ &= !bricks_ || bricks_->is_idle();
    has_picture_ = true;
    is_stale_ = false;
    since_render_ = 0;
}

std::string SceneView::statistics() const {
    if (bricks_) {
        const BrickStatistics bricks = bricks_->clipmap().statistics();
        return fmt::format("{} bricks{}", bricks.bricks, bricks.is_full ? ", atlas full" : "");
    }
    const TerrainStatistics terrain = terrain_ ? terrain_->statistics() : TerrainStatistics{};
    std::string text =
        fmt::format("{} meshes, {:.0f} MB\n{}k of {}k triangles drawn", terrain.meshes,
                    static_cast<double>(terrain.mesh_bytes) / 1e6,
                    renderer_.statistics().triangles_drawn / 1000, terrain.triangles / 1000);
    if (terrain.blocks_queued > 0) text += fmt::format("\n{} blocks to go", terrain.blocks_queued);
    return text;
}

}  // namespace karst::studio
