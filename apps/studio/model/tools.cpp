#include "model/tools.h"

#include <algorithm>
#include <numbers>
#include <stdexcept>

#include "karst/changes.h"
#include "karst/error.h"
#include "model/shape_geometry.h"
#include "model/vectors.h"

namespace karst::studio {
namespace {

/// In radii: how far a drag goes between two shapes.
constexpr double kStampSpacing = 0.4;
/// In radii: how far a drag goes between two points of a tube.
constexpr double kPointSpacing = 2;
/// A click counts as this long a hold, and no frame counts as longer.
constexpr double kLongestRub = 0.1;

template <class Kind>
Primitive any_of_kind() {
    if constexpr (std::is_same_v<Kind, shapes::Mesh>) {
        return Kind{DistanceVolume({2, 2, 2}, {}, 1, std::vector<float>(8, 1))};
    } else {
        return Kind{};
    }
}

template <class... Kinds>
std::vector<Primitive> one_of_each(const std::variant<Kinds...>& /*any*/) {
    return {any_of_kind<Kinds>()...};
}

/// Gives a shape the chosen primitive, at the tool's radius.
struct PrimitiveFitter {
    const ToolSettings& settings;
    Shape& shape;
    double r = settings.radius;
    bool cuts = shape.operation == Operation::Subtraction;

    void set_tapering(const Primitive& primitive) const {
        shape.primitive = primitive;
        if (cuts) shape.rotation = combined({1, 0, 0, 0}, shape.rotation);
    }

