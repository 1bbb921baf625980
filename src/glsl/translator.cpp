#include "glsl/translator.h"

#include <fmt/format.h>

#include <algorithm>

#include "eval/op_table.h"
#include "glsl/linker.h"
#include "noise/glsl_forms.h"

namespace karst {
namespace {

std::string vector_type(std::size_t components) {
    return components == 1 ? "float" : fmt::format("vec{}", components);
}

std::string constant_array(std::span<const std::uint32_t> words) {
    constexpr std::size_t kWordsInLine = 8;
    std::string text = fmt::format("const uint karst_tables[{}] = uint[](", words.size());
    for (std::size_t i = 0; i < words.size(); ++i) {
        fmt::format_to(std::back_inserter(text), "{}{:#x}u{}",
                       i % kWordsInLine == 0 ? "\n    " : " ", words[i],
                       i + 1 < words.size() ? "," : ");");
    }
    return text;
}

}  // namespace

void GlslTranslator::define(std::string_view head, std::string_view body) {
    definitions_.append(head).append(" {\n");
    while (!body.empty()) {
        const std::string_view line = body.substr(0, body.find('\n'));
        definitions_.append("    ").append(line).append("\n");
        body.remove_prefix(std::min(line.size() + 1, body.size()));
    }
    definitions_ += "}\n\n";
}

std::string GlslTranslator::call(const Instruction& instruction, const std::string& result_type,
                                 const std::vector<std::string>& arguments) {
    const std::string argument_type = vector_type(arguments.size());
    const auto [entry, is_new] = kernel_names_.try_emplace(
        instruction.kernel, fmt::format("karst_kernel_{}", kernel_names_.size()));
    if (is_new) {
        define(fmt::format("{} {}({} p, float spacing)", result_type, entry->second, argument_type),
               instruction.kernel->glsl(out_) + "\nreturn value;");
    }
    // Only a kernel with cheaper forms has one for the widest spacing.
    const bool coarsens = instruction.kernel->for_spacing(1e300) != instruction.kernel;
    return fmt::format("{}({}({}), {})", entry->second, argument_type, fmt::join(arguments, ", "),
                       coarsens ? "spacing" : "0.0");
}

std::vector<std::string> GlslTranslator::translate(const Tape& tape, std::string& body) {
    std::vector<std::string> values;
    for (const Instruction& instruction : tape.code) {
        std::vector<std::string> arguments;
        for (const ValueId id : instruction.arguments()) arguments.push_back(values[id]);
        if (instruction.op == Op::Constant) {
            values.push_back(out_.number(instruction.constant));
        } else if (instruction.op == Op::Input || instruction.op == Op::Result) {
            values.push_back((arguments.empty() ? "p" : arguments[0]) + '.' +
                             "xyz"[instruction.index]);
        } else {
            // A kernel with several results has one for each argument.
            const std::string type =
                vector_type(instruction.op == Op::CallMany ? arguments.size() : 1);
            const std::string value =
                is_arithmetic(instruction.op)
                    ? glsl_fill(
                          op_table<float>(Simd::Scalar)[static_cast<int>(instruction.op)].glsl,
                          arguments)
                    : call(instruction, type, arguments);
            values.push_back(fmt::format("v{}", values.size()));
            body += fmt::format("precise {} {} = {};\n", type, values.back(), value);
        }
    }
    return values;
}

void GlslTranslator::define_tape(std::string_view type, std::string_view name, const Tape& tape,
                                 std::string_view ending) {
    std::string body;
    const std::vector<std::string> values = translate(tape, body);
    define(fmt::format("{} {}(vec3 p, float spacing)", type, name),
           body + glsl_fill(ending, {values[tape.outputs[0]]}));
}

void GlslTranslator::define_mixture(const Program& program) {
    if (program.layers.empty()) {
        return define_tape("KarstMixture", "karst_generator_mixture", program.material,
                           "return karst_single_material(uint($0));");
    }
    std::string body;
    const std::vector<std::string> values = translate(program.weights, body);
    body += "KarstMixture mixture = KarstMixture(uvec4(0u), vec4(0.0));\n";
    for (std::size_t n = 0; n < program.layers.size(); ++n) {
        body += fmt::format("karst_offer(mixture, {}u, {});\n", program.layers[n],
                            values[program.weights.outputs[n]]);
    }
    define("KarstMixture karst_generator_mixture(vec3 p, float spacing)",
           body + "return karst_normalised(mixture);");
}

void GlslTranslator::define_generator(const FieldView& view, std::span<const Output> outputs) {
    const auto has = [&](Output output) { return std::ranges::count(outputs, output) > 0; };
    if (has(Output::Sdf)) define_tape("float", "karst_generator_sdf", view.program.sdf);
    if (has(Output::Type))
        define_tape("uint", "karst_generator_type", view.program.type, "return uint($0);");
    if (has(Output::Material)) define_mixture(view.program);
    define("KarstSample karst_generate(vec3 p, float spacing)",
           fmt::format("return KarstSample(karst_generator_sdf(p, spacing), {}, uvec2(0u));",
                       has(Output::Type) ? "karst_generator_type(p, spacing)" : "0u"));
    define("float karst_last_material()",
           view.world.texture_mode == TextureMode::Mixel4 ? "return 15.0;" : "return 255.0;");
}

GlslTranslator::Linked GlslTranslator::link(const std::vector<std::string>& roots,
                                            std::string_view layout) {
    std::string code = link_glsl(definitions_, roots);
    code.insert(0, shared_noise_tables(out_, code));
    const bool reads_tables = code.find("karst_word(") != std::string::npos;
    Linked linked;
    linked.words.assign(out_.slots().begin(), out_.slots().end());
    if (reads_tables)
        linked.words.insert(linked.words.end(), out_.tables().begin(), out_.tables().end());
    if (!layout.empty()) {
        if (linked.words.empty()) linked.words.push_back(0);  // A buffer cannot be empty.
        linked.text = fmt::format(
            "layout(std430, {}) readonly buffer KarstTables {{ uint karst_tables[]; }};\n\n",
            layout);
    } else if (reads_tables) {
        linked.text = constant_array(linked.words) + "\n\n";
    }
    if (reads_tables) {
        linked.text +=
            fmt::format("uint karst_word(uint at) {{ return karst_tables[{}at]; }}\n\n",
                        out_.slots().empty() ? "" : fmt::format("{}u + ", out_.slots().size()));
    }
    linked.text += code;
    return linked;
}

}  // namespace karst
