#include <fmt/core.h>

#include "cli/shell.h"

namespace karst {
namespace {

class BakeCommand : public Shell {
protected:
    BakeCommand() { write_world("y + 9 * bumps", R"("bounds": [-64, -32, 0, 320, 32, 32],)"); }

    void expect_same_bytes_as_one_run() {
        succeed("karst bake world.json --tile-size 32 -o one --threads 1 && diff -r one out >&2");
    }

    const std::string bake = "karst bake world.json --tile-size 32 -o out";
    const std::string mpirun =
        "timeout 120 mpirun --allow-run-as-root --oversubscribe --mca plm isolated -n 3 ";
};

TEST_F(BakeCommand, ReportsProgressAndLeavesFinishedWorkAlone) {
    const Outcome first = succeed(bake);
    EXPECT_EQ(first.out, "");
    for (const char* words :
         {"Baking: 100%", "kept 0", "out/tileset.json is complete, with 5 levels"})
        EXPECT_TRUE(says(first.err, words));
    succeed("touch -t 200001010000 then $(find out -type f)");
    EXPECT_TRUE(says(succeed(bake + " --plain --simd scalar").err, "Baked 0 tiles"));
    EXPECT_EQ(succeed("find out -type f -newer then").out, "");
    EXPECT_TRUE(says(succeed(bake + "2 --box 0,99,0,9,199,9").err, "warning: no triangles"));
}

TEST_F(BakeCommand, ResumesAfterKills) {
    // The first line names the box, and each of the others is a tenth of the work.
    succeed("mkfifo log");
    for (const int lines : {2, 3, 5, 8, 11}) {
        run(
            fmt::format("{} --plain --simd scalar --threads 2 2>log & exec 3<log; for i in $(seq "
                        "{}); do read -r line <&3; done; "
                        "kill -9 $!; wait",
                        bake, lines));
        if (lines == 2) succeed("test -d out/tiles && test ! -e out/tileset.json");
    }
    EXPECT_EQ(succeed(bake).err.find("kept 0"), std::string::npos);
    expect_same_bytes_as_one_run();
}

TEST_F(BakeCommand, AChangedWorldNeedsReplace) {
    succeed(bake + " --seed 5");
    expect_failure(bake, 1, {"out holds a bake that differs in its seed", "add --replace"});
    succeed("karst edit world.json --seed 5 --save game.save", R"({"shape": "Sphere"})");
    expect_failure(bake + " --seed 5 --save game.save", 1, {"differs in its edits"});
    // Every job of an array has the option, and a late one must keep the work of the others.
    succeed(bake + " --replace --shard 0/2");
    EXPECT_TRUE(says(succeed(bake + " --replace --shard 1/2").err, "is complete"));
    expect_same_bytes_as_one_run();
}

TEST_F(BakeCommand, AChangedMeshFileOrHeightmapIsNoticed) {
    const auto write_files = [&](int size, const char* image) {
        folder.write("rock.obj", fmt::format("v 0 0 0\nv {0} 0 0\nv 0 {0} 0\nv 0 0 {0}\n"
                                             "f 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n",
                                             size));
        succeed(fmt::format("cp \"$SRC/docs/pictures/{}\" map.jpg", image));
    };
    folder.write("world.json", R"({"bounds": [0, 0, 0, 8, 8, 8],
        "generator": {"type": "Image", "image": "map.jpg"},
        "modifiers": [{"shape": "Mesh", "file": "rock.obj", "resolution": 8}]})");
    write_files(4, "caves.jpg");
    succeed(bake);
    write_files(5, "torus.jpg");
    expect_failure(bake, 1, {"differs in its generator and modifiers"});
}

TEST_F(BakeCommand, ShardsAndWholeRunsMayShareAFolder) {
    succeed(
        fmt::format("for i in 1/3 2/3 3/3 3/3 0/1; do ({} --shard $i || touch failed) & done; "
                    "wait; test ! -e failed",
                    bake));
    expect_same_bytes_as_one_run();
}

TEST_F(BakeCommand, ThreeMpiRanksGiveTheBytesOfOne) {
    if (run("mpirun --version | grep 'Open MPI'").status != 0) GTEST_SKIP() << "needs Open MPI";
    const std::string log = succeed(mpirun + bake).err;
    for (const char* words :
         {"Shard 0/3 baked", "Shard 1/3 baked", "Shard 2/3 baked", "is complete"})
        EXPECT_TRUE(says(log, words));
    expect_same_bytes_as_one_run();

    // One rank alone cannot write this tile.
    succeed("rm out/tileset.json out/tiles/0/0/0_0.glb && mkdir out/tiles/0/0/0_0.glb");
    expect_failure(mpirun + bake, 1, {"0_0.glb: cannot write"});
    succeed("test ! -e out/tileset.json");
}

TEST_F(BakeCommand, OnlyALauncherSplitsTheWork) {
    for (const auto& [environment, words] : {
             std::pair{"PMI_RANK=1 PMI_SIZE=4", "Shard 1/4 baked"},
             {"SLURM_PROCID=2 SLURM_STEP_NUM_TASKS=5 'SLURM_STEP_TASKS_PER_NODE=2(x2),1'",
              "Shard 2/5"},
             {"SLURM_PROCID=0 SLURM_NTASKS=4 SLURM_ARRAY_TASK_ID=1", "is complete"},
             {"SLURM_PROCID=0 SLURM_STEP_NUM_TASKS=4 SLURM_PTY_PORT=1", "is complete"},
         }) {
        const std::string command = fmt::format("rm -rf out; env {} {} --lod 3", environment, bake);
        EXPECT_TRUE(says(succeed(command).err, words));
    }
    expect_failure("PMI_RANK=4 PMI_SIZE=4 " + bake, 1, {"PMI_RANK", "from 0 to 3"});
}

TEST_F(BakeCommand, AFailedWriteIsNamedAndTheNextRunGoesOn) {
    expect_failure("ulimit -f 40; " + bake, 1,
                   {"error: out/tiles/", "cannot write: File too large"});
    succeed("test ! -e out/tileset.json && " + bake);
    expect_same_bytes_as_one_run();
    expect_failure("karst bake world.json -o world.json", 1,
                   {"world.json: cannot make the folder"});
}

TEST_F(BakeCommand, BadOptionsExitWithTwo) {
    expect_failure("karst bake world.json", 2, {"--output is required"});
    for (const auto& [options, cause] : {std::pair{" --shard 2", "expected I/N"},
                                         {" --shard 4/3", "from 0 to 3"},
                                         {" --shard 0/0", "from 1 to"},
                                         {" --tile-size 100", "32|64|128|256"},
                                         {" --lods 0", "from 1 to 24"},
                                         {" --flat --simplify 1", "excludes"}}) {
        expect_failure(bake + options, 2, {cause});
    }
    EXPECT_EQ(folder.file_count(), 1);
}

}  // namespace
}  // namespace karst
