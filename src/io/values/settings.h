#pragma once

#include <array>
#include <filesystem>
#include <functional>
#include <optional>
#include <span>
#include <string_view>
#include <utility>
#include <vector>

#include "io/files/file_source.h"
#include "io/values/value.h"
#include "karst/node_types.h"
#include "karst/world.h"

namespace karst {

/// Ties a key to a variable, which must outlive it. One list of these describes a struct to the
/// reader, the writer, the Godot importer and the JSON Schema alike.
struct Setting {
    std::string_view key;
    std::function<void(const Value&)> read;
    std::function<Value()> write;  ///< Empty for a key that is only read.

    // For the schema.
    std::string_view form;  ///< A JSON type, or a definition in `world_schema.cpp`.
    std::span<const std::string_view> choices;  ///< In place of a form.
    std::string_view summary;
    std::optional<Range> range;

    [[nodiscard]] Setting about(std::string_view text) && {
        summary = text;
        return std::move(*this);
    }
    [[nodiscard]] Setting between(double lowest, double highest) && {
        range = Range{lowest, highest};
        return std::move(*this);
    }
};

using Settings = std::vector<Setting>;

[[nodiscard]] Setting setting(std::string_view key, bool& flag);
[[nodiscard]] Setting setting(std::string_view key, int& integer);
[[nodiscard]] Setting setting(std::string_view key, double& number);
[[nodiscard]] Setting setting(std::string_view key, std::string& text);
[[nodiscard]] Setting setting(std::string_view key, Vec3& vector);

/// `names` are in the order of the enumerators, and must outlive the setting.
template <class Enum, std::size_t N>
[[nodiscard]] Setting setting(std::string_view key, Enum& choice,
                              const std::array<std::string_view, N>& names) {
    return {key,
            [&](const Value& value) { choice = static_cast<Enum>(value.as_choice(names)); },
            [&] { return Value::of_text(names.at(static_cast<std::size_t>(choice))); },
            {},
            names};
}

/// A key that is accepted whatever it holds, since it is read by other means or not at all.
[[nodiscard]] Setting ignored(std::string_view key, std::string_view form = {});

/// The same for a key that holds one of `names`, which must outlive the setting.
[[nodiscard]] Setting ignored_choice(std::string_view key, std::span<const std::string_view> names);

/// A key that gives a period as its reciprocal.
[[nodiscard]] Setting frequency_setting(std::string_view key, double& period);

[[nodiscard]] Settings settings_of(WarpSettings& warp);
[[nodiscard]] Settings settings_of(NoiseSettings& noise);
[[nodiscard]] Settings settings_of(OpenSimplexSettings& noise);
[[nodiscard]] Settings settings_of(FastNoise2Settings& noise);
[[nodiscard]] Settings settings_of(CurvePoint& point);
[[nodiscard]] Settings settings_of(Curve& curve);
[[nodiscard]] Settings settings_of(Box& box);
[[nodiscard]] Settings settings_of(Optimizations& optimizations);

/// Texture paths in the file start from `folder` in `files`. Both must outlive the settings.
[[nodiscard]] Settings settings_of(Material& material, const FileSource& files,
                                   const std::filesystem::path& folder);

/// The plain settings of a world: all but its generator, materials and modifiers.
[[nodiscard]] Settings settings_of(World& world);

/// The first setting with that key, or null.
[[nodiscard]] const Setting* find_setting(const Settings& settings, std::string_view key);

/// Reads every member of `map`. Throws `Error` on a key that is not among the settings.
void read_settings(const Value& map, const Settings& settings);

/// Adds to `map` each setting whose value differs from the same one in `defaults`.
void write_settings(const Settings& settings, const Settings& defaults, Value& map);

/// `map`, followed by whatever in `source` is not at its default.
template <class Struct, class... Context>
[[nodiscard]] Value with_settings(Value map, Struct source, const Context&... context) {
    Struct defaults;
    write_settings(settings_of(source, context...), settings_of(defaults, context...), map);
    return map;
}

/// Reads a property of any kind but noise, warp, curve and image, whose forms depend on the format.
[[nodiscard]] Property read_plain_property(const Value& value, const PropertyType& type);

/// Fails because `type` names none of `types` or `names`, suggesting the nearest.
[[noreturn]] void fail_unknown_type(const Value& type, std::string_view what,
                                    std::span<const NodeType> types,
                                    std::vector<std::string_view> names = {});

/// The file that a path in a world file in `folder` stands for, and the reverse.
[[nodiscard]] std::filesystem::path read_path(const Value& value, const FileSource& files,
                                              const std::filesystem::path& folder);
[[nodiscard]] Value write_path(const std::filesystem::path& file,
                               const std::filesystem::path& folder);

}  // namespace karst
