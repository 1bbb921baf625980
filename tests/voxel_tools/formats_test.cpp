// Every container, key, compression, version and depth.

#include <gmock/gmock.h>

#include <cmath>

#include "voxel_tools/old_saves.h"

namespace karst::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

class OldFormats : public OldSaves {
protected:
    OldFormats() { use(world_of(Graph{{{"air", "OutputType", {{"type", 0.0}}}}})); }

    /// A block with one cube in it, at a place that tells the axes apart.
    static OldBlock marked(const Vec3i& position, std::uint16_t type, int side = 16) {
        OldBlock block{.position = position, .side = side};
        block.set(OldBlock::Type, block.origin() + Vec3i{1, 2, 3}, type);
        return block;
    }

    [[nodiscard]] int mark_in(const OldBlock& block) const {
        return voxel(block.origin() + Vec3i{1, 2, 3}).type;
    }
};

TEST_F(OldFormats, EveryKeyFormatReachesItsFarthestBlocks) {
    std::uint16_t type = 0;
    for (const auto& [format, bits] : {std::pair{-1, 16}, {0, 16}, {1, 19}, {2, 28}, {3, 25}}) {
        SCOPED_TRACE(format);
        const int far = 1 << (bits - 1);
        std::vector<OldBlock> blocks;
        for (const Vec3i& position : {Vec3i{1, -2, 3}, Vec3i{-1, 2, -3}, Vec3i{far - 1, -far, 5},
                                      Vec3i{-far, 7, far - 1}, Vec3i{0, far - 1, -far}})
            blocks.push_back(marked(position, ++type));
        OldBlock coarse = marked({1, -2, 3}, 999);
        coarse.lod = 16;
        const std::filesystem::path file = new_name();
        {
            OldDatabase database(file, format);
            for (const OldBlock& block : blocks) database.add(block);
            database.add(coarse);
        }
        const VoxelToolsReport report = import_path(file);
        EXPECT_EQ(report.blocks, blocks.size());
        EXPECT_EQ(report.changed_voxels, blocks.size());
        EXPECT_THAT(report.warnings, ElementsAre(HasSubstr("coarser LODs")));
        for (std::size_t i = 0; i < blocks.size(); ++i)
            EXPECT_EQ(mark_in(blocks[i]), type - 4 + static_cast<int>(i));
    }
}

TEST_F(OldFormats, EveryCompressionAndSideOfBlock) {
    for (const int side : {4, 16, 32, 64}) {
        for (int compression = 0; compression < 4; ++compression) {
            OldBlock block = marked({-1 - compression, 1, 2}, 300, side);
            block.compression = compression;
            EXPECT_EQ(import({block}).changed_voxels, 1U) << side << " " << compression;
            EXPECT_EQ(mark_in(block), 300) << side << " " << compression;
        }
    }
}

TEST_F(OldFormats, EveryDepthOfTypes) {
    for (const int width : {1, 2, 4, 8}) {
        OldBlock block = marked({width, 0, 0}, 200);
        block.channels[OldBlock::Type].width = width;
        OldBlock uniform{.position = {width, 1, 0}};
        uniform.channels[OldBlock::Type] = {width, {7}};
        EXPECT_EQ(import({block, uniform}).changed_voxels, 1U + 16 * 16 * 16);
        EXPECT_EQ(mark_in(block), 200);
        EXPECT_EQ(mark_in(uniform), 7);
    }
}

TEST_F(OldFormats, EveryVersionAndDepthOfDistances) {
    for (const int version : {2, 3, 4}) {
        for (const auto& [width, error] : {std::pair{1, 0.16}, {2, 0.031}, {4, 0.0}, {8, 0.0}}) {
            SCOPED_TRACE(::testing::Message() << "version " << version << ", width " << width);
            use(sloping_world());
            OldBlock block{.version = version};
            block.channels[OldBlock::Sdf].width = width;
            block.fill_distances(slope);
            block.set_distance({1, 2, 3}, 2.5);
            block.set_distance({3, 12, 1}, -7.25);
            const VoxelToolsReport report = import({block});
            EXPECT_EQ(report.changed_voxels, 2U);
            EXPECT_THAT(report.warnings, IsEmpty());
            EXPECT_NEAR(voxel({1, 2, 3}).sdf, 2.5, error);
            EXPECT_NEAR(voxel({3, 12, 1}).sdf, -7.25, error);
        }
    }
}

