#include <fmt/core.h>

#include <sstream>

#include "cli/shell.h"
#include "karst/field.h"
#include "karst/world_file.h"

namespace karst {
namespace {

using Query = Shell;

std::string as_utf16(std::string_view ascii, bool big_endian) {
    std::string bytes;
    for (const char c : ascii) bytes += big_endian ? std::string{'\0', c} : std::string{c, '\0'};
    return bytes;
}

TEST_F(Query, SamplePrintsTheShortestDigitsOfTheWorldsPrecision) {
    write_world("y / 3");
    EXPECT_EQ(succeed("karst sample world.json", "0 1 0\n0 -0 0\n0 -6 0\n").out,
              "0.33333334\n0\n-2\n");
    write_world("y / 3", R"("precision": "double",)");
    EXPECT_EQ(succeed("karst sample world.json", "0 1 0\n").out, "0.3333333333333333\n");
}

TEST_F(Query, SampleEqualsTheLibraryAcrossManyBatches) {
    write_world("y - 60 * bumps");
    std::vector<Vec3> positions;
    std::string input;
    for (int n = 0; n < 20'000; ++n) {
        const Vec3& p = positions.emplace_back(Vec3{n * 0.37, n % 50 - 25.0, n * -0.011});
        input += fmt::format("{} {} {}\r\n", p.x, p.y, p.z);
    }
    std::vector<double> expected(positions.size());
    Field(load_world(folder / "world.json").world).sample(positions, expected);

    std::istringstream output(succeed("karst sample world.json", input).out);
    std::vector<double> printed;
    for (float value = 0; output >> value;) printed.push_back(value);
    EXPECT_TRUE(printed == expected);
    EXPECT_TRUE(says(run("karst sample world.json", input + "x").err, "line 20001:"));
}

TEST_F(Query, AnswersEachLineBeforeTheNextIsSent) {
    write_world("y");
    EXPECT_EQ(succeed(R"(mkfifo ask answer
        timeout 60 karst sample world.json <ask >answer &
        exec 3>ask 4<answer
        for y in 1 2 3; do echo 0 $y 0 >&3; read value <&4; echo got $value; done
        exec 3>&-; wait $!)")
                  .out,
              "got 1\ngot 2\ngot 3\n");
}

TEST_F(Query, ReadsLinesAsOtherProgramsWriteThem) {
    write_world("x + y + z");
    const std::string plain = "1 2 3\r\n-4 0.5 10\r\n";
    for (const std::string& input : std::vector<std::string>{
             "1 2 3\n-4 .5 1e1", "1 2 3\r-4 0.5 10\r", " 1\t2  +3 \n\n# note\n-4 0.5 10 # note\n",
             "#points\n// two\n#1 1 1\n1 2 3,\n-4 0.5 10 // note\n",
             "\"X\",\"Y\",\"Z\"\n1,2,3,\n-4,0.5,10,\n", "1,2,3\n-4, 0.5, 10\n",
             "1;2;3\n;;\n\"-4\";0.5;10\n", "\xEF\xBB\xBF" + plain, as_utf16(plain, false),
             as_utf16(plain, true), "\xFF\xFE" + as_utf16(plain, false),
             "\xFE\xFF" + as_utf16(plain, true)}) {
        EXPECT_EQ(succeed("karst sample world.json", input).out, "6\n6.5\n") << input;
    }
    EXPECT_EQ(succeed("karst sample world.json", "").out, "");
    expect_failure("echo z,y,x | karst sample world.json", 1, {"line 1", "x y z, in that order"});
}

TEST_F(Query, NamesABadLineAfterAnsweringThoseBefore) {
    write_world("y");
    for (const auto& [line, cause] : std::vector<std::pair<std::string, std::string>>{
             {"1 2", "expected 3 numbers (x y z), found 2"},
             {"1 2 3 4", "expected 3 numbers (x y z), found 4"},
             {"1 two 3", R"("two" is not a number)"},
             {"1 2 3m", R"("3m" is not a number)"},
             {"1,5 2,5 3", R"("5 2" is not a number; use one kind of separator, and a point)"},
             {"#N/A,2,3", R"("#N/A" is not a number)"},
             {"#DIV/0!,2,3", R"("#DIV/0!" is not a number)"},
             {"x y z", R"("x" is not a number)"},
             {"1,,3", R"("" is not a number)"},
             {"1 inf 3", R"("inf" is not a finite number)"},
             {"1 1e999 3", R"("1e999" is beyond the range)"},
             {"\xE2\x88\x92"
              "1 2 3",
              R"("\xE2\x88\x921" is not a number; use plain ASCII)"},
             {std::string(2'000'000, '1'), "the line is longer than 1 MiB"}}) {
        const Outcome outcome = run("karst sample world.json", "0 5 0\n\n" + line + "\n0 6 0\n");
        EXPECT_EQ(outcome.status, 1);
        EXPECT_EQ(outcome.out, "5\n");
        EXPECT_TRUE(says(outcome.err, "standard input, line 3: " + cause));
    }
}

TEST_F(Query, RangeBoundsEachBox) {
    write_world("y - 2 * x");
    const Outcome outcome =
        run("karst range world.json", "0 0 0 1 4 1\n-1 3 0 -1 3 0\n0 9 0 1 1 1\n");
    EXPECT_EQ(outcome.out, "-2 4\n5 5\n");
    EXPECT_EQ(outcome.status, 1);
    EXPECT_TRUE(says(outcome.err, "line 3: a box must not be inverted"));
}

TEST_F(Query, ReadsTypesAndMaterialsAndWarnsOfAnAbsentOutput) {
    const std::string blocky = " \"$SRC/examples/blocky-biomes.json\"";
    EXPECT_EQ(succeed("karst sample --output type" + blocky, "0 -22 0\n0 40 0").out, "1\n0\n");
    EXPECT_TRUE(says(succeed("karst sample" + blocky).err, "try --output type"));
    EXPECT_EQ(
        succeed("karst sample --output material \"$SRC/examples/saturated.json\"", "0 -9 0\n0 9 0")
            .out,
        "0\n1\n");
}

TEST_F(Query, ReportsAnOutputThatCannotBeWritten) {
    write_world("y");
    expect_failure("echo 0 0 0 | karst sample world.json >&-", 1,
                   {"cannot write to standard output"});
}

TEST_F(Query, RaycastPrintsAHitOrAMissAndRefusesAZeroDirection) {
    write_world("y");
    std::istringstream out(succeed("karst raycast world.json --max-distance 50",
                                   "0 10 0 0 -5 0\n0 10 0 0 1 0\n0 60 0 0 -1 0\n")
                               .out);
    double distance = 0;
    out >> distance;
    EXPECT_NEAR(distance, 10, 0.001);
    EXPECT_EQ(out.str().substr(out.tellg()), " 0 1 0 0\nmiss\nmiss\n");
    expect_failure("echo 0 1 0 0 0 0 | karst raycast world.json", 1, {"line 1", "zero"});
}

}  // namespace
}  // namespace karst
