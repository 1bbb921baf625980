#include "ui/file_actions.h"

#include <fmt/core.h>

#include <algorithm>

#include "ui/widgets.h"

namespace karst::studio {
namespace {

/// Shows a question with a button for each answer, and gives the one that was pressed, or -1.
/// Enter gives the first, and Escape the last.
int ask(const char* title, const std::string& question,
        std::initializer_list<const char*> answers) {
    if (!ImGui::IsPopupOpen("", ImGuiPopupFlags_AnyPopup)) ImGui::OpenPopup(title);
    ImGui::SetNextWindowPos(ImGui::GetMainViewport()->GetCenter(), ImGuiCond_Always, {0.5F, 0.5F});
    if (!ImGui::BeginPopupModal(title, nullptr, ImGuiWindowFlags_AlwaysAutoResize)) return -1;
    ImGui::PushTextWrapPos(pixels(460));
    ImGui::TextUnformatted(question.c_str());
    ImGui::PopTextWrapPos();
    ImGui::Spacing();
    const auto is_pressed = [](ImGuiKey key) {
        return !ImGui::IsWindowAppearing() && ImGui::IsKeyPressed(ImGui::GetKeyIndex(key), false);
    };
    int chosen = is_pressed(ImGuiKey_Enter)    ? 0
                 : is_pressed(ImGuiKey_Escape) ? static_cast<int>(answers.size()) - 1
                                               : -1;
    for (int i = 0; i < std::ssize(answers); ++i) {
        if (i > 0) ImGui::SameLine();
        if (ImGui::Button(answers.begin()[i], {pixels(140), 0})) chosen = i;
    }
    if (chosen >= 0) ImGui::CloseCurrentPopup();
    ImGui::EndPopup();
    return chosen;
}

std::string title_of(const Path& example) {
    std::string title = text_of(example.stem());
    std::ranges::replace(title, '-', ' ');
    if (!title.empty())
        title[0] = static_cast<char>(std::toupper(static_cast<unsigned char>(title[0])));
    return title;
}

}  // namespace

FileActions::FileActions(Editor& editor, ProjectOptions options, const Path& examples,
                         std::function<void()> on_open)
    : editor_(editor),
      options_(std::move(options)),
      on_open_(std::move(on_open)),
      recoveries_(Workspace::abandoned(options_.workspace_root)) {
    std::error_code ignored;
    for (const auto& entry : std::filesystem::directory_iterator(examples, ignored)) {
        if (entry.path().extension() == ".json") examples_.push_back(entry.path());
    }
    std::ranges::sort(examples_);
}

void FileActions::adopt(std::unique_ptr<Project> project) {
    if (editor_.project) editor_.project->abandon();
    const ToolSettings settings = editor_.tools.settings;
    editor_.tools = {};
    editor_.tools.settings = settings;
    editor_.project = std::move(project);
    editor_.function.clear();
    editor_.selected_nodes.clear();
    if (!editor_.project->needs_file_name())
        editor_.files.set_folder(editor_.project->source().world.parent_path());
    on_open_();
}

void FileActions::open(const Source& source) {
    adopt(std::make_unique<Project>(source, options_));
    options_.adjust = {};  // The command line's settings were for the first world.
    options_.generator.clear();
}

void FileActions::after_asking(std::function<void()> next) {
    if (editor_.project && editor_.project->is_dirty()) {
        after_question_ = std::move(next);
    } else {
        editor_.attempt(next);
    }
}

void FileActions::ask_to_open(const Source& source) {
    after_asking([this, source] { open(source); });
}

void FileActions::browse_for_world() {
    after_asking([this] {
        editor_.files.open({"Open a world, or a Godot resource",
                            {".json", ".tres", ".tscn"},
                            {},
                            [this](const Path& file) { open({file}); }});
    });
}

void FileActions::browse_for_edits() {
    after_asking([this] {
        editor_.files.open(
            {"Open edits for this world", {".karst", ".save", ".db"}, {}, [this](const Path& file) {
                 if (!std::filesystem::exists(file))
                     throw std::runtime_error(text_of(file) + ": there is no such file");
                 Source source = editor_.project->source();
                 source.edits = file;
                 open(source);
             }});
    });
}

void FileActions::save(const std::function<void()>& next) {
    if (editor_.project->needs_file_name()) return save_as(next);
    if (!editor_.attempt([&] { editor_.project->save(); })) return;
    editor_.tell(fmt::format("Saved {}.", editor_.project->name()));
    if (next) editor_.attempt(next);
}

void FileActions::save_as(const std::function<void()>& next) {
    const std::string name = text_of(path_of(editor_.project->name()).replace_extension(".json"));
    editor_.files.open(
        {"Save the world; its edits go beside it", {".json"}, name, [this, next](const Path& file) {
             editor_.project->save_as(file);
             editor_.tell(fmt::format("Saved {}.", editor_.project->name()));
             if (next) editor_.attempt(next);
         }});
}

void FileActions::draw_examples(bool as_menu) {
    for (std::size_t i = 0; i < examples_.size(); ++i) {
        const std::string title = title_of(examples_[i]);
        if (!as_menu && i % 3 != 0) ImGui::SameLine();
        if (as_menu ? ImGui::MenuItem(title.c_str())
                    : ImGui::Button(title.c_str(), {pixels(160), pixels(44)}))
            ask_to_open({examples_[i], {}, true});
    }
}

void FileActions::draw_menu() {
    const bool has_project = editor_.project != nullptr;
    if (ImGui::MenuItem("New world", "Ctrl+N")) ask_to_open({});
    if (ImGui::MenuItem("Open...", "Ctrl+O")) browse_for_world();
    if (ImGui::BeginMenu("Open an example", !examples_.empty())) {
        draw_examples(true);
        ImGui::EndMenu();
    }
    if (ImGui::MenuItem("Open edits...", nullptr, false, has_project)) browse_for_edits();
    ImGui::Separator();
    if (ImGui::MenuItem("Save", "Ctrl+S", false, has_project)) save();
    if (ImGui::MenuItem("Save as...", "Ctrl+Shift+S", false, has_project)) save_as();
    if (ImGui::MenuItem("Save edits as...", nullptr, false, has_project))
        editor_.files.open({"Save the edits", {".karst"}, "edits.karst", [this](const Path& file) {
                                editor_.project->save_edits_as(file);
                            }});
}

void FileActions::handle_shortcuts() {
    if (shortcut('N', true)) ask_to_open({});
    if (shortcut('O', true)) browse_for_world();
    if (editor_.project && shortcut('S', true)) save();
    if (editor_.project && shortcut('S', true, true)) save_as();
}

void FileActions::draw_welcome() {
    ImGui::SetNextWindowPos(ImGui::GetMainViewport()->GetCenter(), ImGuiCond_Always, {0.5F, 0.5F});
    ImGui::PushStyleVar(ImGuiStyleVar_WindowPadding, {pixels(28), pixels(22)});
    ImGui::Begin("welcome", nullptr,
                 ImGuiWindowFlags_NoDecoration | ImGuiWindowFlags_AlwaysAutoResize |
                     ImGuiWindowFlags_NoMove | ImGuiWindowFlags_NoBringToFrontOnFocus |
                     kOpensUnderDialogs);
    ImGui::PopStyleVar();
    heading("Karst Studio");
    hint("Build terrain from a graph of nodes, fly over it, and sculpt it.");
    ImGui::Spacing();
    if (ImGui::Button("New world", {pixels(160), pixels(44)})) ask_to_open({});
    ImGui::SameLine();
    if (ImGui::Button("Open...", {pixels(160), pixels(44)})) browse_for_world();
    if (!examples_.empty()) heading("Or start from an example");
    draw_examples(false);
    for (const Toast& toast : editor_.toasts) error_text(toast.text);
    ImGui::End();
}

void FileActions::draw_unsaved_question() {
    const int answer =
        ask("Unsaved changes", fmt::format("Save the changes to {}?", editor_.project->name()),
            {"Save", "Discard them", "Cancel"});
    if (answer < 0) return;
    const std::function<void()> next = std::exchange(after_question_, {});
    if (answer == 0) save(next);
    if (answer == 1) editor_.attempt(next);
}

void FileActions::draw_recovery_question() {
    const Recovery recovery = recoveries_.back();
    const std::string name =
        recovery.source.world.empty() ? "an untitled world" : text_of(recovery.source.world);
    const int answer =
        ask("Recover unsaved work", fmt::format("Studio stopped with unsaved changes to {}.", name),
            {"Recover them", "Discard them", "Not now"});
    if (answer < 0) return;
    recoveries_.pop_back();
    if (answer == 0)
        after_asking([this, recovery] { adopt(std::make_unique<Project>(options_, recovery)); });
    if (answer == 1) Workspace::discard(recovery);
}

void FileActions::draw_questions() {
    if (after_question_) return draw_unsaved_question();
    if (!recoveries_.empty()) return draw_recovery_question();
    if (!editor_.project || !editor_.project->has_conflict()) return;
    const int answer =
        ask("The file has changed",
            fmt::format(
                "{} has changed on disk, and has unsaved changes here. Reloading can be undone.",
                editor_.project->name()),
            {"Reload it", "Keep mine"});
    if (answer == 0) editor_.attempt([&] { editor_.project->reload(); });
    if (answer == 1) editor_.project->keep_own_world();
}

}  // namespace karst::studio
