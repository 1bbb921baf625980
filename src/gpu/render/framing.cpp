#include "karst/framing.h"

#include <map>

#include "gpu/render/survey.h"
#include "gpu/render/view.h"
#include "karst/error.h"
#include "karst/queries.h"

namespace karst::render {
namespace {

/// The most that a blocky world, which has one LOD, is drawn to.
constexpr double kBlockyViewVoxels = 1024;

Vec3 heading(double azimuth, double elevation) {
    const double level = std::cos(elevation * kDegree);
    return {level * std::sin(azimuth * kDegree), std::sin(elevation * kDegree),
            level * std::cos(azimuth * kDegree)};
}

/// From three quarters above, as near as shows every point, with equal margins.
void aim_at_body(Camera& camera, const Survey& survey, const PictureSize& size) {
    camera.position = survey.centre + heading(38, 33) * survey.radius;
    camera.target = survey.centre;
    const View view(camera, size);
    const Vec3& forward = view.axes.forward;
    // The camera lies where the planes that touch the points from either side meet.
    const auto fit = [&](const Vec3& axis, double half_size) {
        Range planes{1e300, -1e300};
        const double slope = 0.86 * half_size;
        for (const Vec3& point : survey.points) {
            const double across = dot(point - survey.centre, axis);
            const double room = slope * dot(point - survey.centre, forward);
            planes = {std::min(planes.low, across + room), std::max(planes.high, across - room)};
        }
        return std::pair{(planes.low + planes.high) / 2, (planes.high - planes.low) / (2 * slope)};
    };
    const auto [x, back_for_width] = fit(view.axes.right, view.half_width);
    const auto [y, back_for_height] = fit(view.axes.up, view.half_height);
    camera.target = survey.centre + view.axes.right * x + view.axes.up * y;
    camera.position =
        camera.target - forward * std::max({back_for_width, back_for_height, 1.2 * survey.radius});
}

/// High for a view with depth, whose rays are not stopped early; `reach` is as good as any farther.
double depth_score(const Field& field, const Camera& camera, const PictureSize& size,
                   double reach) {
    const View view(camera, size);
    double score = 0;
    for (const double x : {-0.8, -0.4, 0.0, 0.4, 0.8}) {
        for (const double y : {-0.3, 0.2, 0.7}) {
            const auto hit = raycast(field, {camera.position, view.ray(x, y), reach});
            score += std::log((hit ? hit->distance : reach) / reach + 1e-3);
        }
    }
    return score;
}

/// Just above the hills, from whichever side has the clearest view, with a band of sky.
void aim_at_landscape(Camera& camera, const Field& field, const Survey& survey,
                      const PictureSize& size) {
    const double radius = survey.radius;
    const double ceiling = 8 * std::max(radius, 192 * field.world().voxel_size);
    const auto height_at = [&](const Vec3& place) {
        return ground_height(field, place + Vec3{0, ceiling, 0}, 2 * ceiling)
            .value_or(survey.centre.y);
    };
    std::vector<double> heights(48);
    for (int i = 0; i < 48; ++i) {
        heights[i] =
            height_at(survey.centre + heading(137.5 * i, 0) * (radius * std::sqrt(i / 47.0)));
    }
    const double highest = std::ranges::max(heights);

    double best = -1e300;
    Camera candidate = camera;
    for (int side = 0; side < 8; ++side) {
        const double azimuth = 20 + 45 * side;
        candidate.position = survey.centre + heading(azimuth, 0) * (1.25 * radius);
        candidate.position.y = std::max(highest, height_at(candidate.position)) + 0.16 * radius;
        const double dip = std::min(0.24 * camera.field_of_view, 30.0);
        candidate.target = candidate.position - heading(azimuth, dip) * (1.25 * radius);
        // The first side wins unless another is clearly better.
        const double score = depth_score(field, candidate, size, radius) + (side == 0 ? 2 : 0);
        if (score <= best) continue;
        best = score;
        camera = candidate;
    }
}

/// From the roomiest of some points of air, along the longest way.
void aim_in_caves(Camera& camera, const Field& field, const Survey& survey,
                  const PictureSize& size) {
    const double voxel = field.world().voxel_size;
    const bool has_sdf = field.info().has_sdf || !field.info().has_type;
    std::multimap<double, Vec3, std::greater<>> places;
    for (int i = 0; i < 400; ++i) {
        const Vec3 way = heading(137.5 * i, 70 * std::sin(1.7 * i));
        const Vec3 place = survey.centre + way * (voxel * std::pow(1.012, i));
        const double room = has_sdf ? field.sample(place) : 1 - field.sample(place, Output::Type);
        if (room > 0) places.emplace(room, place);
    }
    if (places.empty()) places.emplace(0, survey.centre);
    while (places.size() > 4) places.erase(std::prev(places.end()));

    double best = -1e300;
    Camera candidate = camera;
    for (const auto& [room, place] : places) {
        for (int side = 0; side < 8; ++side) {
            candidate.position = place;
            candidate.target = place + heading(45 * side, -8) * (32 * voxel);
            const double score = depth_score(field, candidate, size, survey.radius);
            if (score <= best) continue;
            best = score;
            camera = candidate;
        }
    }
}

Camera choose_camera(const Field& field, const Survey& survey, const FramingOptions& options) {
    if (options.camera) return *options.camera;
    Camera camera{.field_of_view = options.field_of_view,
                  .near_distance = 0.05 * field.world().voxel_size};
    switch (survey.kind) {
        case TerrainKind::Empty: break;
        case TerrainKind::Landscape: aim_at_landscape(camera, field, survey, options.size); break;
        case TerrainKind::Caves: aim_in_caves(camera, field, survey, options.size); break;
        case TerrainKind::Body:
        case TerrainKind::Planet: aim_at_body(camera, survey, options.size); break;
    }
    return camera;
}

bool is_body(const Survey& survey) {
    return survey.kind == TerrainKind::Body || survey.kind == TerrainKind::Planet;
}

TerrainOptions choose_terrain(const Field& field, const Survey& survey, const Vec3& eye) {
    const double voxel = field.world().voxel_size;
    const double away = length_of(eye - survey.centre);
    double lod_distance = 128 * voxel;
    double view_distance = std::max(20 * survey.radius, 8 * std::abs(eye.y - survey.centre.y));
    if (survey.kind == TerrainKind::Caves) {
        lod_distance = 48 * voxel;  // There is surface on every side.
        view_distance = 2 * survey.radius;
    }
    if (is_body(survey)) {
        view_distance = 1.1 * (away + survey.radius);
        // From outside, all of it is about equally far, and can have cells of a few pixels.
        const double cell = std::max(voxel, survey.radius / 200);
        // A terrain limits its blocks over all LODs together, whether they hold surface or not.
        const double most_cells = view_distance < 4096 * voxel ? 1024 : 448;
        if (away > 1.15 * survey.radius)
            lod_distance = voxel * std::min(view_distance / cell, most_cells);
    }
    if (!field.info().has_sdf && field.info().has_type) {
        if (!is_body(survey)) view_distance = 5 * survey.radius;
        view_distance = std::min(view_distance, kBlockyViewVoxels * voxel);
        return {.lod_count = 1, .lod_distance = view_distance, .view_distance = view_distance};
    }
    lod_distance = std::min(lod_distance, view_distance);
    const int doublings = int(std::floor(std::log2(view_distance / lod_distance)));
    return {.lod_count = std::min(doublings + 1, 24),
            .lod_distance = lod_distance,
            .view_distance = view_distance};
}

Environment choose_environment(const Survey& survey, const View& view, double view_distance) {
    Environment environment;
    Vec3 up{0, 1, 0};
    if (survey.kind == TerrainKind::Planet) {
        environment.planet = Planet{survey.centre, survey.lowest_radius};
        const Vec3 outward = view.position - survey.centre;
        if (length_of(outward) > 1.15 * survey.radius) {
            environment.sky = Sky::Space;
        } else if (is_direction(outward)) {
            up = normalized(outward);
        }
    }
    // From the side, which shows relief best; a body is lit a little more from the front.
    const Axes level = Axes::looking(up, view.axes.forward);
    const double behind = is_body(survey) ? 0.3 : 0.05;
    environment.sun_direction =
        level.right * 0.85 - level.up * behind + up * (is_body(survey) ? 0.58 : 0.36);
    if (!is_body(survey)) {
        environment.fog_distance = 0.8 * view_distance;
        environment.horizon_distance = view_distance;
    }
    if (survey.kind == TerrainKind::Caves) {
        environment.lamp_reach = survey.radius;
        environment.ambient_strength = 0.3;
    }
    return environment;
}

}  // namespace
}  // namespace karst::render

namespace karst {

Framing frame_terrain(const Field& field, const FramingOptions& options) {
    if (const auto& box = options.region) {
        if (!is_finite(box->min) || !is_finite(box->max) ||
            hull(*box, {box->min, box->min}) != *box) {
            throw Error("the region must be finite, with its min nowhere above its max");
        }
    }
    const render::Survey survey = render::survey_of(field, options.region);
    Framing framing{.kind = survey.kind, .camera = render::choose_camera(field, survey, options)};
    const render::View view(framing.camera, options.size);
    framing.terrain = render::choose_terrain(field, survey, view.position);
    const double view_distance = distances_of(field, framing.terrain).view_distance;
    framing.environment = render::choose_environment(survey, view, view_distance);
    return framing;
}

}  // namespace karst
