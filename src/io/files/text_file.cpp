#include "io/files/text_file.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cerrno>
#include <fstream>
#include <system_error>

#include "base/paths.h"
#include "io/files/file_limits.h"
#include "karst/error.h"

namespace karst {
namespace {

using namespace std::string_view_literals;

std::string decode_utf16(std::string_view bytes, bool big_endian) {
    if (bytes.size() % 2 != 0) throw Error("the UTF-16 text ends in the middle of a character");
    const auto unit = [&](std::size_t at) -> char32_t {
        if (at >= bytes.size()) return 0;
        const auto first = static_cast<unsigned char>(bytes[at]);
        const auto second = static_cast<unsigned char>(bytes[at + 1]);
        return big_endian ? first << 8 | second : second << 8 | first;
    };
    std::string text;
    text.reserve(bytes.size() / 2);
    for (std::size_t at = 0; at < bytes.size(); at += 2) {
        char32_t code = unit(at);
        if ((code & 0xFC00) == 0xD800 && (unit(at + 2) & 0xFC00) == 0xDC00) {
            at += 2;
            code = 0x10000 + ((code & 0x3FF) << 10 | (unit(at) & 0x3FF));
        } else if ((code & 0xF800) == 0xD800) {
            throw Error(fmt::format("line {}: broken UTF-16", line_at(text, text.size())));
        }
        append_utf8(text, code);
    }
    return text;
}

}  // namespace

void check_file_size(std::uintmax_t size, std::size_t limit) {
    if (size > limit) throw Error(fmt::format("larger than the limit of {} MiB", limit >> 20));
}

std::string read_file(const std::filesystem::path& file, std::size_t limit) {
    std::error_code error;
    if (std::filesystem::is_directory(file, error)) throw Error("a folder, not a file");
    std::ifstream stream(file, std::ios::binary);
    if (!stream) throw Error("cannot open: " + std::generic_category().message(errno));

    // A pipe or a device has no size, so the limit is also checked while reading. It may never end,
    // so it gets a limit that is soon reached.
    std::string bytes;
    if (const std::uintmax_t size = std::filesystem::file_size(file, error); !error) {
        check_file_size(size, limit);
        bytes.reserve(size);
    } else {
        limit = std::min(limit, kMostTextBytes);
    }
    std::string chunk(std::size_t{1} << 16, '\0');
    while (stream) {
        stream.read(chunk.data(), static_cast<std::streamsize>(chunk.size()));
        const auto count = static_cast<std::size_t>(stream.gcount());
        check_file_size(bytes.size() + count, limit);
        bytes.append(chunk, 0, count);
    }
    if (stream.bad()) throw Error("cannot read: " + std::generic_category().message(errno));
    return bytes;
}

std::string decode_text(std::string bytes) {
    const std::string_view view = bytes;
    if (view.starts_with("\xFF\xFE\0\0"sv) || view.starts_with("\0\0\xFE\xFF"sv)) {
        throw Error("the text is UTF-32; save it as UTF-8");
    }
    if (view.starts_with("\xFF\xFE")) return decode_utf16(view.substr(2), false);
    if (view.starts_with("\xFE\xFF")) return decode_utf16(view.substr(2), true);
    // Every format read here opens with an ASCII character, which UTF-16 pairs with a zero.
    if (view.size() >= 2 && (view[0] == 0) != (view[1] == 0)) {
        return decode_utf16(view, view[0] == 0);
    }
    if (view.starts_with("\xEF\xBB\xBF")) bytes.erase(0, 3);
    return bytes;
}

bool is_utf8(std::string_view text) {
    constexpr std::array<char32_t, 5> kLowestByLength{0, 0, 0x80, 0x800, 0x10000};
    for (std::size_t at = 0; at < text.size();) {
        const auto lead = static_cast<unsigned char>(text[at++]);
        const int length = std::countl_one(lead);
        if (length == 0) continue;
        if (length == 1 || length > 4) return false;
        char32_t code = lead & 0x7FU >> length;
        for (int index = 1; index < length; ++index, ++at) {
            if (at == text.size() || (text[at] & 0xC0) != 0x80) return false;
            code = code << 6 | (text[at] & 0x3F);
        }
        const bool is_surrogate = code >= 0xD800 && code <= 0xDFFF;
        if (code < kLowestByLength[length] || code > 0x10FFFF || is_surrogate) return false;
    }
    return true;
}

void append_utf8(std::string& text, char32_t code) {
    if (code < 0x80) {
        text += static_cast<char>(code);
        return;
    }
    const int continuations = code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
    text += static_cast<char>(0xFF80U >> continuations | code >> 6 * continuations);
    for (int left = continuations - 1; left >= 0; --left) {
        text += static_cast<char>(0x80 | (code >> 6 * left & 0x3F));
    }
}

std::size_t line_at(std::string_view text, std::size_t offset) {
    return 1 + static_cast<std::size_t>(std::ranges::count(text.substr(0, offset), '\n'));
}

std::string place_at(std::string_view text, std::size_t offset) {
    std::string_view before = text.substr(0, offset);
    before.remove_prefix(before.rfind('\n') + 1);
    const auto characters =
        std::ranges::count_if(before, [](char c) { return (c & 0xC0) != 0x80; });
    return fmt::format("line {}, column {}", line_at(text, offset), characters + 1);
}

std::filesystem::path path_from_text(std::string_view text) {
    std::u8string name(text.begin(), text.end());
    std::ranges::replace(name, u8'\\', u8'/');
    return name;
}

std::filesystem::path full_path(const std::filesystem::path& file) {
    std::error_code error;
    const std::filesystem::path absolute = std::filesystem::absolute(file, error);
    if (error) return file;
    const auto folder = real_path(file.has_parent_path() ? file.parent_path() : ".", error);
    return error ? absolute : folder / file.filename();
}

std::string extension_of(const std::filesystem::path& file) {
    std::string extension = path_text(file.extension());
    for (char& c : extension) {
        if (c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
    }
    return extension;
}

std::string path_text(const std::filesystem::path& path) {
    // Not generic_u8string, with which MinGW drops one of the two slashes before a server's name.
    std::string name = utf8_of(path);
    if constexpr (std::filesystem::path::preferred_separator == '\\')
        std::ranges::replace(name, '\\', '/');
    return name;
}

}  // namespace karst
