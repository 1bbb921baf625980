// The GLSL form of each operation, kernel and node, against the CPU.

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "eval/curve_kernel.h"
#include "eval/image_kernel.h"
#include "eval/op_table.h"
#include "glsl/translator.h"
#include "gpu/field/probe.h"
#include "karst/node_types.h"
#include "noise/sampling.h"
#include "support/node_cases.h"
#include "support/support.h"

namespace karst::testing {
namespace {

/// The tolerance that docs/glsl.md states for one operation or kernel.
double step_tolerance(double value) { return 2e-5 * (1 + std::abs(value)); }

float operand(Random& random, bool extreme) {
    constexpr float kSpecial[] = {
        0, 1, 0.5F, 2, 3, 15, 1e6F, 1e-20F, 1e20F, 77777.7F, std::numeric_limits<float>::max()};
    const float sign = random.below(2) == 0 ? 1 : -1;
    if (random.below(3) == 0) return sign * kSpecial[random.below(extreme ? 11 : 6)];
    return static_cast<float>(random.between(-6, 6));
}

TEST(GlslForms, EveryOperationAgreesWithTheCpu) {
    constexpr std::size_t kCases = 2000;
    GlslTranslator translator(GlslWriter::Numbers::Literal);
    Random random(1);
    std::string body = "precise float value = 0.0;\n";
    std::vector<Float4> inputs;
    for (std::size_t op = 0; op < kArithmeticOps; ++op) {
        body += fmt::format(
            "if (n / {} == {}) value = {};\n", kCases, op,
            glsl_fill(op_table<float>(Simd::Scalar)[op].glsl, {"p.x", "p.y", "p.z", "p.w"}));
        for (std::size_t n = 0; n < kCases; ++n) {
            Float4& p = inputs.emplace_back();
            for (float& argument : p) argument = operand(random, n % 2 == 0);
            if (static_cast<Op>(op) == Op::SmoothMin) p[2] = std::abs(p[2]) + 0.001F;
        }
    }
    translator.define("vec4 probe(uint n, vec4 p)", body + "return vec4(value);");
    const std::vector<Float4> results = Probe().run(translator.link({"probe"}, "").text, inputs);
    for (std::size_t n = 0; n < inputs.size(); ++n) {
        const auto op = static_cast<Op>(n / kCases);
        const Float4& p = inputs[n];
        ASSERT_TRUE(std::isfinite(results[n][0])) << info_of(op).name;
        // An angle this large has no sine worth the name, on either side.
        if ((op == Op::Sin || op == Op::Cos) && std::abs(p[0]) > 1e9) continue;
        const float expected = evaluate_once(op, nullptr, p, Simd::Scalar);
        ASSERT_NEAR(results[n][0], expected, step_tolerance(expected))
            << info_of(op).name << " of " << p[0] << " " << p[1] << " " << p[2] << " " << p[3];
    }
}

void expect_same_kernel(Probe& probe, const test::Specimen& specimen) {
    SCOPED_TRACE(specimen.name);
    const KernelPtr kernel = specimen.make(test::fastest());
    const std::size_t arity = specimen.dimensions + (specimen.is_spots ? 1 : 0);
    const std::size_t results = specimen.is_warp ? specimen.dimensions : 1;
    const std::string arguments = std::string("xyzw").substr(0, arity);
    GlslTranslator translator(GlslWriter::Numbers::Buffered);
    translator.define(
        "vec4 probe(uint n, vec4 all)",
        fmt::format("float spacing = 0.0;\n{} p = all.{};\n{}\nreturn vec4(value, vec3(0.0).{});",
                    arity == 1 ? "float" : fmt::format("vec{}", arity), arguments,
                    kernel->glsl(translator.writer()), std::string(4 - results, 'x')));
    const GlslTranslator::Linked shader = translator.link({"probe"}, "binding = 0");

    // The last are so far that positions saturate; whole ones fall on the borders of cells.
    constexpr double kDistances[] = {2, 300, 300, 1e5, 1e12, 1e38};
    Random random(2);
    std::vector<test::Arguments> points(240);
    std::vector<Float4> inputs(points.size());
    for (std::size_t n = 0; n < points.size(); ++n) {
        for (std::size_t axis = 0; axis < 4; ++axis) {
            const double at = random.between(-1, 1) * kDistances[n % 6];
            points[n][axis] = inputs[n][axis] =
                static_cast<float>(axis >= specimen.dimensions ? random.between(0, 9)
                                   : n % 6 == 2                ? std::round(at)
                                                               : at);
        }
    }
    const std::vector<test::Results> expected = test::evaluate(*kernel, points);
    const std::vector<Float4> found = probe.run(shader.text, inputs, shader.words);
    for (std::size_t n = 0; n < points.size(); ++n) {
        for (std::size_t axis = 0; axis < results; ++axis) {
            // A warp's result is a sum, which may cancel.
            const double size =
                results > 1 ? 45 + std::abs(points[n][axis]) / 50 : expected[n][axis];
            ASSERT_NEAR(found[n][axis], expected[n][axis], step_tolerance(size))
                << "at " << points[n][0] << " " << points[n][1] << " " << points[n][2];
        }
    }
}

TEST(GlslForms, EveryNoiseAgreesWithTheCpu) {
    Probe probe;
    for (const test::Specimen& specimen : test::catalogue()) expect_same_kernel(probe, specimen);
}

TEST(GlslForms, CurvesAndImagesAgreeWithTheCpu) {
    Probe probe;
    Random random(3);
    for (const int size : {1, 7, 100}) {
        SCOPED_TRACE(size);
        const Curve curve{{{-1.5, 2, 0, -3}, {0.2, -1, 1, 1}, {1, 4, 5, 0}}, size, -1.75, 1.5};
        expect_same_kernel(probe, {"curve", [&](Simd) { return make_curve_kernel(curve); }, 1});
        std::vector<float> pixels(static_cast<std::size_t>(size) * 3);
        for (float& pixel : pixels) pixel = static_cast<float>(random.between(-1, 1));
        for (const bool bilinear : {false, true}) {
            const auto make = [&](Simd) { return make_image_kernel({size, 3, pixels}, bilinear); };
            expect_same_kernel(probe, {"image", make, 2});
        }
    }
}

TEST(GlslForms, EveryNodeAgreesWithTheCpu) {
    std::vector<Field> fields;
    const std::vector<NodeCase> cases = node_cases();
    fields.reserve(cases.size());
    for (const NodeCase& node : cases)
        fields.emplace_back(world_of(node.output, {{"n", node.type, node.properties}}));
    for (const NodeType& type : node_types()) {
        const auto is_this = [&](const NodeCase& node) { return node.type == type.name; };
        if (type.category == "Noise" && std::ranges::none_of(cases, is_this))
            fields.emplace_back(world_of("n", {{"n", std::string(type.name)}}));
    }
    constexpr std::size_t kPoints = 16;
    GlslTranslator translator(GlslWriter::Numbers::Literal);
    Random random(4);
    std::string body;
    std::vector<Float4> inputs;
    for (std::size_t n = 0; n < fields.size(); ++n) {
        translator.define_tape("float", fmt::format("node_{}", n), view_of(fields[n]).program.sdf);
        body += fmt::format("if (n / {0} == {1}) value = node_{1}(p.xyz, 0.0);\n", kPoints, n);
        inputs.push_back({3, 4, 12});
        while (inputs.size() % kPoints != 0) {
            for (float& at : inputs.emplace_back())
                at = static_cast<float>(random.between(-20, 20));
        }
    }
    translator.define("vec4 probe(uint n, vec4 p)",
                      "float value = 0.0;\n" + body + "return vec4(value);");
    const GlslTranslator::Linked shader = translator.link({"probe"}, "binding = 0");
    const std::vector<Float4> results = Probe().run(shader.text, inputs, shader.words);
    for (std::size_t n = 0; n < inputs.size(); ++n) {
        const Field& field = fields[n / kPoints];
        const double expected = field.sample({inputs[n][0], inputs[n][1], inputs[n][2]});
        EXPECT_NEAR(results[n][0], expected, step_tolerance(expected))
            << std::get<Graph>(field.world().generator).nodes.front().type;
    }
}

}  // namespace
}  // namespace karst::testing
