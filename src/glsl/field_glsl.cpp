// A field as text: for our own shaders, and to stand alone.

#include <fmt/format.h>

#include <algorithm>

#include "glsl/edit_buffer.h"
#include "glsl/field_shader.h"
#include "glsl/translator.h"
#include "karst/error.h"
#include "karst/glsl.h"
#include "shapes/primitive_kind.h"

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

std::string glsl_name_of(const PrimitiveKind& kind) {
    std::string name = fmt::format("karst_{}", kind.name);
    for (char& letter : name)
        letter = letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter - 'A' + 'a') : letter;
    return name;
}

/// Defines a function for each kind, and `karst_primitive`, which calls the one with a given index.
void define_primitives(GlslTranslator& translator) {
    constexpr const char* kArguments = "vec3 p, vec3 sizes, uint table";
    std::string choices;
    for (std::size_t index = 0; const PrimitiveKind& kind : primitive_kinds()) {
        translator.define(fmt::format("float {}({})", glsl_name_of(kind), kArguments), kind.glsl);
        choices += fmt::format("if (kind == {}u) return {}(p, sizes, table);\n", index++,
                               glsl_name_of(kind));
    }
    translator.define(fmt::format("float karst_primitive(uint kind, {})", kArguments),
                      choices + "return 0.0;");
}

std::string carving_glsl(const Carver& carver) {
    std::string axes = "mat3(1.0)";
    if (carver.details && carver.details->axes) {
        const auto& [x, y, z] = *carver.details->axes;
        axes = glsl_call("mat3", {vector_glsl(x), vector_glsl(y), vector_glsl(z)});
    }
    std::vector<std::string> operation;
    for (const double number : operation_numbers(carver)) operation.push_back(glsl_literal(number));
    return fmt::format(
        "karst_carve(terrain, {}(karst_local(p, {}, {}), {}, 0u),\n"
        "            KarstOperation({}));\n",
        glsl_name_of(primitive_kinds()[carver.kind]), vector_glsl(carver.position), axes,
        vector_glsl(carver.sizes), fmt::join(operation, ", "));
}

/// Defines `karst_modified`, unless the edits need a table.
bool write_out_shapes(const FieldView& view, GlslTranslator& translator) {
    const std::vector<const PlacedShape*> shapes = all_shapes(view);
    const auto needs_table = [](const PlacedShape* shape) {
        const Carver::Details* const details = shape->carver.details.get();
        return details != nullptr && (details->volume || details->fence || !details->table.empty());
    };
    if (!view.edits.chunks.empty() || shapes.size() > kMostWrittenShapes ||
        std::ranges::any_of(shapes, needs_table))
        return false;
    std::string body = "KarstSample terrain = karst_generate(p, 0.0);\n";
    for (const PlacedShape* const shape : shapes) body += carving_glsl(shape->carver);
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
    const FieldView& view = view_of(field);
    GlslTranslator translator(GlslWriter::Numbers::Literal);
    std::vector<Output> generated = options.outputs;
    if (!view.edits.empty()) generated.push_back(Output::Sdf);
    translator.define_generator(view, generated);
    define_primitives(translator);
    std::optional<std::uint32_t> region;
    if (!write_out_shapes(view, translator)) region = tabulate_edits(field, translator);

    std::vector<std::string> roots;
    for (const Output output : options.outputs) {
        const OutputGlsl& form = kOutputGlsl[static_cast<int>(output)];
        std::string value = view.edits.empty() ? form.of_generator : form.of_shapes;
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
    translator.define_generator(view_of(field), std::array{Output::Sdf, output});
    define_primitives(translator);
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
