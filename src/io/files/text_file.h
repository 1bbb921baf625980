#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>

namespace karst {

/// The whole of a file. Throws `Error` if it cannot be read or has more than `limit` bytes; the
/// message gives the cause and leaves naming the file to the caller.
[[nodiscard]] std::string read_file(const std::filesystem::path& file, std::size_t limit);

/// Throws what `read_file` does for a file of that size.
void check_file_size(std::uintmax_t size, std::size_t limit);

/// UTF-8 without a byte-order mark, from UTF-8 or from UTF-16 in either byte order, marked or not.
/// Bytes that are neither pass through. Throws `Error` on broken UTF-16 and on UTF-32.
[[nodiscard]] std::string decode_text(std::string bytes);

[[nodiscard]] bool is_utf8(std::string_view text);

/// Appends the UTF-8 form of a code point.
void append_utf8(std::string& text, char32_t code);

/// The line, from 1, that holds the byte at `offset`.
[[nodiscard]] std::size_t line_at(std::string_view text, std::size_t offset);

/// "line 3, column 14", for the character that holds the byte at `offset`. Both count from 1.
[[nodiscard]] std::string place_at(std::string_view text, std::size_t offset);

/// A path from UTF-8 text with either kind of slash.
[[nodiscard]] std::filesystem::path path_from_text(std::string_view text);

/// The absolute path of a file, which need not exist, with the links and dots of its folder
/// resolved.
[[nodiscard]] std::filesystem::path full_path(const std::filesystem::path& file);

/// The extension of a file in lower case, with its dot.
[[nodiscard]] std::string extension_of(const std::filesystem::path& file);

/// A path as UTF-8 with forward slashes.
[[nodiscard]] std::string path_text(const std::filesystem::path& path);

}  // namespace karst
