// Edits, undo and saves through the C API.

#include <array>
#include <csignal>

#include "c_support.h"
#include "karst/changes.h"
#include "karst/mesh_shape.h"
#include "karst/sculptor.h"

#ifndef _WIN32
#include <sys/resource.h>
#endif

namespace karst::testing {
namespace {

uint64_t hash_of_edits(const karst_sculptor* sculptor) {
    CWorld snapshot;
    const karst_box box{{-10, -10, -10}, {10, 10, 10}};
    uint64_t hash = 0;
    EXPECT_OK(karst_sculptor_snapshot(sculptor, snapshot.out()));
    EXPECT_OK(karst_world_hash(snapshot, &box, &hash));
    return hash;
}

/// The sizes of `karst_shape` and `karst_brush` in release 0.1.0.
constexpr uint32_t kFirstShapeSize = offsetof(karst_shape, axis_scale);
constexpr uint32_t kFirstBrushSize = offsetof(karst_brush, has_hard_rim);

constexpr std::array<karst_vec3, 3> kBend{{{-4, 0, 0}, {0, 1, 3}, {4, -1, 0}}};

shapes::Tube bent_tube(double radius) {
    return {{vec(kBend[0]), vec(kBend[1]), vec(kBend[2])}, radius};
}

class CApiEdits : public CApi {
protected:
    void SetUp() override { ASSERT_OK(karst_sculptor_create(world, edits.out())); }

    /// The terrain must have changed since the last call, and be that of the C++ sculptor.
    void expect_same_change() {
        const uint64_t before = std::exchange(hash, hash_of_edits(edits));
        EXPECT_NE(hash, before);
        EXPECT_EQ(hash, region_hash(expected.field(), cube(10)));
    }

    [[nodiscard]] karst_sculptor_info info() const {
        karst_sculptor_info result{};
        EXPECT_OK(karst_sculptor_get_info(edits, &result, sizeof result));
        return result;
    }

    karst_status add(uint32_t history = KARST_HISTORY_RECORD) {
        return karst_sculptor_add_shape(edits, &shape, history, &id);
    }
    karst_status settle(uint32_t history = KARST_HISTORY_RECORD) {
        return karst_sculptor_settle_shape(edits, &shape, history);
    }
    karst_status modify() {
        return karst_sculptor_modify_shape(edits, id, &shape, KARST_HISTORY_RECORD);
    }
    void choose_tube() {
        shape.type = KARST_SHAPE_TUBE;
        shape.points = kBend.data();
        shape.point_count = kBend.size();
    }
    karst_status apply_brush() { return karst_sculptor_brush(edits, &brush, KARST_HISTORY_RECORD); }
    karst_status open(const karst_save_options* options = nullptr) {
        return karst_sculptor_open(world, path("spår 1.karst").c_str(), options, edits.out());
    }

