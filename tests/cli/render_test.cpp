#include "cli/shell.h"
#include "karst/image_file.h"

namespace karst {
namespace {

using RenderCommand = Shell;

TEST_F(RenderCommand, RefusesBadUsage) {
    write_world("y");
    const std::string render = "karst render world.json -o a.png ";
    expect_failure("karst render world.json -o a.gif", 2, {"a.gif", ".png"});
    expect_failure(render + "--size 100", 2, {"--size", "WxH"});
    expect_failure(render + "--size 0x10", 2, {"--size"});
    expect_failure(render + "--camera 1,2", 2, {"--camera", "x,y,z"});
    expect_failure(render + "--paint rock:slope=50..20", 2, {"--paint", "20"});
    expect_failure(render + "--paint rock", 2, {"--paint", "slope="});
}

#ifdef KARST_HAS_GPU

TEST_F(RenderCommand, FramesTheTerrain) {
    write_world("max(abs(x - 500), max(abs(y), abs(z))) - 9.5",
                R"("materials": [{}, {"name": "chalk", "base_color": [1, 1, 1]}],)");
    const Outcome outcome = succeed(
        "karst render world.json -o a.png --size 48x32 --quality low --view albedo --validate "
        "--paint chalk:slope=..45");
    EXPECT_TRUE(says(outcome.err, "Using --camera"));
    EXPECT_FALSE(says(outcome.err, "warning"));
    const Image red = load_image(folder / "a.png");
    ASSERT_EQ(red.width(), 48);
    ASSERT_EQ(red.height(), 32);
    EXPECT_EQ(red.pixels()[0], 0);
    EXPECT_GT(red.pixels()[6 * 48 + 24], red.pixels()[20 * 48 + 20] + 0.1);  // The top, and a side.
    EXPECT_GT(red.pixels()[20 * 48 + 20], 0.5);
}

TEST_F(RenderCommand, SaysWhatIsWrongAndKeepsTheOldPicture) {
    write_world("y", R"("materials": [{"name": "rock", "normal_texture": "lost.png"}],)");
    folder.write("a.png", "old");
    const std::string render = "karst render world.json -o a.png --size 8x8 --quality low ";
    expect_failure(render, 1, {"material 0", "lost.png"});
    expect_failure(render + "--paint rokc:slope=30..", 1, {"rokc", "did you mean \"rock\""});
    expect_failure(render + "--camera 1,2,3 --look-at 1,2,3", 1, {"target"});
    expect_failure("VK_ICD_FILENAMES=none.json VK_DRIVER_FILES=none.json " + render, 1,
                   {"mesa-vulkan-drivers"});
    EXPECT_EQ(folder.read("a.png"), "old");
}

#else

TEST_F(RenderCommand, SaysWhatToInstall) {
    write_world("y");
    expect_failure("karst render world.json -o a.png", 1, {"libvulkan-dev"});
}

#endif

}  // namespace
}  // namespace karst
