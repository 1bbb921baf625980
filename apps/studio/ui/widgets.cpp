#include "ui/widgets.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <filesystem>

namespace karst::studio {
namespace {

constexpr float kFontSize = 15;

void load_font(float scale) {
    ImGuiIO& io = ImGui::GetIO();
    io.Fonts->Clear();
    for (const char* const file :
         {"/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf", "/usr/share/fonts/TTF/DejaVuSans.ttf",
          "C:/Windows/Fonts/segoeui.ttf", "/System/Library/Fonts/Supplemental/Arial.ttf"}) {
        std::error_code ignored;
        if (!std::filesystem::exists(file, ignored)) continue;
        static constexpr ImWchar kLatinGreekCyrillic[] = {0x20, 0x4ff, 0};
        io.Fonts->AddFontFromFileTTF(file, std::round(kFontSize * scale), nullptr,
                                     kLatinGreekCyrillic);
        return;
    }
    ImFontConfig built_in;
    built_in.SizePixels = std::round(kFontSize * scale);
    io.Fonts->AddFontDefault(&built_in);
}

void set_colours(ImGuiStyle& style) {
    const auto set = [&](std::initializer_list<ImGuiCol> parts, ImU32 colour) {
        for (const ImGuiCol part : parts)
            style.Colors[part] = ImGui::ColorConvertU32ToFloat4(colour);
    };
    set({ImGuiCol_Text}, IM_COL32(226, 228, 232, 255));
    set({ImGuiCol_TextDisabled}, IM_COL32(142, 148, 158, 255));
    set({ImGuiCol_WindowBg, ImGuiCol_Tab}, IM_COL32(36, 39, 45, 255));
    set({ImGuiCol_PopupBg, ImGuiCol_MenuBarBg, ImGuiCol_TitleBg, ImGuiCol_TitleBgActive},
        IM_COL32(28, 30, 35, 255));
    set({ImGuiCol_Border, ImGuiCol_Separator}, IM_COL32(62, 66, 76, 255));
    set({ImGuiCol_FrameBg}, IM_COL32(23, 25, 29, 255));
    set({ImGuiCol_Button, ImGuiCol_Header, ImGuiCol_TabActive, ImGuiCol_FrameBgHovered},
        IM_COL32(58, 63, 73, 255));
    set({ImGuiCol_ButtonHovered, ImGuiCol_HeaderHovered, ImGuiCol_TabHovered,
         ImGuiCol_FrameBgActive},
        IM_COL32(78, 85, 98, 255));
    set({ImGuiCol_ButtonActive, ImGuiCol_HeaderActive, ImGuiCol_SliderGrab},
        IM_COL32(160, 108, 40, 255));
    set({ImGuiCol_CheckMark, ImGuiCol_SliderGrabActive, ImGuiCol_PlotHistogram}, kAccent);
    set({ImGuiCol_ModalWindowDimBg}, IM_COL32(0, 0, 0, 130));
}

void wrapped(std::string_view text, ImU32 colour) {
    ImGui::PushStyleColor(ImGuiCol_Text, colour);
    ImGui::TextWrapped("%.*s", static_cast<int>(text.size()), text.data());
    ImGui::PopStyleColor();
}

int resize_string(ImGuiInputTextCallbackData* data) {
    auto& text = *static_cast<std::string*>(data->UserData);
    text.resize(static_cast<std::size_t>(data->BufTextLen));
    data->Buf = text.data();
    return 0;
}

/// Writes the label, and gives the id for a widget that fills the line below.
std::string labelled_above(std::string_view label) {
    ImGui::TextUnformatted(label.data(), label.data() + label.size());
    ImGui::SetNextItemWidth(-1);
    return fmt::format("##{}", label);
}

/// Either limit may be null.
bool drag_three(const char* id, Vec3& value, float speed, const double* low, const double* high) {
    double parts[] = {value.x, value.y, value.z};
    const bool has_changed = ImGui::DragScalarN(id, ImGuiDataType_Double, parts, 3, speed, low,
                                                high, "%.2f", ImGuiSliderFlags_AlwaysClamp);
    value = {parts[0], parts[1], parts[2]};
    return has_changed;
}

}  // namespace

void apply_theme(float scale) {
    ImGuiStyle& style = ImGui::GetStyle() = ImGuiStyle();
    set_colours(style);
    style.FrameRounding = style.GrabRounding = style.TabRounding = 3;
    style.PopupRounding = 5;
    style.FramePadding = {6, 3};
    style.ItemSpacing = {6, 5};
    style.ScaleAllSizes(scale);
    load_font(scale);
}

float pixels(float length) { return length * ImGui::GetFontSize() / kFontSize; }

void heading(const char* text) {
    ImGui::Spacing();
    wrapped(text, kAccent);
    ImGui::Separator();
}

void hint(std::string_view text) { wrapped(text, ImGui::GetColorU32(ImGuiCol_TextDisabled)); }
void error_text(std::string_view text) { wrapped(text, kErrorColour); }

void tooltip(std::string_view text) {
    if (!ImGui::IsItemHovered(ImGuiHoveredFlags_AllowWhenDisabled)) return;
    ImGui::BeginTooltip();
    ImGui::PushTextWrapPos(pixels(380));
    ImGui::TextUnformatted(text.data(), text.data() + text.size());
    ImGui::PopTextWrapPos();
    ImGui::EndTooltip();
}

std::string labelled(std::string_view label) {
    const float column = ImGui::GetCursorPosX() + 0.42F * ImGui::GetContentRegionAvail().x;
    ImGui::AlignTextToFramePadding();
    ImGui::TextUnformatted(label.data(), label.data() + label.size());
    ImGui::SameLine();
    ImGui::SetCursorPosX(std::max(column, ImGui::GetCursorPosX()));
    ImGui::SetNextItemWidth(-1);
    return fmt::format("##{}", label);
}

bool drag_number(std::string_view label, double& value, double low, double high) {
    const auto speed = static_cast<float>(std::max(std::abs(value), 0.5) / 200);
    return ImGui::DragScalar(labelled(label).c_str(), ImGuiDataType_Double, &value, speed, &low,
                             &high, "%.5g", ImGuiSliderFlags_AlwaysClamp);
}

bool drag_integer(std::string_view label, int& value, int low, int high) {
    return ImGui::DragInt(labelled(label).c_str(), &value, 0.1F, low, high, "%d",
                          ImGuiSliderFlags_AlwaysClamp);
}

bool drag_vector(std::string_view label, Vec3& value) {
    return drag_coordinates(labelled_above(label).c_str(), value);
}

bool drag_coordinates(const char* id, Vec3& value) {
    return drag_three(id, value, 0.1F, nullptr, nullptr);
}

bool drag_scales(std::string_view label, Vec3& value) {
    constexpr double kLeast = 0.01, kMost = 100;
    return drag_three(labelled_above(label).c_str(), value, 0.01F, &kLeast, &kMost);
}

bool slider(std::string_view label, double& value, double low, double high, bool is_logarithmic) {
    const ImGuiSliderFlags flags = is_logarithmic ? ImGuiSliderFlags_Logarithmic : 0;
    return ImGui::SliderScalar(labelled(label).c_str(), ImGuiDataType_Double, &value, &low, &high,
                               value >= 100 ? "%.0f" : "%.2f",
                               flags | ImGuiSliderFlags_AlwaysClamp);
}

bool slider(std::string_view label, float& value, double low, double high, bool is_logarithmic) {
    double wide = value;
    const bool has_changed = slider(label, wide, low, high, is_logarithmic);
    value = static_cast<float>(wide);
    return has_changed;
}

bool check(std::string_view label, bool& value) {
    return ImGui::Checkbox(std::string(label).c_str(), &value);
}

bool choose(std::string_view label, int& value, std::span<const char* const> names) {
    return ImGui::Combo(labelled(label).c_str(), &value, names.data(),
                        static_cast<int>(names.size()), 12);
}

bool pick_colour(std::string_view label, Vec3& value) {
    constexpr double kGamma = 2.2;
    float shown[3];
    for (int i = 0; i < 3; ++i) shown[i] = static_cast<float>(std::pow(value[i], 1 / kGamma));
    if (!ImGui::ColorEdit3(labelled(label).c_str(), shown, ImGuiColorEditFlags_DisplayHex))
        return false;
    for (int i = 0; i < 3; ++i) value[i] = std::pow(std::clamp<double>(shown[i], 0, 1), kGamma);
    return true;
}

bool text_field(const char* id, std::string& text, ImGuiInputTextFlags flags, const char* prompt) {
    return ImGui::InputTextWithHint(id, prompt, text.data(), text.capacity() + 1,
                                    flags | ImGuiInputTextFlags_CallbackResize, resize_string,
                                    &text);
}

bool shortcut(int key, bool with_control, bool with_shift) {
    const ImGuiIO& io = ImGui::GetIO();
    return !io.WantTextInput && ImGui::IsKeyPressed(key, with_control && key == 'Z') &&
           (io.KeyCtrl || io.KeySuper) == with_control && io.KeyShift == with_shift &&
           !ImGui::IsPopupOpen("", ImGuiPopupFlags_AnyPopup);
}

}  // namespace karst::studio