    CSculptor edits;
    Sculptor expected{field};
    uint64_t hash = region_hash(field, cube(10));
    karst_shape shape = defaults(karst_shape_defaults);
    karst_brush brush = defaults(karst_brush_defaults);
    uint64_t id = 0;
};

TEST_F(CApiEdits, EachShapeIsThatOfCppAndCanBeReadBack) {
    shape = {
        sizeof shape,  0, 0, 1, {1, 2, 3}, {0.1, 0.2, 0.3, 0.9}, 1.5, 0.8, 3, 2, 4, 1.25, {2, 3, 4},
        {0.2, 1, 0.4}, -1};
    choose_tube();
    const std::array<std::pair<uint32_t, Primitive>, 9> primitives{
        {{KARST_SHAPE_SPHERE, shapes::Sphere{3}},
         {KARST_SHAPE_BOX, shapes::Box{{2, 3, 4}}},
         {KARST_SHAPE_CYLINDER, shapes::Cylinder{3, 2}},
         {KARST_SHAPE_CAPSULE, shapes::Capsule{3, 2}},
         {KARST_SHAPE_TORUS, shapes::Torus{4, 1.25}},
         {KARST_SHAPE_PLANE, shapes::Plane{{0.2, 1, 0.4}, -1}},
         {KARST_SHAPE_CONE, shapes::Cone{3, 2}},
         {KARST_SHAPE_WEDGE, shapes::Wedge{{2, 3, 4}}},
         {KARST_SHAPE_TUBE, bent_tube(3)}}};
    for (const auto& [type, primitive] : primitives) {
        shape.type = type;
        shape.operation = type % 3;
        ASSERT_OK(add());
        EXPECT_EQ(ShapeId{id}, expected.add({primitive,
                                             {1, 2, 3},
                                             {0.1, 0.2, 0.3, 0.9},
                                             1.5,
                                             static_cast<Operation>(type % 3),
                                             0.8,
                                             1}));
        expect_same_change();

        karst_shape read;
        ASSERT_OK(karst_sculptor_get_shape(edits, id, &read, sizeof read));
        EXPECT_EQ(read.type, type);
        ASSERT_OK(karst_sculptor_modify_shape(edits, id, &read, KARST_HISTORY_RECORD));
        EXPECT_EQ(hash_of_edits(edits), hash);
        ASSERT_OK(karst_sculptor_remove_shape(edits, id, KARST_HISTORY_RECORD));
        expected.remove(ShapeId{id});
        expect_same_change();
    }
    EXPECT_TRUE(fails(karst_sculptor_get_shape(edits, id, &shape, sizeof shape), KARST_FAILED,
                      {"no shape with the id 9"}));
}

TEST_F(CApiEdits, AStretchedTubeKeepsItsPointsAndScalesWithAStructOfEitherRelease) {
    EXPECT_EQ(vec(shape.axis_scale), (Vec3{1, 1, 1}));
    choose_tube();
    shape.axis_scale = {1, 3, 0.5};
    ASSERT_OK(add());
    Shape same{.primitive = bent_tube(1), .axis_scale = {1, 3, 0.5}};
    expected.add(same);
    expect_same_change();

    for (const uint32_t size : {kFirstShapeSize, uint32_t{sizeof shape}}) {
        std::memset(&shape, 0xA5, sizeof shape);
        ASSERT_OK(karst_sculptor_get_shape(edits, id, &shape, size));
        same.position.x = ++shape.position.x;
        ASSERT_OK(modify());
        expected.modify(ShapeId{id}, same);
        expect_same_change();
    }
    EXPECT_EQ(vec(shape.axis_scale), same.axis_scale);
    EXPECT_EQ(shape.points, nullptr);
}

TEST_F(CApiEdits, ATubesPointsCanBeReadAndReplaced) {
    uint64_t count = 9;
    ASSERT_OK(add());
    ASSERT_OK(karst_sculptor_get_shape_points(edits, id, nullptr, 0, &count));
    EXPECT_EQ(count, 0U);

    choose_tube();
    ASSERT_OK(modify());
    std::array<karst_vec3, 3> points{};
    ASSERT_OK(karst_sculptor_get_shape_points(edits, id, points.data(), 2, &count));
    EXPECT_EQ(count, 3U);
    EXPECT_EQ(vec(points[1]), vec(kBend[1]));
    EXPECT_EQ(vec(points[2]), Vec3{});

    shape.points = points.data();
    ASSERT_OK(modify());
    expected.add({shapes::Tube{{vec(kBend[0]), vec(kBend[1]), Vec3{}}, 1}});
    expect_same_change();
}

TEST_F(CApiEdits, ASettledShapeCanBeUndoneButNotModified) {
    shape.operation = KARST_OPERATION_SUBTRACTION;
    shape.radius = 6;
    const uint64_t untouched = hash;
    ASSERT_OK(settle());
    expected.dig({}, 6);
    expect_same_change();
    EXPECT_EQ(info().shapes, 0U);

    id = 1;
    EXPECT_TRUE(fails(modify(), KARST_FAILED, {"id 1", "settled"}));
    EXPECT_TRUE(fails(karst_sculptor_remove_shape(edits, id, KARST_HISTORY_RECORD), KARST_FAILED,
                      {"id 1", "settled"}));
    EXPECT_EQ(info().revision, 1U);
    EXPECT_EQ(hash_of_edits(edits), hash);

    ASSERT_OK(karst_sculptor_undo(edits, 1, nullptr));
    EXPECT_EQ(hash_of_edits(edits), untouched);
    ASSERT_OK(settle(KARST_HISTORY_BYPASS));
    EXPECT_EQ(hash_of_edits(edits), hash);
    EXPECT_EQ(info().undo_steps, 0U);
}

TEST_F(CApiEdits, APlaneOrAnIntersectionCannotSettle) {
    shape.type = KARST_SHAPE_PLANE;
    EXPECT_TRUE(fails(settle(), KARST_FAILED, {"plane", "cannot settle"}));
    shape.type = KARST_SHAPE_SPHERE;
    shape.operation = KARST_OPERATION_INTERSECTION;
    EXPECT_TRUE(fails(settle(), KARST_FAILED, {"intersection", "cannot settle"}));
    EXPECT_EQ(info().revision, 0U);
    EXPECT_EQ(hash_of_edits(edits), hash);
}

TEST_F(CApiEdits, ABadScaleOrTubeIsNamedAndChangesNothing) {
    ASSERT_OK(add());
    const uint64_t before = hash_of_edits(edits);
    const auto expect_refused = [&](karst_status status, std::initializer_list<const char*> parts) {
        EXPECT_TRUE(fails(add(), status, parts));
        EXPECT_TRUE(fails(settle(), status, parts));
        EXPECT_TRUE(fails(modify(), status, parts));
    };
    shape.axis_scale = {1, 0, 1};
    expect_refused(KARST_FAILED, {"scale of an axis", "not 0"});
    shape.axis_scale = {1, 1, -2};
    expect_refused(KARST_FAILED, {"scale of an axis", "not -2"});
    shape.axis_scale = {1, 1, 1};
    shape.type = KARST_SHAPE_TUBE;
    expect_refused(KARST_FAILED, {"from 2 to 256 points", "not 0"});
    shape.point_count = 1;
    expect_refused(KARST_INVALID_CALL, {"shape.points"});
    shape.points = kBend.data();
    expect_refused(KARST_FAILED, {"from 2 to 256 points", "not 1"});
    shape.struct_size = kFirstShapeSize - 1;
    expect_refused(KARST_INVALID_CALL, {"struct size"});
    EXPECT_EQ(info().revision, 1U);
    EXPECT_EQ(hash_of_edits(edits), before);
}

TEST_F(CApiEdits, AMeshShapeComesFromMemoryOrAFileAndStaysWhenMoved) {
    const std::array<karst_vec3, 4> corners{{{0, 0, 0}, {8, 0, 0}, {0, 8, 0}, {0, 0, 8}}};
    const std::array<uint32_t, 12> indices{0, 2, 1, 0, 1, 3, 0, 3, 2, 1, 2, 3};
    const auto file = folder.write(
        "tip.obj", "v 0 0 0\nv 8 0 0\nv 0 8 0\nv 0 0 8\nf 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n");
    const shapes::Mesh tip = load_mesh_shape(file, {.resolution = 12});
    shape.type = KARST_SHAPE_MESH;
    EXPECT_TRUE(fails(add(), KARST_INVALID_CALL, {"shape.mesh"}));

    CMeshShape solid;
    ASSERT_OK(
        karst_mesh_shape_bake(corners.data(), 4, indices.data(), 12, 12, nullptr, solid.out()));
    shape.mesh = solid;
    ASSERT_OK(add());
    expected.add({tip});
    expect_same_change();

    ASSERT_OK(karst_mesh_shape_load(path("tip.obj").c_str(), 12, nullptr, solid.out()));
    shape.mesh = solid;
    shape.position.x = -8;
    ASSERT_OK(add());
    solid.reset();
    ASSERT_OK(karst_sculptor_get_shape(edits, id, &shape, sizeof shape));
    shape.position.z = -8;
    ASSERT_OK(karst_sculptor_modify_shape(edits, id, &shape, KARST_HISTORY_RECORD));
    expected.add({tip, {-8, 0, -8}});
    expect_same_change();

    EXPECT_EQ(karst_mesh_shape_bake(corners.data(), 3, indices.data(), 12, 0, nullptr, solid.out()),
              KARST_FAILED);
}

TEST_F(CApiEdits, EachBrushIsThatOfCpp) {
    brush = {sizeof brush, 0, 3, 2, {1, 0, 2}, 6, 0.7, {1, 2, 0}};
    const std::array<std::pair<uint32_t, Brush>, 6> all{
        {{KARST_BRUSH_GROW, brushes::Grow{{1, 0, 2}, 6, 0.7}},
         {KARST_BRUSH_SMOOTH, brushes::Smooth{{1, 0, 2}, 6, 0.7, 2}},
         {KARST_BRUSH_FLATTEN, brushes::Flatten{{1, 0, 2}, 6, 0.7, {1, 2, 0}}},
         {KARST_BRUSH_PAINT, brushes::Paint{{1, 0, 2}, 6, 3, 0.7}},
         {KARST_BRUSH_SET_TYPE, brushes::SetType{{1, 0, 2}, 6, 3}},
         {KARST_BRUSH_ERASE, brushes::Erase{{1, 0, 2}, 6, 0.7}}}};
    for (const auto& [type, same] : all) {
        brush.type = type;
        ASSERT_OK(apply_brush());
        expected.brush(same);
        expect_same_change();
    }
    EXPECT_EQ(info().chunks, expected.statistics().chunks);
    EXPECT_EQ(info().voxel_bytes, expected.statistics().voxel_bytes);
}

TEST_F(CApiEdits, PaintAndTheEraserHaveAHardRimUnlessTheStructEndsBeforeIt) {
    brush.material = 3;
    brush.radius = 6;
    brush.has_hard_rim = 2;
    for (const uint32_t size : {uint32_t{sizeof brush}, kFirstBrushSize}) {
        const bool is_hard = size == sizeof brush;
        brush.struct_size = size;
        brush.type = KARST_BRUSH_PAINT;
        ASSERT_OK(apply_brush());
        expected.brush(brushes::Paint{{}, 6, 3, 1, is_hard});
        expect_same_change();
        brush.type = KARST_BRUSH_ERASE;
        ASSERT_OK(apply_brush());
        expected.brush(brushes::Erase{{}, 6, 1, is_hard});
        expect_same_change();
    }
}

TEST_F(CApiEdits, ABadEditChangesNothing) {
    EXPECT_TRUE(fails(add(2), KARST_INVALID_CALL, {"history"}));
    shape.radius = -1;
    EXPECT_TRUE(fails(add(), KARST_FAILED, {"radius"}));
    shape.material = 65536;
    EXPECT_TRUE(fails(add(), KARST_INVALID_CALL, {"shape.material"}));
    shape.operation = 256;
    EXPECT_TRUE(fails(add(), KARST_INVALID_CALL, {"shape.operation", "not 256"}));
    shape.type = KARST_SHAPE_TUBE + 1;
    EXPECT_TRUE(fails(add(), KARST_INVALID_CALL, {"shape.type"}));
    brush.type = KARST_BRUSH_ERASE + 1;
    EXPECT_TRUE(fails(apply_brush(), KARST_INVALID_CALL, {"brush.type"}));
    brush.type = KARST_BRUSH_PAINT;
    brush.material = 256;
    EXPECT_TRUE(fails(apply_brush(), KARST_INVALID_CALL, {"brush.material"}));
    EXPECT_TRUE(fails(karst_sculptor_apply_json(edits, R"({"shape": "Sphear"})", nullptr, nullptr),
                      KARST_FAILED, {"Sphear"}));
    EXPECT_EQ(info().revision, 0U);
    EXPECT_EQ(hash_of_edits(edits), hash);
}

TEST_F(CApiEdits, StrokesUndoAndRedo) {
    ASSERT_OK(add(KARST_HISTORY_BYPASS));
    const uint64_t lasting = hash_of_edits(edits);
    ASSERT_OK(karst_sculptor_begin_stroke(edits));
    for (shape.radius = 2; shape.radius < 4; ++shape.radius) ASSERT_OK(add());
    ASSERT_OK(karst_sculptor_end_stroke(edits));
    ASSERT_OK(apply_brush());
    const uint64_t edited = hash_of_edits(edits);

    std::array<uint64_t, 3> ids{};
    uint64_t count = 0;
    ASSERT_OK(karst_sculptor_list_shapes(edits, ids.data(), 2, &count));
    EXPECT_EQ(count, 3U);
    EXPECT_EQ(ids, (std::array<uint64_t, 3>{1, 2, 0}));

    ASSERT_OK(karst_sculptor_undo(edits, UINT64_MAX, &count));
    EXPECT_EQ(count, 2U);
    EXPECT_EQ(info().redo_steps, 2U);
    EXPECT_EQ(info().shapes, 1U);
    EXPECT_EQ(hash_of_edits(edits), lasting);
    ASSERT_OK(karst_sculptor_redo(edits, 2, nullptr));
    EXPECT_EQ(hash_of_edits(edits), edited);

    ASSERT_OK(karst_sculptor_set_history_limit(edits, 1));
    EXPECT_EQ(info().history_limit, 1U);
    EXPECT_EQ(info().undo_steps, 1U);
    ASSERT_OK(karst_sculptor_clear_history(edits));
    EXPECT_EQ(info().undo_steps, 0U);
}

TEST_F(CApiEdits, LinesAndTheirBytes) {
    CText warnings;
    const char* line = R"({"shape": "Sphere", "radius": 4, "material": "röck",
                           "operation": "Union", "smoothness": 1})";
    ASSERT_OK(karst_sculptor_apply_json(edits, line, &id, warnings.out()));
    EXPECT_EQ(ShapeId{id}, expected.add_sphere({}, 4, 1));
    EXPECT_TRUE(mentions(text_of(warnings), {"smoothness"}));
    expect_same_change();

