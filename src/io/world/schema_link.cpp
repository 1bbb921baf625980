#include "io/world/schema_link.h"

#include "io/files/file_limits.h"
#include "io/files/text_file.h"
#include "io/values/json.h"
#include "io/values/settings.h"

namespace karst {
namespace {

/// One letter before the colon is a drive.
bool is_uri(std::string_view link) {
    const std::size_t end = link.find_first_of(":/\\");
    return end != std::string_view::npos && end > 1 && link[end] == ':';
}

}  // namespace

std::string read_schema_link(const Value& root, const FileSource& files,
                             const std::filesystem::path& folder) {
    const Value* link = root.find("$schema");
    if (link == nullptr) return {};
    return is_uri(link->as_text()) ? link->text : path_text(read_path(*link, files, folder));
}

Value write_schema_link(const std::string& link, const std::filesystem::path& folder) {
    return is_uri(link) ? Value::of_text(link) : write_path(path_from_text(link), folder);
}

std::string schema_link_in(const std::filesystem::path& file) {
    std::error_code ignored;
    if (!std::filesystem::is_regular_file(file, ignored)) return {};
    try {
        const std::string text = decode_text(read_file(file, kMostTextBytes));
        if (text.find("$schema") == std::string::npos) return {};
        return read_schema_link(parse_json(text), FileSource(), full_path(file).parent_path());
    } catch (const Error&) {
        return {};
    }
}

}  // namespace karst
