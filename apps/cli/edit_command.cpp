#include <fmt/core.h>

#include <chrono>
#include <filesystem>
#include <utility>

#include "commands.h"
#include "console.h"
#include "karst/changes.h"
#include "karst/edit_file.h"
#include "line_reader.h"
#include "numbers.h"
#include "opened_world.h"
#include "stop_signals.h"

namespace karst::cli {
namespace {

using namespace std::chrono_literals;

/// A blank line, a comment, or a bracket of a JSON list that has an edit on each line.
bool holds_no_edit(std::string_view line) {
    line = trimmed(line);
    if (line.starts_with("/*") && line.find("*/", 2) + 2 == line.size()) return true;
    return line.empty() || line.starts_with("//") || line.starts_with('#') || line == "[" ||
           line == "]";
}

/// Applies lines and commits them in groups: when the input pauses, or a group has taken its time.
/// Nothing is read during a commit, so a slow disk holds back the sender and fills no memory.
class EditSession {
public:
    /// A save that exists is opened at once. A new one is made only once a line has been accepted.
    EditSession(const EditCommand& command, const WorldArguments& arguments)
        : command_(command),
          arguments_(arguments),
          opened_{compile_world(arguments)},
          parser_(opened_.unedited.world()) {
        std::error_code unknown;
        if (!arguments.save || std::filesystem::exists(*arguments.save, unknown)) open();
    }

    /// Until the input ends or a signal asks for a stop.
    void run() {
        while (wait() && input_.receive()) {
            while (!stop_was_requested() && apply_next_line()) {
                if (Clock::now() - group_start_ >= kGroupTime) commit();
            }
        }
        open();
        commit();
        if (saved_lines_ == 0) print_result("saved 0\n");
    }

private:
    using Clock = std::chrono::steady_clock;
    static constexpr auto kGroupTime = 100ms;

    Sculptor& open() {
        if (!opened_.sculptor)
            opened_ = with_save(opened_.unedited, arguments_, SaveAccess::ReadWrite);
        if (!opened_.sculptor) throw Error("--save is required");
        return *opened_.sculptor;
    }

    /// False if it is time to stop.
    bool wait() {
        if (!wait_for_input(0ms)) commit();
        // A signal may come just before a wait, so none is endless.
        while (!stop_was_requested()) {
            if (wait_for_input(250ms)) return true;
        }
        return false;
    }

    /// False if no whole line has arrived.
    bool apply_next_line() {
        try {
            const std::optional<std::string_view> line = input_.next_line();
            if (!line) return false;
            if (applied_lines_ == saved_lines_) group_start_ = Clock::now();
            if (!holds_no_edit(*line)) apply(*line);
            applied_lines_ = input_.line_number();
            return true;
        } catch (const Error& error) {
            if (opened_.sculptor) commit();
            throw Error(about_line(error.what()));
        } catch (const std::bad_alloc&) {
            if (opened_.sculptor) commit();
            throw Error(about_line("out of memory"));
        }
    }

    void apply(std::string_view line) {
        if (trimmed(line) == "{") throw Error("each edit must be on one line");
        const Edit edit = parser_.parse(line);
        for (const std::string& warning : parser_.take_warnings())
            print_warning(about_line(warning));
        // On trial, so that a refused edit makes no file.
        if (!opened_.sculptor) Sculptor(opened_.unedited).apply(edit);
        Sculptor& sculptor = open();
        const std::optional<Field> before =
            command_.prints_volumes ? std::optional(sculptor.field()) : std::nullopt;
        const std::optional<ShapeId> id = sculptor.apply(edit);
        if (id && command_.prints_ids) {
            reports_ +=
                fmt::format("shape {} {}\n", input_.line_number(), static_cast<std::uint64_t>(*id));
        }
        if (before) report_volumes(*before);
    }

    /// The edit stands even if it is too large to measure.
    void report_volumes(const Field& before) {
        try {
            for (const auto& [material, change] :
                 measure_volumes(before, opened_.field(), command_.box)) {
                reports_ += fmt::format("volume {} {} {} {}\n", input_.line_number(), material,
                                        change.added, change.removed);
            }
        } catch (const Error& error) {
            print_warning(about_line(fmt::format("no volumes: {}; see --box", error.what())));
        }
    }

    void commit() {
        if (applied_lines_ == saved_lines_) return;
        Sculptor& sculptor = open();
        try {
            sculptor.flush();
        } catch (const Error& error) {
            throw Error(fmt::format("{}; the lines from {} on are not known to be saved",
                                    error.what(), saved_lines_ + 1));
        }
        saved_lines_ = applied_lines_;
        print_result(fmt::format("{}saved {}\n", std::exchange(reports_, {}), saved_lines_));
    }

    [[nodiscard]] std::string about_line(std::string_view text) const {
        return fmt::format("standard input, line {}: {}", input_.line_number(), text);
    }

    const EditCommand& command_;
    const WorldArguments& arguments_;
    OpenedWorld opened_;
    EditReader parser_;
    LineReader input_;
    std::size_t applied_lines_ = 0;
    std::size_t saved_lines_ = 0;
    Clock::time_point group_start_;
    std::string reports_;  ///< Held back until their lines are durable.
};

}  // namespace

void run(const EditCommand& command, const WorldArguments& world) {
    {
        EditSession session(command, world);
        defer_stop_signals();
        if (input_is_terminal()) print_note("Type edits as JSON, one a line; end with Ctrl+D.");
        session.run();
    }
    obey_stop_signal();  // Once the save is closed.
}

}  // namespace karst::cli
