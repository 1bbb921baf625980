#include "gpu/render/shadows.h"

#include <limits>

namespace karst::render {
namespace {

constexpr double kEndless = std::numeric_limits<double>::infinity();
constexpr Range kNoRange{kEndless, -kEndless};

/// Each cascade reaches at most this many times as far as the one before.
constexpr double kLargestStep = 4;
/// A square's centre moves in steps of this part of its side: always whole texels.
constexpr int kSnapSteps = 16;

Range joined(const Range& a, const Range& b) {
    return {std::min(a.low, b.low), std::max(a.high, b.high)};
}

/// The depths in view that get shadows.
Range shadowed_depths(const View& view, const Environment& environment,
                      std::span<const SceneMesh* const> meshes) {
    Range depths = kNoRange;
    for (const SceneMesh* mesh : meshes) {
        depths = joined(depths, extent_along(mesh->bounds, view.position, view.axes.forward));
    }
    depths.low = std::max(depths.low, view.near_distance);
    // Farther away, little shows through the haze.
    depths.high = std::min({depths.high, environment.fog_distance.value_or(kEndless),
                            0.7 * environment.horizon_distance.value_or(kEndless)});
    depths.high = std::max(depths.high, 1.01 * depths.low);
    return depths;
}

VkExtent2D atlas_size(int count, int size) {
    if (count == 0) return {1, 1};
    return {std::uint32_t(size * (count > 1 ? 2 : 1)), std::uint32_t(size * (count > 2 ? 2 : 1))};
}

int usable_size(const vulkan::Device& device, const RenderQuality& quality) {
    const int size = std::min(quality.shadow_map_size, device.info().max_image_size / 2);
    return size / kSnapSteps * kSnapSteps;
}

}  // namespace

Shadows::Shadows(const vulkan::Device& device, const RenderQuality& quality)
    : count_(quality.shadow_cascades),
      size_(usable_size(device, quality)),
      pass_(device, VK_FORMAT_UNDEFINED, kDepthFormat),
      atlas_(device, pass_, atlas_size(count_, size_), VK_FORMAT_UNDEFINED, kDepthFormat) {}

/// Around what is both in the slice of the view and in a mesh.
Shadows::Square Shadows::fit(const View& view, Range slice,
                             std::span<const SceneMesh* const> in_view) const {
    std::array<Range, 2> spans{};
    for (int i = 0; i < 2; ++i) {
        const Vec3& axis = i == 0 ? sun_.right : sun_.up;
        Range frustum = kNoRange;
        for (int corner = 0; corner < 8; ++corner) {
            const Vec3 ray = view.ray(corner & 1 ? 1 : -1, corner & 2 ? 1 : -1);
            const double at =
                dot(view.position + ray * (corner & 4 ? slice.high : slice.low), axis);
            frustum = joined(frustum, {at, at});
        }
        Range terrain = kNoRange;
        for (const SceneMesh* mesh : in_view) {
            const Range depths = extent_along(mesh->bounds, view.position, view.axes.forward);
            if (depths.high < slice.low || depths.low > slice.high) continue;
            terrain = joined(terrain, extent_along(mesh->bounds, {}, axis));
        }
        const Range both{std::max(frustum.low, terrain.low), std::min(frustum.high, terrain.high)};
        spans[i] = both.low < both.high ? both : frustum;
    }
    // Sizes and places come in steps, so that shadows do not crawl and maps can be kept.
    const double needed = 1.1 * std::max({spans[0].high - spans[0].low,
                                          spans[1].high - spans[1].low, view.near_distance});
    const double side = std::exp2(std::ceil(3 * std::log2(needed)) / 3);
    const double step = side / kSnapSteps;
    const auto snapped = [&](Range span) {
        return std::round((span.low + span.high) / 2 / step) * step;
    };
    return {snapped(spans[0]), snapped(spans[1]), side / 2};
}

bool Shadows::overlaps(const Square& square, const Box& box) const {
    const auto along = [&](const Vec3& axis, double centre) {
        const Range span = extent_along(box, {}, axis);
        return span.high >= centre - square.half_side && span.low <= centre + square.half_side;
    };
    return along(sun_.right, square.x) && along(sun_.up, square.y);
}

void Shadows::gather_casters(Cascade& cascade, const MeshScene& scene) const {
    cascade.casters.clear();
    Range depth = kNoRange;
    // Not those that fade out: two levels of detail would shadow each other all over.
    for (const auto& [id, mesh] : scene.meshes()) {
        if (!mesh.is_shown || !overlaps(cascade.square, mesh.bounds)) continue;
        cascade.casters.push_back(&mesh);
        depth = joined(depth, extent_along(mesh.bounds, {}, sun_.forward));
    }
    if (cascade.casters.empty()) depth = {};
    const double margin = 0.01 * cascade.square.half_side;
    cascade.depth = {depth.low - margin, depth.high + margin};
}

void Shadows::plan(const View& view, const Environment& environment, MeshScene& scene,
                   std::span<const SceneMesh* const> in_view, FrameUniforms& uniforms) {
    const Axes sun = Axes::looking(environment.sun_direction * -1);
    const bool has_sun_moved = sun.forward != sun_.forward;
    sun_ = sun;
    const std::vector<Box> changed = scene.take_changed_boxes();
    for (Cascade& cascade : cascades_) {
        const auto touches = [&](const Box& box) { return overlaps(cascade.square, box); };
        cascade.is_stale |= has_sun_moved || std::ranges::any_of(changed, touches);
    }
    in_use_ = in_view.empty() ? 0 : count_;
    if (in_use_ == 0) return;

    const Range depths = shadowed_depths(view, environment, in_view);
    const double step = std::min(std::pow(depths.high / depths.low, 1.0 / count_), kLargestStep);
    for (int i = 0; i < count_; ++i) {
        const double end = depths.high / std::pow(step, count_ - 1 - i);
        const Square square = fit(view, {i == 0 ? depths.low : end / step, end}, in_view);
        Cascade& cascade = cascades_[i];
        cascade.is_stale |= square != cascade.square;
        cascade.square = square;
        if (cascade.is_stale) gather_casters(cascade, scene);

        const auto row = [&](const Vec3& axis, double start, double length) {
            return float4(axis * (1 / length), (dot(view.position, axis) - start) / length);
        };
        uniforms.cascades[i] = {
            .rows = {row(sun_.right, square.x, square.half_side),
                     row(sun_.up, square.y, square.half_side),
                     row(sun_.forward, cascade.depth.low, cascade.depth.high - cascade.depth.low)},
            .texel = {float(2 * square.half_side / size_), float(size_)}};
    }
}

std::size_t Shadows::draw(const RenderFrame& frame, MeshPainter& painter) {
    if (!is_cleared_) {
        atlas_.begin(frame.commands, {{}, atlas_.size()}, 1);
        atlas_.end(frame.commands);
        is_cleared_ = true;
    }
    std::size_t triangles = 0;
    for (int i = 0; i < in_use_; ++i) {
        Cascade& cascade = cascades_[i];
        if (!cascade.is_stale) continue;
        const auto side = std::uint32_t(size_);
        atlas_.begin(frame.commands, {{i % 2 * size_, i / 2 * size_}, {side, side}}, 1);
        triangles += painter.draw_shadows(frame, pass_.handle(), i, cascade.casters);
        atlas_.end(frame.commands);
        cascade.is_stale = false;
    }
    return triangles;
}

}  // namespace karst::render
