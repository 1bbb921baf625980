#pragma once

#include "ui/editor.h"

namespace karst::studio {

/// Opening, saving and closing projects, with the questions that go with them.
class FileActions {
public:
    /// `on_open` is called whenever `editor.project` has become another.
    FileActions(Editor& editor, ProjectOptions options, const Path& examples,
                std::function<void()> on_open);

    /// Throws `Error`, keeping the project that is open.
    void open(const Source& source);
    /// Does `next` at once, or after the user has saved or discarded their changes.
    void after_asking(std::function<void()> next);

    void ask_to_open(const Source& source);
    /// For a run that nobody attends.
    void skip_recovery() { recoveries_.clear(); }

    void draw_menu();
    void handle_shortcuts();
    void draw_welcome();
    void draw_questions();

private:
    void adopt(std::unique_ptr<Project> project);
    void browse_for_world();
    void browse_for_edits();
    void save(const std::function<void()>& next = {});
    void save_as(const std::function<void()>& next = {});
    void draw_examples(bool as_menu);
    void draw_unsaved_question();
    void draw_recovery_question();

    Editor& editor_;
    ProjectOptions options_;
    std::vector<Path> examples_;
    std::function<void()> on_open_;
    std::vector<Recovery> recoveries_;
    std::function<void()> after_question_;
};

}  // namespace karst::studio
