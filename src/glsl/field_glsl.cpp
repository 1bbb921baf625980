// A field as text: for our own shaders, and to stand alone.

#include <fmt/format.h>

#include <algorithm>

#include "glsl/edit_buffer.h"
#include "glsl/field_shader.h"
#include "glsl/translator.h"
#include "karst/error.h"
#include "karst/glsl.h"

namespace karst {
namespace {

/// Up to this many shapes are written out as calls; more go into a table.
constexpr std::size_t kMostWrittenShapes = 64;

struct OutputGlsl {
    const char* name;
    const char* type;
    const char* of_generator;
    const char* of_shapes;
};

constexpr OutputGlsl kOutputGlsl[] = {
    {"sdf", "float", "karst_generator_sdf(p, 0.0)", "karst_modified(p).sdf"},
    {"type", "uint", "karst_generator_type(p, 0.0)", "karst_modified(p).type"},
    {"material", "uint", "karst_generator_mixture(p, 0.0).indices.x",
     "karst_coated(karst_generator_mixture(p, 0.0), karst_modified(p).coat).indices.x"}};

void refuse_obstacles(const Field& field) {
    if (const std::optional<std::string> obstacle = glsl_obstacle(field))
        throw Error("there is no GLSL for this world, since " + *obstacle);
}

std::string vector_glsl(const Vec3& v) {
    return glsl_call("vec3", {glsl_literal(v.x), glsl_literal(v.y), glsl_literal(v.z)});
}

std::string carving_glsl(const Carver& carver) {
    constexpr const char* kPrimitives[] = {"sphere",  "box",   "cylinder",
                                           "capsule", "torus", "plane"};
    const auto& [x, y, z] = carver.axes;
    const std::string axes =
        carver.is_rotated ? glsl_call("mat3", {vector_glsl(x), vector_glsl(y), vector_glsl(z)})
                          : "mat3(1.0)";
    std::vector<std::string> operation;
    for (const double number : operation_numbers(carver)) operation.push_back(glsl_literal(number));
    return fmt::format(
        "karst_carve(terrain, karst_{}(karst_local(p, {}, {}), {}),\n"
        "            KarstOperation({}));\n",
        kPrimitives[static_cast<int>(carver.kind)], vector_glsl(carver.position), axes,
        vector_glsl(carver.sizes), fmt::join(operation, ", "));
}

/// Defines `karst_modified`, unless the edits need a table.
bool write_out_shapes(const Field::State& state, GlslTranslator& translator) {
    const std::vector<Carver> carvers = all_carvers(state);
    if (!state.edits.chunks.empty() || carvers.size() > kMostWrittenShapes ||
        std::ranges::count(carvers, Carver::Kind::Mesh, &Carver::kind) > 0) {
        return false;
    }
    std::string body = "KarstSample terrain = karst_generate(p, 0.0);\n";
    for (const Carver& carver : carvers) body += carving_glsl(carver);
    translator.define("KarstSample karst_modified(vec3 p)", body + "return terrain;");
    return true;
}

/// Gives the region that holds everything.
std::uint32_t tabulate_edits(const Field& field, GlslTranslator& translator) {
    EditBuffer edits(field);
    const std::uint32_t region = edits.add_everything();
    translator.define(
        "uint karst_edit_word(uint at)",
        fmt::format("return karst_word({} + at);", translator.writer().table(edits.words())));
    return region;
}

}  // namespace

std::optional<std::string> glsl_obstacle(const Field& field) {
    if (std::holds_alternative<UserGenerator>(field.world().generator))
        return "its generator is C++ code";
    if (field.world().precision == Precision::Double) return "it has double precision";
    return std::nullopt;
}

GlslSource to_glsl(const Field& field, const GlslOptions& options) {
    refuse_obstacles(field);
    if (options.outputs.empty()) throw Error("GLSL needs at least one output");
    const Field::State& state = field.state();
    GlslTranslator translator(GlslWriter::Numbers::Literal);
    std::vector<Output> generated = options.outputs;
    if (!state.edits.empty()) generated.push_back(Output::Sdf);
    translator.define_generator(state, generated);
    std::optional<std::uint32_t> region;
    if (!write_out_shapes(state, translator)) region = tabulate_edits(field, translator);

    std::vector<std::string> roots;
    for (const Output output : options.outputs) {
        const OutputGlsl& form = kOutputGlsl[static_cast<int>(output)];
        std::string value = state.edits.empty() ? form.of_generator : form.of_shapes;
        if (region) value = fmt::format("karst_field_{}({}u, p)", form.name, *region);
        roots.push_back(fmt::format("karst_{}", form.name));
        translator.define(fmt::format("{} {}(vec3 p)", form.type, roots.back()),
                          fmt::format("return {};", value));
    }
    auto [text, words] = translator.link(
        roots, options.buffer_binding ? fmt::format("binding = {}", *options.buffer_binding) : "");
    text.pop_back();
    return {fmt::format(
                "// A Karst world, for GLSL 4.30 or later. Call {} with a world position.\n\n{}",
                fmt::join(roots, " or "), text),
            std::move(words)};
}

FieldShader field_shader(const Field& field, Output output, std::uint32_t first_binding) {
    refuse_obstacles(field);
    GlslTranslator translator(GlslWriter::Numbers::Buffered);
    translator.define_generator(field.state(), std::array{Output::Sdf, output});
    translator.define("uint karst_edit_word(uint at)", "return karst_edits[at];");
    auto [text, words] =
        translator.link({"karst_field_sdf",
                         fmt::format("karst_field_{}", kOutputGlsl[static_cast<int>(output)].name)},
                        fmt::format("binding = {}", first_binding));
    return {fmt::format("layout(std430, binding = {}) readonly buffer KarstEdits {{ uint "
                        "karst_edits[]; }};\n{}",
                        first_binding + 1, text),
            std::move(words)};
}

}  // namespace karst
