#include "model/tools.h"

#include <cmath>

#include "model/camera_rig.h"
#include "model/shape_geometry.h"
#include "model/studies.h"
#include "support/support.h"

namespace karst::studio {
namespace {

using namespace std::string_literals;

class Sculpting : public ::testing::Test {
protected:
    static Ray down_at(double x) { return {{x, 100, 0}, {0, -1, 0}}; }
    [[nodiscard]] double height_at(double x) const {
        return ground_height(document.field(), {x, 100, 0}).value_or(999);
    }
    void stroke(Tool tool, double from, double to) {
        tools.settings.tool = tool;
        tools.press(document, down_at(from));
        for (int i = 1; i <= 4; ++i)
            tools.drag(document, down_at(from + (to - from) * i / 4), 0.05, false);
        tools.release(document);
    }
    [[nodiscard]] Shape selection() const {
        return shape_of(document, tools.selected).value_or(Shape{});
    }
    void set_sdf(const std::string& expression) {
        document.change_world([&](World& world) {
            std::get<Graph>(world.generator).nodes[0].properties["sdf"] = expression;
        });
        document.poll(true);
    }

    Document document{testing::world_of("y"), make_memory_storage(), false, Simd::Auto};
    ToolDriver tools;
};

TEST_F(Sculpting, AdditionsSitHalfARadiusOutAndCutsHalfIn) {
    stroke(Tool::Add, 0, 0);
    stroke(Tool::Dig, 50, 50);
    EXPECT_NEAR(height_at(0), 12, 0.01);
    EXPECT_NEAR(height_at(50), -12, 0.01);
}

TEST_F(Sculpting, AddAndDigSettleUnlessToldToKeep) {
    stroke(Tool::Add, 0, 16);
    stroke(Tool::Dig, 50, 66);
    stroke(Tool::Select, 0, 0);
    EXPECT_EQ(document.sculptor().shapes().size(), 0U);
    EXPECT_EQ(tools.selected, Selected());
    tools.settings.keeps_shapes = true;
    stroke(Tool::Dig, 100, 100);
    EXPECT_EQ(document.sculptor().shapes().size(), 1U);
}

TEST_F(Sculpting, PlaceKeepsOneShapeAndSelectsIt) {
    stroke(Tool::Place, 0, 30);
    ASSERT_EQ(document.sculptor().shapes().size(), 1U);
    EXPECT_EQ(tools.selected, Selected(document.sculptor().shapes()[0]));
    tools.settings.operation = Operation::Intersection;
    stroke(Tool::Place, 50, 50);
    EXPECT_NEAR(height_at(50), 0, 0.01);
    EXPECT_EQ(height_at(0), 999);
}

TEST_F(Sculpting, EveryKindDigsAndOnlyAPlaneIsKept) {
    ASSERT_EQ(primitive_choices().size(), std::variant_size_v<Primitive>);
    std::vector<float> solid_in_the_middle(27, 1);
    solid_in_the_middle[13] = -1;
    tools.settings.mesh = {DistanceVolume({3, 3, 3}, {}, 1, solid_in_the_middle)};
    for (const Primitive& kind : primitive_choices()) {
        SCOPED_TRACE(name_of(kind));
        tools.settings.primitive = kind;
        EXPECT_EQ(tools.preview({}).value_or(Shape{}).primitive.index(), kind.index());
        stroke(Tool::Dig, 0, 0);
        const bool is_plane = std::holds_alternative<shapes::Plane>(kind);
        EXPECT_EQ(document.sculptor().shapes().size(), is_plane ? 1U : 0U);
        const double x = std::holds_alternative<shapes::Torus>(kind) ? 6 : 0;
        EXPECT_GT(document.field().sample({x, -4, 0}), 0);
        document.undo();
    }
}

TEST_F(Sculpting, AConeDigsAFunnelAndATurnedWedgeARamp) {
    tools.settings.primitive = shapes::Cone{};
    stroke(Tool::Dig, 0, 0);
    EXPECT_NEAR(height_at(2), -8, 0.1);
    EXPECT_NEAR(height_at(4), -4, 0.1);
    tools.settings.primitive = shapes::Wedge{};
    stroke(Tool::Add, 50, 50);
    EXPECT_NEAR(height_at(54), 8, 0.1);
    tools.settings.turn = 180;
    stroke(Tool::Dig, 100, 100);
    EXPECT_NEAR(height_at(96), -8, 0.1);
}

TEST_F(Sculpting, AStretchedShapeSitsOnTheGroundAndCanBePicked) {
    tools.settings.axis_scale = {3, 0.5, 1};
    stroke(Tool::Place, 0, 0);
    EXPECT_NEAR(height_at(0), 6, 0.01);
    EXPECT_NEAR(height_at(20), 2 + 4 * std::sqrt(1 - 400 / 576.0), 0.05);
    const Selected placed = std::exchange(tools.selected, {});
    stroke(Tool::Select, 20, 20);
    EXPECT_EQ(tools.selected, placed);
}

TEST_F(Sculpting, ADragDrawsOneTubeThatIsMadeOnRelease) {
    tools.settings.primitive = shapes::Tube{};
    tools.settings.axis_scale = {2, 1, 1};
    tools.settings.turn = 30;
    tools.press(document, down_at(0));
    for (int x = 1; x <= 60; ++x) tools.drag(document, down_at(x), 0.05, false);
    const std::vector<Vec3> course = handles_of(tools.preview({}).value_or(Shape{}));
    ASSERT_EQ(course.size(), 5U);
    EXPECT_LT(length(course.back() - Vec3{60, -4, 0}), 0.01);
    EXPECT_FALSE(document.can_undo());
    tools.release(document);
    for (const double x : {0, 25, 60}) EXPECT_NEAR(height_at(x), -12, 0.05);
    EXPECT_EQ(document.sculptor().shapes().size(), 0U);
    document.undo();
    EXPECT_FALSE(document.can_undo());
}

TEST_F(Sculpting, ALongDragStopsAddingPointsAtTheLimit) {
    tools.settings = {.tool = Tool::Place, .primitive = shapes::Tube{}, .radius = 1};
    tools.press(document, down_at(0));
    for (int x = 3; x <= 900; x += 3) tools.drag(document, down_at(x), 0.05, false);
    tools.release(document);
    ASSERT_EQ(handles_of(selection()).size(), kMostTubePoints);
    EXPECT_NEAR(handles_of(selection()).back().x, 900, 0.01);
}

TEST_F(Sculpting, ATubesPointIsDraggedAloneInOneStep) {
    tools.settings.primitive = shapes::Tube{};
    tools.settings.axis_scale = {2, 1, 1};
    for (const Tool tool : {Tool::Select, Tool::Place}) {
        stroke(Tool::Place, 0, 0);
        const Shape placed = selection();
        stroke(tool, 17, 17);
        EXPECT_EQ(selection(), placed);
        stroke(tool, 17, 51);
        EXPECT_EQ(handles_of(selection())[0], handles_of(placed)[0]);
        EXPECT_LT(length(handles_of(selection())[1] - Vec3{50, 4, 0}), 0.01);
        EXPECT_NEAR(height_at(50), 12, 0.01);
        document.undo();
        EXPECT_EQ(selection(), placed);
        document.undo();
        EXPECT_FALSE(document.can_undo());
    }
}

TEST_F(Sculpting, AHardRimPaintsAndErasesOutToTheRadius) {
    const auto material_at = [&](double x) {
        return raycast(document.field(), down_at(x)).value_or(Hit{}).material;
    };
    tools.settings.strength = 1;
    const auto dab = [&](Tool tool, bool has_hard_rim) {
        tools.settings.tool = tool;
        tools.settings.has_hard_rim = has_hard_rim;
        tools.press(document, down_at(0));
        tools.release(document);
        return std::pair<int, int>(material_at(0), material_at(7));
    };
    EXPECT_EQ(dab(Tool::Paint, false), std::pair(1, 0));
    EXPECT_EQ(dab(Tool::Paint, true), std::pair(1, 1));
    EXPECT_EQ(dab(Tool::Erase, false), std::pair(0, 1));
    EXPECT_EQ(dab(Tool::Erase, true), std::pair(0, 0));
}

TEST_F(Sculpting, ADragIsOneStepAndLeavesNoGaps) {
    for (const Tool tool : {Tool::Add, Tool::Dig, Tool::Grow, Tool::Shrink, Tool::Blocks}) {
        stroke(tool, 0, 16);
        for (const double x : {0, 6, 11, 16})
            EXPECT_GT(std::abs(height_at(x)), 0.5) << info_of(tool).name;
        EXPECT_LT(height_at(16), 12.1);
        document.undo();
        EXPECT_FALSE(document.can_undo());
        EXPECT_NEAR(height_at(6), 0, 0.01);
    }
}

TEST_F(Sculpting, ShapesAndModifiersArePickedMovedAndDeleted) {
    for (const bool is_modifier : {false, true}) {
        tools.settings.makes_modifiers = is_modifier;
        stroke(Tool::Place, 0, 0);
        stroke(Tool::Select, 0, 40);
        EXPECT_EQ(tools.selected.index(), is_modifier ? 2U : 1U);
        EXPECT_NEAR(height_at(40), 12, 0.01);
        EXPECT_NEAR(height_at(0), 0, 0.01);
        document.undo();
        EXPECT_NEAR(height_at(0), 12, 0.01);
        set_shape(document, tools.selected, std::nullopt);
        EXPECT_NEAR(height_at(0), 0, 0.01);
    }
    stroke(Tool::Select, 0, 0);
    EXPECT_EQ(tools.selected.index(), 0U);
}

TEST_F(Sculpting, CopyPasteFlattenAndTheGraphBrush) {
    stroke(Tool::Add, 0, 0);
    stroke(Tool::Copy, 0, 0);
    tools.settings.paste_mode = brushes::PasteMode::Subtract;
    stroke(Tool::Paste, 50, 50);
    EXPECT_GT(document.field().sample({50, -4, 0}), 3);
    stroke(Tool::Grow, 100, 100);
    tools.settings.strength = 1;
    stroke(Tool::Flatten, 110, 100);
    stroke(Tool::Flatten, 110, 100);
    EXPECT_LT(height_at(102), 1);
    const std::size_t chunks = document.sculptor().statistics().chunks;
    stroke(Tool::Graph, 200, 200);
    EXPECT_GT(document.sculptor().statistics().chunks, chunks);
}

TEST_F(Sculpting, OneHistoryCoversTheGraphAndTheEdits) {
    set_sdf("y - 5");
    stroke(Tool::Dig, 0, 0);
    document.begin_gesture();
    set_sdf("y - 6");
    set_sdf("y - 7");
    document.end_gesture();
    for (const double height : {-7, 5, 0}) {
        document.undo();
        document.poll(true);
        EXPECT_NEAR(height_at(0), height, 0.01);
    }
    for (int i = 0; i < 4; ++i) document.redo();
    document.poll(true);
    EXPECT_NEAR(height_at(0), -7, 0.01);
    EXPECT_NEAR(height_at(30), 7, 0.01);
}

TEST_F(Sculpting, AnErrorNamesItsNodeAndKeepsTheLastTerrain) {
    set_sdf("y - 5");
    set_sdf("y - nothing");
    EXPECT_EQ(document.fault().node, "out");
    EXPECT_NEAR(height_at(0), 5, 0.01);
    const std::uint64_t compiled = document.generator_revision();
    document.undo();
    document.change_world(
        [](World& world) { std::get<Graph>(world.generator).nodes[0].gui_position = Vec2{5, 5}; });
    document.poll(true);
    EXPECT_EQ(document.fault().message, "");
    EXPECT_EQ(document.generator_revision(), compiled);
}

TEST_F(Sculpting, TheVoxelSizeChangesOnlyWithoutEdits) {
    const auto resize = [&](double size) {
        document.change_world([&](World& world) { world.voxel_size = size; });
        document.poll(true);
    };
    resize(2);
    EXPECT_EQ(document.field().world().voxel_size, 2);
    stroke(Tool::Dig, 0, 0);
    resize(3);
    EXPECT_TRUE(testing::mentions(document.fault().message, {"voxel size"}));
    EXPECT_NEAR(height_at(0), -12, 0.01);
}

TEST(CameraRig, ProjectsWhatItsRaysPassThroughAndOrbitsItsPivot) {
    CameraRig camera;
    camera.look_at({10, 20, 30}, {-5, 0, 2});
    camera.orbit(1, 0.3);
    EXPECT_LT(length(camera.pivot() - Vec3{-5, 0, 2}), 1e-9);
    const Ray ray = camera.ray_through({0.7, -0.2});
    const Vec3 point = ray.origin + ray.direction * 40;
    camera.zoom(3, point);
    EXPECT_NEAR(camera.project(point).value_or(Vec2{}).x, 0.7, 1e-9);
    camera.pan({0.1, 0.3});
    EXPECT_NEAR(camera.project(point).value_or(Vec2{}).y, 0.1, 1e-9);
    camera.frame(cube_around({1e4, 0, 0}, 50));
    for_each_edge(cube_around({1e4, 0, 0}, 50), [&](const Vec3& corner, const Vec3&) {
        EXPECT_LE(std::abs(camera.project(corner).value_or(Vec2{9, 9}).y), 1);
    });
}

TEST(Studies, APreviewShowsSolidBelowAirAndClippingFollowsTheBounds) {
    Node preview{"view", "SdfPreview", {{"value", "y"s}}};
    const Field field(testing::world_of("y", {preview}));
    const std::vector<Vec3f> upright =
        preview_slice(GraphInspector(field), preview, cube_around({}, 8));
    EXPECT_GT(upright.front().z, upright.front().x);
    EXPECT_GT(upright.back().x, upright.back().z);
    preview.properties["mode"] = 1.0;
    const std::vector<Vec3f> level =
        preview_slice(GraphInspector(field), preview, cube_around({}, 8));
    EXPECT_EQ(level.front(), level.back());
    EXPECT_TRUE(is_clipped(field, {{0, 16, 0}, {16, 32, 16}}, 0));
    EXPECT_FALSE(is_clipped(field, {{0, 0, 0}, {16, 16, 16}}, 0));
}

}  // namespace
}  // namespace karst::studio
