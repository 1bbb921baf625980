#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "karst/edit.h"
#include "karst/world.h"

namespace karst {

/// Reads edits written as JSON, one a line; docs/edit-files.md lists them. It keeps the meshes and
/// graphs that it has loaded, so a file is read once. Call it from one thread at a time.
class EditReader {
public:
    /// Materials may be called by their names in `world`, which need not outlive the reader.
    /// Relative paths start from `folder`.
    explicit EditReader(const World& world, std::filesystem::path folder = {});
    ~EditReader();
    EditReader(EditReader&& other) noexcept;
    EditReader& operator=(EditReader&& other) noexcept;

    /// Throws `Error`, leaving naming the line to the caller; a blank line is an error too. The
    /// ranges of sizes and strengths are checked later, when the edit is applied.
    [[nodiscard]] Edit parse(std::string_view json_line);

    /// What had no effect in the lines since the last call, ready to show. Each is given once.
    [[nodiscard]] std::vector<std::string> take_warnings();

private:
    class Impl;
    std::unique_ptr<Impl> impl_;
};

}  // namespace karst
