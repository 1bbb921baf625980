#pragma once

#include <array>
#include <variant>

#include "karst/queries.h"
#include "model/document.h"

namespace karst::studio {

enum class Tool : std::uint8_t {
    Select,
    Add,
    Dig,
    Keep,
    Grow,
    Shrink,
    Smooth,
    Flatten,
    Paint,
    Blocks,
    Graph,
    Copy,
    Paste,
    Analyse
};

struct ToolInfo {
    Tool tool;
    const char* name;
    char key;  ///< Or 0.
    const char* help;
};

inline constexpr std::array<ToolInfo, 14> kTools = {{
    {Tool::Add, "Add", '1', "Click or drag to add a shape."},
    {Tool::Dig, "Dig", '2', "Click or drag to cut a shape out."},
    {Tool::Grow, "Grow", '3', "Hold to swell the surface."},
    {Tool::Shrink, "Shrink", '4', "Hold to wear the surface away."},
    {Tool::Smooth, "Smooth", '5', "Hold to round off bumps."},
    {Tool::Flatten, "Flatten", '6', "Drag to level the ground to where you pressed."},
    {Tool::Paint, "Paint", '7', "Hold to lay a material."},
    {Tool::Blocks, "Blocks", '8', "Click or drag to place blocks. Type 0 breaks them."},
    {Tool::Graph, "Graph", '9', "Click or drag to run a graph on the terrain."},
    {Tool::Keep, "Intersect", 0, "Click to keep only what is inside a shape."},
    {Tool::Copy, "Copy", 0, "Click to copy the voxels around the cursor."},
    {Tool::Paste, "Paste", 0, "Click to paste the copied voxels."},
    {Tool::Select, "Select", 'V', "Click a shape, and drag it; with Shift, up and down."},
    {Tool::Analyse, "Analyse", 'B',
     "Drag out a box, then hover over nodes for their ranges there."},
}};

[[nodiscard]] const ToolInfo& info_of(Tool tool);
[[nodiscard]] inline bool places_shapes(Tool tool) {
    return tool == Tool::Add || tool == Tool::Dig || tool == Tool::Keep;
}

/// In the order of `Primitive`.
inline constexpr std::array<const char*, 7> kPrimitiveNames = {
    "Sphere", "Box", "Cylinder", "Capsule", "Torus", "Plane", "Mesh"};

/// Roughens the surface; the graph brush until the user loads another.
[[nodiscard]] Graph rough_brush();

struct ToolSettings {
    Tool tool = Tool::Dig;
    int primitive = 0;
    std::optional<shapes::Mesh> mesh;
    double radius = 8;
    double smoothness = 0;
    double strength = 0.5;
    std::optional<std::uint16_t> material;  ///< Of shapes.
    int paint = 1;                          ///< The material of `Paint`, and the type of `Blocks`.
    bool follows_slope = false;    ///< Shapes stand on the surface, and `Flatten` keeps its slope.
    bool makes_modifiers = false;  ///< Shapes go into the world, not into the edits.
    Graph graph = rough_brush();
    std::optional<VoxelBlock> clipboard;
    brushes::PasteMode paste_mode = brushes::PasteMode::Add;
};

/// Additions sit half a radius out along the normal, and cuts half a radius in.
[[nodiscard]] Shape shape_at(const ToolSettings& settings, const Hit& hit);

/// A sculpted shape, or the position of a modifier.
using Selected = std::variant<std::monostate, ShapeId, std::size_t>;

[[nodiscard]] std::optional<Shape> shape_of(const Document& document, const Selected& selected);
/// None removes it.
void set_shape(Document& document, const Selected& selected, const std::optional<Shape>& shape);
/// The shape whose surface a point is on; the newest, if there are several.
[[nodiscard]] Selected pick_shape(const Document& document, const Vec3& point);

/// Turns presses and drags in the view into changes of the document; each drag is one step.
class ToolDriver {
public:
    ToolSettings settings;
    Selected selected;
    std::optional<Box> analysed;

    /// Where the tool would act. During a drag, shapes land on the terrain as it was at the press,
    /// or they would pile up towards the camera.
    [[nodiscard]] std::optional<Hit> cursor(const Document& document, const Ray& ray) const;

    void press(Document& document, const Ray& ray);
    void drag(Document& document, const Ray& ray, double seconds, bool moves_vertically);
    void release(Document& document);
    [[nodiscard]] bool is_dragging() const { return drag_.has_value(); }

private:
    struct Drag {
        Field field;
        Hit start;
        Vec3 last;
        Vec3 shape_start;
    };

    void stamp(Document& document, const Hit& hit);
    void rub(Document& document, const Hit& hit, const Hit& start, double seconds) const;
    void move_selected(Document& document, const Drag& drag, const Ray& ray,
                       bool moves_vertically) const;

    std::optional<Drag> drag_;
};

}  // namespace karst::studio
