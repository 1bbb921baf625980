#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "model/workspace.h"

namespace karst::studio {

struct FileRequest {
    std::string title;
    std::vector<std::string> extensions;  ///< Listed; the first is added to a name that has none.
    /// Set for saving: the name to offer. The user is then asked before a file is replaced.
    std::optional<std::string> new_name;
    /// If it throws, the dialog shows why and stays open.
    std::function<void(const Path&)> accept;
};

class FileDialog {
public:
    void open(FileRequest request);
    void set_folder(const Path& folder);
    void draw();

private:
    struct Entry {
        bool is_file;
        std::string name;

        friend auto operator<=>(const Entry&, const Entry&) = default;
    };

    [[nodiscard]] bool draw_entries();
    [[nodiscard]] bool submit();

    std::optional<FileRequest> request_;
    bool is_opening_ = false;
    Path folder_;
    std::vector<Entry> entries_;
    std::string name_;
    std::string error_;
    Path confirmed_;  ///< The file that the user has been told would be replaced.
};

}  // namespace karst::studio
