#include <gmock/gmock.h>

#include "karst/edit_file.h"
#include "reader_support.h"

namespace karst::readers {
namespace {

World quarry() {
    World world{.voxel_size = 0.5};
    world.materials.add({.name = "granite"});
    world.materials.set(300, {.name = "gold"});
    return world;
}

Edit edit_of(std::string_view line) { return EditReader(quarry()).parse(line); }

Shape shape_of(std::string_view line) { return std::get<Shape>(edit_of(line).action); }

Brush brush_of(std::string_view line) { return std::get<Brush>(edit_of(line).action); }

std::string edit_error(std::string_view line) {
    return error_of([&] { (void)edit_of(line); });
}

TEST(EditReader, ReadsAShapeWithEveryKey) {
    const Shape torus{
        shapes::Torus{5, 1.5}, {1, 2, 3}, {0, 1, 0, 1}, 2, Operation::Subtraction, 3, 1};
    EXPECT_EQ(edit_of(R"({"shape": "Torus", "major_radius": 5, "minor_radius": 1.5, "scale": 2,
        "position": [1, 2, 3], "rotation": [0, 1, 0, 1], "operation": "SmoothSubtraction",
        "smoothness": 3, "material": "granite", "history": false})"),
              (Edit{torus, History::Bypass}));
    EXPECT_EQ(edit_of("\xEF\xBB\xBF{\"shape\": \"sphere\"} // A comment.\r"), Edit{Shape{}});
}

TEST(EditReader, ReadsSettledShapesTubesAndScalesForEachAxis) {
    const Shape tube{.primitive = shapes::Tube{{{0, 0, 0}, {1, 2, 3}, {4, 4, 4}}, 2},
                     .axis_scale = {1, 2, 3}};
    EXPECT_EQ(edit_of(R"({"shape": "Tube", "points": [[0, 0, 0], [1, 2, 3], [4, 4, 4]], "radius": 2,
        "scale": [1, 2, 3], "keep": false})"),
              (Edit{tube, History::Record, false}));
    EXPECT_EQ(shape_of(R"({"shape": "Cone", "radius": 2, "half_height": 3})"),
              (Shape{shapes::Cone{2, 3}}));
    EXPECT_EQ(shape_of(R"({"shape": "Wedge", "half_extents": [1, 2, 3]})"),
              (Shape{shapes::Wedge{{1, 2, 3}}}));
    EXPECT_TRUE(
        mentions(edit_error(R"({"shape": "Box", "scale": [1, 2]})"), {"scale", "3 numbers"}));
    EXPECT_TRUE(mentions(edit_error(R"({"shape": "Tube", "points": [1, 2, 3]})"), {"points"}));
    EXPECT_TRUE(mentions(edit_error(R"({"shape": "Tube", "points": [[0, 0, 0], [1, "2", 3]]})"),
                         {"points[1][1]", "number"}));
    EXPECT_TRUE(mentions(edit_error(R"({"shape": "Tube", "radius": 2})"), {"points"}));
    EXPECT_TRUE(mentions(edit_error(R"({"shape": "Box", "keep": "never"})"), {"keep"}));
}

TEST(EditReader, ReadsTheHardRimAndTheEraser) {
    EXPECT_EQ(brush_of(R"({"brush": "Paint", "material": "granite", "hard": true})"),
              (Brush{brushes::Paint{{}, 1, 1, 1, true}}));
    EXPECT_EQ(brush_of(R"({"brush": "Erase", "radius": 3, "opacity": 0.5, "hard": true})"),
              (Brush{brushes::Erase{{}, 3, 0.5, true}}));
}