    Owned<uint8_t, karst_free> bytes;
    uint64_t size = 0;
    line = R"({"brush": "SetVoxels", "voxels": [{"voxel": [3, 9, -2], "sdf": -1}]})";
    ASSERT_OK(karst_sculptor_encode_json(edits, line, bytes.out(), &size, nullptr));
    const Edit edit{brushes::SetVoxels{{{{3, 9, -2}, -1.0f}}}};
    EXPECT_EQ(copied<std::byte>(bytes, size), to_bytes(edit));
    EXPECT_EQ(karst_sculptor_apply_bytes(edits, bytes, size - 1, nullptr), KARST_FAILED);
    EXPECT_EQ(hash_of_edits(edits), hash);
    ASSERT_OK(karst_sculptor_apply_bytes(edits, bytes, size, &id));
    EXPECT_EQ(id, 0U);
    expected.apply(edit);
    expect_same_change();
}

TEST_F(CApiEdits, AnotherWorldGoesBeneathTheEditsAndNamesItsOwnMaterials) {
    ASSERT_OK(karst_sculptor_apply_json(edits, R"({"shape": "Sphere"})", nullptr, nullptr));
    const char* json = R"({"voxel_size": 0.7, "generator": {"type": "Flat"},
                           "materials": [null, null, {"name": "ice"}]})";
    ASSERT_OK(karst_sculptor_set_world(edits, parsed(json)));
    ASSERT_OK(karst_sculptor_apply_json(edits, R"({"shape": "Box", "material": "ice"})", nullptr,
                                        nullptr));
    expected.add_sphere({}, 1);
    expected.set_world(Field(parse_world(json).world));
    expected.add_box({}, {1, 1, 1}, 2);
    expect_same_change();
}

