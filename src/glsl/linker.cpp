#include "glsl/linker.h"

#include <algorithm>
#include <unordered_map>

namespace karst {
namespace {

constexpr std::string_view kFieldShaders[] = {
#include "field_shaders.inc"
};

constexpr std::string_view kNameLetters =
    "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_";

/// Takes the next name outside comments off the text; it is empty at the end.
std::string_view take_name(std::string_view& text) {
    while (!text.empty()) {
        const std::size_t length = std::min(text.find_first_not_of(kNameLetters), text.size());
        if (length > 0) {
            const std::string_view name = text.substr(0, length);
            text.remove_prefix(length);
            return name;
        }
        text.remove_prefix(text.starts_with("//") ? std::min(text.find('\n'), text.size()) : 1);
    }
    return {};
}

class Linker {
public:
    /// A definition starts with its type, or `struct`, and then its name.
    void add(std::string_view source) {
        while (!source.empty()) {
            const std::string_view paragraph = source.substr(0, source.find("\n\n"));
            source.remove_prefix(std::min(paragraph.size() + 2, source.size()));
            std::string_view rest = paragraph;
            if (!take_name(rest).empty()) waiting_.emplace(take_name(rest), paragraph);
        }
    }

    void emit(std::string_view name) {
        const auto found = waiting_.find(name);
        if (found == waiting_.end()) return;
        const std::string_view paragraph = found->second;
        waiting_.erase(found);
        for (std::string_view rest = paragraph; !rest.empty();) emit(take_name(rest));
        text.append(paragraph).append(paragraph.ends_with('\n') ? "\n" : "\n\n");
    }

    std::string text;

private:
    std::unordered_map<std::string_view, std::string_view> waiting_;
};

}  // namespace

std::string link_glsl(std::string_view own, const std::vector<std::string>& roots) {
    Linker linker;
    linker.add(own);
    for (const std::string_view shader : kFieldShaders) linker.add(shader);
    for (const std::string& root : roots) linker.emit(root);
    return std::move(linker.text);
}

}  // namespace karst