TEST(EditReader, TheOperationDecidesWhetherSmoothnessCounts) {
    EXPECT_EQ(shape_of(R"({"shape": "Box", "operation": "SmoothUnion"})").smoothness, 2);
    EXPECT_EQ(
        shape_of(R"({"shape": "Box", "operation": "SmoothUnion", "smoothness": 0})").smoothness, 0);
    EXPECT_EQ(shape_of(R"({"shape": "Box", "smoothness": 3})").smoothness, 3);

    EditReader reader(quarry());
    (void)reader.parse(R"({"shape": "Box", "operation": "Union", "smoothness": 0})");
    EXPECT_THAT(reader.take_warnings(), testing::IsEmpty());
    const Shape hard{.primitive = shapes::Box{}, .operation = Operation::Intersection};
    for (const std::size_t warnings : {1, 0}) {
        EXPECT_EQ(reader.parse(R"({"shape": "Box", "operation": "Intersection", "smoothness": 3})"),
                  Edit{hard});
        EXPECT_EQ(reader.take_warnings().size(), warnings);
    }
}

TEST(EditReader, ReadsRoundBrushes) {
    const auto round = [](const std::string& rest) {
        return brush_of(R"({"position": [1, 2, 3], "radius": 4, "brush": )" + rest + "}");
    };
    const Vec3 at{1, 2, 3};
    EXPECT_EQ(round(R"("Grow", "strength": -2)"), Brush(brushes::Grow{at, 4, -2}));
    EXPECT_EQ(round(R"("Shrink", "strength": 2)"), Brush(brushes::Grow{at, 4, -2}));
    EXPECT_EQ(round(R"("Shrink")"), Brush(brushes::Grow{at, 4, -1}));
    EXPECT_EQ(round(R"("Smooth", "strength": 0.5, "blur_radius": 3)"),
              Brush(brushes::Smooth{at, 4, 0.5, 3}));
    EXPECT_EQ(round(R"("Flatten", "strength": 0.5, "normal": [1, 0, 0])"),
              Brush(brushes::Flatten{at, 4, 0.5, {1, 0, 0}}));
    EXPECT_EQ(round(R"("Paint", "material": "granite", "opacity": 0.25)"),
              Brush(brushes::Paint{at, 4, 1, 0.25}));
    EXPECT_EQ(round(R"("SetType", "type": "gold")"), Brush(brushes::SetType{at, 4, 300}));
    const Graph graph{.nodes = {{"out", "OutputSDF", {{"sdf", std::string("y")}}}}};
    EXPECT_EQ(
        round(R"("Graph", "strength": 0.5, "nodes": {"out": {"type": "OutputSDF", "sdf": "y"}})"),
        Brush(brushes::GraphBrush{graph, at, 4, 0.5}));
}

TEST(EditReader, ReadsVoxels) {
    const brushes::SetVoxels expected{
        {{.voxel = {-5'000'000'000, 0, 1}, .sdf = -1.5F},
         {.voxel = {1, 2, 3}, .type = 7, .material = MaterialBlend{{1, 0, 2, 3}}},
         {.material = MaterialBlend{{9, 1, 4, 5}, {200, 55, 0, 0}}}}};
    EXPECT_EQ(brush_of(R"({"brush": "SetVoxels", "voxels": [
        {"voxel": [-5e9, 0, 1], "sdf": -1.5}, {"voxel": [1, 2, 3], "type": 7, "material": "granite"},
        {"voxel": [0, 0, 0], "material": {"indices": [9, "granite", 4, 5], "weights": [200, 55, 0, 0]}}]})"),
              Brush(expected));
}

