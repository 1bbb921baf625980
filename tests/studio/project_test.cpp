#include "model/project.h"

#include <fstream>

#include "karst/save_file.h"
#include "karst/world_file.h"
#include "scratch_folder.h"
#include "support/support.h"

namespace karst::studio {
namespace {

namespace fs = std::filesystem;
using testing::error_of;
using testing::mentions;

class Projects : public ::testing::Test {
protected:
    void SetUp() override { write_world(0); }
    void write_world(int height) const {
        std::ofstream(world) << R"({"generator": {"type": "Flat", "height": )" << height
                             << "}} // a note";
    }
    static void dig(Project& project, double x) {
        project.document().edit(
            {Shape{shapes::Sphere{4}, {x, 0, 0}, {}, 1, Operation::Subtraction}});
        project.poll(1);
    }
    static double at(Project& project, double x) {
        project.document().poll(true);
        return project.document().field().sample({x, 0, 0});
    }

    ScratchFolder folder;
    const Path world = folder.path() / "w.json";
    const Path edits = folder.path() / "w.karst";
    const ProjectOptions options{folder.path() / "state"};
};

TEST_F(Projects, FilesChangeOnlyOnSaveAndHistorySurvives) {
    {
        Project project({world}, options);
        dig(project, 0);
        EXPECT_TRUE(project.is_dirty());
        EXPECT_FALSE(fs::exists(edits));
        project.save();
        EXPECT_FALSE(project.is_dirty());
        dig(project, 50);
        project.abandon();
    }
    EXPECT_TRUE(fs::is_empty(options.workspace_root));
    EXPECT_FALSE(fs::exists(Path(world) += ".bak"));
    Project project({world}, options);
    EXPECT_EQ(at(project, 0), 4);
    EXPECT_EQ(at(project, 50), 0);
    project.document().undo();
    EXPECT_EQ(at(project, 0), 0);
}

TEST_F(Projects, EveryExampleRoundTripsWithItsPositions) {
    for (const auto& entry : fs::directory_iterator(KARST_SOURCE_DIR "/examples")) {
        if (entry.path().extension() != ".json") continue;
        Project project({entry.path(), {}, true}, options);
        EXPECT_TRUE(project.needs_file_name());
        project.save_as(world);
        const World &before = project.document().world(), after = load_world(world).world;
        if (const auto* const graph = std::get_if<Graph>(&before.generator)) {
            EXPECT_EQ(*graph, std::get<Graph>(after.generator)) << entry.path();
        }
        EXPECT_EQ(before.materials, after.materials);
        EXPECT_EQ(before.modifiers, after.modifiers);
        EXPECT_EQ(before.parameters, after.parameters);
    }
    EXPECT_TRUE(fs::exists(Path(world) += ".bak"));
}

TEST_F(Projects, UnsavedWorkIsRecovered) {
    {
        Project project({world}, options);
        project.document().change_world([](World& own) {
            own.generator = Graph{{{"out", "OutputSDF", {{"sdf", std::string("y +")}}}}};
        });
        dig(project, 0);
        EXPECT_TRUE(Workspace::abandoned(options.workspace_root).empty());
    }
    const std::vector<Recovery> found = Workspace::abandoned(options.workspace_root);
    ASSERT_EQ(found.size(), 1U);
    Project project(options, found[0]);
    EXPECT_EQ(project.source().world, world);
    EXPECT_TRUE(project.is_dirty());
    EXPECT_EQ(project.document().fault().node, "out");
    EXPECT_EQ(project.document().sculptor().shapes().size(), 1U);
}

TEST_F(Projects, AChangedFileIsReloadedUnlessTheWorldHasChangedHere) {
    Project project({world}, options);
    write_world(10);
    project.poll(1);
    EXPECT_EQ(at(project, 0), -10);
    EXPECT_FALSE(project.is_dirty());
    std::ofstream(world) << "{ half written";
    project.poll(1);
    EXPECT_TRUE(mentions(project.take_notices().back(), {"w.json"}));
    project.document().change_world([](World& own) { own.seed = 5; });
    write_world(200);
    project.poll(1);
    EXPECT_TRUE(project.has_conflict());
    EXPECT_EQ(at(project, 0), -10);
    project.reload();
    EXPECT_EQ(at(project, 0), -200);
    project.document().undo();
    EXPECT_EQ(project.document().world().seed, 5);
}

TEST_F(Projects, EditsFromAnotherProgramAreNotOverwritten) {
    Project project({world}, options);
    dig(project, 0);
    Sculptor(project.document().field(), open_save_file(edits)).dig_sphere({90, 0, 0}, 2);
    EXPECT_TRUE(mentions(error_of([&] { project.save(); }), {"another program"}));
    EXPECT_TRUE(project.is_dirty());
    project.save_edits_as(folder.path() / "mine.karst");
    Project mine({world, folder.path() / "mine.karst"}, options), theirs({world}, options);
    EXPECT_EQ(at(mine, 0), 4);
    EXPECT_EQ(at(theirs, 90), 2);
}

}  // namespace
}  // namespace karst::studio
