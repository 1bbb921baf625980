// What release 0.1.0 (commit 50536f7) stored, and the hashes that it gave. The saves in fixtures/,
// the edit bytes below and these hashes are never written again: a failure here is a fault in the
// library. fixtures/write_saves.cpp has the edits that made the saves.

#include <gtest/gtest.h>

#include <cstdint>
#include <ostream>
#include <string>
#include <string_view>
#include <vector>

#include "karst/bake.h"
#include "karst/changes.h"
#include "karst/save_file.h"
#include "karst/sculptor.h"
#include "karst/world_file.h"
#include "scratch_folder.h"

namespace karst::testing {
namespace {

constexpr const char* kFixtures = KARST_SOURCE_DIR "/tests/released/fixtures/";

Field fixture_world(const std::string& name) {
    return Field(load_world(kFixtures + name + ".json").world);
}

std::uint64_t hash_of(const Sculptor& sculptor) {
    return region_hash(sculptor.field(), {{-32, -8, -24}, {31, 23, 31}});
}

struct Save {
    std::string name;
    std::size_t shapes = 0;
    ShapeId next_id{};
    std::uint64_t opened = 0;
    std::vector<std::uint64_t> redone;  ///< After each redo.
    std::vector<std::uint64_t> undone;  ///< After each undo, once all is redone.
};

void PrintTo(const Save& save, std::ostream* out) { *out << save.name; }

Save smooth_save() {
    return {
        .name = "smooth",
        .shapes = 319,
        .next_id = ShapeId{341},
        .opened = 0xf03260c9d5c107fc,
        .redone = {0x84cbd34ba914221a, 0x4b7c7b93c3aec506, 0xe2171019310ff44a, 0x436f47a2477d8778,
                   0x58d7673eb8185100},
        .undone = {0x436f47a2477d8778, 0xe2171019310ff44a, 0x4b7c7b93c3aec506, 0x84cbd34ba914221a,
                   0xf03260c9d5c107fc, 0xe3694ef8cb987565, 0x2b093d1d1e7a935e, 0x43bd5553e83de58f,
                   0xcb986e4e1a74f260, 0x0825fc1adf40deef, 0x1e1a32b4f29f5f03, 0x43afd6e039bc47f5,
                   0x38fc5d93b30fe434, 0x0ba89819463cc98a, 0x29f80893bd1b14c9, 0xff729431248df759,
                   0x58b72804cef6b3f0, 0xa58faf206532a532, 0xb872a13aaaa638ba, 0xa58faf206532a532,
                   0xf0383b2a5bddb5b6, 0xb440d3a1aa40876e, 0xe3eb90d23cd1e5dd, 0x9a6aefef4afd5881,
                   0x1d9d97b7f0454d37, 0x9f7dd110318deffc, 0x5e85c6ec1af0daaa, 0xf4e32a61edd238f5,
                   0x4fcbd85ff1c50789, 0xbeed878eab5811cc, 0x5b3458e655ae7b69, 0xfdcf4dd2ab4b7b9f,
                   0x5b69f2d5e801ab75, 0x09a6b98bbe6d2cb8, 0xa13d7582782d7d23, 0x1716772b3465e4ab,
                   0xd2d7533b69cabb38, 0x234154f920948dde, 0x86011e95175ab288, 0x847a96d92a7ceb20}};
}

Save blocky_save() {
    return {
        .name = "blocky",
        .shapes = 326,
        .next_id = ShapeId{348},
        .opened = 0xd2a33bc89ea56921,
        .redone = {0xf1c82b50b6c450df, 0x7dc6ba11de9da656, 0x9e50c957d18ce099, 0xfa5cf23d4d7517ab,
                   0xe0be79fb05697cfe},
        .undone = {0xfa5cf23d4d7517ab, 0x9e50c957d18ce099, 0x7dc6ba11de9da656, 0xf1c82b50b6c450df,
                   0xd2a33bc89ea56921, 0x1bb9b6232d867272, 0x2bbcbf25e03bc66b, 0x801d9af5ba2ccdaf,
                   0x369653c709dd6c35, 0x510f4f4cf443b166, 0x56591bd3704340ae, 0xff6d6e1f1527ff60,
                   0x27f55c1db3b513a4, 0x20b108805fadc251, 0x000110da3a842ebc, 0x1b2a9b0360c94d03,
                   0x94051d20a1c6956e, 0x9b8e1221f818ccc8, 0xf85038f5d2307770, 0xb7d0a353969db816,
                   0x7da6c1621f6a66d1, 0x92c6dde2117992fc, 0x5f683e2fe4809432, 0xeefdba95337baf3b,
                   0x38e3b1a8862787fd, 0x72dcbc5178facfa1, 0x8829d18354b66b5f, 0x68f630757f4bbe91,
                   0x96ff9f9852c5d9a2, 0x09f53b92e571bd74, 0x5da9b414768d2698, 0x3707de9e3a63cd43,
                   0x43f4a99d2643118d, 0xf50ce8ecd876b1ec, 0xaa177726c88f4338, 0xa654d86678d53c35,
                   0xd065d32f6fae48c1, 0x14a6087f78c5dac8, 0xf838bcce9cc72125, 0x985d4f63c1c4fcbd,
                   0x530938001ccb22a6, 0x6ebe4df4e578ad35, 0xf30a8e7eb1a91aa5, 0xac4e950ce3b09e37,
                   0x2ccfd67064c70c48, 0x4e3835dbd9ec4f49}};
}

class ReleasedSave : public ::testing::TestWithParam<Save> {
protected:
    ReleasedSave() { std::filesystem::copy_file(kFixtures + save.name + ".save", folder / kFile); }

