#include <fmt/core.h>

#include <sstream>

#include "cli/shell.h"

namespace karst {
namespace {

using Usage = Shell;

TEST_F(Usage, HelpListsTheCommandsAndTheirExamplesAreAccepted) {
    const std::string overview = succeed("karst --help").out;
    succeed("ln -s \"$SRC/examples\" \"$SRC/bench\" . && echo 0 0 0 > points.txt");
    folder.write("edits.jsonl", R"({"shape": "Sphere"})");
    for (const std::string name :
         {"mesh", "bake", "sample", "range", "edit", "hash", "bench", "check", "import"}) {
        EXPECT_TRUE(says(overview, "\n  " + name + " "));
        const std::string help = succeed(fmt::format("karst {} --help", name)).out;
        ASSERT_TRUE(says(help, "\nExample"));
        std::istringstream examples(help.substr(help.find(":\n", help.find("\nExample")) + 2));
        for (std::string line; std::getline(examples, line) && !line.empty();) {
            // The Godot files that `import` is shown with do not exist.
            EXPECT_EQ(run(line).status, name == "import" ? 1 : 0) << line;
        }
    }
    EXPECT_TRUE(succeed("karst --version").out.starts_with("karst 0."));
}

TEST_F(Usage, MistakesExitWithTwoAndNameTheCause) {
    write_world("y");
    expect_failure("karst", 2, {"name a command", "sample"});
    expect_failure("karst mseh world.json", 2, {R"(unknown command "mseh"; did you mean "mesh"?)"});
    expect_failure("karst mesh world.json", 2, {"--output is required", "karst mesh --help"});
    expect_failure("karst check", 2, {"WORLD is required"});
    expect_failure("karst mesh world.json out.glb", 2, {R"(unexpected argument "out.glb")"});
    expect_failure("karst mesh world.json -o out.fbx", 2, {".glb, .obj, .ply or .stl"});
    expect_failure("karst import world.json -o old.tres", 2, {".json"});
    expect_failure("karst --plain check world.json", 2, {"must come after the command"});
    for (const auto& [options, cause] : {
             std::pair{"--thread 2", R"(did you mean "--threads"?)"},
             {"--threads -1", "error: --threads: expected a whole number from 0 to 1024"},
             {"--lod 1.5", "--lod: expected a whole number from 0 to 23"},
             {"--seed 3000000000", "--seed"},
             {"--simd avx", "auto|avx512|avx2|sse4|neon|scalar"},
             {"--block-size 8", "16|32"},
             {"--box 1,2,3", "expected 6 numbers (x0,y0,z0,x1,y1,z1), found 3"},
             {"--box 0 0 0 8 8 8", "(x0,y0,z0,x1,y1,z1), found 1"},
             {"--box", "x0,y0,z0,x1,y1,z1 missing"},
             {"--box 0,0,0,8,8,nan", "not a finite number"},
             {"--box 0,9,0,8,8,8", "y0 (9) must be below y1 (8)"},
             {"--set height", "NAME=VALUE"},
             {"--set height=tall", R"("tall" is not a number)"},
             {"--clip-threshold -1", "0 or more"},
         }) {
        expect_failure(fmt::format("karst mesh world.json -o out.glb {}", options), 2, {cause});
    }
    EXPECT_EQ(folder.file_count(), 1);
}

TEST_F(Usage, ABadWorldExitsWithOneAndNamesFileNodeAndCause) {
    write_world("y - bunps");
    for (const char* command :
         {"mesh -o out.glb", "bake -o out", "sample", "range", "bench", "check",
          "import -o out.json", "edit --save game.save", "hash --box 0,0,0,1,1,1"}) {
        expect_failure(fmt::format("karst {} world.json", command), 1,
                       {"error: world.json: ", "\"out\"", "did you mean \"bumps\"?"});
        expect_failure(fmt::format("karst {} absent.json", command), 1, {"error: absent.json: "});
    }
    EXPECT_EQ(folder.file_count(), 1);
}

TEST_F(Usage, SeedAndParametersChangeTheWorld) {
    write_world("a + 10 * b", R"("parameters": {"a": 1, "b": 2},)");
    EXPECT_EQ(succeed("karst sample --set a=-4 --set b=5 world.json", "0 0 0").out, "46\n");
    expect_failure("karst sample world.json --set c=1", 1, {"world.json: ", "no parameter \"c\""});

    write_world("bumps", R"("seed": -7,)");
    const std::string own = succeed("karst sample world.json", "1 2 3").out;
    EXPECT_EQ(succeed("karst sample world.json --seed -7", "1 2 3").out, own);
    EXPECT_NE(succeed("karst sample world.json --seed 0", "1 2 3").out, own);
}

TEST_F(Usage, CheckDescribesTheWorld) {
    write_world("y - slant * x", R"("parameters": {"slant": 3}, "bounds": [0, 0, 0, 8, 16, 8],
                                    "materials": [{"name": "rock"}],)");
    const std::string report = succeed("karst check world.json").out;
    for (const char* words :
         {"world.json is valid", "slant=3", "0 rock", "within -24 to 16", "3.16 at its steepest",
          "advised for distance checks", "0,0,0,8,16,8 (the world's bounds)"}) {
        EXPECT_TRUE(says(report, words));
    }
    write_world("y", R"("materials": [{"normal_texture": "absent.png"}],)");
    expect_failure("karst check world.json", 1, {"world.json: material 0: ", "absent.png"});
}

TEST_F(Usage, ABoxWithTooMuchSurfaceIsRefusedAtOnce) {
    write_world("y");
    expect_failure("karst mesh world.json -o a.glb --box -1e4,-8,-1e4,1e4,8,1e4", 1,
                   {"about 8e+08 triangles", "karst bake"});
    write_world("x * x + y * y + z * z - 16");
    succeed("karst mesh world.json -o a.glb --box -512,-512,-512,512,512,512");
}

TEST_F(Usage, ImportKeepsTheLinkToTheSchema) {
    write_world("y", R"("$schema": "world.schema.json",)");
    succeed("mkdir copy && karst import world.json -o copy/world.json");
    EXPECT_TRUE(says(folder.read("copy/world.json"), R"("$schema": "../world.schema.json")"));
}

TEST_F(Usage, ImportWritesAWorldWithTheSameSamples) {
    folder.write("flat.tres",
                 "[gd_resource type=\"VoxelGeneratorFlat\" format=3]\n\n"
                 "[resource]\nheight = 2.5\n");
    succeed("karst import flat.tres -o flat.json");
    EXPECT_EQ(succeed("karst sample flat.tres", "0 10 0").out, "7.5\n");
    EXPECT_EQ(succeed("karst sample flat.json", "0 10 0").out, "7.5\n");
}

}  // namespace
}  // namespace karst
