// Whole fields on the GPU: graphs, edits, regions and the function that stands alone.

#include "karst/gpu_field.h"

#include <fmt/core.h>
#include <glslang/Public/ResourceLimits.h>
#include <glslang/Public/ShaderLang.h>
#include <gmock/gmock.h>

#include <cmath>

#include "field/point_sampler.h"
#include "glsl/edit_buffer.h"
#include "glsl/field_shader.h"
#include "gpu/field/probe.h"
#include "gpu/test_gpu.h"
#include "karst/glsl.h"
#include "support/random_edits.h"
#include "support/shape_cases.h"

namespace karst::testing {
namespace {

using namespace std::string_literals;
using ::testing::HasSubstr;
using ::testing::Not;

constexpr Output kAllOutputs[] = {Output::Sdf, Output::Type, Output::Material};

/// The tolerance that docs/glsl.md states for a field.
double field_tolerance(double value) { return 2e-4 * (1 + std::abs(value)); }

/// Of every four, one is a voxel and one is on a face of a cell.
std::vector<Vec3> scattered(Random& random, std::size_t count, const Box& box,
                            double voxel_size = 1) {
    std::vector<Vec3> positions(count);
    for (std::size_t n = 0; n < count; ++n) {
        positions[n] = random.in(box);
        for (int axis = 0; axis < 3; ++axis) {
            if (n % 4 == 0 || (n % 4 == 1 && axis == 1))
                positions[n][axis] = std::round(positions[n][axis] / voxel_size) * voxel_size;
        }
    }
    return positions;
}

void expect_same_samples(GpuField& gpu, std::span<const Vec3> positions,
                         Output output = Output::Sdf) {
    std::vector<double> found(positions.size()), expected(positions.size());
    gpu.sample(positions, found, output);
    gpu.field().sample(positions, expected, output);
    for (std::size_t n = 0; n < positions.size(); ++n) {
        ASSERT_NEAR(found[n], expected[n], output == Output::Sdf ? field_tolerance(expected[n]) : 0)
            << "output " << static_cast<int>(output) << " at " << positions[n].x << " "
            << positions[n].y << " " << positions[n].z;
    }
}

std::vector<Float4> as_inputs(std::span<const Vec3> positions, std::uint32_t region = 0) {
    std::vector<Float4> inputs;
    for (const Vec3& p : positions) {
        inputs.push_back({narrow<float>(p.x), narrow<float>(p.y), narrow<float>(p.z),
                          static_cast<float>(region)});
    }
    return inputs;
}

/// Rolling ground with five materials.
World layered_world() {
    std::vector<Node> nodes;
    nodes.reserve(5);
    for (int layer = 0; layer < 5; ++layer) {
        nodes.push_back({fmt::format("w{}", layer),
                         "OutputWeight",
                         {{"layer", 2.0 * layer},
                          {"weight", fmt::format("0.4 + sin(x / 7 + {}) / 2", layer)}}});
    }
    return world_of("y - 3 * sin(x / 5) - z / 9", nodes);
}

TEST(GpuField, AgreesWithTheCpuOnRandomGraphs) {
    Random random(5);
    for (std::uint64_t seed = 0; seed < 5; ++seed) {
        SCOPED_TRACE(seed);
        World world = random_world(seed);
        world.precision = Precision::Single;
        GpuField gpu(test_gpu(), Field(world));
        expect_same_samples(gpu, scattered(random, 500, cube(40)));
        EXPECT_EQ(gpu.statistics().gpu_samples, 500);
    }
}

TEST(GpuField, AgreesWithTheCpuOnRandomEditsAndCompilesNothingForThem) {
    Random random(6);
    GpuField gpu(test_gpu(), Field(layered_world()));
    for (const double voxel_size : {1.0, 0.3, 2.5}) {
        SCOPED_TRACE(voxel_size);
        World world = layered_world();
        world.voxel_size = voxel_size;
        const double size = 30 * voxel_size;
        world.modifiers = {
            {.primitive = shapes::Plane{{0.1, 1, 0}, -size / 2}, .smoothness = 2, .material = 3},
            {.primitive = shapes::Sphere{1.2 * size}, .operation = Operation::Intersection}};
        Sculptor sculptor{Field(world)};
        for (int round = 0; round < 3; ++round) {
            sculpt_at_random(sculptor, random, 50, cube(0.7 * size), size / 2);
            gpu.set_field(sculptor.field());
            const std::vector<Vec3> positions = scattered(random, 1500, cube(size), voxel_size);
            for (const Output output : kAllOutputs) expect_same_samples(gpu, positions, output);
        }
        EXPECT_GT(sculptor.statistics().chunks, 20);
    }
    EXPECT_EQ(gpu.statistics().shaders_compiled, 3);
    EXPECT_EQ(gpu.statistics().cpu_samples, 0);
}

TEST(GpuField, AgreesWithTheCpuOnEveryRowOfTheShapeTable) {
    Random random(14);
    const Field ground(world_of("y - x / 8"));
    GpuField gpu(test_gpu(), ground);
    for (const PrimitiveCase& row : primitive_cases()) {
        for (int n = 0; const Shape& shape : shapes_of(row.primitive)) {
            SCOPED_TRACE(fmt::format("{} {}", row.name, n++));
            gpu.set_field(ground.with_modifiers({shape}));
            const std::vector<Vec3> positions = scattered(random, 100, cube(n % 2 == 0 ? 9 : 30));
            for (const Output output : kAllOutputs) expect_same_samples(gpu, positions, output);
        }
    }
    EXPECT_EQ(gpu.statistics().cpu_samples, 0);
}

/// Settled and kept shapes of every kind, paint and the eraser.
void settle_at_random(Sculptor& sculptor, Random& random, int edits) {
    for (int i = 0; i < edits; ++i) {
        sculptor.apply(
            {random_shape_of_any_kind(random, cube(12), 10), History::Record, i % 4 == 0});
        if (i % 3 == 0) sculptor.brush(random_brush(random, cube(12), 14));
        if (i % 5 == 0) sculptor.brush(brushes::Paint{random.in(cube(12)), 8, 7, 0.55});
        if (i % 9 == 0) sculptor.brush(brushes::Erase{random.in(cube(12)), 8, 0.5});
    }
}

TEST(GpuField, AgreesWithTheCpuOnSettledEditsAndPaint) {
    Random random(15);
    Sculptor sculptor{Field(layered_world())};
    GpuField gpu(test_gpu(), sculptor.field());
    for (int round = 0; round < 3; ++round) {
        settle_at_random(sculptor, random, 20);
        gpu.set_field(sculptor.field());
        const std::vector<Vec3> positions = scattered(random, 1500, cube(18));
        for (const Output output : kAllOutputs) expect_same_samples(gpu, positions, output);
    }
    EXPECT_EQ(gpu.statistics().cpu_samples, 0);
}

TEST(GpuField, ABlockyWorldKeepsItsTypesAndSingleMaterials) {
    World world = world_of(Graph{{{"t", "OutputType", {{"type", "clamp(-300 * y, 0, 60000)"s}}},
                                  {"m", "OutputSingleTexture", {{"index", "100 + 9 * x"s}}}}});
    world.texture_mode = TextureMode::Single;
    Sculptor sculptor{Field(world)};
    Random random(7);
    sculpt_at_random(sculptor, random, 40, cube(12), 12);
    sculptor.add_sphere({}, 4, 40'000);
    GpuField gpu(test_gpu(), sculptor.field());
    for (const Output output : {Output::Type, Output::Material})
        expect_same_samples(gpu, scattered(random, 2000, cube(16)), output);
}

TEST(GpuField, ANewSeedOrParameterValueCompilesNothing) {
    World world = world_of("y - height * n", {{"n", "FastNoise2D"}});
    world.parameters["height"] = 20;
    GpuField gpu(test_gpu(), Field(world));
    Random random(8);
    const std::vector<Vec3> positions = scattered(random, 70'000, cube(500));
    expect_same_samples(gpu, positions);
    gpu.set_field(gpu.field().with_seed(9).with_parameter("height", 33));
    expect_same_samples(gpu, std::span(positions).first(100));
    EXPECT_EQ(gpu.statistics().shaders_compiled, 1);
    gpu.sample({}, {});
    double value = 0;
    const Vec3 nowhere{NAN, 0, 0};
    EXPECT_THAT(error_of([&] { gpu.sample({&nowhere, 1}, {&value, 1}); }), HasSubstr("finite"));
    EXPECT_THAT(error_of([&] { gpu.sample(positions, {&value, 1}); }), HasSubstr("70000"));
}

TEST(GpuField, UploadsOnlyTheShapesNearby) {
    World world = world_of("y");
    Random random(9);
    for (int n = 0; n < 100'000; ++n) {
        world.modifiers.push_back(
            {.primitive = shapes::Sphere{3},
             .position = random.in({{-1500, -2, -1500}, {1500, 2, 1500}}),
             .operation = n % 2 == 0 ? Operation::Union : Operation::Subtraction});
    }
    GpuField gpu(test_gpu(), Field(world));
    expect_same_samples(gpu, scattered(random, 2000, {{0, -4, 0}, {64, 4, 64}}));
    EXPECT_LT(gpu.statistics().edit_bytes, 20'000);
    expect_same_samples(gpu, scattered(random, 500, {{-1500, -4, -1500}, {1500, 4, 1500}}));
    EXPECT_EQ(gpu.statistics().cpu_samples, 0);

    // Each of these lowers the ground a little more.
    world.modifiers.assign(
        3000,
        {.primitive = shapes::Sphere{3}, .operation = Operation::Subtraction, .smoothness = 9});
    gpu.set_field(gpu.field().with_modifiers(world.modifiers));
    expect_same_samples(gpu, scattered(random, 10, cube(4)));
    EXPECT_EQ(gpu.statistics().cpu_samples, 10);
}

TEST(GpuField, FallsBackToTheCpuAndSaysWhy) {
    World precise = world_of("y / 3");
    precise.precision = Precision::Double;
    const std::pair<World, const char*> cases[] = {
        {precise, "double precision"},
        {voxel_world([](int, int y, int) { return y / 3.0; }), "C++"}};
    for (const auto& [world, reason] : cases) {
        GpuField gpu(test_gpu(), Field(world));
        EXPECT_THAT(gpu.fallback_reason().value_or(""), HasSubstr(reason));
        const Vec3 position{0, 1, 0};
        double value = 0;
        gpu.sample({&position, 1}, {&value, 1});
        EXPECT_EQ(value, gpu.field().sample(position));
        EXPECT_EQ(gpu.statistics().gpu_samples, 0);
        EXPECT_THAT(error_of([&] { (void)to_glsl(gpu.field()); }), HasSubstr(reason));
    }
}

TEST(FieldShader, RegionsOfEverySpacingAgreeWithTheCpu) {
    Sculptor sculptor{Field(world_of(BuiltinGenerator{"ErodedTerrain"}))};
    Random random(10);
    sculpt_at_random(sculptor, random, 600, {{-90, -30, -90}, {90, 20, 90}}, 16);
    const FieldView& view = view_of(sculptor.field());
    const FieldShader shader = field_shader(sculptor.field(), Output::Sdf, 0);
    const std::string text =
        shader.text +
        "vec4 probe(uint n, vec4 p) { return vec4(karst_field_sdf(uint(p.w), p.xyz)); }";
    Probe probe;
    std::map<double, std::size_t> words;
    for (const double step : {0.0, 0.5, 4.0, 16.0}) {
        SCOPED_TRACE(step);
        const Box box{{-96, -32, -96}, {96, 16, 96}};
        EditBuffer edits(sculptor.field());
        const std::uint32_t region = edits.add({box, step, step});
        words[step] = edits.words().size();
        std::vector<Vec3> positions(kBatchSize * 4);
        for (Vec3& p : positions) {
            p = random.in(box);
            for (int axis = 0; step > 0 && axis < 3; ++axis)
                p[axis] = std::round(p[axis] / step) * step;
        }
        Tape tape;
        coarsen(view.program.sdf, step, tape);
        const auto sampler = view.borrow<PointSampler<float>>();
        const std::span<const PointSample> expected = sampler->sample(view, tape, positions, false);
        const auto found =
            probe.run(text, as_inputs(positions, region), shader.tables, edits.words());
        for (std::size_t n = 0; n < positions.size(); ++n)
            ASSERT_NEAR(found[n][0], expected[n].sdf, field_tolerance(expected[n].sdf)) << n;
    }
    EXPECT_LT(20 * words[16], words[0]);
}

void expect_stands_alone(const Field& field, std::optional<std::uint32_t> binding = {}) {
    const GlslSource source =
        to_glsl(field, {{Output::Sdf, Output::Type, Output::Material}, binding});
    Random random(11);
    const std::vector<Vec3> positions = scattered(random, 400, cube(16));
    const std::vector<Float4> found = Probe().run(
        source.text +
            "vec4 probe(uint n, vec4 p) {"
            "return vec4(karst_sdf(p.xyz), karst_type(p.xyz), karst_material(p.xyz), 0); }",
        as_inputs(positions), binding ? source.tables : std::vector<std::uint32_t>{});
    for (std::size_t n = 0; n < positions.size(); ++n) {
        for (const Output output : kAllOutputs) {
            const double expected = field.sample(positions[n], output);
            ASSERT_NEAR(found[n][static_cast<int>(output)], expected, field_tolerance(expected))
                << n;
        }
    }
}

TEST(Glsl, ThePrintedFunctionsRunAsTheyStand) {
    expect_stands_alone(Field(world_of(
        "y - 9 * n", {{"n", "FastNoise3D", {{"noise", NoiseSettings{.fractal_octaves = 2}}}}})));
    World world = layered_world();
    Random random(12);
    world.modifiers = {{.primitive = shapes::Plane{{0.2, 1, 0}, -9}, .material = 7}};
    while (world.modifiers.size() < 12) {
        const Shape shape = random_shape(random, cube(12), 14);
        if (!std::holds_alternative<shapes::Mesh>(shape.primitive))
            world.modifiers.push_back(shape);
    }
    world.modifiers.push_back({shapes::Cone{6, 5}, {4, 3, 0}});
    world.modifiers.push_back(
        {.primitive = shapes::Wedge{}, .position = {-6, 5, 0}, .axis_scale = {5, 3, 4}});
    expect_stands_alone(Field(world));
    Sculptor sculptor{Field(world_of("y"))};
    sculpt_at_random(sculptor, random, 30, cube(12), 10);
    settle_at_random(sculptor, random, 8);
    expect_stands_alone(sculptor.field(), 0);
}

/// The compiler's log, which is empty if all is well.
std::string compile_for_opengl(const std::string& functions) {
    glslang::InitializeProcess();
    const std::string text =
        "#version 430 core\n" + functions +
        "out vec4 colour; void main() { colour.r = karst_sdf(gl_FragCoord.xyz); }";
    const char* const pointer = text.c_str();
    glslang::TShader shader(EShLangFragment);
    shader.setStrings(&pointer, 1);
    shader.parse(GetDefaultResources(), 430, false, EShMsgDefault);
    return shader.getInfoLog();
}

TEST(Glsl, ThePrintedFunctionsOfRandomWorldsCompileForOpenGl) {
    Random random(13);
    for (std::uint64_t seed = 0; seed < 20; ++seed) {
        World world = random_world(seed, 30);
        world.precision = Precision::Single;
        Sculptor sculptor{Field(world)};
        sculpt_at_random(sculptor, random, random.below(4), cube(10), 4);
        const GlslOptions options{{Output::Sdf, Output::Type, Output::Material}};
        EXPECT_EQ(compile_for_opengl(to_glsl(sculptor.field(), options).text), "") << seed;
    }
    EXPECT_THAT(compile_for_opengl(""), HasSubstr("karst_sdf"));
}

TEST(Glsl, HasOnlyTheHelpersThatItNeeds) {
    World world = world_of("y - n", {{"n", "FastNoise3D"}});
    world.modifiers = {{.primitive = shapes::Torus{5, 1}}};
    const std::string text = to_glsl(Field(world)).text;
    for (const char* needed : {"karst_open_simplex2_3d(", "karst_torus("})
        EXPECT_THAT(text, HasSubstr(needed));
    for (const char* spare : {"_2d", "cellular", "karst_box", "karst_sin", "Mixture", "karst_edit"})
        EXPECT_THAT(text, Not(HasSubstr(spare)));
    EXPECT_LT(to_glsl(Field(world_of("y"))).text.size(), 250);
    EXPECT_THAT(error_of([&] { (void)to_glsl(Field(world), {.outputs = {}}); }),
                HasSubstr("output"));
}

}  // namespace
}  // namespace karst::testing
