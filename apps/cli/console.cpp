#include "console.h"

#include <fmt/core.h>

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <system_error>
#include <utility>

#ifdef _WIN32
#include <fcntl.h>
#include <io.h>
#include <windows.h>
#else
#include <poll.h>
#include <unistd.h>
#endif

#include "karst/error.h"

namespace karst::cli {
namespace {

void print_message(const char* prefix, std::string_view message) noexcept {
    std::fprintf(stderr, "%s%.*s\n", prefix, static_cast<int>(message.size()), message.data());
}

[[noreturn]] void fail(std::string_view action) {
    throw Error(fmt::format("cannot {}: {}", action, std::generic_category().message(errno)));
}

}  // namespace

#ifdef _WIN32
PlainOutput::PlainOutput() : code_page_before_(GetConsoleOutputCP()) {
    SetConsoleOutputCP(CP_UTF8);
    for (std::FILE* stream : {stdout, stderr}) _setmode(_fileno(stream), _O_BINARY);
}

// The code page belongs to the console, which outlives this program.
PlainOutput::~PlainOutput() { SetConsoleOutputCP(code_page_before_); }
#endif

void print_result(std::string_view text) {
    if (text.empty()) return;
    if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size() ||
        std::fflush(stdout) != 0) {
        fail("write to standard output");
    }
}

void print_note(std::string_view message) noexcept { print_message("", message); }
void print_warning(std::string_view message) noexcept { print_message("warning: ", message); }
void print_error(std::string_view message) noexcept { print_message("error: ", message); }

std::size_t read_input(std::span<char> buffer) {
    // Not fread, which would wait until the buffer is full.
    while (true) {
        const auto count = read(fileno(stdin), buffer.data(), static_cast<unsigned>(buffer.size()));
        if (count >= 0) return static_cast<std::size_t>(count);
        if (errno != EINTR) fail("read standard input");
    }
}

bool wait_for_input(std::chrono::milliseconds patience) {
#ifdef _WIN32
    return patience.count() > 0;  // Not known here; a patient caller waits in `read_input`.
#else
    pollfd input{.fd = fileno(stdin), .events = POLLIN};
    const int ready = poll(&input, 1, static_cast<int>(patience.count()));
    if (ready < 0 && errno != EINTR) fail("read standard input");
    return ready > 0;
#endif
}

bool input_is_terminal() { return isatty(fileno(stdin)) != 0; }

ProgressBar::ProgressBar(std::string label)
    : label_(std::move(label)), enabled_(isatty(fileno(stderr)) != 0) {}

ProgressBar::~ProgressBar() {
    if (width_drawn_ > 0) std::fprintf(stderr, "\r%*s\r", static_cast<int>(width_drawn_), "");
}

void ProgressBar::show(double fraction) {
    if (!enabled_) return;
    const auto now = std::chrono::steady_clock::now();
    if (now - last_drawn_ < std::chrono::milliseconds(100)) return;
    last_drawn_ = now;

    constexpr int kWidth = 40;
    const int percent = static_cast<int>(std::clamp(fraction, 0.0, 1.0) * 100);
    const std::string bar(percent * kWidth / 100, '#');
    const std::string line = fmt::format("{} [{:<{}}] {:3}%", label_, bar, kWidth, percent);
    std::fprintf(stderr, "\r%s", line.c_str());
    width_drawn_ = line.size();
}

}  // namespace karst::cli
