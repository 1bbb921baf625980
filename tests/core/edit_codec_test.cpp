#include "sculpt/edit_codec.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <set>

#include "karst/storage.h"
#include "support/support.h"

namespace karst::testing {
namespace {

DistanceVolume tiny_volume() {
    std::vector<float> distances(36, 0.75F);
    distances[13] = -0.5F;
    return {{3, 4, 3}, {-1, -1.5, -1}, 1.25, std::move(distances)};
}

/// No setting has its default, and no two neighbours are equal.
Graph graph_of_every_property() {
    const WarpSettings warp{WarpType::OpenSimplex2Reduced,      -7, 9.5, 3,
                            WarpFractal::DomainWarpIndependent, 2,  2.1, 0.4,
                            Rotation3D::ImproveXZPlanes};
    const NoiseSettings noise{NoiseType::Value,
                              5,
                              31,
                              FractalType::PingPong,
                              4,
                              2.2,
                              0.3,
                              0.1,
                              1.5,
                              CellularDistance::Hybrid,
                              CellularReturn::Distance2Div,
                              0.9,
                              Rotation3D::ImproveXYPlanes,
                              {1, 2, 3},
                              warp};
    using Fast = FastNoise2Settings;
    const Fast fast{Fast::Type::CellularValue,
                    8,
                    17,
                    FractalType::Ridged,
                    5,
                    1.9,
                    0.6,
                    3,
                    Fast::Distance::MaxAxis,
                    Fast::Return::Index0Div1,
                    0.2,
                    2,
                    3,
                    true,
                    4,
                    0.7,
                    true,
                    -2,
                    5,
                    -6,
                    7};
    const Properties properties{{"a", 0.1},
                                {"b", true},
                                {"c", "y - 1"},
                                {"d", Vec2{3, 4}},
                                {"e", noise},
                                {"f", warp},
                                {"g", OpenSimplexSettings{6, 2, 20, 0.25, 3}},
                                {"h", fast},
                                {"i", Curve{{{0, 1, 2, 3}}, 7, -1, 4}},
                                {"j", Image(2, 1, {0.25F, 8})}};
    return {{{"all", "Any", properties, Vec2{5, 6}}}, {{"f", {{{"in", "CustomInput"}}}}}};
}

VoxelBlock tiny_block(SdfDepth depth, TextureMode mode) {
    VoxelBlock block({{-5, 1LL << 40, 7}, {2, 1, 3}, 0, depth}, 0.3, mode);
    block.set_sdf({1, 0, 2}, -0.4F);
    block.set_material({0, 0, 1}, 9);
    return block;
}

std::vector<Edit> edits_of_every_kind() {
    const Vec3 at{1, -2.5, 0.1};
    const Shape placed{shapes::Box{{1, 2, 3}},  at, {1, 2, 3, 4}, 5,
                       Operation::Intersection, 6,  300};
    const MaterialBlend blend{{4, 5, 6, 200}, {130, 100, 20, 5}};
    return {
        {Shape{shapes::Sphere{8}, {10, -20, 30}}},
        {placed, History::Bypass},
        {Shape{.primitive = shapes::Cylinder{2, 3}, .operation = Operation::Subtraction}},
        {Shape{shapes::Capsule{4, 5}}},
        {Shape{shapes::Torus{6, 7}}},
        {Shape{shapes::Plane{at, 8}}},
        {Shape{shapes::Mesh{tiny_volume()}}},
        {brushes::Grow{at, 2, -3}},
        {brushes::Smooth{at, 2, 0.5, 3}},
        {brushes::Flatten{at, 2, 0.5, {3, 4, 5}}},
        {brushes::Paint{at, 2, 255, 0.5}},
        {brushes::SetType{at, 2, 65535}},
        {brushes::GraphBrush{graph_of_every_property(), at, 2, 0.5}},
        {brushes::SetVoxels{{{{1, -(1LL << 50), 3}, -0.1F, 7, blend}, {{4, 5, 6}}}}},
        {brushes::Paste{tiny_block(SdfDepth::Bits32, TextureMode::Mixel4),
                        {1, 2, 3},
                        brushes::PasteMode::Subtract}},
        {edits::Modify{ShapeId{1000}, {shapes::Mesh{tiny_volume()}, at}}},
        {edits::Remove{ShapeId{~0ULL}}},
        {edits::Undo{2}},
        {edits::Redo{3}},
        {edits::BeginStroke{}},
        {edits::EndStroke{}},
        {edits::ClearHistory{}},
        {edits::SetHistoryLimit{4}},
    };
}

Bytes body_of(const Edit& edit) {
    Bytes bytes = to_bytes(edit);
    bytes.resize(bytes.size() - 4);
    return bytes;
}

/// With a right checksum, so that the reader itself must find what is wrong.
Bytes sealed(std::span<const std::byte> body) {
    ByteWriter out;
    out.put_bytes(body);
    out.put(static_cast<std::uint32_t>(hash_bytes(body)));
    const Bytes bytes = out.take();
    return {bytes.begin(), bytes.end()};  // An exact size shows an overread to the sanitizer.
}

std::string refusal_of(const Bytes& bytes) {
    return error_of([&] { (void)edit_from_bytes(bytes); });
}

TEST(EditCodec, EveryKindOfEditComesBack) {
    for (const Edit& edit : edits_of_every_kind())
        EXPECT_TRUE(edit_from_bytes(to_bytes(edit)) == edit) << edit.action.index();
}

TEST(EditCodec, RandomGraphsComeBack) {
    for (std::uint64_t seed = 0; seed < 100; ++seed) {
        const Edit edit{brushes::GraphBrush{std::get<Graph>(random_world(seed, 30).generator)}};
        EXPECT_TRUE(edit_from_bytes(to_bytes(edit)) == edit) << seed;
    }
}

TEST(EditCodec, NumbersKeepEveryBit) {
    using Limits = std::numeric_limits<double>;
    for (const double size : {0.0, 0.5, 0.1, 63.0, 64.0, 0x1p26 - 1, 0x1p26, 0x1p26 + 1, 1e39,
                              Limits::denorm_min(), Limits::infinity(), Limits::quiet_NaN()}) {
        for (const double number : {size, -size}) {
            const Edit back = edit_from_bytes(to_bytes({Shape{.scale = number}}));
            EXPECT_EQ(std::bit_cast<std::uint64_t>(std::get<Shape>(back.action).scale),
                      std::bit_cast<std::uint64_t>(number));
        }
    }
}

TEST(EditCodec, TheBytesOfFormatOneNeverChange) {
    const std::vector<Edit> edits = edits_of_every_kind();
    EXPECT_EQ(fmt::format("{:02x}", fmt::join(to_bytes(edits.front()), "")),
              "010101120016293e0202020404020000e80ed2a5");
    std::uint64_t hash = 0;
    for (const Edit& edit : edits) hash = hash_bytes(to_bytes(edit), hash);
    EXPECT_EQ(hash, 12933464879270766970U);
    EXPECT_EQ(hash_generator(world_of(graph_of_every_property())), 6034820407035433877U);
}

TEST(EditCodec, RefusesEveryTruncationAndBytesLeftOver) {
    for (const Edit& edit : edits_of_every_kind()) {
        const Bytes whole = to_bytes(edit);
        for (auto end = whole.begin(); end != whole.end(); ++end)
            ASSERT_TRUE(mentions(refusal_of({whole.begin(), end}), {"cut short"}));
        Bytes body = body_of(edit);
        for (auto end = body.begin(); end != body.end(); ++end)
            ASSERT_TRUE(mentions(refusal_of(sealed({body.begin(), end})), {"cut short"}));
        body.emplace_back();
        EXPECT_TRUE(mentions(refusal_of(sealed(body)), {"left over"}));
    }
}

TEST(EditCodec, RefusesEveryFlippedBit) {
    for (const Edit& edit : edits_of_every_kind()) {
        const Bytes whole = to_bytes(edit);
        for (std::size_t bit = 0; bit < whole.size() * 8; ++bit) {
            Bytes bytes = whole;
            bytes[bit / 8] ^= std::byte{1} << bit % 8;
            ASSERT_TRUE(mentions(refusal_of(bytes), {"damaged"}));
        }
    }
}

TEST(EditCodec, AcceptsOnlyBytesThatAWriterGives) {
    for (const Edit& edit : edits_of_every_kind()) {
        const Bytes body = body_of(edit);
        for (std::size_t bit = 0; bit < body.size() * 8; ++bit) {
            Bytes changed = body;
            changed[bit / 8] ^= std::byte{1} << bit % 8;
            const Bytes bytes = sealed(changed);
            if (refusal_of(bytes) != "no error") continue;
            ASSERT_EQ(to_bytes(edit_from_bytes(bytes)), bytes) << bit;
        }
    }
}

TEST(EditCodec, AnAbsurdCountAnywhereIsAnErrorAndNotAnAllocation) {
    int refused = 0;
    for (const Edit& edit : edits_of_every_kind()) {
        const Bytes body = body_of(edit);
        for (std::ptrdiff_t at = 1; at < std::ssize(body); ++at) {
            for (const std::size_t length : {4, 8}) {  // 2^29 and 2^57.
                Bytes changed = body;
                changed[at] = std::byte{2};
                changed.insert(changed.begin() + at, length, std::byte{0x80});
                refused += refusal_of(sealed(changed)) != "no error" ? 1 : 0;
            }
        }
    }
    EXPECT_GT(refused, 1000);
}

TEST(EditCodec, NamesANewerFormat) {
    Bytes body = body_of({edits::Undo{}});
    body[0] = std::byte{3};
    EXPECT_TRUE(mentions(refusal_of(sealed(body)), {"format 3", "newer"}));
}

TEST(EditCodec, AStoredShapeHasOnlyTheHashOfItsVolume) {
    const Shape shape{shapes::Mesh{tiny_volume()}, {1, 2, 3}};
    ByteWriter out;
    write_shape(out, shape, Anchor::Corner);
    const Bytes bytes = out.take();
    EXPECT_LT(bytes.size(), 24U);
    ByteReader in(bytes);
    EXPECT_TRUE(shape == read_shape(in, [](std::uint64_t hash) {
                             EXPECT_EQ(hash, tiny_volume().hash());
                             return tiny_volume();
                         }).first);
    EXPECT_EQ(in.remaining(), 0U);
}

TEST(EditCodec, BlocksComeBackAtEveryDepthAndWhenClipped) {
    std::vector<VoxelBlock> blocks{
        generate_block(Field(world_of("y")), {.origin = {0, 4096, 0}, .lod = 2})};
    ASSERT_TRUE(blocks[0].is_clipped());
    for (const SdfDepth depth : {SdfDepth::Bits8, SdfDepth::Bits16, SdfDepth::Bits32}) {
        for (const TextureMode mode : {TextureMode::Mixel4, TextureMode::Single})
            blocks.push_back(tiny_block(depth, mode));
    }
    ByteWriter out;
    for (const VoxelBlock& block : blocks) write_block(out, block);
    const Bytes bytes = out.take();
    ByteReader in(bytes);
    for (const VoxelBlock& block : blocks) EXPECT_TRUE(read_block(in) == block);
    EXPECT_EQ(in.remaining(), 0U);
}

TEST(GeneratorHash, FollowsWhatDecidesTheVoxels) {
    std::vector<World> worlds(10, world_of("y"));
    worlds[1] = world_of("y + 1");
    worlds[2].seed = 1;
    worlds[3].parameters["height"] = 1;
    worlds[4].parameters["height"] = 2;
    worlds[5].voxel_size = 0.5;
    worlds[6].precision = Precision::Double;
    worlds[7].texture_mode = TextureMode::Single;
    worlds[8].generator = BuiltinGenerator{"Flat"};
    worlds[9].generator = BuiltinGenerator{"Flat", {{"height", 1.0}}};
    worlds.emplace_back();
    worlds.push_back(world_of(UserGenerator{}));
    std::set<std::uint64_t> hashes;
    for (const World& world : worlds) hashes.insert(hash_generator(world));
    EXPECT_EQ(hashes.size(), worlds.size());
}

TEST(GeneratorHash, IgnoresLayoutLooksModifiersAndOptimizations) {
    const World world = random_world(1);
    World changed = plain(world);
    std::vector<Node>& nodes = std::get<Graph>(changed.generator).nodes;
    std::ranges::reverse(nodes);
    nodes[0].gui_position = Vec2{1, 2};
    changed.materials.add({.name = "moss", .roughness = 1});
    changed.modifiers.emplace_back();
    changed.bounds = cube(10);
    EXPECT_EQ(hash_generator(changed), hash_generator(world));
}

}  // namespace
}  // namespace karst::testing
