// Saves that are damaged, or that a crash left behind. None is changed, and none is half imported.

#include "voxel_tools/block.h"
#include "voxel_tools/old_saves.h"

namespace karst::testing {
namespace {

class DamagedSaves : public OldSaves {
protected:
    static OldBlock dug(const Vec3i& position, double distance = 2) {
        OldBlock block{.position = position};
        block.fill_distances(slope);
        block.set_distance(block.origin(), distance);
        return block;
    }

    /// With a sound block before the one that is refused.
    std::string refusal_of_block(const std::string& packed) {
        const std::filesystem::path file = new_name();
        {
            OldDatabase database(file);
            database.add(dug({0, 0, 0}));
            database.add({.position = {1, -2, 3}}, packed);
        }
        std::string message = refusal_of(file);
        EXPECT_TRUE(mentions(message, {file.filename().string().c_str(), "block (1, -2, 3)"}));
        return message;
    }

    std::string refusal_after(const std::string& sql) {
        const std::filesystem::path file = new_name();
        {
            OldDatabase database(file);
            database.add(dug({0, 0, 0}));
            database.execute(sql);
        }
        return refusal_of(file);
    }

    std::string refusal_of_region(const std::string& bytes) {
        folder.write("save/meta.vxrm", "{}");
        folder.write("save/regions/lod0/r.0.0.0.vxr", bytes);
        std::string message = refusal_of(folder / "save");
        EXPECT_TRUE(mentions(message, {"r.0.0.0.vxr"}));
        return message;
    }

    /// Copies a database with its side files, as a crash would leave them.
    std::filesystem::path crash_copy(const std::string& name) {
        for (const char* suffix : {"", "-journal", "-wal", "-shm"}) {
            if (exists(folder / (name + suffix)))
                folder.write("crashed/" + name + suffix, folder.read(name + suffix));
        }
        return folder / "crashed" / name;
    }

