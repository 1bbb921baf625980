#include "ui/help.h"

#include "ui/widgets.h"

namespace karst::studio {
namespace {

struct Control {
    const char* keys;
    const char* effect;
};

void draw_section(const char* title, std::initializer_list<Control> controls) {
    heading(title);
    const float start = ImGui::GetCursorPosX();
    for (const Control& control : controls) {
        ImGui::TextUnformatted(control.keys);
        ImGui::SameLine();
        ImGui::SetCursorPosX(start + pixels(165));
        hint(control.effect);
    }
}

}  // namespace

void draw_help(bool& is_shown) {
    ImGui::SetNextWindowPos(ImGui::GetMainViewport()->GetCenter(), ImGuiCond_Always, {0.5F, 0.5F});
    ImGui::SetNextWindowSize({pixels(860), 0});
    ImGui::Begin("Controls", &is_shown,
                 ImGuiWindowFlags_NoCollapse | ImGuiWindowFlags_NoResize | ImGuiWindowFlags_NoMove |
                     kOpensUnderDialogs);
    if (ImGui::BeginTable("columns", 2)) {
        ImGui::TableNextColumn();
        draw_section("In the view", {{"Left button", "Use the tool"},
                                     {"Right or Alt + left", "Orbit, or look around"},
                                     {"Middle button", "Pan; or Shift + right"},
                                     {"Wheel", "Zoom; while turning, speed"},
                                     {"W A S D, Q E", "Move; faster with Shift"},
                                     {"C", "Orbit or fly camera"},
                                     {"F", "Frame the selection, or all"},
                                     {"Delete", "Delete the selected shape"}});
        draw_section("Tools", {{"0 to 9", "Sculpting tools"},
                               {"P", "Place editable shapes"},
                               {"V", "Select shapes"},
                               {"B", "Analyse a box"},
                               {"[ and ]", "Radius"}});
        ImGui::TableNextColumn();
        draw_section("On the graph", {{"Space, right-click", "Add a node"},
                                      {"Drag from a dot", "Wire it, or unplug it"},
                                      {"Drag, Shift + click", "Select several"},
                                      {"Right-drag, wheel", "Pan, zoom"},
                                      {"Ctrl + C, X, V, D", "Copy, cut, paste, duplicate"},
                                      {"Double-click", "Open a function"},
                                      {"L, F", "Lay out, fit"},
                                      {"Delete", "Delete the selected nodes"}});
        draw_section("Anywhere", {{"Ctrl + Z, Y", "Undo, redo"},
                                  {"Ctrl + N, O, S", "New, open, save"},
                                  {"G", "Show or hide the graph"},
                                  {"F1", "This help"}});
        ImGui::EndTable();
    }
    ImGui::End();
}

}  // namespace karst::studio
