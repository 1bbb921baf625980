#pragma once

#include <span>
#include <string>
#include <unordered_map>
#include <vector>

#include "base/glsl_writer.h"
#include "field/view.h"

namespace karst {

/// Builds one shader's worth of GLSL from tapes.
class GlslTranslator {
public:
    explicit GlslTranslator(GlslWriter::Numbers numbers) : out_(numbers) {}

    [[nodiscard]] GlslWriter& writer() { return out_; }

    /// Adds `head { body }`; `body` has a statement a line.
    void define(std::string_view head, std::string_view body);

    /// Defines a function of `vec3 p` and `float spacing` that runs the tape and then `ending`, in
    /// which `$0` is the first output.
    void define_tape(std::string_view type, std::string_view name, const Tape& tape,
                     std::string_view ending = "return $0;");

    /// Defines `karst_generator_sdf`, `karst_generator_type` and `karst_generator_mixture`, as far
    /// as they are in `outputs`, and what edits need of the generator. That includes the first.
    void define_generator(const FieldView& view, std::span<const Output> outputs);

    struct Linked {
        std::string text;
        std::vector<std::uint32_t> words;
    };
    /// The roots with all that they use. The words are in a storage buffer with `layout`, such as
    /// `binding = 1`; if that is empty, they are in the text.
    [[nodiscard]] Linked link(const std::vector<std::string>& roots, std::string_view layout);

private:
    /// Adds the tape's statements to `body`, and gives an expression for each instruction.
    [[nodiscard]] std::vector<std::string> translate(const Tape& tape, std::string& body);
    [[nodiscard]] std::string call(const Instruction& instruction, const std::string& result_type,
                                   const std::vector<std::string>& arguments);
    void define_mixture(const Program& program);

    GlslWriter out_;
    std::string definitions_;
    std::unordered_map<const Kernel*, std::string> kernel_names_;
};

}  // namespace karst
