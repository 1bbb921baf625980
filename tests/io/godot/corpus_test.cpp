// Generators that Voxel Tools users have published. They belong to their authors, so they are kept
// beside the project, in ../shared, and these tests skip without them.

#include <sstream>

#include "import_support.h"
#include "io/values/json.h"
#include "karst/mesh.h"

namespace karst::readers {
namespace {

namespace fs = std::filesystem;

class GodotCorpus : public testing::Test {
protected:
    void SetUp() override {
        if (!fs::exists(shared / "godot")) GTEST_SKIP() << shared << " has no godot folder";
    }

    const fs::path shared = fs::path(KARST_SOURCE_DIR).parent_path() / "shared";
};

/// A small box on the surface, looked for along a line that misses the axes.
Box box_on_surface(const Field& field) {
    const auto is_solid = [&](const Vec3& position) {
        return field.info().has_sdf ? field.sample(position) <= 0
                                    : field.sample(position, Output::Type) != 0;
    };
    const auto point = [&](int y) { return Vec3{field.info().has_sdf ? 3.0 : 250.0, 1.0 * y, 5}; };
    int y = 2000;
    while (y > -2000 && is_solid(point(y)) == is_solid(point(2000))) y -= 4;
    return {point(y) - Vec3{8, 8, 8}, point(y) + Vec3{8, 8, 8}};
}

TEST_F(GodotCorpus, MatchesVoxelToolsOwnSamples) {
    std::istringstream lines(contents_of(shared / "reference/godot-graphs.jsonl"));
    int files = 0;
    for (std::string line; std::getline(lines, line); ++files) {
        const Value reference = parse_json(line);
        const std::string& name = reference.at("file").text;
        const Field field(import_file(shared / "godot" / name).world);
        const Output output = reference.at("output").text == "type" ? Output::Type : Output::Sdf;
        for (const Value& sample : reference.at("samples").items) {
            const auto [x, y, z, expected] = sample.as_numbers<4>();
            EXPECT_NEAR(field.sample({x, y, z}, output), expected, 2e-3) << name;
        }
    }
    EXPECT_GE(files, 3);
}

TEST_F(GodotCorpus, EveryGeneratorLoadsSavesAndMeshes) {
    int generators = 0;
    for (const fs::path& file : fs::recursive_directory_iterator(shared / "godot")) {
        if (file.extension() != ".tres" && file.extension() != ".tscn") continue;
        if (contents_of(file).find("type=\"VoxelGenerator") == std::string::npos) continue;
        SCOPED_TRACE(file);
        ++generators;
        const Imported imported = import_file(file);
        const Field field(imported.world);
        const bool is_brush = imported.warnings.find("is a brush") != std::string::npos;
        EXPECT_TRUE(is_brush || !mesh_region(field, box_on_surface(field)).empty());
    }
    EXPECT_GE(generators, 12);
}

}  // namespace
}  // namespace karst::readers
