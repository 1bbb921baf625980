#include "platform/input_queue.h"

#include <GLFW/glfw3.h>
#include <imgui.h>

#include <algorithm>
#include <utility>

namespace karst::studio {
namespace {

/// Shortcuts go by the letter on the key, whatever the layout; GLFW's codes go by its place.
int code_of(int key, int scancode) {
    const char* const name = glfwGetKeyName(key, scancode);
    const bool is_letter = name != nullptr && name[0] >= 'a' && name[0] <= 'z' && name[1] == 0;
    return is_letter ? name[0] - 'a' + 'A' : key;
}

}  // namespace

void InputQueue::push(GLFWwindow* window, const Event& event) {
    static_cast<InputQueue*>(glfwGetWindowUserPointer(window))->events_.push_back(event);
}

InputQueue::InputQueue(GLFWwindow* window) {
    using Kind = Event::Kind;
    glfwSetWindowUserPointer(window, this);
    glfwSetCursorPosCallback(window, [](GLFWwindow* own, double x, double y) {
        push(own, {Kind::Move, 0, false, x, y});
    });
    glfwSetScrollCallback(window, [](GLFWwindow* own, double x, double y) {
        push(own, {Kind::Wheel, 0, false, x, y});
    });
    glfwSetCharCallback(window, [](GLFWwindow* own, unsigned code) {
        push(own, {Kind::Character, static_cast<int>(code)});
    });
    glfwSetMouseButtonCallback(window, [](GLFWwindow* own, int button, int action, int) {
        if (button < 3) push(own, {Kind::Button, button, action == GLFW_PRESS});
    });
    glfwSetKeyCallback(window, [](GLFWwindow* own, int key, int scancode, int action, int) {
        if (key >= 0 && action != GLFW_REPEAT)
            push(own, {Kind::Key, code_of(key, scancode), action == GLFW_PRESS});
    });
    glfwSetWindowFocusCallback(window, [](GLFWwindow* own, int has_focus) {
        if (has_focus == 0) push(own, {Kind::Blur});
    });
    glfwSetDropCallback(window, [](GLFWwindow* own, int count, const char** paths) {
        static_cast<InputQueue*>(glfwGetWindowUserPointer(own))
            ->dropped_.assign(paths, paths + count);
    });
}

void InputQueue::apply(const Event& event, float pointer_scale) {
    ImGuiIO& io = ImGui::GetIO();
    switch (event.kind) {
        case Event::Kind::Move:
            pointer_[0] = static_cast<float>(event.x) * pointer_scale;
            pointer_[1] = static_cast<float>(event.y) * pointer_scale;
            break;
        case Event::Kind::Button: buttons_[event.code] = event.is_down; break;
        case Event::Kind::Wheel: io.MouseWheel += static_cast<float>(event.y); break;
        case Event::Kind::Key: io.KeysDown[event.code] = event.is_down; break;
        case Event::Kind::Character: io.AddInputCharacter(static_cast<unsigned>(event.code)); break;
        case Event::Kind::Blur: std::ranges::fill(io.KeysDown, false); break;
    }
}

void InputQueue::feed(float pointer_scale) {
    // A press or a release gets a frame to itself, after one for the moves before it.
    for (bool has_moved = false; !events_.empty();) {
        const Event event = events_.front();
        const bool is_switch = event.kind == Event::Kind::Button || event.kind == Event::Kind::Key;
        if (is_switch && has_moved) break;
        apply(event, pointer_scale);
        events_.pop_front();
        if (is_switch) break;
        has_moved |= event.kind == Event::Kind::Move;
    }
    ImGuiIO& io = ImGui::GetIO();
    io.MousePos = {pointer_[0], pointer_[1]};
    std::ranges::copy(buttons_, io.MouseDown);
    io.KeyCtrl = io.KeysDown[GLFW_KEY_LEFT_CONTROL] || io.KeysDown[GLFW_KEY_RIGHT_CONTROL];
    io.KeyShift = io.KeysDown[GLFW_KEY_LEFT_SHIFT] || io.KeysDown[GLFW_KEY_RIGHT_SHIFT];
    io.KeyAlt = io.KeysDown[GLFW_KEY_LEFT_ALT] || io.KeysDown[GLFW_KEY_RIGHT_ALT];
    io.KeySuper = io.KeysDown[GLFW_KEY_LEFT_SUPER] || io.KeysDown[GLFW_KEY_RIGHT_SUPER];
}

std::vector<std::string> InputQueue::take_dropped() { return std::exchange(dropped_, {}); }

}  // namespace karst::studio