    [[nodiscard]] Sculptor open(SaveAccess access = SaveAccess::ReadWrite,
                                const SaveOptions& options = {}) const {
        return Sculptor(world, open_save_file(folder / kFile, access), options);
    }

    /// Redoes and then undoes every step, each with the sculptor that `next` gives.
    template <class Next>
    void expect_whole_history(Next next) const {
        ASSERT_EQ(hash_of(next()), save.opened);
        for (std::size_t step = 0; step < save.redone.size(); ++step) {
            auto&& sculptor = next();
            ASSERT_EQ(sculptor.redo(), 1U) << "redo " << step;
            EXPECT_EQ(hash_of(sculptor), save.redone[step]) << "redo " << step;
        }
        EXPECT_EQ(next().redo_steps(), 0U);
        for (std::size_t step = 0; step < save.undone.size(); ++step) {
            auto&& sculptor = next();
            ASSERT_EQ(sculptor.undo(), 1U) << "undo " << step;
            EXPECT_EQ(hash_of(sculptor), save.undone[step]) << "undo " << step;
        }
        EXPECT_EQ(next().undo_steps(), 0U);
    }

    void expect_whole_history_in_one_opening() const {
        Sculptor sculptor = open();
        expect_whole_history([&]() -> Sculptor& { return sculptor; });
    }

    void add_far_sphere(History history) const {
        Sculptor sculptor = open();
        EXPECT_EQ(sculptor.add({shapes::Sphere{3}, kFarAway}, history), save.next_id);
        sculptor.flush();
    }

    static constexpr const char* kFile = "game.save";
    static constexpr Vec3 kFarAway{5000, 100, 5000};

