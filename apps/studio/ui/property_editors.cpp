#include "ui/property_editors.h"

#include <algorithm>
#include <climits>
#include <cmath>
#include <numbers>

#include "model/shape_geometry.h"
#include "ui/widgets.h"

namespace karst::studio {
namespace {

constexpr double kShortestPeriod = 0.0001;
constexpr double kDegrees = 180 / std::numbers::pi;

template <class Noise>
void edit_lattice(Noise& noise) {
    drag_integer("Seed", noise.seed, INT_MIN, INT_MAX);
    drag_number("Period", noise.period, kShortestPeriod);
}

template <class Noise>
void edit_octaves(Noise& noise) {
    drag_integer("Octaves", noise.fractal_octaves, 1, 32);
    drag_number("Lacunarity", noise.fractal_lacunarity);
    drag_number("Gain", noise.fractal_gain);
}

template <class Noise>
void edit_fractal(Noise& noise) {
    choose("Fractal", noise.fractal_type, {"None", "FBm", "Ridged", "PingPong"});
    if (noise.fractal_type != FractalType::None) edit_octaves(noise);
    if (noise.fractal_type == FractalType::PingPong)
        drag_number("Ping-pong", noise.fractal_ping_pong_strength);
}

void edit_rotation(Rotation3D& rotation) {
    choose("3D rotation", rotation, {"None", "ImproveXYPlanes", "ImproveXZPlanes"});
}

/// Between the curve's values and the screen.
struct CurveFrame {
    ImVec2 corner, size;
    double min_x, max_x, min_y, max_y;

