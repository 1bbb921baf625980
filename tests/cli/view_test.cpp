#include <cmath>

#include "cli/shell.h"
#include "io/mesh/read_back.h"

namespace karst {
namespace {

class ViewCommand : public Shell {
protected:
    std::vector<Triangle> mesh(const std::string& options) {
        succeed("karst mesh world.json -o out.obj " + options);
        return read_back(folder / "out.obj");
    }
};

TEST_F(ViewCommand, APlanetIsClosedAcrossItsLevelsEvenWhenSimplified) {
    write_world("sqrt(x^2 + y^2 + z^2) - 90 + 4 * bumps");
    const std::string view = "--viewer -3,90,0 --lods 4 --lod-distance 12";
    const std::vector<Triangle> full = mesh(view);
    EXPECT_TRUE(open_edge_ends(full).empty());
    EXPECT_NEAR(enclosed_volume(full) / std::pow(90, 3), 4.19, 0.06);
    EXPECT_LT(full.size(), mesh("--viewer -3,90,0 --lods 1").size() / 4);

    const std::vector<Triangle> simplified = mesh(view + " --simplify 0.2");
    EXPECT_TRUE(open_edge_ends(simplified).empty());
    EXPECT_LT(simplified.size(), full.size() / 2);
    EXPECT_NEAR(enclosed_volume(simplified) / enclosed_volume(full), 1, 0.02);
}

TEST_F(ViewCommand, SimplifyingKeepsAWorldOfManyMaterialsClosed) {
    succeed(
        "karst mesh \"$SRC/examples/ridged-planet.json\" -o out.obj --viewer 0,130,0 "
        "--lod-distance 16 --simplify 0.3");
    const std::vector<Triangle> triangles = read_back(folder / "out.obj");
    EXPECT_GT(triangles.size(), 1000);
    EXPECT_TRUE(open_edge_ends(triangles).empty());
}

TEST_F(ViewCommand, TheViewEndsAtItsDistanceOrItsBox) {
    write_world("y - 0.5");
    EXPECT_EQ(mesh("--viewer 0,0,0 --view-distance 10").size(), 32 * 32 * 2);
    EXPECT_EQ(mesh("--viewer 0,0,0 --box 0,0,0,16,16,32").size(), 16 * 32 * 2);
}

TEST_F(ViewCommand, RefusesOptionsThatDoNotFit) {
    write_world("y");
    const std::string command = "karst mesh world.json -o out.obj ";
    expect_failure(command + "--viewer 0,0,0 --debug-clipping", 2, {"--debug-clipping"});
    expect_failure(command + "--lods 3", 2, {"--viewer"});
    expect_failure(command + "--viewer 0,0,0 --lod 1", 2, {"--lod"});
    expect_failure(command + "--viewer 0,0", 2, {"x,y,z"});
    expect_failure(command + "--viewer 0,0,0 --lod-distance 0", 2, {"above 0"});
    expect_failure(command + "--viewer 0,0,0 --lods 1 --view-distance 1e5", 1, {"LOD count"});
}

TEST_F(ViewCommand, CheckAdvisesDoublePrecisionOnlyWhereSingleWouldShow) {
    const auto advises = [&](const char* sdf, const char* members = "") {
        write_world(sdf, members);
        return succeed("karst check world.json").out.find("\"precision\": \"double\"") !=
               std::string::npos;
    };
    EXPECT_TRUE(advises("sqrt(x^2 + y^2 + z^2) - 24000000"));
    EXPECT_TRUE(advises("sqrt(x^2 + (y + 6e6)^2 + z^2) - 6e6"));
    EXPECT_FALSE(advises("sqrt(x^2 + y^2 + z^2) - 24000000", R"("precision": "double",)"));
    EXPECT_FALSE(advises("sqrt(x^2 + y^2 + z^2) - 2000"));
    EXPECT_FALSE(advises("y - 9 * bumps"));
}

}  // namespace
}  // namespace karst
