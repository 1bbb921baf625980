#include "karst/glsl.h"

#include <filesystem>

#include "cli/shell.h"
#include "karst/world_file.h"

namespace karst {
namespace {

using GlslCommand = Shell;

TEST_F(GlslCommand, PrintsWhatTheLibraryGives) {
    write_world("y - 60 * bumps", R"("modifiers": [{"shape": "Sphere", "radius": 8}],)");
    const Field field(load_world(folder / "world.json").world);
    EXPECT_EQ(succeed("karst glsl world.json").out, to_glsl(field).text);

    const GlslSource source = to_glsl(field, {{Output::Type, Output::Material}, 3});
    EXPECT_EQ(
        succeed("karst glsl world.json --output type --output material --tables t.bin --binding 3")
            .out,
        source.text);
    EXPECT_EQ(std::filesystem::file_size(folder / "t.bin"), 4 * source.tables.size());
    expect_failure("karst glsl world.json --binding 3", 2, {"--tables"});
    expect_failure("karst glsl world.json --tables no/folder/t.bin", 1, {"t.bin"});
}

TEST_F(GlslCommand, IncludesASaveAndWarnsOfLargeTables) {
    write_world("y");
    succeed("karst edit world.json --save s",
            R"({"brush": "Grow", "position": [0, 0, 0], "radius": 6, "strength": 1})");
    EXPECT_TRUE(says(succeed("karst glsl world.json --save s").err, "--tables"));
    EXPECT_EQ(succeed("karst glsl world.json --save s --tables t.bin").err, "");
}

TEST_F(GlslCommand, DoublePrecisionHasNoGlslAndIsSampledOnTheCpu) {
    write_world("y / 3", R"("precision": "double",)");
    expect_failure("karst glsl world.json", 1, {"world.json", "double precision"});
    const Outcome sampled = succeed("karst sample world.json --gpu", "0 1 0\n");
    EXPECT_EQ(sampled.out, "0.3333333333333333\n");
    EXPECT_TRUE(says(sampled.err, "CPU"));
}

TEST_F(GlslCommand, SamplesOnTheGpuOrSaysWhatToInstall) {
    write_world("y / 4");
    const Outcome without =
        run("VK_ICD_FILENAMES=none VK_DRIVER_FILES=none karst sample world.json --gpu", "0 1 0\n");
    EXPECT_EQ(without.status, 1);
    EXPECT_TRUE(says(without.err, "mesa-vulkan-drivers"));
#ifdef KARST_HAS_GPU
    EXPECT_EQ(succeed("karst sample world.json --gpu", "0 1 0\n0 -8 0\n").out, "0.25\n-2\n");
#endif
}

}  // namespace
}  // namespace karst
