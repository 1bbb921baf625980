#include "cli/editor.h"

#include <gtest/gtest.h>
#include <poll.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <stdexcept>
#include <utility>

namespace karst {

Editor::Editor(const std::filesystem::path& folder) {
    std::array<int, 2> to{};
    std::array<int, 2> from{};
    if (pipe(to.data()) != 0 || pipe(from.data()) != 0) throw std::runtime_error("no pipes");
    process_ = fork();
    if (process_ < 0) throw std::runtime_error("cannot fork");
    if (process_ == 0) {
        dup2(to[0], STDIN_FILENO);
        dup2(from[1], STDOUT_FILENO);
        for (const int end : {to[0], to[1], from[0], from[1]}) close(end);
        for (const int number : {SIGINT, SIGTERM, SIGHUP}) std::signal(number, SIG_DFL);
        if (chdir(folder.c_str()) == 0) {
            execl(KARST_FOLDER "/karst", "karst", "edit", "world.json", "--save", "game.save",
                  nullptr);
        }
        _exit(127);
    }
    close(to[0]);
    close(from[1]);
    input_ = to[1];
    output_ = from[0];
}

Editor::~Editor() {
    if (process_ != 0) finish(SIGKILL);
    end_input();
    close(output_);
}

void Editor::send(std::string_view text) const {
    EXPECT_EQ(write(input_, text.data(), text.size()), std::ssize(text));
}

void Editor::end_input() {
    if (input_ >= 0) close(std::exchange(input_, -1));
}

bool Editor::wait_until_saved(std::size_t lines) {
    while (saved_ < lines) {
        if (!read_output()) return false;
    }
    return true;
}

int Editor::finish(int signal_number) {
    if (signal_number != 0) kill(process_, signal_number);
    while (read_output()) {
    }
    int status = 0;
    waitpid(std::exchange(process_, 0), &status, 0);
    return status;
}

bool Editor::read_output() {
    pollfd output{.fd = output_, .events = POLLIN};
    std::array<char, 4096> buffer{};
    const ssize_t count =
        poll(&output, 1, 60'000) == 1 ? read(output_, buffer.data(), buffer.size()) : 0;
    if (count <= 0) return false;
    unread_.append(buffer.data(), count);
    for (std::size_t end = 0; (end = unread_.find('\n')) != std::string::npos;) {
        EXPECT_TRUE(unread_.starts_with("saved ")) << unread_;
        saved_ = std::stoul(unread_.substr(6, end - 6));
        unread_.erase(0, end + 1);
    }
    return true;
}

}  // namespace karst
