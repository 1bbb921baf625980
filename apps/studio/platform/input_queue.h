#pragma once

#include <deque>
#include <string>
#include <vector>

struct GLFWwindow;

namespace karst::studio {

/// Hands the window's input to Dear ImGui in order. ImGui sees only one state a frame, so at a low
/// frame rate it would lose a quick key press, or take a click for one where the pointer went next.
class InputQueue {
public:
    /// The queue must stay where it is while the window lives.
    explicit InputQueue(GLFWwindow* window);

    /// Applies events up to one that must wait for the next frame.
    void feed(float pointer_scale);
    [[nodiscard]] bool empty() const { return events_.empty(); }

    /// The files dropped on the window since the last call.
    [[nodiscard]] std::vector<std::string> take_dropped();

private:
    struct Event {
        enum class Kind : unsigned char { Move, Button, Wheel, Key, Character, Blur } kind;
        int code = 0;
        bool is_down = false;
        double x = 0;
        double y = 0;
    };

    static void push(GLFWwindow* window, const Event& event);
    void apply(const Event& event, float pointer_scale);

    std::deque<Event> events_;
    std::vector<std::string> dropped_;
    float pointer_[2] = {-1, -1};
    bool buttons_[3] = {};
};

}  // namespace karst::studio