    void operator()(const shapes::Sphere&) const { shape.primitive = shapes::Sphere{r}; }
    void operator()(const shapes::Box&) const { shape.primitive = shapes::Box{{r, r, r}}; }
    void operator()(const shapes::Cylinder&) const { shape.primitive = shapes::Cylinder{r, r}; }
    void operator()(const shapes::Capsule&) const {
        shape.primitive = shapes::Capsule{r / 2, r / 2};
    }
    void operator()(const shapes::Torus&) const {
        shape.primitive = shapes::Torus{0.7 * r, 0.3 * r};
    }
    /// Digging with a plane takes off what is above it, not the whole world below.
    void operator()(const shapes::Plane&) const {
        shape.primitive = shapes::Plane{{0, cuts ? -1.0 : 1.0, 0}};
    }
    void operator()(const shapes::Mesh&) const {
        if (!settings.mesh) throw Error("choose a mesh file first");
        const Box bounds = settings.mesh->volume.bounds();
        const Vec3 size = bounds.max - bounds.min;
        shape.primitive = *settings.mesh;
        shape.scale = 2 * r / std::max({size.x, size.y, size.z});
        shape.position = to_world(shape, centre_of(bounds) * -1);
    }
    void operator()(const shapes::Cone&) const { set_tapering(shapes::Cone{r, r}); }
    void operator()(const shapes::Wedge&) const { set_tapering(shapes::Wedge{{r, r, r}}); }
    void operator()(const shapes::Tube&) const {
        shape.primitive = shapes::Tube{{{-r, 0, 0}, {r, 0, 0}}, r};
    }
};

bool draws_tubes(const ToolSettings& settings) {
    return places_shapes(settings.tool) && std::holds_alternative<shapes::Tube>(settings.primitive);
}

/// Moves the end of a course to `point`, or adds that once the last span is `spacing` long.
void extend_course(std::vector<Vec3>& course, const Vec3& point, double spacing) {
    const std::size_t count = course.size();
    const bool is_span_done = count == 1 || length(course.back() - course[count - 2]) >= spacing;
    if (!is_span_done || count == kMostTubePoints) {
        course.back() = point;
    } else if (length(point - course.back()) > spacing / 4) {
        // A shorter span would make a kink, or a drag out of a click that slipped.
        course.push_back(point);
    }
}

/// The tool's tube through the points of a course that began at `start`.
Shape tube_along(const ToolSettings& settings, const Hit& start, std::vector<Vec3> course) {
    Shape shape = shape_at(settings, start);
    if (course.size() < 2) return shape;
    for (Vec3& point : course) point = to_local(shape, point);
    shape.primitive = shapes::Tube{std::move(course), settings.radius};
    return shape;
}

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

std::span<const Primitive> primitive_choices() {
    static const std::vector<Primitive> kChoices = one_of_each(Primitive{});
    return kChoices;
}

Operation operation_of(const ToolSettings& settings) {
    if (settings.tool == Tool::Place) return settings.operation;
    return settings.tool == Tool::Dig ? Operation::Subtraction : Operation::Union;
}

bool can_settle(const ToolSettings& settings) {
    return (settings.tool == Tool::Add || settings.tool == Tool::Dig) &&
           !settings.makes_modifiers && !std::holds_alternative<shapes::Plane>(settings.primitive);
}

bool settles(const ToolSettings& settings) {
    return can_settle(settings) && !settings.keeps_shapes;
}

Shape shape_at(const ToolSettings& settings, const Hit& hit) {
    const double half_turn = settings.turn * std::numbers::pi / 360;
    Shape shape{.rotation = {0, std::sin(half_turn), 0, std::cos(half_turn)},
                .operation = operation_of(settings),
                .smoothness = settings.smoothness,
                .material = settings.material};
    if (settings.follows_slope)
        shape.rotation = combined(shape.rotation, turning_up_to(hit.normal));
    // How far a ball with the shape's scales reaches along the normal.
    const double reach =
        settings.radius * length(scaled(to_local(shape, hit.normal), settings.axis_scale));
    const double lift = shape.operation == Operation::Union         ? reach / 2
                        : shape.operation == Operation::Subtraction ? -reach / 2
                                                                    : 0;
    shape.position = hit.position + hit.normal * lift;
    shape.axis_scale = settings.axis_scale;
    std::visit(PrimitiveFitter{settings, shape}, settings.primitive);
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

std::optional<Shape> ToolDriver::preview(const Hit& hit) const {
    if (drag_ && !drag_->course.empty()) return tube_along(settings, drag_->start, drag_->course);
    const bool lacks_mesh =
        std::holds_alternative<shapes::Mesh>(settings.primitive) && !settings.mesh;
    if (!places_shapes(settings.tool) || lacks_mesh) return std::nullopt;
    return shape_at(settings, hit);
}

std::optional<std::size_t> ToolDriver::handle_at(const Document& document, const Ray& ray) const {
    if (drag_) return drag_->handle;
    if (!grabs_handles(settings.tool)) return std::nullopt;
    const std::optional<Shape> shape = shape_of(document, selected);
    return shape ? pick_handle(*shape, ray) : std::nullopt;
}

/// Starts to drag the point of the selected tube that the ray meets, if it meets one.
bool ToolDriver::grab_handle(Document& document, const Ray& ray) {
    const std::optional<std::size_t> handle = handle_at(document, ray);
    if (!handle) return false;
    const Vec3 point = handles_of(shape_of(document, selected).value_or(Shape{})).at(*handle);
    const double distance = dot(point - ray.origin, ray.direction);
    document.begin_gesture();
    drag_ = Drag{.field = document.field(),
                 .start = {distance, ray.origin + ray.direction * distance},
                 .moved_from = point,
                 .handle = handle};
    return true;
}

void ToolDriver::add_shape(Document& document, const Shape& shape) {
    Selected added;
    if (settings.makes_modifiers) {
        added = document.world().modifiers.size();
        document.change_world([&](World& world) { world.modifiers.push_back(shape); });
    } else if (const auto id = document.edit({.action = shape, .keep = !settles(settings)})) {
        added = *id;
    }
    if (settings.tool == Tool::Place) selected = added;
}

void ToolDriver::stamp(Document& document, const Hit& hit) {
    const double voxel_size = document.field().world().voxel_size;
    const Vec3l middle = voxel_at(hit.position, voxel_size, 0.5);
    if (places_shapes(settings.tool)) {
        add_shape(document, shape_at(settings, hit));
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
        case Tool::Paint:
            document.edit({brushes::Paint{hit.position, radius,
                                          static_cast<std::uint8_t>(std::min(settings.paint, 255)),
                                          share, settings.has_hard_rim}});
            break;
        case Tool::Erase:
            document.edit({brushes::Erase{hit.position, radius, share, settings.has_hard_rim}});
            break;
        default: throw std::logic_error("this tool is not rubbed");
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
    const Vec3 now = drag.handle ? handles_of(*shape).at(*drag.handle) : shape->position;
    if (now == drag.moved_from && length(step) < drag.start.distance / 200) return;
    if (drag.handle) {
        std::get<shapes::Tube>(shape->primitive).points[*drag.handle] =
            to_local(*shape, drag.moved_from + step);
    } else {
        shape->position = drag.moved_from + step;
    }
    set_shape(document, selected, shape);
}

void ToolDriver::press(Document& document, const Ray& ray) {
    if (grab_handle(document, ray)) return;
    const std::optional<Hit> hit = cursor(document, ray);
    if (settings.tool == Tool::Select)
        selected = hit ? pick_shape(document, hit->position) : Selected();
    if (!hit) return;
    document.begin_gesture();
    drag_ = Drag{document.field(), *hit, hit->position,
                 shape_of(document, selected).value_or(Shape{}).position};
    if (settings.tool == Tool::Analyse) analysed = cube_around(hit->position, settings.radius);
    if (draws_tubes(settings)) return drag_->course.push_back(shape_at(settings, *hit).position);
    is_rubbed(settings.tool) ? rub(document, *hit, *hit, kLongestRub) : stamp(document, *hit);
}

void ToolDriver::drag(Document& document, const Ray& ray, double seconds, bool moves_vertically) {
    if (!drag_) return;
    Drag& drag = *drag_;
    const Tool tool = settings.tool;
    if (tool == Tool::Select || drag.handle)
        return move_selected(document, drag, ray, moves_vertically);
    const std::optional<Hit> hit = cursor(document, ray);
    if (!hit) return;
    if (!drag.course.empty()) {
        return extend_course(drag.course, shape_at(settings, *hit).position,
                             kPointSpacing * settings.radius);
    }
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
    const std::optional<Drag> drag = std::exchange(drag_, std::nullopt);
    if (!drag) return;
    document.end_gesture();
    if (!drag->course.empty()) add_shape(document, tube_along(settings, drag->start, drag->course));
}

}  // namespace karst::studio
