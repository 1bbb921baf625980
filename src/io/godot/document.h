#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "io/values/value.h"

namespace karst::godot {

/// `[tag attribute=value ...]` and the `property = value` lines below it.
struct Section {
    std::string tag;
    Value attributes = Value::empty_map();
    Value properties = Value::empty_map();

    /// An attribute as text, whether it was written as a string or a number; empty if absent.
    [[nodiscard]] std::string attribute(std::string_view name) const;
};

/// A parsed `.tres` or `.tscn`.
struct Document {
    std::filesystem::path file;
    bool is_godot3 = false;
    std::vector<Section> sections;  ///< The header is first.
    /// Where each `sub_resource` and `ext_resource` is in `sections`, by tag and id.
    std::map<std::pair<std::string, std::string>, std::size_t> resources;

    /// The section that `SubResource(id)` or `ExtResource(id)` names. Throws `Error` if none does.
    [[nodiscard]] const Section& target_of(const Value& reference) const;
};

/// Whether the text opens like a Godot resource or scene, text or binary.
[[nodiscard]] bool looks_like_document(std::string_view text);

/// Reads the text format of Godot 3 or 4. An array of bytes or floats becomes a call whose one
/// argument is a text of its bytes; other packed arrays become calls without arguments.
/// Throws `Error`, with the line and column, on bad syntax or a text beyond the limits.
[[nodiscard]] Document parse_document(std::string_view text, std::filesystem::path file);

[[nodiscard]] bool is_reference(const Value& value);

/// The numbers of a `PackedFloat32Array`. Throws `Error` on any other value.
[[nodiscard]] std::vector<float> floats_of(const Value& value);

/// The bytes of a `PackedByteArray` or `PoolByteArray`. Throws `Error` on any other value.
[[nodiscard]] const std::string& bytes_of(const Value& value);

}  // namespace karst::godot
