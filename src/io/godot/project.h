#pragma once

#include <filesystem>
#include <map>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "io/files/text_file.h"
#include "io/godot/document.h"
#include "io/godot/file_finder.h"
#include "io/values/settings.h"

namespace karst::godot {

/// A sub-resource, or the main resource of a file. It points into a `Project`.
struct Resource {
    const Document& document;
    const Value& properties;
    std::string type;
};

/// The state of one import: the files read so far, and the warnings.
class Project {
public:
    /// `files` must outlive the project.
    Project(FileSource& files, Document first);

    [[nodiscard]] FileSource& files() const { return files_; }
    [[nodiscard]] const Document& first() const { return first_; }

    /// The file that an `ext_resource` of `document` names. Throws `Error` if it is missing.
    [[nodiscard]] std::filesystem::path file_of(const Document& document, const Section& external);

    /// Calls `read` with the resource that a section of `document` holds or names. An `Error` from
    /// within another file gains that file's name.
    template <class Read>
    auto with_resource(const Document& document, const Section& section, const Read& read) {
        if (section.tag != "ext_resource") return read(resource_in(document, section));
        const std::filesystem::path file = file_of(document, section);
        return within(path_text(file), [&] { return read(main_resource(file)); });
    }

    /// Reads the properties that `settings` names, and warns of each other one.
    void read_properties(const Resource& resource, const Settings& settings);

    /// Adds a warning about the line of `place`, unless the same one is already there.
    void warn(const Document& document, const Value& place, std::string_view message);
    [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }

    /// The images read so far, by the section that holds or names them, so that nodes share them.
    [[nodiscard]] std::map<const Section*, Image>& images() { return images_; }

    /// Adds to the count of the curves' points, and returns it.
    std::size_t count_curve_points(std::size_t more) { return curve_points_ += more; }

private:
    [[nodiscard]] static Resource resource_in(const Document& document, const Section& section);
    [[nodiscard]] Resource main_resource(const std::filesystem::path& file);

    FileSource& files_;
    Document first_;
    FileFinder finder_;
    std::map<std::filesystem::path, Document> others_;
    std::map<const Section*, Image> images_;
    std::size_t curve_points_ = 0;
    std::vector<std::string> warnings_;
    std::set<std::string> warned_;
};

}  // namespace karst::godot
