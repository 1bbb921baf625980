#include "ui/file_dialog.h"

#include <algorithm>
#include <utility>

#include "ui/widgets.h"

namespace karst::studio {

void FileDialog::open(FileRequest request) {
    name_ = request.new_name.value_or("");
    request_ = std::move(request);
    is_opening_ = true;
    error_.clear();
    confirmed_.clear();
    std::error_code ignored;
    set_folder(folder_.empty() ? std::filesystem::current_path(ignored) : folder_);
}

void FileDialog::set_folder(const Path& folder) {
    std::error_code ignored;
    folder_ = std::filesystem::weakly_canonical(folder, ignored);
    entries_.clear();
    if (!request_) return;
    for (const auto& entry : std::filesystem::directory_iterator(folder_, ignored)) {
        const std::string name = text_of(entry.path().filename());
        std::string extension = text_of(entry.path().extension());
        for (char& c : extension)
            c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
        const bool is_file = !entry.is_directory(ignored);
        if (!name.starts_with('.') &&
            (!is_file || std::ranges::count(request_->extensions, extension) > 0))
            entries_.push_back({is_file, name});
    }
    std::ranges::sort(entries_);
    entries_.insert(entries_.begin(), {false, ".."});
}

/// Tells whether a file was double-clicked.
bool FileDialog::draw_entries() {
    bool is_chosen = false;
    std::optional<Path> next_folder;
    ImGui::BeginChild("entries", {pixels(560), pixels(280)}, true);
    for (const Entry& entry : entries_) {
        const std::string label = entry.is_file ? entry.name : entry.name + "/";
        if (!ImGui::Selectable(label.c_str(), entry.name == name_,
                               ImGuiSelectableFlags_AllowDoubleClick))
            continue;
        if (entry.is_file) name_ = entry.name;
        if (!ImGui::IsMouseDoubleClicked(ImGuiMouseButton_Left)) continue;
        is_chosen = entry.is_file;
        if (!entry.is_file) next_folder = folder_ / path_of(entry.name);
    }
    ImGui::EndChild();
    if (next_folder) set_folder(*next_folder);
    return is_chosen;
}

/// Tells whether the dialog is done.
bool FileDialog::submit() {
    if (!request_ || name_.empty()) return false;
    Path file = folder_ / path_of(name_);
    std::error_code ignored;
    if (std::filesystem::is_directory(file, ignored)) {
        set_folder(file);
        name_.clear();
        return false;
    }
    if (request_->new_name && !file.has_extension()) file += request_->extensions.front();
    if (request_->new_name && std::filesystem::exists(file, ignored) && file != confirmed_) {
        confirmed_ = file;
        error_ = "That file exists. Save again to replace it.";
        return false;
    }
    try {
        const auto accept = request_->accept;  // It may open the next dialog.
        accept(file);
    } catch (const std::exception& error) {
        error_ = error.what();
        return false;
    }
    return true;
}

void FileDialog::draw() {
    if (!request_) return;
    const std::string id = request_->title + "###files";
    if (std::exchange(is_opening_, false)) ImGui::OpenPopup(id.c_str());
    ImGui::SetNextWindowPos(ImGui::GetMainViewport()->GetCenter(), ImGuiCond_Always, {0.5F, 0.5F});
    if (!ImGui::BeginPopupModal(id.c_str(), nullptr, ImGuiWindowFlags_AlwaysAutoResize)) return;
    const char* const verb = request_->new_name ? "Save" : "Open";
    hint(text_of(folder_));
    bool is_submitted = draw_entries();
    if (ImGui::IsWindowAppearing()) ImGui::SetKeyboardFocusHere();
    ImGui::SetNextItemWidth(pixels(560));
    is_submitted |= text_field(
        "##name", name_, ImGuiInputTextFlags_EnterReturnsTrue | ImGuiInputTextFlags_AutoSelectAll,
        "A name, or a whole path");
    if (!error_.empty()) error_text(error_);
    is_submitted |= ImGui::Button(verb, {pixels(90), 0});
    ImGui::SameLine();
    const bool is_cancelled = ImGui::Button("Cancel", {pixels(90), 0}) ||
                              ImGui::IsKeyPressed(ImGui::GetKeyIndex(ImGuiKey_Escape));
    if (is_cancelled || (is_submitted && submit())) {
        ImGui::CloseCurrentPopup();
        if (!is_opening_) request_.reset();
    }
    ImGui::EndPopup();
}

}  // namespace karst::studio