TEST_F(OldFormats, FloatsThatAreNoDistanceDoNoHarm) {
    use(sloping_world());
    OldBlock block;
    block.channels[OldBlock::Sdf].width = 4;
    block.fill_distances(slope);
    block.set_distance({0, 0, 0}, NAN);
    block.set_distance({1, 0, 0}, INFINITY);
    OldBlock unfilled{.position = {0, 3, 0}};
    unfilled.channels[OldBlock::Sdf] = {4, {100}};
    EXPECT_EQ(import({block, unfilled}).changed_voxels, 1U);
    EXPECT_FLOAT_EQ(voxel({0, 0, 0}).sdf, -6.3F);
    EXPECT_GT(voxel({1, 0, 0}).sdf, 1000);
}

TEST_F(OldFormats, RegionsOfAnyShape) {
    int type = 0;
    for (const OldRegion& region : {OldRegion{}, OldRegion{{2, 3, 5}, 64, true}}) {
        const std::string name = "regions" + std::to_string(type);
        const Vec3i corner{-2 * region.size.x, region.size.y, -region.size.z};
        const std::vector<OldBlock> blocks{marked(corner + Vec3i{1, 2, 4}, ++type),
                                           marked(corner + Vec3i{0, 1, 3}, ++type)};
        folder.write(name + "/meta.vxrm", "{}");
        folder.write(name + "/regions/lod0/r.-2.1.-1.vxr", region.file_of(blocks));
        const VoxelToolsReport report = import_path(folder / name);
        EXPECT_EQ(report.blocks, 2U);
        EXPECT_THAT(report.warnings, IsEmpty());
        EXPECT_EQ(mark_in(blocks[0]), type - 1);
        EXPECT_EQ(mark_in(blocks[1]), type);
        EXPECT_EQ(import_path(folder / name / "meta.vxrm").blocks, 2U);
    }
}

TEST_F(OldFormats, WarnsOfAllThatIsLeftOut) {
    OldBlock tagged = marked({0, 0, 0}, 5);
    tagged.metadata = '\x01' + little_endian(42, 8);
    OldBlock coloured = marked({1, 0, 0}, 6);
    coloured.set(OldBlock::Color, {17, 0, 0}, 3);
    OldBlock with_data{.position = {2, 0, 0}};
    with_data.channels[OldBlock::Data7].values = {1};
    const std::filesystem::path file = new_name();
    {
        OldDatabase database(file);
        for (const OldBlock& block : {tagged, coloured, with_data}) database.add(block);
        database.execute("INSERT INTO blocks VALUES ('9,9,9,0', NULL, x'0001')");
    }
    const VoxelToolsReport report = import_path(file);
    EXPECT_EQ(report.blocks, 3U);
    EXPECT_THAT(report.warnings,
                ElementsAre(HasSubstr("instances of 1 block"), HasSubstr("metadata of 1 block"),
                            HasSubstr("colour and data channels of 2 blocks")));
    EXPECT_EQ(mark_in(tagged), 5);

    folder.write("stray/meta.vxrm", "{}");
    folder.write("stray/regions/lod0/r.0.0.0 (copy).vxr", OldRegion().file_of({tagged}));
    folder.write("stray/regions/lod1/r.0.0.0.vxr", "never read");
    EXPECT_THAT(import_path(folder / "stray").warnings,
                ElementsAre(HasSubstr("no block"), HasSubstr("coarser LODs"),
                            HasSubstr("r.0.0.0 (copy).vxr is left out")));
}

}  // namespace
}  // namespace karst::testing