    VoxelToolsReport import_and_expect_no_change(const std::filesystem::path& file) {
        const auto before = files_under(file.parent_path());
        VoxelToolsReport report = import_path(file);
        EXPECT_TRUE(files_under(file.parent_path()) == before);
        return report;
    }
};

TEST_F(DamagedSaves, EveryTruncationOfABlockIsRefused) {
    for (int compression = 0; compression < 4; ++compression) {
        OldBlock block{.side = 4, .compression = compression, .metadata = "data"};
        block.fill_distances(slope);
        const std::string whole = block.packed();
        const auto read = [&](std::size_t size) {
            const std::vector<char> bytes(whole.data(), whole.data() + size);
            return error_of([&] { (void)voxel_tools::Block(std::as_bytes(std::span(bytes)), 4); });
        };
        EXPECT_EQ(read(whole.size()), "no error");
        for (std::size_t size = 0; size < whole.size(); ++size)
            EXPECT_NE(read(size), "no error") << compression << " " << size;
    }
}

TEST_F(DamagedSaves, ABadBlockIsNamedWithItsFault) {
    const auto changed = [](std::size_t at, char byte) {
        std::string bytes = OldBlock{.compression = 0}.packed();
        bytes[std::min(at, bytes.size() - 1)] = byte;
        return bytes;
    };
    EXPECT_TRUE(mentions(refusal_of_block(changed(0, 0x1D)), {"compression 29"}));
    EXPECT_TRUE(mentions(refusal_of_block(changed(1, 5)), {"block format 5"}));
    EXPECT_TRUE(mentions(refusal_of_block(changed(3, '\xFF')), {"65296 x 16 x 16"}));
    EXPECT_TRUE(mentions(refusal_of_block(changed(8, 0x41)), {"unknown format 0x41"}));
    EXPECT_TRUE(mentions(refusal_of_block(changed(8, 0x30)), {"cut short"}));
    EXPECT_TRUE(mentions(refusal_of_block(changed(SIZE_MAX, 0)), {"end mark"}));
    EXPECT_TRUE(mentions(refusal_of_block("\x02\xFF\xFF\xFF\xFF!"), {"limit is 32 MiB"}));
    EXPECT_TRUE(mentions(refusal_of_block("\x02\xFF\xFF\xFF\x01!"), {"LZ4"}));
    EXPECT_TRUE(mentions(refusal_of_block("\x03\xFF\xFF\xFF\x01!"), {"zstd"}));
    OldBlock wide;
    wide.channels[OldBlock::Type] = {4, {70'000}};
    EXPECT_TRUE(mentions(refusal_of_block(wide.packed()), {"block type 70000"}));
}

TEST_F(DamagedSaves, ABadDatabaseIsRefused) {
    EXPECT_TRUE(mentions(refusal_after("UPDATE meta SET version = 2"), {"old1", "format 2"}));
    EXPECT_TRUE(mentions(refusal_after("UPDATE meta SET coordinate_format = 4"), {"format 4"}));
    EXPECT_TRUE(mentions(refusal_after("UPDATE meta SET block_size_po2 = 30"), {"2^30"}));
    EXPECT_TRUE(mentions(refusal_after("DROP TABLE meta"), {"not a save of Voxel Tools"}));
    EXPECT_TRUE(mentions(refusal_after("INSERT INTO blocks VALUES ('1,2', x'00', NULL)"),
                         {"after block (0, 0, 0)", "key"}));
    EXPECT_TRUE(mentions(refusal_after("UPDATE meta SET coordinate_format = 3"), {"key"}));
    EXPECT_TRUE(mentions(refusal_after("UPDATE blocks SET loc = '0,2000000000,0,0'"),
                         {"block (0, 2000000000, 0)", "32 bits"}));
}

TEST_F(DamagedSaves, ATruncatedDatabaseIsRefused) {
    {
        OldDatabase database(folder / "whole");
        for (int x = 0; x < 3; ++x) database.add(dug({x, 0, 0}));
    }
    const std::string whole = folder.read("whole");
    for (std::size_t size = 0; size < whole.size(); size += 512) {
        EXPECT_TRUE(mentions(refusal_of(folder.write("cut", whole.substr(0, size))), {"cut: "}))
            << size;
    }
}

TEST_F(DamagedSaves, ABadRegionIsRefused) {
    const std::string whole = OldRegion{{2, 2, 2}, 64}.file_of({dug({0, 0, 0}), dug({1, 0, 0})});
    constexpr std::size_t kSectorsStart = 20 + 4 * 8;
    for (std::size_t size = 0; size < kSectorsStart; size += 5)
        EXPECT_TRUE(mentions(refusal_of_region(whole.substr(0, size)), {"cut short"}));
    EXPECT_TRUE(mentions(refusal_of_region(whole.substr(0, whole.size() - 64)),
                         {"block (1, 0, 0)", "cut short"}));
    const auto changed = [&](std::size_t at, const std::string& bytes) {
        return refusal_of_region(std::string(whole).replace(at, bytes.size(), bytes));
    };
    EXPECT_TRUE(mentions(changed(0, "X"), {"not a region file"}));
    EXPECT_TRUE(mentions(changed(4, "\x02"), {"region format 2"}));
    EXPECT_TRUE(mentions(changed(6, "\xFF\xFF\xFF"), {"cut short"}));
    EXPECT_TRUE(mentions(changed(19, "\x01"), {"header is damaged"}));
    EXPECT_TRUE(mentions(changed(kSectorsStart, "\xFF\xFF\xFF\xFF"),
                         {"block (0, 0, 0)", "more than its sectors"}));
}

TEST_F(DamagedSaves, WhatIsNoSaveIsRefused) {
    EXPECT_TRUE(mentions(refusal_of(folder / "lost"), {"lost", "no such file"}));
    EXPECT_TRUE(mentions(refusal_of(folder.path()), {"no meta.vxrm"}));
    EXPECT_TRUE(mentions(refusal_of(folder.write("r.0.0.0.vxr", "VXR_")), {"name the folder"}));
    EXPECT_TRUE(mentions(refusal_of(folder.write("notes", std::string(200, 'a'))),
                         {"notes", "not a save of Voxel Tools"}));
    World coarse = sloping_world();
    coarse.voxel_size = 2;
    use(coarse);
    EXPECT_TRUE(mentions(refusal_after(""), {"voxel size of 1, not 2"}));
}

TEST_F(DamagedSaves, ReadingLeavesNoSideFile) {
    for (const char* mode : {"DELETE", "WAL"}) {
        const std::filesystem::path file = new_name();
        {
            OldDatabase database(file);
            database.execute(std::string("PRAGMA journal_mode = ") + mode);
            database.add(dug({0, 0, 0}));
        }
        EXPECT_EQ(import_and_expect_no_change(file).blocks, 1U);
    }
}

TEST_F(DamagedSaves, AWriteThatACrashCutOffIsRolledBack) {
    OldDatabase database(folder / "game");
    database.add(dug({0, 0, 0}, 2));
    // With so small a cache, the unfinished write reaches the file.
    database.execute("PRAGMA cache_size = 1; BEGIN");
    for (int x = 0; x < 40; ++x) database.add(dug({x, 0, 0}, 5));
    const std::filesystem::path crashed = crash_copy("game");
    ASSERT_GT(file_size(crashed), 40U * 1000);
    EXPECT_EQ(import_and_expect_no_change(crashed).blocks, 1U);
    EXPECT_NEAR(voxel({0, 0, 0}).sdf, 2, 0.02);
}

TEST_F(DamagedSaves, CommitsInALogAreRead) {
    OldDatabase database(folder / "game");
    // The exclusive mode keeps the log's index out of a file, which Windows would not let be read.
    database.execute("PRAGMA locking_mode = EXCLUSIVE; PRAGMA journal_mode = WAL");
    database.add(dug({0, 0, 0}));
    EXPECT_EQ(import_and_expect_no_change(crash_copy("game")).blocks, 1U);
    EXPECT_NEAR(voxel({0, 0, 0}).sdf, 2, 0.02);
}

}  // namespace
}  // namespace karst::testing