TEST_F(CApiEdits, ASaveHoldsTheEditsAndTheirHistory) {
    karst_save_options options = defaults(karst_save_options_defaults);
    options.saves_in_background = false;
    ASSERT_OK(open(&options));
    ASSERT_OK(add());
    ASSERT_OK(apply_brush());
    const uint64_t edited = hash_of_edits(edits);
    uint64_t saved = 9;
    ASSERT_OK(karst_sculptor_get_save_status(edits, &saved, nullptr));
    EXPECT_EQ(saved, 0U);
    ASSERT_OK(karst_sculptor_flush(edits));
    ASSERT_OK(karst_sculptor_get_save_status(edits, &saved, nullptr));
    EXPECT_EQ(saved, 2U);

    CSculptor first = std::move(edits);
    CWorld snapshot;
    ASSERT_OK(karst_sculptor_snapshot(first, snapshot.out()));
    EXPECT_TRUE(fails(open(), KARST_FAILED, {"spår 1.karst"}));
    options.read_only = true;
    options.voxel_budget = UINT64_MAX;
    ASSERT_OK(open(&options));
    EXPECT_EQ(hash_of_edits(edits), edited);
    EXPECT_TRUE(fails(add(), KARST_FAILED, {"read-only"}));

    first.reset();
    ASSERT_OK(open());
    ASSERT_OK(karst_sculptor_undo(edits, 2, nullptr));
    EXPECT_EQ(hash_of_edits(edits), hash);
}

