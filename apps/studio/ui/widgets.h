#pragma once

#include <imgui.h>

#include <span>
#include <string>
#include <string_view>

#include "karst/geometry.h"

// Labelled widgets for Karst's own types. Each tells whether it changed its value.

namespace karst::studio {

inline constexpr ImU32 kAccent = IM_COL32(240, 170, 70, 255);
inline constexpr ImU32 kErrorColour = IM_COL32(250, 105, 95, 255);

/// ImGui 1.86 aborts if a window takes the focus in the frame in which a modal dialog opens.
inline constexpr ImGuiWindowFlags kOpensUnderDialogs = ImGuiWindowFlags_NoFocusOnAppearing;

inline ImVec2 operator+(ImVec2 a, ImVec2 b) { return {a.x + b.x, a.y + b.y}; }
inline ImVec2 operator-(ImVec2 a, ImVec2 b) { return {a.x - b.x, a.y - b.y}; }
inline ImVec2 operator*(ImVec2 a, float scale) { return {a.x * scale, a.y * scale}; }

/// Sets the style and the font for a screen's scale.
void apply_theme(float scale);
/// Pixels for a length at scale 1.
[[nodiscard]] float pixels(float length);

void heading(const char* text);
void hint(std::string_view text);
void error_text(std::string_view text);
/// For the last item.
void tooltip(std::string_view text);
/// Writes the label in the left column, and gives the id for a widget that fills the right.
std::string labelled(std::string_view label);

bool drag_number(std::string_view label, double& value, double low = -1e12, double high = 1e12);
bool drag_integer(std::string_view label, int& value, int low, int high);
bool drag_vector(std::string_view label, Vec3& value);
/// Without a label, in the width that was set for the next item.
bool drag_coordinates(const char* id, Vec3& value);
/// A factor for each axis, kept within what a shape accepts.
bool drag_scales(std::string_view label, Vec3& value);
bool slider(std::string_view label, double& value, double low, double high,
            bool is_logarithmic = false);
bool slider(std::string_view label, float& value, double low, double high,
            bool is_logarithmic = false);
bool check(std::string_view label, bool& value);
bool choose(std::string_view label, int& value, std::span<const char* const> names);
/// `value` is linear.
bool pick_colour(std::string_view label, Vec3& value);
bool text_field(const char* id, std::string& text, ImGuiInputTextFlags flags = 0,
                const char* prompt = "");

/// `names` are in the order of the enum.
template <class Enum>
bool choose(std::string_view label, Enum& value, std::initializer_list<const char*> names) {
    int index = static_cast<int>(value);
    const bool has_changed = choose(label, index, std::span(names.begin(), names.size()));
    value = static_cast<Enum>(index);
    return has_changed;
}

/// Whether a GLFW key has just gone down with exactly these modifiers, and no text is being typed.
[[nodiscard]] bool shortcut(int key, bool with_control = false, bool with_shift = false);

}  // namespace karst::studio
