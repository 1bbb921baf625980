// The saves in fixtures/ were written by Voxel Tools 1.6 with its default settings. values.jsonl
// has what it reads back from them.

#include <fstream>
#include <nlohmann/json.hpp>

#include "karst/save_file.h"
#include "karst/world_file.h"
#include "voxel_tools/old_saves.h"

namespace karst::testing {
namespace {

struct RealSave {
    const char* name;
    const char* scene;
    std::uint64_t blocks;
    int values;
};

std::filesystem::path fixture(const char* name) {
    return std::filesystem::path(KARST_SOURCE_DIR) / "tests/voxel_tools/fixtures" / name;
}

void expect_textures(const MaterialBlend& blend, const nlohmann::json& expected) {
    std::array<double, 256> difference{};
    double total = 0;
    for (const double weight : expected["weights"]) total += weight;
    for (std::size_t slot = 0; slot < 4; ++slot) {
        difference[blend.indices[slot]] += blend.weights[slot] / 255.0;
        difference[expected["indices"][slot]] -= expected["weights"][slot].get<double>() / total;
    }
    // A voxel is read back with four bits for each weight.
    for (const double share : difference) EXPECT_NEAR(share, 0, 1.0 / 15);
}

class RealSaves : public ::testing::TestWithParam<RealSave> {
protected:
    Field world{load_world(fixture(GetParam().scene)).world};
};

TEST_P(RealSaves, GiveEveryValueThatVoxelToolsReads) {
    ScratchFolder folder;
    {
        Sculptor sculptor(world, open_save_file(folder / "new.karst"));
        EXPECT_EQ(import_voxel_tools_save(fixture(GetParam().name), sculptor).blocks,
                  GetParam().blocks);
        EXPECT_EQ(sculptor.undo_steps(), 0U);
        sculptor.flush();
    }
    const Sculptor reopened(world, open_save_file(folder / "new.karst", SaveAccess::ReadOnly));
    std::ifstream lines(fixture("values.jsonl"));
    int checked = 0;
    for (std::string line; std::getline(lines, line);) {
        const nlohmann::json expected = nlohmann::json::parse(line);
        if (expected["save"] != GetParam().name) continue;
        SCOPED_TRACE(line);
        ++checked;
        const Voxel voxel =
            generate_voxel(reopened.field(), {expected["x"], expected["y"], expected["z"]});
        // Where nobody edited, Karst has the exact value that Voxel Tools cut to a step of 16 bits.
        if (expected.contains("sdf")) {
            EXPECT_NEAR(voxel.sdf, expected["sdf"], 500.0 / 32'767);
        }
        if (expected.contains("type")) {
            EXPECT_EQ(voxel.type, expected["type"]);
        }
        if (expected.contains("weights")) expect_textures(voxel.material, expected);
    }
    EXPECT_EQ(checked, GetParam().values);
}

TEST_P(RealSaves, StoreLittleAndNothingTheSecondTime) {
    Sculptor sculptor(world);
    const VoxelToolsReport report = import_voxel_tools_save(fixture(GetParam().name), sculptor);
    EXPECT_GT(report.changed_voxels, 0U);
    EXPECT_LT(report.changed_voxels, report.blocks * 16 * 16 * 16 / 2);
    for (const std::string& warning : report.warnings)
        EXPECT_TRUE(mentions(warning, {"coarser LODs"}));
    EXPECT_EQ(import_voxel_tools_save(fixture(GetParam().name), sculptor).changed_voxels, 0U);
}

INSTANTIATE_TEST_SUITE_P(VoxelTools, RealSaves,
                         ::testing::Values(RealSave{"smooth.sqlite", "smooth_sqlite.tscn", 3, 60},
                                           RealSave{"smooth_region", "smooth_region.tscn", 3, 60},
                                           RealSave{"blocky.sqlite", "blocky_sqlite.tscn", 6, 60}),
                         [](const auto& test) {
                             return std::filesystem::path(test.param.scene).stem().string();
                         });

}  // namespace
}  // namespace karst::testing
