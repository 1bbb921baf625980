#pragma once

#include <array>
#include <span>
#include <variant>

#include "karst/queries.h"
#include "model/document.h"

namespace karst::studio {

enum class Tool : std::uint8_t {
    Select,
    Add,
    Dig,
    Place,
    Grow,
    Shrink,
    Smooth,
    Flatten,
    Paint,
    Erase,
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

inline constexpr std::array<ToolInfo, 15> kTools = {{
    {Tool::Add, "Add", '1', "Click or drag to add a shape."},
    {Tool::Dig, "Dig", '2', "Click or drag to cut a shape out."},
    {Tool::Place, "Place", 'P', "Click to place a shape that stays editable."},
    {Tool::Grow, "Grow", '3', "Hold to swell the surface."},
    {Tool::Shrink, "Shrink", '4', "Hold to wear the surface away."},
    {Tool::Smooth, "Smooth", '5', "Hold to round off bumps."},
    {Tool::Flatten, "Flatten", '6', "Drag to level the ground to where you pressed."},
    {Tool::Paint, "Paint", '7', "Hold to lay a material."},
    {Tool::Erase, "Erase", '0', "Hold to take paint off."},
    {Tool::Blocks, "Blocks", '8', "Click or drag to place blocks. Type 0 breaks them."},
    {Tool::Graph, "Graph", '9', "Click or drag to run a graph on the terrain."},
    {Tool::Copy, "Copy", 0, "Click to copy the voxels around the cursor."},
    {Tool::Paste, "Paste", 0, "Click to paste the copied voxels."},
    {Tool::Select, "Select", 'V', "Click a kept shape, and drag it; with Shift, up and down."},
    {Tool::Analyse, "Analyse", 'B',
     "Drag out a box, then hover over nodes for their ranges there."},
}};

[[nodiscard]] const ToolInfo& info_of(Tool tool);
[[nodiscard]] inline bool places_shapes(Tool tool) {
    return tool == Tool::Add || tool == Tool::Dig || tool == Tool::Place;
}
[[nodiscard]] inline bool changes_paint(Tool tool) {
    return tool == Tool::Paint || tool == Tool::Erase;
}
/// Whether it can drag the points of the selected tube.
[[nodiscard]] inline bool grabs_handles(Tool tool) {
    return tool == Tool::Select || tool == Tool::Place;
}
/// Whether it acts for as long as the button is held.
[[nodiscard]] inline bool is_rubbed(Tool tool) { return tool >= Tool::Grow && tool <= Tool::Erase; }

/// One of each kind, in the order of `Primitive`.
[[nodiscard]] std::span<const Primitive> primitive_choices();

/// Roughens the surface; the graph brush until the user loads another.
[[nodiscard]] Graph rough_brush();

struct ToolSettings {
    Tool tool = Tool::Dig;
    Primitive primitive;  ///< Only its kind counts: `radius` sizes it, and `mesh` is the mesh.
    std::optional<shapes::Mesh> mesh;
    double radius = 8;
    Vec3 axis_scale{1, 1, 1};
    double turn = 0;                         ///< Of shapes, in degrees about their upright axis.
    Operation operation = Operation::Union;  ///< Of `Place`.
    double smoothness = 0;
    double strength = 0.5;
    std::optional<std::uint16_t> material;  ///< Of shapes.
    int paint = 1;                          ///< The material of `Paint`, and the type of `Blocks`.
    bool follows_slope = false;    ///< Shapes stand on the surface, and `Flatten` keeps its slope.
    bool has_hard_rim = false;     ///< Of `Paint` and `Erase`.
    bool keeps_shapes = false;     ///< Those of `Add` and `Dig` stay editable, and do not settle.
    bool makes_modifiers = false;  ///< Shapes go into the world, not into the edits.
    Graph graph = rough_brush();
    std::optional<VoxelBlock> clipboard;
    brushes::PasteMode paste_mode = brushes::PasteMode::Add;
};

/// What the tool's shapes do to the terrain.
[[nodiscard]] Operation operation_of(const ToolSettings& settings);
/// False for what is always kept: the shapes of `Place`, modifiers, and planes, which have no end.
[[nodiscard]] bool can_settle(const ToolSettings& settings);
/// Whether the tool's shapes merge into the terrain.
[[nodiscard]] bool settles(const ToolSettings& settings);

/// Additions sit half a radius out along the normal, and cuts half a radius in. A cone or a wedge
/// cuts upside down, to leave a funnel or a ramp.
[[nodiscard]] Shape shape_at(const ToolSettings& settings, const Hit& hit);

/// A kept shape, or the position of a modifier.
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

    /// The shape that a click at `hit` would make, or the tube that is being drawn.
    [[nodiscard]] std::optional<Shape> preview(const Hit& hit) const;
    /// The point of the selected tube that a press would grab.
    [[nodiscard]] std::optional<std::size_t> handle_at(const Document& document,
                                                       const Ray& ray) const;

    void press(Document& document, const Ray& ray);
    void drag(Document& document, const Ray& ray, double seconds, bool moves_vertically);
    /// A tube is made only now. The drag is over even if that throws.
    void release(Document& document);
    [[nodiscard]] bool is_dragging() const { return drag_.has_value(); }

private:
    struct Drag {
        Field field;
        Hit start;
        Vec3 last;
        Vec3 moved_from;  ///< Where the selected shape, or its grabbed point, was at the press.
        std::optional<std::size_t> handle;  ///< The grabbed point.
        std::vector<Vec3> course;  ///< Of a tube being drawn. The last point follows the pointer.
    };

    bool grab_handle(Document& document, const Ray& ray);
    void add_shape(Document& document, const Shape& shape);
    void stamp(Document& document, const Hit& hit);
    void rub(Document& document, const Hit& hit, const Hit& start, double seconds) const;
    void move_selected(Document& document, const Drag& drag, const Ray& ray,
                       bool moves_vertically) const;

    std::optional<Drag> drag_;
};

}  // namespace karst::studio
