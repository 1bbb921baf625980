#include <gmock/gmock.h>

#include "karst/edit_file.h"
#include "karst/world_file.h"
#include "reader_support.h"
#include "sample_solids.h"
#include "support/shape_cases.h"

namespace karst::readers {
namespace {

const shapes::Mesh& mesh_of(const Shape& shape) { return std::get<shapes::Mesh>(shape.primitive); }

TEST(Modifiers, SurviveSaving) {
    World world;
    world.materials.add({.name = "twin"});
    world.materials.add({.name = "twin"});
    const shapes::Mesh ball = bake_mesh_shape(ball_mesh(2), {.resolution = 5});
    for (const Primitive& primitive :
         std::vector<Primitive>{shapes::Sphere{0.1}, shapes::Box{{1, 2, 3}}, shapes::Cylinder{2, 3},
                                shapes::Capsule{4, 5}, shapes::Torus{6, 1.0 / 3},
                                shapes::Plane{{1, 1, 0}, -2}, ball}) {
        world.modifiers.push_back({primitive});
        world.modifiers.push_back(
            {primitive, {1e9, 2, 3}, {1, 2, 3, 4}, 0.7, Operation::Subtraction, 2.5, 1});
        world.modifiers.push_back(
            {.primitive = primitive, .operation = Operation::Intersection, .material = 2});
        world.modifiers.push_back({.primitive = primitive, .smoothness = 4, .material = 0});
    }
    const ScratchFolder folder;
    save_world(world, folder / "a.json");
    const LoadedWorld loaded = load_world(folder / "a.json");
    EXPECT_TRUE(same_worlds(loaded.world, world));
    EXPECT_THAT(loaded.warnings, ::testing::IsEmpty());
    EXPECT_TRUE(mentions(folder.read("a.json"),
                         {R"("generator": null)", R"("volume": 24)", R"("material": "twin")"}));
}

TEST(Modifiers, EveryRowOfTheShapeTableSurvivesSaving) {
    for (const karst::testing::PrimitiveCase& row : karst::testing::primitive_cases()) {
        const World world{.modifiers = karst::testing::shapes_of(row.primitive)};
        EXPECT_TRUE(same_worlds(reloaded(world), world)) << row.name;
    }
}

TEST(Modifiers, BothScalesAreSavedAsTheirProduct) {
    const World world{.modifiers = {{.scale = 2, .axis_scale = {1, 2, 3}}}};
    EXPECT_EQ(reloaded(world).modifiers.at(0), (Shape{.axis_scale = {2, 4, 6}}));
}

TEST(Modifiers, AMeshFileIsBakedOnceAndSavedAsAPath) {
    ScratchFolder folder;
    folder.write("models/ball.obj", obj_text(ball_mesh(2)));
    const World world = load_world(folder.write("a.json", R"({"modifiers": [
        {"shape": "Mesh", "file": "models/ball.obj", "resolution": 6, "material": "clay"},
        {"shape": "Mesh", "file": "models/ball.obj", "resolution": 6, "scale": 2},
        {"shape": "Mesh", "file": "models/ball.obj", "resolution": 8}],
        "materials": [null, {"name": "clay"}]})"))
                            .world;
    ASSERT_EQ(world.modifiers.size(), 3);
    EXPECT_EQ(world.modifiers[0].material, 1);
    EXPECT_EQ(mesh_of(world.modifiers[0]).volume.distances().data(),
              mesh_of(world.modifiers[1]).volume.distances().data());
    EXPECT_EQ(mesh_of(world.modifiers[2]), bake_mesh_shape(ball_mesh(2), {.resolution = 8}));

    save_world(world, folder / "models/b.json");
    EXPECT_TRUE(mentions(folder.read("models/b.json"), {R"("file": "ball.obj", "resolution": 6)"}));
    EXPECT_TRUE(same_worlds(load_world(folder / "models/b.json").world, world));

    EditReader reader(world, folder / "models");
    const char* line = R"({"shape": "Mesh", "file": "ball.obj", "resolution": 8})";
    EXPECT_EQ(reader.parse(line), Edit{world.modifiers[2]});
    std::filesystem::remove(folder / "models/ball.obj");
    EXPECT_EQ(reader.parse(line), Edit{world.modifiers[2]});
}

TEST(Modifiers, AMeshFromAFileShapesTheTerrain) {
    ScratchFolder folder;
    folder.write("slab.obj", obj_text(box_mesh({0, 0, 0}, {4, 1, 2})));
    // A quarter turn about y takes x to -z, so the pit spans (10, -2, -12) to (16, 1, 0).
    const Field field(load_world(folder.write("a.json", R"({"generator": {"type": "Flat"},
        "modifiers": [{"shape": "Mesh", "file": "slab.obj", "resolution": 16, "scale": 3,
                       "rotation": [0, 1, 0, 1], "position": [10, -2, 0],
                       "operation": "Subtraction", "material": 2}]})"))
                          .world);
    EXPECT_NEAR(field.sample({13, -1.25, -6}), 0.75, 1e-4);
    EXPECT_NEAR(field.sample({13, -2.5, -6}), -0.5, 1e-4);
    EXPECT_NEAR(field.sample({13, -1.25, -12.5}), -0.5, 1e-4);
    EXPECT_EQ(field.sample({13, -1.25, 6}), -1.25);
    EXPECT_EQ(field.sample({13, -2.1, -6}, Output::Material), 2);
}

TEST(Modifiers, MessagesNameTheFileThePlaceAndTheCause) {
    ScratchFolder folder;
    const auto load = [&](const std::string& second) {
        return load_world(
            folder.write("a.json", "{\"modifiers\": [{\"shape\": \"Box\"},\n" + second + "]}"));
    };
    const std::vector<std::pair<std::string, std::string_view>> cases{
        {"3", "expected an object"},
        {R"({"shape": "Box", "operation": "Subtract"})", R"(unknown operation "Subtract")"},
        {R"({"shape": "Box", "rotation": [0, 90, 0]})", "a list of 4 numbers"},
        {R"({"shape": "Box", "scale": [1, 2]})", "a list of 3 numbers"},
        {R"({"shape": "Box", "material": "mud"})", R"(no material "mud")"},
        {R"({"shape": "Mesh"})", R"("file" is missing)"},
        {R"({"shape": "Mesh", "file": "gone.obj"})", "gone.obj: cannot open"},
        {R"({"shape": "Mesh", "file": "gone.obj", "resolution": 0})", "from 4 to 512"},
        {R"({"shape": "Mesh", "volume": 0})", "modifiers[0] is not a Mesh"},
        {R"({"shape": "Mesh", "volume": {"size": [2, 2, 2], "origin": [0, 0, 0], "spacing": 1, "distances": [1]}})",
         "cannot have 1 samples"}};
    for (const auto& entry : cases) {
        EXPECT_TRUE(mentions(error_of([&] { (void)load(entry.first); }),
                             {"a.json: modifiers[1]: line 2: ", entry.second}));
    }
    EXPECT_THAT(load(R"({"shape": "Box", "operation": "Union", "smoothness": 2})").warnings,
                ::testing::ElementsAre(::testing::HasSubstr(
                    "a.json: modifiers[1]: line 2: \"smoothness\" has no effect")));
}

}  // namespace
}  // namespace karst::readers