    [[nodiscard]] ImVec2 to_screen(double x, double y) const {
        return corner + ImVec2{static_cast<float>((x - min_x) / (max_x - min_x)) * size.x,
                               static_cast<float>((max_y - y) / (max_y - min_y)) * size.y};
    }
    [[nodiscard]] Vec2 to_curve(ImVec2 at) const {
        return {min_x + (at.x - corner.x) / size.x * (max_x - min_x),
                max_y - (at.y - corner.y) / size.y * (max_y - min_y)};
    }
};

/// The vertical range holds still during a drag, or the point would run away from the pointer.
CurveFrame frame_for(const Curve& curve) {
    float& low = *ImGui::GetStateStorage()->GetFloatRef(ImGui::GetID("low"), 0);
    float top = ImGui::GetStateStorage()->GetFloat(ImGui::GetID("top"), 1);
    if (!ImGui::IsMouseDown(ImGuiMouseButton_Left)) {
        low = 0;
        top = 1;
        for (const CurvePoint& point : curve.points) {
            low = std::min(low, static_cast<float>(point.y));
            top = std::max(top, static_cast<float>(point.y));
        }
    }
    const double bottom = low, margin = (top - bottom) / 10;
    ImGui::GetStateStorage()->SetFloat(ImGui::GetID("top"), top);
    const double width = std::max(curve.max_x - curve.min_x, 1e-9);
    return {ImGui::GetCursorScreenPos(),
            {ImGui::GetContentRegionAvail().x, pixels(150)},
            curve.min_x - width / 25,
            curve.min_x + width * 1.04,
            bottom - margin,
            top + margin};
}

void draw_curve(const Curve& curve, const CurveFrame& frame, int selected) {
    ImDrawList& draw = *ImGui::GetWindowDrawList();
    draw.PushClipRect(frame.corner, frame.corner + frame.size, true);
    draw.AddRectFilled(frame.corner, frame.corner + frame.size,
                       ImGui::GetColorU32(ImGuiCol_FrameBg));
    draw.AddRect(frame.to_screen(curve.min_x, 1), frame.to_screen(curve.max_x, 0),
                 ImGui::GetColorU32(ImGuiCol_Border));
    for (std::size_t i = 0; i < curve.points.size(); ++i) {
        const CurvePoint& a = curve.points[i];
        const ImVec2 at = frame.to_screen(a.x, a.y);
        if (i == 0) draw.AddLine(frame.to_screen(frame.min_x, a.y), at, kAccent, pixels(1.5));
        if (i + 1 == curve.points.size()) {
            draw.AddLine(at, frame.to_screen(frame.max_x, a.y), kAccent, pixels(1.5));
        } else {
            const CurvePoint& b = curve.points[i + 1];
            const double third = (b.x - a.x) / 3;
            draw.AddBezierCubic(at, frame.to_screen(a.x + third, a.y + third * a.right_slope),
                                frame.to_screen(b.x - third, b.y - third * b.left_slope),
                                frame.to_screen(b.x, b.y), kAccent, pixels(1.5));
        }
        const bool is_selected = static_cast<int>(i) == selected;
        draw.AddCircleFilled(at, pixels(is_selected ? 5.5F : 4),
                             is_selected ? IM_COL32_WHITE : kAccent);
    }
    draw.PopClipRect();
}

/// Picks, adds, moves and removes points with the pointer.
void steer_curve(Curve& curve, const CurveFrame& frame, int& selected) {
    std::vector<CurvePoint>& points = curve.points;
    const ImVec2 mouse = ImGui::GetMousePos();
    const Vec2 at = frame.to_curve(mouse);
    const auto near = std::ranges::find_if(points, [&](const CurvePoint& point) {
        const ImVec2 way = frame.to_screen(point.x, point.y) - mouse;
        return std::hypot(way.x, way.y) < pixels(9);
    });
    if (ImGui::IsItemClicked(ImGuiMouseButton_Right) && near != points.end()) {
        points.erase(near);
        selected = -1;
    } else if (ImGui::IsItemClicked()) {
        const auto point =
            near != points.end()
                ? near
                : points.insert(std::ranges::upper_bound(points, at.x, {}, &CurvePoint::x),
                                {at.x, at.y});
        selected = static_cast<int>(point - points.begin());
    } else if (ImGui::IsItemActive() && ImGui::IsMouseDragging(ImGuiMouseButton_Left, 2) &&
               selected >= 0) {
        const double lowest = selected > 0 ? points[selected - 1].x : curve.min_x;
        const double highest =
            selected + 1 < std::ssize(points) ? points[selected + 1].x : curve.max_x;
        points[selected].x = std::max(std::min(at.x, highest), lowest);
        points[selected].y = at.y;
    }
}

/// Turns about y, then x, then z, in degrees.
Vec3 angles_of(const Quaternion& q) {
    const double s = 2 / (q.x * q.x + q.y * q.y + q.z * q.z + q.w * q.w);
    return Vec3{std::asin(std::clamp(s * (q.w * q.x - q.y * q.z), -1.0, 1.0)),
                std::atan2(s * (q.w * q.y + q.x * q.z), 1 - s * (q.x * q.x + q.y * q.y)),
                std::atan2(s * (q.w * q.z + q.x * q.y), 1 - s * (q.x * q.x + q.z * q.z))} *
           kDegrees;
}

Quaternion rotation_of(const Vec3& degrees) {
    const Vec3 half = degrees * (0.5 / kDegrees);
    const Vec3 s{std::sin(half.x), std::sin(half.y), std::sin(half.z)};
    const Vec3 c{std::cos(half.x), std::cos(half.y), std::cos(half.z)};
    return {s.x * c.y * c.z + c.x * s.y * s.z, c.x * s.y * c.z - s.x * c.y * s.z,
            c.x * c.y * s.z - s.x * s.y * c.z, c.x * c.y * c.z + s.x * s.y * s.z};
}

void edit_upright(double& radius, double& half_height) {
    drag_number("Radius", radius, 0);
    drag_number("Half height", half_height, 0);
}

// One for each kind of primitive.
void edit_sizes(shapes::Sphere& sphere) { drag_number("Radius", sphere.radius, 0); }
void edit_sizes(shapes::Box& box) { drag_vector("Half extents", box.half_extents); }
void edit_sizes(shapes::Cylinder& cylinder) { edit_upright(cylinder.radius, cylinder.half_height); }
void edit_sizes(shapes::Capsule& capsule) { edit_upright(capsule.radius, capsule.half_height); }
void edit_sizes(shapes::Mesh& /*mesh*/) {}
void edit_sizes(shapes::Cone& cone) { edit_upright(cone.radius, cone.half_height); }
void edit_sizes(shapes::Wedge& wedge) { drag_vector("Half extents", wedge.half_extents); }
void edit_sizes(shapes::Tube& tube) { drag_number("Radius", tube.radius, 0); }

void edit_sizes(shapes::Torus& torus) {
    drag_number("Ring radius", torus.major_radius, 0);
    drag_number("Tube radius", torus.minor_radius, 0);
}

void edit_sizes(shapes::Plane& plane) {
    drag_vector("Normal", plane.normal);
    drag_number("Offset", plane.offset);
}

/// A square button at the end of the line.
bool row_button(const char* label, bool is_enabled, const char* help) {
    ImGui::SameLine(0, ImGui::GetStyle().ItemInnerSpacing.x);
    ImGui::BeginDisabled(!is_enabled);
    const bool is_pressed = ImGui::Button(label, {ImGui::GetFrameHeight(), 0});
    ImGui::EndDisabled();
    tooltip(help);
    return is_pressed;
}

}  // namespace

bool edit_settings(WarpSettings& warp) {
    const WarpSettings before = warp;
    choose("Type", warp.noise_type, {"OpenSimplex2", "OpenSimplex2Reduced", "BasicGrid"});
    edit_lattice(warp);
    drag_number("Amplitude", warp.amplitude);
    choose("Fractal", warp.fractal_type, {"None", "Progressive", "Independent"});
    edit_octaves(warp);
    edit_rotation(warp.rotation_type_3d);
    return warp != before;
}

bool edit_settings(NoiseSettings& noise) {
    const NoiseSettings before = noise;
    choose("Type", noise.noise_type,
           {"OpenSimplex2", "OpenSimplex2S", "Cellular", "Perlin", "ValueCubic", "Value"});
    edit_lattice(noise);
    edit_fractal(noise);
    if (noise.fractal_type != FractalType::None)
        drag_number("Weighting", noise.fractal_weighted_strength);
    if (noise.noise_type == NoiseType::Cellular) {
        choose("Distance", noise.cellular_distance_function,
               {"Euclidean", "EuclideanSq", "Manhattan", "Hybrid"});
        choose("Result", noise.cellular_return_type,
               {"CellValue", "Distance", "Distance2", "Distance2Add", "Distance2Sub",
                "Distance2Mul", "Distance2Div"});
        slider("Jitter", noise.cellular_jitter, 0, 1);
    }
    edit_rotation(noise.rotation_type_3d);
    drag_vector("Offset", noise.offset);
    if (bool warps = noise.warp_noise.has_value(); check("Domain warp", warps))
        noise.warp_noise = warps ? std::optional(WarpSettings{}) : std::nullopt;
    ImGui::PushID("warp");
    if (noise.warp_noise) edit_settings(*noise.warp_noise);
    ImGui::PopID();
    return noise != before;
}

bool edit_settings(OpenSimplexSettings& noise) {
    const OpenSimplexSettings before = noise;
    edit_lattice(noise);
    drag_integer("Octaves", noise.octaves, 1, 9);
    drag_number("Persistence", noise.persistence);
    drag_number("Lacunarity", noise.lacunarity);
    return noise != before;
}

bool edit_settings(FastNoise2Settings& noise) {
    const FastNoise2Settings before = noise;
    choose("Type", noise.noise_type,
           {"OpenSimplex2", "Simplex", "Perlin", "Value", "CellularDistance", "CellularValue"});
    edit_lattice(noise);
    edit_fractal(noise);
    if (noise.noise_type >= FastNoise2Settings::Type::CellularDistance) {
        choose("Distance", noise.cellular_distance_function,
               {"Euclidean", "EuclideanSquared", "Manhattan", "Hybrid", "MaxAxis"});
        choose("Result", noise.cellular_return_type,
               {"Index0", "Index0Add1", "Index0Sub1", "Index0Mul1", "Index0Div1"});
        slider("Jitter", noise.cellular_jitter, 0, 1);
        drag_integer("Index 0", noise.cellular_index0, 0, 3);
        drag_integer("Index 1", noise.cellular_index1, 0, 3);
    }
    check("Terraces", noise.terrace_enabled);
    if (noise.terrace_enabled) {
        drag_number("Multiplier", noise.terrace_multiplier);
        drag_number("Smoothness", noise.terrace_smoothness, 0);
    }
    check("Remap", noise.remap_enabled);
    if (noise.remap_enabled) {
        drag_number("From low", noise.remap_input_min);
        drag_number("From high", noise.remap_input_max);
        drag_number("To low", noise.remap_output_min);
        drag_number("To high", noise.remap_output_max);
    }
    return noise != before;
}

bool edit_curve(Curve& curve) {
    const Curve before = curve;
    const ImGuiID selection = ImGui::GetID("point");
    int selected = std::min(ImGui::GetStateStorage()->GetInt(selection, -1),
                            static_cast<int>(curve.points.size()) - 1);
    const CurveFrame frame = frame_for(curve);
    ImGui::InvisibleButton("curve", frame.size);
    steer_curve(curve, frame, selected);
    ImGui::GetStateStorage()->SetInt(selection, selected);
    draw_curve(curve, frame, selected);
    hint("Click to add a point, drag to move it, right-click to remove it.");
    if (selected >= 0) {
        CurvePoint& point = curve.points[selected];
        drag_number("Value", point.y);
        drag_number("Left slope", point.left_slope);
        drag_number("Right slope", point.right_slope);
    }
    drag_number("From x", curve.min_x);
    drag_number("To x", curve.max_x);
    drag_integer("Resolution", curve.bake_resolution, 1, 65'536);
    return curve != before;
}

bool edit_points(shapes::Tube& tube) {
    const shapes::Tube before = tube;
    std::vector<Vec3>& points = tube.points;
    heading("Points");
    hint("Select drags them in the view.");
    ImGui::BeginChild("points", {0, std::max(ImGui::GetContentRegionAvail().y, pixels(100))});
    const float buttons = 2 * (ImGui::GetFrameHeight() + ImGui::GetStyle().ItemInnerSpacing.x);
    for (std::size_t i = 0; i < points.size(); ++i) {
        ImGui::PushID(static_cast<int>(i));
        ImGui::SetNextItemWidth(-buttons - 1);
        drag_coordinates("##point", points[i]);
        if (row_button("+", points.size() < kMostTubePoints, "Add a point after this one."))
            insert_point_after(tube, i);
        if (row_button("x", points.size() > 2, "Remove this point."))
            points.erase(points.begin() + static_cast<std::ptrdiff_t>(i));
        ImGui::PopID();
    }
    ImGui::EndChild();
    return tube != before;
}

bool edit_shape(Shape& shape) {
    const Shape before = shape;
    choose("Operation", shape.operation, {"Union", "Subtraction", "Intersection"});
    drag_number("Smoothness", shape.smoothness, 0);
    std::visit([](auto& primitive) { edit_sizes(primitive); }, shape.primitive);
    drag_number("Scale", shape.scale, 1e-3);
    drag_scales("Scale of each axis", shape.axis_scale);
    drag_vector("Position", shape.position);
    if (Vec3 angles = angles_of(shape.rotation); drag_vector("Rotation, in degrees", angles))
        shape.rotation = rotation_of(angles);
    return shape != before;
}

}  // namespace karst::studio
