#include <fmt/core.h>
#include <sys/wait.h>

#include <algorithm>
#include <csignal>

#include "cli/editor.h"
#include "cli/shell.h"
#include "karst/changes.h"
#include "karst/save_file.h"
#include "karst/sculptor.h"
#include "karst/world_file.h"

namespace karst {
namespace {

const std::string kEdit = "karst edit world.json --save game.save";
const std::string kBall = R"({"shape": "Sphere", "radius": 4, "position": [0, 20, 0]})"
                          "\n";
const std::string kPit = R"({"shape": "Sphere", "radius": 6, "operation": "Subtraction"})"
                         "\n";
const std::string kMound =
    R"({"brush": "Grow", "position": [12, 0, 0], "radius": 5, "strength": 2})"
    "\n";

class Editing : public Shell {
protected:
    Editing() { write_world("y"); }

    std::string sample(std::string_view point) {
        return succeed("karst sample world.json --save game.save", point).out;
    }

    static std::string last_line(const std::string& text) {
        return text.substr(text.rfind('\n', text.size() - 2) + 1);
    }

    [[nodiscard]] Sculptor saved() const {
        return Sculptor(Field(load_world(folder / "world.json").world),
                        open_save_file(folder / "game.save", SaveAccess::ReadOnly));
    }
};

TEST_F(Editing, EditsAndHistoryLastFromRunToRun) {
    EXPECT_EQ(succeed(kEdit).out, "saved 0\n");
    EXPECT_EQ(last_line(succeed(kEdit, kBall + "// A pit:\n \r\n" + kPit).out), "saved 4\n");
    EXPECT_EQ(sample("0 20 0\n0 -1 0"), "-4\n5\n");
    EXPECT_EQ(succeed(kEdit, R"({"undo": 1})").out, "saved 1\n");
    EXPECT_EQ(sample("0 20 0\n0 -1 0"), "-4\n-1\n");
    succeed(kEdit, R"({"redo": 1})");
    EXPECT_EQ(sample("0 -1 0"), "5\n");
    EXPECT_EQ(folder.file_count(), 2);
}

TEST_F(Editing, ReadsLinesAsOtherProgramsWriteThem) {
    write_world("y", R"("materials": [null, {"name": "\ud83d\uddfb'); DROP TABLE t; --"}],)");
    const std::u16string text =
        u"\uFEFF[\r\n# one\r\n/* two */\r\n\r\n"
        u"{\"shape\": \"sphere\", \"radius\": 8, \"material\": \"\U0001F5FB'); DROP TABLE t; "
        u"--\",}, // three\r\n]";
    for (const int shift : {0, 8}) {
        std::string bytes;
        for (const char16_t unit : text)
            bytes += {static_cast<char>(unit >> shift), static_cast<char>(unit >> (8 - shift))};
        // The save's name is text to SQLite too, though it looks like a URI with SQL in it.
        const std::string name = "file:ä b'; --?mode=ro#%41" + std::to_string(shift);
        const std::string save = " world.json --save \"" + name + "\"";
        EXPECT_TRUE(says(succeed("karst edit" + save, bytes).out, "saved 6\n"));
        EXPECT_TRUE(std::filesystem::exists(folder / name));
        EXPECT_EQ(succeed("karst sample" + save, "0 5 0").out, "-3\n");
        EXPECT_EQ(succeed("karst sample --output material" + save, "0 7 0").out, "1\n");
    }
    expect_failure("echo { | " + kEdit, 1, {"line 1", "on one line"});
}

TEST_F(Editing, EachLineIsAcknowledgedWhileTheInputStaysOpen) {
    Editor editor(folder.path());
    std::size_t lines = 0;
    for (const std::string& text :
         {std::string("\n"), kBall, std::string("\n"), kPit + R"({"un)"}) {
        editor.send(text);
        ASSERT_TRUE(editor.wait_until_saved(++lines));
        EXPECT_EQ(editor.saved(), lines);
    }
    EXPECT_EQ(sample("0 -1 0"), "5\n");
    editor.send(R"(do": 1})");
    editor.end_input();
    EXPECT_EQ(editor.finish(), 0);
    EXPECT_EQ(editor.saved(), 5U);
    EXPECT_EQ(sample("0 -1 0"), "-1\n");
}

TEST_F(Editing, ManyLinesShareACommit) {
    std::string lines;
    for (int n = 0; n < 5000; ++n)
        lines += fmt::format("{{\"shape\": \"Sphere\", \"position\": [{}, 9, 0]}}\n", 3 * n);
    const std::string out = succeed(kEdit, lines).out;
    EXPECT_EQ(last_line(out), "saved 5000\n");
    EXPECT_LT(std::ranges::count(out, '\n'), 1000);
    EXPECT_EQ(saved().shapes().size(), 5000U);
}

TEST_F(Editing, ABadLineEndsTheRunAfterWhatCameBeforeIsSaved) {
    for (const auto& [line, cause] : {std::pair{R"({"shape": "Spere"})", "Sphere"},
                                      {R"({"shape": "Sphere", "radius": -1})", "radius"},
                                      {R"({"remove": 77})", "77"},
                                      {R"({"undo": )", "line 3"}}) {
        remove(folder / "game.save");
        const Outcome outcome = run(kEdit, fmt::format("{}\n{}\n{}", kBall, line, kPit));
        EXPECT_EQ(outcome.status, 1);
        EXPECT_EQ(last_line(outcome.out), "saved 2\n");
        EXPECT_TRUE(says(outcome.err, "error: standard input, line 3: "));
        EXPECT_TRUE(says(outcome.err, cause));
        EXPECT_EQ(saved().shapes().size(), 1U);
    }
}

TEST_F(Editing, ARefusedFirstEditMakesNoSave) {
    for (const char* const line : {R"({"shape": "Spere"})", R"({"remove": 77})"}) {
        const Outcome outcome = run(kEdit, fmt::format("# First:\n{}\n{}", line, kBall));
        EXPECT_EQ(outcome.status, 1);
        EXPECT_TRUE(says(outcome.err, "line 2"));
        EXPECT_EQ(outcome.out, "");
        EXPECT_FALSE(std::filesystem::exists(folder / "game.save"));
    }
}

TEST_F(Editing, AFailedCommitIsNeverAcknowledged) {
    succeed(kEdit, kBall);
    std::string lines;
    for (int n = 0; n < 20'000; ++n)
        lines += fmt::format("{{\"shape\": \"Sphere\", \"position\": [{}.1, 9.1, 0.1]}}\n", 3 * n);
    const Outcome outcome = run("ulimit -f 200 && " + kEdit, lines);
    EXPECT_EQ(outcome.status, 1);
    EXPECT_TRUE(says(outcome.err, "cannot save to game.save: File too large"));
    const std::size_t acknowledged =
        outcome.out.empty() ? 0 : std::stoul(last_line(outcome.out).substr(6));
    EXPECT_TRUE(says(outcome.err, fmt::format("lines from {} on", acknowledged + 1)));
    EXPECT_EQ(saved().shapes().size(), 1 + acknowledged);
    EXPECT_EQ(succeed(kEdit, kPit).out, "saved 1\n");
}

TEST_F(Editing, ASignalClosesTheSaveAndThenEndsTheProgram) {
    for (const int number : {SIGINT, SIGTERM, SIGHUP}) {
        remove(folder / "game.save");
        Editor editor(folder.path());
        editor.send(kBall);
        ASSERT_TRUE(editor.wait_until_saved(1));
        for (int n = 0; n < 300; ++n) editor.send(kMound);
        const int status = editor.finish(number);
        EXPECT_TRUE(WIFSIGNALED(status) && WTERMSIG(status) == number) << status;
        EXPECT_EQ(folder.file_count(), 2);
        EXPECT_EQ(saved().undo_steps(), std::min<std::size_t>(editor.saved(), 100));
    }
}

TEST_F(Editing, ASecondWriterIsRefusedUntilTheFirstIsKilled) {
    Editor editor(folder.path());
    editor.send(kBall);
    ASSERT_TRUE(editor.wait_until_saved(1));
    const std::string before = folder.read("game.save") + folder.read("game.save-wal");
    expect_failure(kEdit, 1, {"game.save is in use by another writer"});
    EXPECT_TRUE(folder.read("game.save") + folder.read("game.save-wal") == before);
    {
        const auto reader = open_save_file(folder / "game.save", SaveAccess::ReadOnly);
        editor.send(kPit);
        ASSERT_TRUE(editor.wait_until_saved(2));
        EXPECT_EQ(Sculptor(saved().field(), reader).shapes().size(), 1U);
    }
    editor.finish(SIGKILL);
    succeed(kEdit, kBall);
    EXPECT_EQ(saved().shapes().size(), 3U);
    EXPECT_EQ(folder.file_count(), 2);
}

TEST_F(Editing, ABadSaveIsNamedAndLeftAlone) {
    expect_failure("karst edit world.json", 2, {"--save is required"});
    expect_failure("karst check world.json --save game.save", 1, {"game.save", "no such file"});
    const std::string world = folder.read("world.json");
    expect_failure("karst edit world.json --save world.json", 1, {"not a Karst save"});
    EXPECT_EQ(folder.read("world.json"), world);
    EXPECT_EQ(folder.file_count(), 1);
}

TEST_F(Editing, AnotherGeneratorMustBeAccepted) {
    succeed(kEdit, kBall);
    const std::string before = folder.read("game.save");
    write_world("y - 1");
    for (const std::string& command :
         {kEdit, std::string("karst check world.json --save game.save")})
        expect_failure(command, 1, {"game.save", "generator", "--accept-other-generator"});
    succeed("karst check world.json --save game.save --accept-other-generator");
    EXPECT_TRUE(folder.read("game.save") == before);
    succeed(kEdit + " --accept-other-generator", kPit);
    EXPECT_EQ(sample("0 20 0"), "-4\n");
}

TEST_F(Editing, PrintsIdsAndVolumesWhenAsked) {
    const std::string cube =
        R"({"shape": "Box", "half_extents": [1.5, 1.5, 1.5], "position": [0, 9, 0], "material": 2})";
    const std::string lines = "\n" + cube + "\n{\"remove\": 1}\n";
    EXPECT_EQ(succeed(kEdit + " --ids --volumes | grep -v saved", lines).out,
              "shape 2 1\nvolume 2 2 27 0\nvolume 3 2 0 27\n");
    const Outcome endless = succeed(kEdit + " --volumes", R"({"shape": "Plane", "offset": 1})");
    EXPECT_EQ(endless.out, "saved 1\n");
    EXPECT_TRUE(says(endless.err, "--box"));
    EXPECT_EQ(succeed(kEdit + " --volumes --box 0,-9,0,1,9,1", R"({"undo": 1})").out,
              "volume 1 0 0 4\nsaved 1\n");
}

TEST_F(Editing, EveryCommandSeesTheSave) {
    succeed(kEdit, kBall + kPit + kMound + kBall + R"({"undo": 1})");
    const std::string before = folder.read("game.save");
    const auto ask = [&](const std::string& command, std::string_view input = {}) {
        return succeed("karst " + command + " world.json --save game.save", input).out;
    };
    EXPECT_NEAR(std::stod(ask("raycast", "0 30 0 0 -1 0")), 6, 0.01);
    EXPECT_LE(std::stod(ask("range", "-1 19 -1 1 21 1")), -4);
    const std::string report = ask("check");
    EXPECT_TRUE(says(report, "2 shapes (2 Sphere)"));
    EXPECT_FALSE(says(report, "moves the surface"));
    EXPECT_TRUE(says(report, "3 steps to undo, 1 to redo, at most 100"));
    EXPECT_FALSE(says(ask("bench --runs 2 --box -8,12,-8,8,28,8"), "\"triangles\": 0,"));
    EXPECT_EQ(ask("hash --box -9,-9,-9,20,30,9"),
              fmt::format("{:016x}\n", region_hash(saved().field(), {{-9, -9, -9}, {20, 30, 9}})));
    EXPECT_TRUE(
        says(succeed("karst import world.json --save game.save -o flat.json").err, "brushes"));
    EXPECT_EQ(succeed("karst sample flat.json", "0 20 0\n0 -1 0").out, "-4\n5\n");
    EXPECT_TRUE(says(succeed("karst check flat.json").out, "modifiers    2 shapes"));
    EXPECT_TRUE(folder.read("game.save") == before);
}

TEST_F(Editing, SpeedOptionsChangeNoResult) {
    write_world("y - 4 * bumps");
    succeed(kEdit + " --simd scalar --no-pruning", kBall + kPit + kMound);
    const auto results = [&](std::string_view options) {
        const std::string rest =
            fmt::format("world.json --save game.save --box -20,-12,-12,20,28,12 {}", options);
        return succeed(fmt::format("karst hash {0} && karst mesh -o m.ply {0} && cat m.ply", rest))
            .out;
    };
    const std::string expected = results("");
    for (const char* options : {"--plain", "--simd scalar", "--threads 1", "--threads 3"})
        EXPECT_TRUE(results(options) == expected) << options;
}

TEST_F(Editing, MeshFramesWhatWasBuiltInAnEmptyWorld) {
    folder.write("world.json", R"({"modifiers": [
        {"shape": "Sphere", "radius": 3, "position": [90000, 500, -7000]}]})");
    const std::string mesh = "karst mesh world.json -o m.obj";
    EXPECT_TRUE(
        says(succeed(mesh).err, "--box 89984,496,-7008,90016,512,-6992 (the whole surface)"));
    succeed(kEdit, R"({"shape": "Box", "half_extents": [2, 2, 2], "position": [90100, 500, -7000]}
        {"shape": "Sphere", "radius": 50, "operation": "Subtraction"})");
    EXPECT_TRUE(
        says(succeed(mesh + " --save game.save").err, "--box 89984,496,-7008,90112,512,-6992 "));

    succeed(kEdit, R"({"shape": "Sphere", "radius": 2, "position": [-3000, 77, 4000]})");
    const std::string scattered = succeed(mesh + " --save game.save").err;
    EXPECT_TRUE(says(scattered, "takes in all of it"));
    EXPECT_FALSE(says(scattered, "warning"));

    folder.write("world.json", "{}");
    remove(folder / "game.save");
    succeed(kEdit, R"({"brush": "SetVoxels", "voxels": [{"voxel": [7000, 3, 5], "sdf": -0.5}]})");
    EXPECT_TRUE(says(succeed(mesh + " --save game.save").err, "m.obj: 8 triangles"));
}

}  // namespace
}  // namespace karst
