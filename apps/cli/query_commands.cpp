// The commands that answer each line of standard input with a line.

#include <fmt/compile.h>
#include <fmt/format.h>

#include <cmath>
#include <functional>
#include <limits>
#include <utility>
#include <vector>

#include "base/text.h"
#include "commands.h"
#include "console.h"
#include "karst/glsl.h"
#include "karst/gpu_field.h"
#include "line_reader.h"
#include "numbers.h"
#include "opened_world.h"

namespace karst::cli {
namespace {

/// Lines of numbers, each with the fewest digits that read back as the same value.
class Answers {
public:
    explicit Answers(const Field& field) : single_(field.world().precision == Precision::Single) {}

    void add(double value, char after) {
        value += 0.0;  // Turns -0 into 0.
        if (single_ && std::abs(value) <= std::numeric_limits<float>::max() &&
            static_cast<float>(value) == value) {
            fmt::format_to(fmt::appender(text_), FMT_COMPILE("{}"), static_cast<float>(value));
        } else {
            fmt::format_to(fmt::appender(text_), FMT_COMPILE("{}"), value);
        }
        text_.push_back(after);
    }

    void add(std::string_view text) { text_.append(text); }

    void print() {
        print_result({text_.data(), text_.size()});
        text_.clear();
    }

private:
    bool single_;
    fmt::memory_buffer text_;
};

/// Whether the text after a `#` is like that of a spreadsheet's `#N/A` or `#DIV/0!`, in any
/// language. To skip such a row as a comment would shift every later answer.
bool is_spreadsheet_error(std::string_view text) {
    const auto is_capital = [](char c) { return (c >= 'A' && c <= 'Z') || (c & 0x80) != 0; };
    return text.size() >= 2 && is_capital(text[0]) && (is_capital(text[1]) || text[1] == '/');
}

/// The line without a `#` or `//` comment, and without separators at its end, which is also all
/// that a spreadsheet saves of an empty row.
std::string_view content_of(std::string_view line) {
    const std::size_t mark = line.find('#');
    if (mark != std::string_view::npos && !is_spreadsheet_error(line.substr(mark + 1)))
        line = line.substr(0, mark);
    line = line.substr(0, line.find("//"));
    return line.substr(0, line.find_last_not_of(" \t,;") + 1);
}

/// Whether a first line gives the names of the columns. Throws `Error` if it gives other words.
bool is_heading(std::string_view line, std::string_view names) {
    const auto letters = [](std::string_view text) {
        std::string kept(text);
        std::erase_if(kept, [](char c) {
            return std::string_view(" \t,;\"").find(c) != std::string_view::npos;
        });
        return kept;
    };
    if (equals_ignoring_case(letters(line), letters(names))) return true;
    if (line.find_first_of("0123456789") != std::string_view::npos) return false;
    throw Error(fmt::format("expected numbers, or a heading of just {}, in that order", names));
}

/// Gives the numbers of each line to `take`, and calls `answer` whenever no more lines have
/// arrived. A file is thus answered in large batches, and a conversation line by line.
void answer_lines(std::string_view names, std::size_t count,
                  const std::function<void(std::span<const double>)>& take,
                  const std::function<void()>& answer) {
    if (input_is_terminal()) print_note(fmt::format("Type lines of {}; end with Ctrl+D.", names));
    std::vector<double> numbers(count);
    LineReader reader;
    bool is_first = true;
    while (reader.receive()) {
        try {
            while (const std::optional<std::string_view> line = reader.next_line()) {
                const std::string_view text = content_of(*line);
                if (text.empty() || (std::exchange(is_first, false) && is_heading(text, names)))
                    continue;
                parse_numbers(text, names, numbers);
                take(numbers);
            }
        } catch (const Error& error) {
            answer();
            throw Error(
                fmt::format("standard input, line {}: {}", reader.line_number(), error.what()));
        }
        answer();
    }
}

void warn_if_absent(const Field& field, Output output) {
    const FieldInfo& info = field.info();
    if (output == Output::Sdf && !info.has_sdf) {
        print_warning(
            "this world has no SDF output, so blocks read as -1 and air as 1; try --output type");
    } else if (output == Output::Type && !info.has_type) {
        print_warning("this world has no type output, so solid reads as 1 and air as 0");
    } else if (output == Output::Material && !info.has_materials) {
        print_warning("this world has no material outputs, so only edits give materials");
    }
}

using Sampler = std::function<void(std::span<const Vec3>, std::span<double>)>;

Sampler make_sampler(const Field& field, const SampleCommand& command) {
    const Output output = command.output;
    const std::optional<std::string> obstacle = glsl_obstacle(field);
    if (command.on_gpu && obstacle) print_warning("the CPU samples this world, since " + *obstacle);
    if (!command.on_gpu || obstacle)
        return [=](auto positions, auto values) { field.sample(positions, values, output); };
#ifdef KARST_HAS_GPU
    return [output, gpu = std::make_shared<GpuField>(Gpu(), field)](auto positions, auto values) {
        const bool has_warned = gpu->statistics().cpu_samples > 0;
        gpu->sample(positions, values, output);
        if (!has_warned && gpu->statistics().cpu_samples > 0)
            print_warning(
                "the CPU samples some of these positions, where thousands of shapes overlap");
    };
#else
    throw Error(
        "this karst was built without Vulkan. On Debian and Ubuntu, `apt install "
        "libvulkan-dev glslang-dev mesa-vulkan-drivers`, then build it again");
#endif
}

}  // namespace

void run(const SampleCommand& command, const WorldArguments& world) {
    const OpenedWorld opened = open_world(world);
    const Field& field = opened.field();
    warn_if_absent(field, command.output);
    Answers answers(field);
    const Sampler sample = make_sampler(field, command);
    std::vector<Vec3> positions;
    std::vector<double> values;
    const auto take = [&](std::span<const double> p) { positions.push_back({p[0], p[1], p[2]}); };
    answer_lines("x y z", 3, take, [&] {
        values.resize(positions.size());
        naming_file(world, [&] { sample(positions, values); });
        positions.clear();
        for (const double value : values) answers.add(value, '\n');
        answers.print();
    });
}

void run(const RangeCommand& command, const WorldArguments& world) {
    const OpenedWorld opened = open_world(world);
    const Field& field = opened.field();
    warn_if_absent(field, command.output);
    Answers answers(field);
    const auto take = [&](std::span<const double> p) {
        const Range range = field.range({{p[0], p[1], p[2]}, {p[3], p[4], p[5]}}, command.output);
        answers.add(range.low, ' ');
        answers.add(range.high, '\n');
    };
    answer_lines("x0 y0 z0 x1 y1 z1", 6, take, [&] { answers.print(); });
}

void run(const RaycastCommand& command, const WorldArguments& world) {
    const OpenedWorld opened = open_world(world);
    const Field& field = opened.field();
    Answers answers(field);
    const auto take = [&](std::span<const double> p) {
        const auto hit =
            raycast(field, {{p[0], p[1], p[2]}, {p[3], p[4], p[5]}, command.max_distance});
        if (!hit) return answers.add("miss\n");
        answers.add(hit->distance, ' ');
        for (int axis = 0; axis < 3; ++axis)
            answers.add(static_cast<float>(hit->normal[axis]), ' ');
        answers.add(field.info().has_sdf ? hit->material : hit->type, '\n');
    };
    answer_lines("ox oy oz dx dy dz", 6, take, [&] { answers.print(); });
}

}  // namespace karst::cli
