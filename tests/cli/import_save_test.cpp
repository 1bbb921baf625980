// `karst import --save-to`.

#include "cli/shell.h"

#ifdef KARST_HAS_VOXEL_TOOLS

namespace karst {
namespace {

class ImportSave : public Shell {
protected:
    ImportSave() { succeed(R"(cp -R "$SRC/tests/voxel_tools/fixtures" game)"); }

    /// A copy of a scene with one piece of its text replaced.
    void write_scene(std::string_view name, std::string_view from, std::string_view to) {
        std::string text = folder.read("game/" + std::string(name));
        folder.write("game/changed.tscn", text.replace(text.find(from), from.size(), to));
    }

    double sample(const std::string& point, const std::string& options = "") {
        return std::stod(succeed("karst sample w.json --save s.karst " + options, point).out);
    }

    void expect_nothing_written() { EXPECT_EQ(succeed("ls -A").out, "game\n"); }
};

TEST_F(ImportSave, ConvertsTheSaveThatTheSceneNames) {
    for (const char* scene : {"smooth_sqlite", "smooth_region"}) {
        const Outcome outcome =
            succeed(std::string("rm -f s.karst; karst import -o w.json --save-to s.karst game/") +
                    scene + ".tscn");
        EXPECT_TRUE(says(outcome.err, "of 3 saved blocks"));
        EXPECT_FALSE(says(outcome.err, "stream"));
        EXPECT_EQ(succeed("ls -A").out, "game\ns.karst\nw.json\n");
        EXPECT_NEAR(sample("8 7 8"), 3.997925, 1e-5);
    }
    succeed(R"(diff -r "$SRC/tests/voxel_tools/fixtures" game)");
}

TEST_F(ImportSave, APlayersSaveIsNamedByAnOption) {
    write_scene("smooth_sqlite.tscn", "res://smooth.sqlite", "user://slot.sqlite");
    expect_failure("karst import game/changed.tscn -o w.json --save-to s.karst", 1,
                   {"changed.tscn", "user://slot.sqlite", "--save-from"});
    expect_failure("karst import game/hills.tres -o w.json --save-to s.karst", 1, {"--save-from"});
    expect_failure("karst import game/hills.tres -o w.json --save-from game/smooth.sqlite", 2,
                   {"--save-to"});
    expect_nothing_written();
    for (const char* source : {"game/changed.tscn", "game/hills.tres", "w.json"}) {
        succeed(std::string("rm -f s.karst; karst import -o w.json --save-to s.karst ") + source +
                " --save-from game/smooth_region/");
        EXPECT_NEAR(sample("8 7 8"), 3.997925, 1e-5);
    }
}

TEST_F(ImportSave, ATerrainNeedsNoGenerator) {
    write_scene("blocky_sqlite.tscn", "generator = ExtResource(\"1_6dior\")", "");
    succeed("karst import game/changed.tscn -o w.json --save-to s.karst");
    EXPECT_TRUE(says(folder.read("w.json"), "OutputType"));
    EXPECT_EQ(sample("4 3 2", "--output type"), 2);
    EXPECT_EQ(sample("-5 -4 1", "--output type"), 1);
    EXPECT_EQ(sample("0 -3 -26", "--output type"), 0);
}

TEST_F(ImportSave, TakesSingleTexturesFromTheMesher) {
    write_scene("smooth_sqlite.tscn", "texturing_mode = 1", "texturing_mode = 2");
    succeed("karst import game/changed.tscn -o w.json --save-to s.karst");
    EXPECT_TRUE(says(folder.read("w.json"), "Single"));
}

TEST_F(ImportSave, TerrainsThatShareAGeneratorHaveTheirOwnSaves) {
    write_scene("smooth_sqlite.tscn", "[node name=\"World\"",
                R"([sub_resource type="VoxelStreamRegionFiles" id="moon"]
directory = "res://lost"
[node name="Moon" type="VoxelLodTerrain" parent="."]
stream = SubResource("moon")
generator = ExtResource("1_nx0i2")
[node name="World")");
    const std::string command = "karst import game/changed.tscn -o w.json --save-to s.karst";
    expect_failure(command, 1, {"several terrains have a save", "Moon", "Terrain"});
    expect_failure(command + " --generator Moon", 1, {"res://lost", "--save-from"});
    succeed(command + " --generator Terrain");
}

TEST_F(ImportSave, OverwritesNoSave) {
    const std::string command = "karst import game/smooth_region.tscn ";
    expect_failure(command + "-o game/smooth_region/meta.vxrm --save-to s.karst", 1, {"old save"});
    expect_failure(command + "-o w.json --save-to game/smooth_region/s.karst", 1, {"old save"});
    expect_failure(command + "-o same --save-to ./same", 1, {"same file"});
    expect_nothing_written();
    for (const char* name : {"s.karst-wal", "s.karst"}) {
        folder.write(name, "precious");
        expect_failure(command + "-o w.json --save-to s.karst", 1, {name, "already exists"});
        EXPECT_EQ(folder.read(name), "precious");
    }
    succeed(R"(diff -r "$SRC/tests/voxel_tools/fixtures" game)");
}

TEST_F(ImportSave, AFailureLeavesNothing) {
    expect_failure("karst import game/smooth_sqlite.tscn -o no/w.json --save-to s.karst", 1,
                   {"no/w.json"});
    expect_failure("karst import game/smooth_sqlite.tscn -o w.json --save-to no/s.karst", 1,
                   {"no/s.karst"});
    expect_failure(
        "trap '' XFSZ; ulimit -f 40; karst import game/smooth_sqlite.tscn -o w.json --save-to "
        "s.karst",
        1, {"s.karst"});
    const std::string region = "game/smooth_region/regions/lod0/r.0.0.0.vxr";
    folder.write(region, folder.read(region).substr(0, 25'000));
    expect_failure("karst import game/smooth_region.tscn -o w.json --save-to s.karst", 1,
                   {"r.0.0.0.vxr", "block (", "cut short"});
    expect_nothing_written();
}

}  // namespace
}  // namespace karst

#endif