TEST(EditReader, AGraphFileIsReadOnceAndBringsItsParameters) {
    ScratchFolder folder;
    folder.write("dent.json", R"({"parameters": {"depth": 3}, "generator": {"type": "Graph",
        "nodes": {"out": {"type": "OutputSDF", "sdf": "y + depth"}}}})");
    EditReader reader(quarry(), folder.path());
    const Edit edit = reader.parse(R"({"brush": "Graph", "file": "dent.json"})");
    const Graph& graph = std::get<brushes::GraphBrush>(std::get<Brush>(edit.action)).graph;
    EXPECT_EQ(Field(World{.generator = graph}).sample({0, 1, 0}), 4);
    std::filesystem::remove(folder / "dent.json");
    EXPECT_EQ(reader.parse(R"({"brush": "Graph", "file": "dent.json"})"), edit);

    folder.write("flat.json", R"({"generator": {"type": "Flat"}})");
    EXPECT_TRUE(mentions(
        error_of([&] { (void)reader.parse(R"({"brush": "Graph", "file": "flat.json"})"); }),
        {"flat.json", "not a graph"}));
}

TEST(EditReader, ReadsEditsOfShapesAndOfTheHistory) {
    EXPECT_EQ(edit_of(R"({"shape": "Sphere", "modify": 5000000000})"),
              (Edit{edits::Modify{ShapeId{5'000'000'000}, {}}}));
    EXPECT_EQ(edit_of(R"({"remove": 3, "history": false})"),
              (Edit{edits::Remove{ShapeId{3}}, History::Bypass}));
    EXPECT_EQ(edit_of(R"({"undo": 2})"), Edit{edits::Undo{2}});
    EXPECT_EQ(edit_of(R"({"redo": 0})"), Edit{edits::Redo{0}});
    EXPECT_EQ(edit_of(R"({"stroke": "begin"})"), Edit{edits::BeginStroke{}});
    EXPECT_EQ(edit_of(R"({"stroke": "end"})"), Edit{edits::EndStroke{}});
    EXPECT_EQ(edit_of(R"({"clear_history": true})"), Edit{edits::ClearHistory{}});
    EXPECT_EQ(edit_of(R"({"history_limit": 7})"), Edit{edits::SetHistoryLimit{7}});
}

TEST(EditReader, ErrorsNameTheCauseButNoLine) {
    const std::vector<std::pair<std::string_view, std::string_view>> cases{
        {" \r", "the line is empty"},
        {R"({"undo" 1})", "column 9: syntax error"},
        {R"({"undo": 1, "undo": 2})", R"(duplicate key "undo")"},
        {"[1]", "expected an object"},
        {R"({"radius": 1})", "an edit needs one of the keys"},
        {R"({"shap": "Box"})", R"(unknown key "shap"; did you mean "shape"?)"},
        {R"({"shape": "Sfere"})", R"(unknown shape "Sfere")"},
        {R"({"shape": "Sphere", "raduis": 1})", R"(unknown key "raduis"; did you mean "radius"?)"},
        {R"({"shape": "Box", "radius": 1})", R"(unknown key "radius")"},
        {R"({"shape": "Box", "material": "granit"})",
         R"(the world has no material "granit"; did you mean "granite"?)"},
        {R"({"shape": "Box", "material": 65536})", R"("material" must be from 0 to 65535)"},
        {R"({"brush": "Smoth"})", R"(unknown brush "Smoth"; did you mean "Smooth"?)"},
        {R"({"brush": "Paint"})", R"("material" is missing)"},
        {R"({"brush": "Paint", "material": "gold"})", R"("gold" is material 300)"},
        {R"({"brush": "Graph"})", "a Graph brush takes either"},
        {R"({"brush": "SetVoxels", "voxels": [{"voxel": [0, 0.5, 0]}]})",
         "voxel 0: expected a whole number"},
        {R"({"modify": 1})", R"("shape" is missing)"},
        {R"({"remove": 0})", R"("remove" must be from 1)"},
        {R"({"undo": -1})", R"("undo" must be from 0)"},
        {R"({"undo": 1, "redo": 1})", R"("undo" takes no other key, but there is "redo")"},
        {R"({"clear_history": false})", R"("clear_history" must be true)"}};
    for (const auto& [line, start] : cases) {
        EXPECT_THAT(edit_error(line), testing::StartsWith(std::string(start))) << line;
    }
}

}  // namespace
}  // namespace karst::readers
