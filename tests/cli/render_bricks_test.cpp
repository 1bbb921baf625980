#include "shell.h"

namespace karst {
namespace {

using RenderBricks = Shell;

#ifdef KARST_HAS_GPU
TEST_F(RenderBricks, DrawsTheGroundAndReportsAFullAtlas) {
    write_world("y - 3 * sin(x / 9)");
    const Outcome outcome = succeed(
        "karst render world.json -o out.png --renderer bricks --bricks 2000 --lods 3 --size 48x32 "
        "--quality low --view normals --camera 0,12,0 --look-at 20,0,0 --validate && test -s "
        "out.png");
    EXPECT_TRUE(says(outcome.err, "the atlas is full"));
    EXPECT_TRUE(says(outcome.err, "raise --bricks"));
    EXPECT_FALSE(says(outcome.err, "no terrain"));
    EXPECT_FALSE(says(outcome.err, "Validation"));
}
#endif

TEST_F(RenderBricks, RefusesBadOptions) {
    write_world("y");
    expect_failure("karst render world.json -o out.png --renderer voxels", 2, {"bricks"});
    expect_failure("karst render world.json -o out.png --bricks 0", 2, {"--bricks"});
}

}  // namespace
}  // namespace karst
