#include "io/godot/project.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "io/files/file_limits.h"

namespace karst::godot {
namespace {

/// Properties that every resource may have and that affect no terrain.
bool is_bookkeeping(const Value& property) {
    const std::string& key = property.key;
    return key.starts_with("resource_") || key.starts_with("metadata/") || key == "__meta__" ||
           property.is_null();
}

}  // namespace

Project::Project(FileSource& files, Document first)
    : files_(files), first_(std::move(first)), finder_(files, first_.file) {}

std::filesystem::path Project::file_of(const Document& document, const Section& external) {
    const std::string path = external.attribute("path");
    const FileFinder::Found found = within(fmt::format("line {}", external.attributes.line), [&] {
        return finder_.find(path, external.attribute("uid"), document.file);
    });
    if (found.is_guess) {
        warn(document, external.attributes,
             fmt::format("{} is missing, so {} stands in for it", in_quotes(path),
                         path_text(found.file)));
    }
    return found.file;
}

void Project::read_properties(const Resource& resource, const Settings& settings) {
    for (const Value& property : resource.properties.items) {
        if (const Setting* target = find_setting(settings, property.key)) {
            target->read(property);
        } else if (!is_bookkeeping(property)) {
            warn(resource.document, property,
                 fmt::format("the {} of {} is not imported", in_quotes(property.key),
                             resource.type));
        }
    }
}

void Project::warn(const Document& document, const Value& place, std::string_view message) {
    std::string warning =
        fmt::format("{}: line {}: {}", path_text(document.file), place.line, message);
    if (warned_.insert(warning).second) warnings_.push_back(std::move(warning));
}

Resource Project::resource_in(const Document& document, const Section& section) {
    const Section& heading = section.tag == "resource" ? document.sections.front() : section;
    return {document, section.properties, heading.attribute("type")};
}

Resource Project::main_resource(const std::filesystem::path& file) {
    auto known = others_.find(file);
    if (known == others_.end()) {
        const std::string text = decode_text(files_.read(file, kMostTextBytes));
        known = others_.emplace(file, parse_document(text, file)).first;
    }
    const Document& document = known->second;
    const auto section = std::ranges::find(document.sections, "resource", &Section::tag);
    if (section == document.sections.end()) throw Error("the file has no [resource] section");
    return resource_in(document, *section);
}

}  // namespace karst::godot
