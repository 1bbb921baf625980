#include "model/tools.h"

#include <algorithm>

#include "karst/changes.h"
#include "karst/error.h"
#include "model/vectors.h"

namespace karst::studio {
namespace {

/// In radii: how far a drag goes between two shapes.
constexpr double kStampSpacing = 0.4;
/// A click counts as this long a hold, and no frame counts as longer.
constexpr double kLongestRub = 0.1;

bool is_rubbed(Tool tool) { return tool >= Tool::Grow && tool <= Tool::Paint; }

Quaternion turning_up_to(const Vec3& normal) {
    if (normal.y < -0.9999) return {1, 0, 0, 0};
    const double size = std::sqrt(2 + 2 * normal.y);
    return {normal.z / size, 0, -normal.x / size, size / 2};
}

Vec3l voxel_at(const Vec3& position, double voxel_size, double rounding) {
    const auto index = [&](double at) {
        return static_cast<std::int64_t>(std::floor(at / voxel_size + rounding));
    };
    return {index(position.x), index(position.y), index(position.z)};
}

double distance_from(Shape shape, const World& world, const Vec3& point) {
    shape.operation = Operation::Union;
    shape.smoothness = 0;
    shape.material.reset();
    return Field(
               {.voxel_size = world.voxel_size, .precision = world.precision, .modifiers = {shape}})
        .sample(point);
}

/// The cube that was hit, to break it, or the one before it, to build.
Brush blocks_at(const ToolSettings& settings, const Hit& hit, double voxel_size) {
    const Vec3 inside =
        hit.position + hit.normal * (voxel_size * (settings.paint == 0 ? -0.01 : 0.5));
    const Vec3l voxel = voxel_at(inside, voxel_size, 0);
    const Vec3 corner{static_cast<double>(voxel.x), static_cast<double>(voxel.y),
                      static_cast<double>(voxel.z)};
    return brushes::SetType{corner * voxel_size, std::max(settings.radius - voxel_size / 2, 0.0),
                            static_cast<std::uint16_t>(settings.paint)};
}

}  // namespace

const ToolInfo& info_of(Tool tool) { return *std::ranges::find(kTools, tool, &ToolInfo::tool); }

Graph rough_brush() {
    const std::string sdf = "old + 0.25 * bumps * clamp(1 - (x*x + y*y + z*z), 0, 1)";
    return {{{"old", "InputSDF"},
             {"bumps", "FastNoise3D", {{"noise", NoiseSettings{.period = 0.9}}}},
             {"out", "OutputSDF", {{"sdf", sdf}}}}};
}

Shape shape_at(const ToolSettings& settings, const Hit& hit) {
    const double r = settings.radius;
    const Primitive formulas[] = {shapes::Sphere{r},
                                  shapes::Box{{r, r, r}},
                                  shapes::Cylinder{r, r},
                                  shapes::Capsule{r / 2, r / 2},
                                  shapes::Torus{0.7 * r, 0.3 * r},
                                  shapes::Plane{}};
    const Tool tool = settings.tool;
    Shape shape{.operation = tool == Tool::Add   ? Operation::Union
                             : tool == Tool::Dig ? Operation::Subtraction
                                                 : Operation::Intersection,
                .smoothness = settings.smoothness,
                .material = settings.material};
    shape.position = hit.position + hit.normal * (tool == Tool::Add   ? r / 2
                                                  : tool == Tool::Dig ? -r / 2
                                                                      : 0);
    if (settings.follows_slope) shape.rotation = turning_up_to(hit.normal);
    if (settings.primitive < std::ssize(formulas)) {
        shape.primitive = formulas[settings.primitive];
        // Digging with a plane takes off what is above it, not the whole world below.
        auto* const plane = std::get_if<shapes::Plane>(&shape.primitive);
        if (plane != nullptr && tool == Tool::Dig) plane->normal = {0, -1, 0};
        return shape;
    }
    if (!settings.mesh) throw Error("choose a mesh file first");
    const Box bounds = settings.mesh->volume.bounds();
    const Vec3 size = bounds.max - bounds.min;
    shape.primitive = *settings.mesh;
    shape.scale = 2 * r / std::max({size.x, size.y, size.z});
    shape.position =
        shape.position + (shape.position - centre_of(bounds_of(shape).value_or(Box{})));
    return shape;
}

std::optional<Shape> shape_of(const Document& document, const Selected& selected) {
    if (const auto* const id = std::get_if<ShapeId>(&selected))
        return document.sculptor().shape(*id);
    const auto* const position = std::get_if<std::size_t>(&selected);
    if (position == nullptr || *position >= document.world().modifiers.size()) return std::nullopt;
    return document.world().modifiers[*position];
}

void set_shape(Document& document, const Selected& selected, const std::optional<Shape>& shape) {
    const std::optional<Shape> before = shape_of(document, selected);
    if (!before || before == shape) return;
    if (const auto* const id = std::get_if<ShapeId>(&selected)) {
        document.edit(shape ? Edit{edits::Modify{*id, *shape}} : Edit{edits::Remove{*id}});
        return;
    }
    if (shape) static_cast<void>(bounds_of(*shape));
    document.change_world([&](World& world) {
        const auto position =
            world.modifiers.begin() + static_cast<std::ptrdiff_t>(std::get<std::size_t>(selected));
        if (shape) {
            *position = *shape;
        } else {
            world.modifiers.erase(position);
        }
    });
}

Selected pick_shape(const Document& document, const Vec3& point) {
    const World& world = document.field().world();
    const auto is_hit = [&](const Selected& candidate) {
        const std::optional<Shape> shape = shape_of(document, candidate);
        if (!shape) return false;
        const double margin = shape->smoothness / 2 + world.voxel_size;
        const Box box = bounds_of(*shape).value_or(Box{point, point});
        for (int axis = 0; axis < 3; ++axis) {
            if (point[axis] < box.min[axis] - margin || point[axis] > box.max[axis] + margin)
                return false;
        }
        return std::abs(distance_from(*shape, world, point)) <= margin;
    };
    const std::vector<ShapeId> ids = document.sculptor().shapes();
    for (std::size_t i = ids.size(); i-- > 0;) {
        if (is_hit(ids[i])) return ids[i];
    }
    for (std::size_t i = document.world().modifiers.size(); i-- > 0;) {
        if (is_hit(i)) return i;
    }
    return {};
}

std::optional<Hit> ToolDriver::cursor(const Document& document, const Ray& ray) const {
    const Field& field = drag_ && !is_rubbed(settings.tool) ? drag_->field : document.field();
    const std::optional<Hit> hit = raycast(field, ray);
    if (hit) return hit->distance > 0 ? hit : std::nullopt;
    // An empty world needs somewhere to put its first shape.
    const bool is_empty = std::holds_alternative<std::monostate>(field.world().generator);
    const double distance = -ray.origin.y / ray.direction.y;
    if (!is_empty || !(distance > 0 && distance < ray.max_distance)) return std::nullopt;
    return Hit{distance, ray.origin + ray.direction * distance, {0, 1, 0}};
}

void ToolDriver::stamp(Document& document, const Hit& hit) {
    const double voxel_size = document.field().world().voxel_size;
    const Vec3l middle = voxel_at(hit.position, voxel_size, 0.5);
    if (places_shapes(settings.tool) && settings.makes_modifiers) {
        document.change_world(
            [&](World& world) { world.modifiers.push_back(shape_at(settings, hit)); });
    } else if (places_shapes(settings.tool)) {
        document.edit({shape_at(settings, hit)});
    } else if (settings.tool == Tool::Blocks) {
        document.edit({blocks_at(settings, hit, voxel_size)});
    } else if (settings.tool == Tool::Graph) {
        document.edit({brushes::GraphBrush{settings.graph, hit.position, settings.radius,
                                           settings.strength}});
    } else if (settings.tool == Tool::Copy) {
        const int half = static_cast<int>(std::min(std::ceil(settings.radius / voxel_size), 128.0));
        settings.clipboard = copy_voxels(document.field(), middle - Vec3l{half, half, half},
                                         Vec3i{1, 1, 1} * (2 * half + 1));
        settings.tool = Tool::Paste;
    } else if (settings.tool == Tool::Paste) {
        if (!settings.clipboard) throw Error("copy some voxels first");
        const int half = settings.clipboard->layout().size.x / 2;
        document.edit({brushes::Paste{*settings.clipboard, middle - Vec3l{half, half, half},
                                      settings.paste_mode}});
    }
}

void ToolDriver::rub(Document& document, const Hit& hit, const Hit& start, double seconds) const {
    const double effort = settings.strength * std::min(seconds, kLongestRub);
    const double share = std::min(10 * effort, 1.0);
    const double radius = settings.radius;
    const Vec3 normal = settings.follows_slope ? start.normal : Vec3{0, 1, 0};
    const Vec3 on_plane = hit.position - normal * dot(hit.position - start.position, normal);
    switch (settings.tool) {
        case Tool::Grow:
            document.edit({brushes::Grow{hit.position, radius, 3 * effort * radius}});
            break;
        case Tool::Shrink:
            document.edit({brushes::Grow{hit.position, radius, -3 * effort * radius}});
            break;
        case Tool::Smooth: document.edit({brushes::Smooth{hit.position, radius, share, 2}}); break;
        case Tool::Flatten:
            document.edit({brushes::Flatten{on_plane, radius, share, normal}});
            break;
        default:
            document.edit(
                {brushes::Paint{hit.position, radius,
                                static_cast<std::uint8_t>(std::min(settings.paint, 255)), share}});
    }
}

void ToolDriver::move_selected(Document& document, const Drag& drag, const Ray& ray,
                               bool moves_vertically) const {
    std::optional<Shape> shape = shape_of(document, selected);
    const Vec3 normal =
        moves_vertically ? Vec3{ray.direction.x, 0, ray.direction.z} : Vec3{0, 1, 0};
    const double distance =
        dot(drag.start.position - ray.origin, normal) / dot(ray.direction, normal);
    if (!shape || !(distance > 0 && distance < ray.max_distance)) return;
    Vec3 step = ray.origin + ray.direction * distance - drag.start.position;
    step = moves_vertically ? Vec3{0, step.y, 0} : Vec3{step.x, 0, step.z};
    // A click that only selects must not nudge it.
    if (shape->position == drag.shape_start && length(step) < drag.start.distance / 200) return;
    shape->position = drag.shape_start + step;
    set_shape(document, selected, shape);
}

void ToolDriver::press(Document& document, const Ray& ray) {
    const std::optional<Hit> hit = cursor(document, ray);
    if (settings.tool == Tool::Select)
        selected = hit ? pick_shape(document, hit->position) : Selected();
    if (!hit) return;
    document.begin_gesture();
    drag_ = Drag{document.field(), *hit, hit->position,
                 shape_of(document, selected).value_or(Shape{}).position};
    if (settings.tool == Tool::Analyse) analysed = cube_around(hit->position, settings.radius);
    is_rubbed(settings.tool) ? rub(document, *hit, *hit, kLongestRub) : stamp(document, *hit);
}

void ToolDriver::drag(Document& document, const Ray& ray, double seconds, bool moves_vertically) {
    if (!drag_) return;
    Drag& drag = *drag_;
    const Tool tool = settings.tool;
    if (tool == Tool::Select) return move_selected(document, drag, ray, moves_vertically);
    const std::optional<Hit> hit = cursor(document, ray);
    if (!hit) return;
    const double moved = length(hit->position - drag.last);
    if (is_rubbed(tool)) return rub(document, *hit, drag.start, seconds);
    if (tool == Tool::Analyse && moved > drag.start.distance / 100)
        analysed = cube_around(drag.start.position, moved);
    const bool repeats =
        tool == Tool::Add || tool == Tool::Dig || tool == Tool::Blocks || tool == Tool::Graph;
    const double spacing = kStampSpacing * settings.radius;
    if (!repeats || moved < spacing) return;
    // At a low frame rate the pointer jumps; fill the gap, unless it went over an edge.
    const int count = moved < 16 * spacing ? static_cast<int>(moved / spacing) : 1;
    for (int i = 1; i <= count; ++i) {
        Hit between = *hit;
        between.position =
            drag.last + (hit->position - drag.last) * (static_cast<double>(i) / count);
        stamp(document, between);
    }
    drag.last = hit->position;
}

void ToolDriver::release(Document& document) {
    if (drag_) document.end_gesture();
    drag_.reset();
}

}  // namespace karst::studio
