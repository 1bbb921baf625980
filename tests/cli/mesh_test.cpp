#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>
#include <numbers>
#include <set>

#include "cli/shell.h"
#include "io/mesh/read_back.h"
#include "karst/world_file.h"

namespace karst {
namespace {

class MeshCommand : public Shell {
protected:
    std::vector<Triangle> mesh(const std::string& options = {}) {
        messages = succeed("karst mesh world.json -o out.obj " + options).err;
        return read_back(folder / "out.obj");
    }

    nlohmann::json bench(const std::string& options) {
        return nlohmann::json::parse(succeed("karst bench world.json " + options).out);
    }

    std::string messages;
};

TEST_F(MeshCommand, MeshesABoxWithNegativeCornersAtAnyLod) {
    write_world("y - 0.5");
    EXPECT_EQ(mesh("--box -32,-32,-32,32,32,32").size(), 64 * 64 * 2);
    EXPECT_TRUE(says(messages, "Wrote out.obj: 8,192 triangles in 4 blocks"));
    EXPECT_EQ(messages.find('\r'), std::string::npos) << "a progress bar, but no terminal";
    EXPECT_EQ(mesh("--box=-32,-32,-32,32,32,32 --lod 2").size(), 16 * 16 * 2);
    mesh("--box -32,-32,-32,32,32,32 --block-size 16");
    EXPECT_TRUE(says(messages, "in 16 blocks"));
}

TEST_F(MeshCommand, NoSpeedOptionChangesAByte) {
    const std::string command =
        "karst mesh \"$SRC/examples/caves.json\" --box -40,-20,-40,30,40,30 -o ";
    succeed(command + "first.glb");
    ASSERT_GT(read_back(folder / "first.glb").size(), 5000);
    for (const char* options :
         {"--plain", "--threads 1", "--threads 5", "--simd scalar", "--no-clipping", "--no-pruning",
          "--no-subdivision", "--no-xz-caching", "--clip-threshold 0"}) {
        succeed(command + "again.glb " + options);
        EXPECT_TRUE(folder.read("again.glb") == folder.read("first.glb")) << options;
    }
}

TEST_F(MeshCommand, EachSwitchTurnsOffItsSaving) {
    write_world("min(y - 8 * sin(x / 9), sqrt(x^2 + (y - 90)^2 + z^2) - 9)",
                R"("bounds": [-64, -128, -64, 64, 128, 64],)");
    const nlohmann::json all = bench("--runs 1 --stats")["counters"];
    for (const auto& [option, counter] : {std::pair{"--no-clipping", "blocks_clipped"},
                                          {"--clip-threshold 1000", "blocks_clipped"},
                                          {"--no-pruning", "operations_pruned"},
                                          {"--no-subdivision", "samples_subdivided"},
                                          {"--no-xz-caching", "operations_cached"}}) {
        EXPECT_GT(all[counter], 0) << counter;
        EXPECT_EQ(bench(fmt::format("--runs 1 --stats {}", option))["counters"][counter], 0)
            << option;
    }
    EXPECT_GT(bench("--runs 1 --debug-clipping")["triangles"], bench("--runs 1")["triangles"]);
    EXPECT_TRUE(says(succeed("karst mesh world.json -o out.stl --stats").out, "\nblocks_clipped "));
}

TEST_F(MeshCommand, BenchReportsSevenRunsOfTheSameMesh) {
    write_world("y - 9 * bumps");
    const nlohmann::json report = bench("--box -16,-16,-16,16,16,16 --threads 3");
    const std::vector<double> times = report["runs_ms"];
    ASSERT_EQ(times.size(), 7);
    EXPECT_EQ(report["best_ms"], std::ranges::min(times));
    EXPECT_EQ(report["threads"], 3);
    EXPECT_EQ(report["triangles"], mesh("--box -16,-16,-16,16,16,16").size());
}

TEST_F(MeshCommand, PassesOnTheMeshersOptions) {
    write_world("y - 9 * bumps", R"("bounds": [-16, -16, -16, 16, 16, 16],)");
    const nlohmann::json flat = bench("--runs 1 --flat");
    EXPECT_EQ(flat["vertices"], 3 * flat["triangles"].get<int>());

    succeed("cp \"$SRC/examples/blocky-biomes.json\" world.json");
    const int merged = bench("--runs 1 --mesher blocky")["triangles"];
    EXPECT_GT(bench("--runs 1 --no-merge")["triangles"], merged);
    EXPECT_LT(bench("--runs 1 --no-occlusion")["triangles"], merged);
}

TEST_F(MeshCommand, WithoutABoxTakesInASmallBodyWhereverItIs) {
    for (const Vec3& centre : {Vec3{}, {3000, -500, 70}}) {
        write_world(fmt::format("sqrt((x - {})^2 + (y - {})^2 + (z - {})^2) - 20", centre.x,
                                centre.y, centre.z));
        const std::vector<Triangle> triangles = mesh();
        EXPECT_TRUE(says(messages, "(the whole surface)"));
        EXPECT_EQ(open_edge_ends(triangles).size(), 0);
        EXPECT_NEAR(enclosed_volume(triangles) / 8000, 4 * std::numbers::pi / 3, 0.02);
    }
}

TEST_F(MeshCommand, WithoutABoxFindsAPatchOfALargeSurface) {
    for (const auto& [sdf, words] :
         {std::pair{"y - 5000.5", "--box -128,4992,-128,128,5008,128 (a patch of the surface)"},
          {"sqrt(x^2 + y^2 + z^2) - 1600", "--lod 3 takes in all of it"},
          {"sqrt((sqrt(x^2 + z^2) - 2000)^2 + y^2) - 90", "--lod 4 takes in all of it"},
          {"x - 900.5", "a patch"},
          {"bumps + 0.5", "a patch"}}) {
        write_world(sdf);
        const Outcome outcome = succeed("karst bench world.json --runs 1");
        EXPECT_TRUE(says(outcome.err, words));
        EXPECT_GT(nlohmann::json::parse(outcome.out)["triangles"], 20'000) << sdf;
    }
}

TEST_F(MeshCommand, AnEmptyResultExplainsItself) {
    for (const auto& [sdf, words] :
         {std::pair{"y + 500", "all air; there is a surface near 16,-500,16: try --box -96,"},
          {"y - 500", "all solid; there is a surface near 16,500,16"},
          {"1", "all air, and no surface was found"},
          {"abs(y - 16.5) - 0.25", "thinner than a cell"}}) {
        write_world(sdf);
        EXPECT_EQ(mesh("--box 0,0,0,32,32,32").size(), 0);
        EXPECT_TRUE(says(messages, words));
    }
    folder.write("world.json", "{}");
    EXPECT_EQ(mesh().size(), 0);
    EXPECT_TRUE(says(messages, "no generator"));
}

TEST_F(MeshCommand, AFailedRunKeepsTheOldFile) {
    write_world("y");
    folder.write("out.obj", "old");
    expect_failure("karst mesh world.json -o out.obj --box 0,0,0,1e30,1,1", 1, {"world.json: "});
    expect_failure("trap '' XFSZ; ulimit -f 8; karst mesh world.json -o out.obj", 1,
                   {"out.obj: cannot write"});
    expect_failure("karst mesh world.json -o absent/out.obj", 1, {"absent/out.obj: cannot write"});
    EXPECT_EQ(folder.read("out.obj"), "old");
    EXPECT_EQ(folder.file_count(), 2);
}

bool lies_on_a_face(const Box& box, const Vec3& p) {
    return p.x == box.min.x || p.y == box.min.y || p.z == box.min.z || p.x == box.max.x ||
           p.y == box.max.y || p.z == box.max.z;
}

TEST_F(MeshCommand, EveryExampleEqualsPlainAndIsClosedOrEndsAtItsBounds) {
    const std::set<std::string> bodies{"blocky-biomes", "caves", "ridged-planet", "torus-planet"};
    int examples = 0;
    for (const auto& entry : std::filesystem::directory_iterator(KARST_SOURCE_DIR "/examples")) {
        const std::filesystem::path& file = entry.path();
        if (file.extension() != ".json") continue;
        SCOPED_TRACE(file.string());
        ++examples;
        const Box bounds = load_world(file).world.bounds.value_or(Box{});
        const double width = bounds.max.x - bounds.min.x;
        const int lod = width > 0 && width <= 128 ? 0 : 1;  // Keeps the large ones quick.
        // Merged faces meet in T-junctions, where edges cannot be paired.
        const std::string command =
            fmt::format("karst mesh '{}' --no-merge --lod {} -o ", file.string(), lod);
        succeed(command + "out.ply");
        succeed(command + "plain.ply --plain");
        EXPECT_TRUE(folder.read("out.ply") == folder.read("plain.ply"));
        const std::vector<Triangle> triangles = read_back(folder / "out.ply");
        ASSERT_GT(triangles.size(), 1000);
        const std::vector<Vec3> open = open_edge_ends(triangles);
        if (bodies.contains(file.stem().string())) {
            EXPECT_EQ(open.size(), 0);
            EXPECT_GT(enclosed_volume(triangles), 0);
        } else {
            EXPECT_TRUE(std::ranges::all_of(
                open, [&](const Vec3& p) { return lies_on_a_face(bounds, p); }));
        }
    }
    EXPECT_GE(examples, 10);
}

}  // namespace
}  // namespace karst
