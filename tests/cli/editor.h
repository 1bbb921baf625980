#pragma once

#include <sys/types.h>

#include <filesystem>
#include <string>
#include <string_view>

namespace karst {

/// A running `karst edit world.json --save game.save` in a folder, with pipes to and from it.
class Editor {
public:
    explicit Editor(const std::filesystem::path& folder);
    /// Kills it if it still runs.
    ~Editor();
    Editor(const Editor&) = delete;
    Editor& operator=(const Editor&) = delete;

    void send(std::string_view text) const;
    void end_input();

    /// False if it ends, or is silent for a minute, before so many lines are saved.
    [[nodiscard]] bool wait_until_saved(std::size_t lines);
    /// Sends the signal, unless that is 0, and gives the status of `waitpid`.
    int finish(int signal_number = 0);

    /// The N of the last `saved N` that was read.
    [[nodiscard]] std::size_t saved() const { return saved_; }

private:
    bool read_output();

    pid_t process_ = 0;
    int input_ = -1;
    int output_ = -1;
    std::string unread_;
    std::size_t saved_ = 0;
};

}  // namespace karst
