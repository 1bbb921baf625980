#pragma once

#include <chrono>
#include <cstddef>
#include <span>
#include <string>
#include <string_view>

namespace karst::cli {

#ifdef _WIN32
/// While it lives, Windows passes output on as Linux does: as UTF-8, and with no carriage returns.
class PlainOutput {
public:
    PlainOutput();
    ~PlainOutput();
    PlainOutput(const PlainOutput&) = delete;
    PlainOutput& operator=(const PlainOutput&) = delete;

private:
    unsigned code_page_before_;
};
#endif

/// Writes to standard output and flushes it. Throws `Error` if that fails.
void print_result(std::string_view text);

// Each writes one line to standard error.
void print_note(std::string_view message) noexcept;
void print_warning(std::string_view message) noexcept;
void print_error(std::string_view message) noexcept;

/// Waits for standard input, then takes what has arrived, up to the buffer's size.
/// Returns the number of bytes: 0 at the end. Throws `Error`.
[[nodiscard]] std::size_t read_input(std::span<char> buffer);

/// Whether `read_input` would return at once. It waits for that up to `patience`, or until a
/// signal.
[[nodiscard]] bool wait_for_input(std::chrono::milliseconds patience);

[[nodiscard]] bool input_is_terminal();

/// A bar on standard error, if that is a terminal. A quick job shows none, and it leaves no trace.
class ProgressBar {
public:
    explicit ProgressBar(std::string label);
    ~ProgressBar();
    ProgressBar(const ProgressBar&) = delete;
    ProgressBar& operator=(const ProgressBar&) = delete;

    /// Takes the finished fraction, 0 to 1, from one thread at a time.
    void show(double fraction);
    [[nodiscard]] bool is_enabled() const { return enabled_; }

private:
    std::string label_;
    bool enabled_;
    std::chrono::steady_clock::time_point last_drawn_ = std::chrono::steady_clock::now();
    std::size_t width_drawn_ = 0;
};

}  // namespace karst::cli