TEST_F(CApiEdits, RefusesAFileThatIsNotASaveOfThisWorld) {
    folder.write("notes.txt", "Not a save, and it must stay as it is.");
    EXPECT_TRUE(fails(karst_sculptor_open(world, path("notes.txt").c_str(), nullptr, edits.out()),
                      KARST_FAILED, {"notes.txt"}));
    EXPECT_EQ(folder.read("notes.txt"), "Not a save, and it must stay as it is.");

    ASSERT_OK(open());
    ASSERT_OK(add());
    ASSERT_OK(karst_world_with_seed(parsed(kHills), 6, world.out()));
    EXPECT_TRUE(fails(open(), KARST_FAILED, {"generator"}));
    karst_save_options options = defaults(karst_save_options_defaults);
    options.accepts_other_generator = true;
    ASSERT_OK(open(&options));
    EXPECT_EQ(info().shapes, 1U);
}

#ifndef _WIN32

TEST_F(CApiEdits, AFailedFlushIsReportedAndLosesNothing) {
    karst_save_options options = defaults(karst_save_options_defaults);
    options.saves_in_background = false;
    ASSERT_OK(open(&options));
    ASSERT_OK(add());

    rlimit usual{};
    ASSERT_EQ(getrlimit(RLIMIT_FSIZE, &usual), 0);
    const rlimit full{0, usual.rlim_max};
    const auto handler = std::signal(SIGXFSZ, SIG_IGN);
    setrlimit(RLIMIT_FSIZE, &full);
    const karst_status status = karst_sculptor_flush(edits);
    setrlimit(RLIMIT_FSIZE, &usual);
    std::signal(SIGXFSZ, handler);
    EXPECT_TRUE(fails(status, KARST_FAILED, {"cannot save"}));

    uint64_t saved = 9;
    CText error;
    ASSERT_OK(karst_sculptor_get_save_status(edits, &saved, error.out()));
    EXPECT_EQ(saved, 0U);
    EXPECT_EQ(text_of(error), karst_last_error());
    ASSERT_OK(karst_sculptor_flush(edits));
    ASSERT_OK(karst_sculptor_get_save_status(edits, &saved, error.out()));
    EXPECT_EQ(text_of(error), "(null)");
    ASSERT_OK(open());
    EXPECT_EQ(info().shapes, 1U);
}