    const Save& save = GetParam();
    const Field world = fixture_world(save.name);
    ScratchFolder folder;
};

TEST_P(ReleasedSave, OpensReadOnlyAndKeepsItsBytes) {
    const std::string bytes = folder.read(kFile);
    for (const SaveOptions& options : {SaveOptions{}, SaveOptions{.voxel_budget = std::nullopt}}) {
        const Sculptor sculptor = open(SaveAccess::ReadOnly, options);
        EXPECT_EQ(hash_of(sculptor), save.opened);
        EXPECT_EQ(sculptor.shapes().size(), save.shapes);
        EXPECT_EQ(sculptor.redo_steps(), save.redone.size());
        EXPECT_EQ(sculptor.undo_steps(), save.undone.size() - save.redone.size());
    }
    EXPECT_TRUE(folder.read(kFile) == bytes);
}

TEST_P(ReleasedSave, RedoesAndUndoesEveryStep) { expect_whole_history_in_one_opening(); }

TEST_P(ReleasedSave, RedoesAndUndoesEveryStepWhenReopenedForEach) {
    expect_whole_history([&] { return open(); });
}

TEST_P(ReleasedSave, IsUnchangedWhenEachShapeIsModifiedToItself) {
    Sculptor sculptor = open();
    for (const ShapeId id : sculptor.shapes())
        sculptor.modify(id, sculptor.shape(id).value_or(Shape{}));
    EXPECT_EQ(hash_of(sculptor), save.opened);
}

// The sphere bypasses the history, since a recorded edit drops the steps that are left to redo.
TEST_P(ReleasedSave, KeepsItsWholeHistoryAfterANewEdit) {
    add_far_sphere(History::Bypass);
    expect_whole_history_in_one_opening();
    const Sculptor emptied = open(SaveAccess::ReadOnly);
    EXPECT_EQ(emptied.shapes(), std::vector{save.next_id});
    EXPECT_LT(emptied.field().sample(kFarAway), 0);
}

TEST_P(ReleasedSave, UndoesEveryStepBeneathANewOne) {
    add_far_sphere(History::Record);
    Sculptor sculptor = open();
    EXPECT_EQ(hash_of(sculptor), save.opened);
    EXPECT_EQ(sculptor.redo_steps(), 0U);
    for (std::size_t step = save.redone.size() - 1; step < save.undone.size(); ++step) {
        ASSERT_EQ(sculptor.undo(), 1U) << "undo " << step;
        EXPECT_EQ(hash_of(sculptor), save.undone[step]) << "undo " << step;
    }
    EXPECT_EQ(sculptor.undo_steps(), 0U);
}

INSTANTIATE_TEST_SUITE_P(FormatOne, ReleasedSave, ::testing::Values(smooth_save(), blocky_save()),
                         ::testing::PrintToStringParamName());

struct SentEdit {
    Edit edit;
    std::string_view hex;
    std::uint64_t hash = 0;  ///< Of the smooth world after it and those before it in its list.
};

Bytes from_hex(std::string_view hex) {
    Bytes bytes;
    for (std::size_t at = 0; at < hex.size(); at += 2) {
        const int value = std::stoi(std::string(hex.substr(at, 2)), nullptr, 16);
        bytes.push_back(static_cast<std::byte>(value));
    }
    return bytes;
}

shapes::Mesh small_diamond() {
    std::vector<float> distances(27, 1);
    distances[13] = -1.5F;
    return {DistanceVolume({3, 3, 3}, {-2, -2, -2}, 2, std::move(distances))};
}

VoxelBlock small_block() {
    VoxelBlock block({{1, -2, 3}, {2, 1, 2}, 0, SdfDepth::Bits32});
    block.set_sdf({1, 0, 0}, -0.75F);
    block.set_type({1, 0, 0}, 300);
    block.set_material({0, 0, 1}, 5);
    return block;
}

/// Has a property of each kind. It is only ever decoded.
Graph graph_of_every_property() {
    const Properties properties{{"number", 2.5},
                                {"flag", true},
                                {"text", "in + x"},
                                {"pair", Vec2{1, -2}},
                                {"noise", NoiseSettings{NoiseType::Perlin, 11, 30}},
                                {"warp", WarpSettings{WarpType::OpenSimplex2, 12, 40, 5}},
                                {"simplex", OpenSimplexSettings{13, 4, 50}},
                                {"noise2", FastNoise2Settings{FastNoise2Settings::Type::Value, 14}},
                                {"curve", Curve{{{0, 0.25, 0, 1}, {1, 2, -1, 0}}, 50}},
                                {"image", Image(2, 1, {0.5F, 1})}};
    return {{{"all", "Function", properties, Vec2{10, 20}}}, {{"f", {{{"in", "InputSDF"}}}}}};
}

std::vector<SentEdit> sent_shapes() {
    using enum Operation;
    return {
        {{Shape{shapes::Sphere{4}, {0, 5, 0}}},
         "0101010a00020c020202020404020000ddb4aa2c",
         0x96c6b74caa939d58},
        {{Shape{shapes::Box{{3, 2, 4}}, {5, 4, 1}, {1, 2, 0, 4}, 1.25, Subtraction, 0, 2}},
         "01010208060a010c0a040406020a010000a03f020102002874646b",
         0xd2a910a6df1bcc3e},
        {{Shape{shapes::Cylinder{2, 5}, {-6, 6, 2}, {}, 1, Union, 2.5, 3}},
         "010103060c000d0e06020202040401000020400103009ac7925d",
         0x2d5c7c0f140c2cfe},
        {{Shape{shapes::Capsule{1.5, 6}, {0, 4, 8}, {0, 0, 1, 1}, 1, Subtraction, 1.5}},
         "010104010000c03f0e01020a120202040404010000c03f00000dd95eb4",
         0xe1c37a7f1a3d3c96},
        {{Shape{shapes::Torus{5, 1.5}, {14, 6, -8}, {}, 1, Union, 0, 9}, History::Bypass},
         "0101050c010000c03f001e0e11020202040402010901422bc658",
         0x3a62c01ccbaad732},
        {{Shape{shapes::Plane{{1, 4, 0}, 8}, {}, {}, 1, Intersection, 2, 1}},
         "010106040a021202020202020202040406010100611bc7f4",
         0xd083ddd3675173bb},
        {{Shape{small_diamond(), {-10, 12, -10}, {}, 3, Union, 0, 4}},
         "010107060606050505060000803f0000803f0000803f0000803f0000803f0000803f0000803f0000803f00"
         "00803f0000803f0000803f0000803f0000803f0000c0bf0000803f0000803f0000803f0000803f0000803f"
         "0000803f0000803f0000803f0000803f0000803f0000803f0000803f0000803f00151a1502020204080201"
         "04005407fd01",
         0xb352e74378f07810},
        {{edits::Modify{ShapeId{1}, {shapes::Box{{2, 3, 2}}, {1, 6, -1}, {}, 1, Union, 1, 5}}},
         "0103010206080600040e0302020204040401050074ada8ff",
         0x7c93a5e1ed7f41c6},
        {{edits::Remove{ShapeId{3}}}, "010403006a52397d", 0xea08d4e8f5054d7d},
        {{edits::Undo{5}}, "0105050073fcca38", 0x2767fafef914458e},
        {{edits::Redo{2}}, "0106020049b45d22", 0xd083ddd3675173bb},
    };
}

// These have no hashes: what a brush does when it is applied anew may be corrected.
std::vector<SentEdit> sent_brushes() {
    using namespace brushes;
    const MaterialBlend blend{{2, 3, 0, 1}, {200, 55, 0, 0}};
    const Graph lower{{{"in", "InputSDF"}, {"out", "OutputSDF", {{"sdf", "in + 0.5"}}}}};
    return {
        {{Grow{{1, 2, -3}, 4, -1.5}}, "0102010406070a010000c0bf004aafb3eb"},
        {{Smooth{{1, 2, -3}, 4, 0.5, 3}, History::Bypass}, "0102020406070a010000003f0601fe01e14a"},
        {{Flatten{{1, 2, -3}, 4, 0.75, {1, 3, 0}}}, "0102030406070a010000403f04080200555f0904"},
        {{Paint{{1, 2, -3}, 4, 5, 0.25}}, "0102040406070a05010000803e009c8b15e9"},
        {{SetType{{1, 2, -3}, 4, 300}}, "0102050406070aac0200e0609ea9"},
        {{GraphBrush{lower, {1, 2, -3}, 4, 0.5}},
         "0102060406070a010000003f0202696e08496e7075745344460000036f7574094f75747075745344460103"
         "7364660308696e202b20302e350000006b75ff2e"},
        {{GraphBrush{graph_of_every_property()}},
         "01020602020204040103616c6c0846756e6374696f6e0a056375727665090202010000803e020404060302"
         "64020404666c6167020105696d6167650a04020000003f0000803f056e6f697365050301010100163e0606"
         "010000003f02060402020200066e6f6973653208030000001c82010606010000003f060400020004020003"
         "040304066e756d62657201010000204004706169720404050773696d706c6578071a0866010000003f0604"
         "746578740306696e202b207804776172700600000018520c0606010000003f01162a0101660102696e0849"
         "6e70757453444600000055b7301e"},
        {{SetVoxels{{{{1, -2, 300}, -0.25F, 7, blend}, {{4, 5, 6}}}}},
         "010207020203d80401000080be01070102c801033700000100080a0c00000000a978242b"},
        {{Paste{small_block(), {-7, 8, 9}}},
         "0102080d10120203060402040002040000000000fa43000040bf0000fa430000fa430000002c0100000000"
         "001032103210521032000f000f0000f00f0000005a632341"},
        {{Paste{small_block(), {-7, 8, 9}, PasteMode::Add}},
         "0102080d10120203060402040002040000000000fa43000040bf0000fa430000fa430000002c0100000000"
         "001032103210521032000f000f0000f00f000100c91ded23"},
        {{Paste{small_block(), {-7, 8, 9}, PasteMode::Subtract}},
         "0102080d10120203060402040002040000000000fa43000040bf0000fa430000fa430000002c0100000000"
         "001032103210521032000f000f0000f00f0002007b0f6df8"},
    };
}

std::vector<SentEdit> sent_history_edits() {
    return {
        {{edits::BeginStroke{}}, "01070006482f32"},
        {{edits::EndStroke{}}, "0108005caaeabd"},
        {{edits::ClearHistory{}}, "0109007f8d04ad"},
        {{edits::SetHistoryLimit{1000}}, "010ae807007c2e4def"},
    };
}

TEST(ReleasedEditBytes, DecodeToTheSameEditsAndEncodeToTheSameBytes) {
    for (const auto& list : {sent_shapes(), sent_brushes(), sent_history_edits()}) {
        for (const SentEdit& sent : list) {
            const Bytes bytes = from_hex(sent.hex);
            const Edit decoded = edit_from_bytes(bytes);
            EXPECT_TRUE(decoded == sent.edit) << sent.hex;
            EXPECT_TRUE(to_bytes(decoded) == bytes) << sent.hex;
        }
    }
}

TEST(ReleasedEditBytes, GiveTheSameSmoothTerrain) {
    Sculptor sculptor(fixture_world("smooth"));
    for (const SentEdit& sent : sent_shapes()) {
        sculptor.apply(edit_from_bytes(from_hex(sent.hex)));
        EXPECT_EQ(hash_of(sculptor), sent.hash) << sent.hex;
    }
}

// The file is what the released build wrote for this save and this box.
TEST(ReleasedBakeFolder, CanBeGoneOnWith) {
    const ScratchFolder folder;
    create_directories(folder / "tiles/karst-bake");
    copy_file(std::filesystem::path(kFixtures) / "smooth-bake-identity.txt",
              folder / "tiles/karst-bake/identity.txt");
    copy_file(std::filesystem::path(kFixtures) / "smooth.save", folder / "game.save");
    const Sculptor sculptor(fixture_world("smooth"),
                            open_save_file(folder / "game.save", SaveAccess::ReadOnly));
    EXPECT_EQ(bake(sculptor.field(), {{-16, -16, -16}, {16, 16, 16}}, folder / "tiles").triangles,
              4696U);
}

}  // namespace
}  // namespace karst::testing
