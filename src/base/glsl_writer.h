#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace karst {

/// The bits of the nearest finite float.
[[nodiscard]] std::uint32_t float_word(double value);

/// The nearest finite float, safe beside any operator.
[[nodiscard]] std::string glsl_literal(double value);

/// Gives GLSL expressions for a generator's numbers and tables, and collects their data.
class GlslWriter {
public:
    enum class Numbers : std::uint8_t {
        Literal,
        /// Read from a buffer, so that worlds which differ only in numbers share a shader.
        Buffered
    };

    explicit GlslWriter(Numbers numbers) : numbers_(numbers) {}

    [[nodiscard]] std::string number(double value);       ///< A `float`.
    [[nodiscard]] std::string word(std::uint32_t value);  ///< A `uint`.
    template <class Enum>
    [[nodiscard]] std::string choice(Enum value) {
        return word(static_cast<std::uint32_t>(value));
    }

    /// Each gives the `uint` from which on `karst_word`, or `karst_real`, reads the values.
    [[nodiscard]] std::string table(std::span<const std::uint32_t> values);
    [[nodiscard]] std::string table(std::span<const float> values);

    /// The buffered numbers, which `karst_tables` must start with.
    [[nodiscard]] std::span<const std::uint32_t> slots() const { return slots_; }
    [[nodiscard]] std::span<const std::uint32_t> tables() const { return tables_; }

private:
    [[nodiscard]] std::string place_table(std::size_t size);

    Numbers numbers_;
    std::vector<std::uint32_t> slots_;
    std::vector<std::uint32_t> tables_;
};

/// `function(a, b, ...)`. A braced list is evaluated in order, so slots get the same numbers with
/// every compiler.
[[nodiscard]] std::string glsl_call(std::string_view function,
                                    std::initializer_list<std::string> arguments);

/// `pattern` with each `$0` to `$9` replaced by that argument.
[[nodiscard]] std::string glsl_fill(std::string_view pattern,
                                    const std::vector<std::string>& arguments);

}  // namespace karst