#endif

#ifdef KARST_HAS_VOXEL_TOOLS
TEST_F(CApi, ImportsASaveOfVoxelTools) {
    const std::string fixtures = KARST_SOURCE_DIR "/tests/voxel_tools/fixtures/";
    ASSERT_OK(karst_world_load((fixtures + "hills.tres").c_str(), nullptr, world.out(), nullptr));
    CSculptor importer;
    ASSERT_OK(karst_sculptor_create(world, importer.out()));
    uint64_t blocks = 0;
    uint64_t voxels = 0;
    CText warnings;
    ASSERT_OK(karst_sculptor_import_voxel_tools(importer, (fixtures + "smooth.sqlite").c_str(),
                                                &blocks, &voxels, warnings.out()));
    EXPECT_EQ(blocks, 3U);
    EXPECT_GT(voxels, 0U);
    EXPECT_TRUE(mentions(text_of(warnings), {"coarser LODs"}));
    ASSERT_OK(karst_sculptor_snapshot(importer, world.out()));
    const karst_vec3 point{8, 7, 8};
    double value = 0;
    ASSERT_OK(karst_world_sample(world, KARST_OUTPUT_SDF, &point, 1, &value));
    EXPECT_NEAR(value, 3.997925, 1e-5);

    EXPECT_TRUE(fails(karst_sculptor_import_voxel_tools(importer, path("löst").c_str(), nullptr,
                                                        nullptr, nullptr),
                      KARST_FAILED, {"löst", "no such file"}));
}
#endif

}  // namespace
}  // namespace karst::testing
