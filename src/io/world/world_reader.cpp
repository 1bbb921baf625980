#include <fmt/core.h>

#include <utility>

#include "io/files/file_limits.h"
#include "io/files/text_file.h"
#include "io/godot/import.h"
#include "io/values/json.h"
#include "io/values/settings.h"
#include "io/world/generator_reader.h"
#include "io/world/schema_link.h"
#include "io/world/shape_format.h"
#include "io/world/world_format.h"
#include "karst/world_file.h"

namespace karst {
namespace {

void check_version(const Value& version) {
    if (version.as_integer() < 1) version.fail_expecting("1 or more");
    if (version.number > kWorldVersion) {
        version.fail(fmt::format("version {} needs a newer Karst; this one reads up to version {}",
                                 version.number, kWorldVersion));
    }
}

class WorldReader {
public:
    WorldReader(FileSource& files, std::filesystem::path folder)
        : files_(files), folder_(std::move(folder)) {}

    [[nodiscard]] LoadedWorld read(const Value& root) const {
        // First, because a newer file may have keys that would be reported as mistakes.
        if (const Value* version = root.find("version")) check_version(*version);
        LoadedWorld loaded;
        World& world = loaded.world;
        Settings settings = settings_of(world);
        const Settings others = world_keys();
        settings.insert(settings.end(), others.begin(), others.end());
        read_settings(root, settings);
        loaded.schema = read_schema_link(root, files_, folder_);
        if (const Value* generator = root.find("generator"))
            world.generator = GeneratorReader(files_, folder_).read_generator(*generator);
        if (const Value* materials = root.find("materials"))
            world.materials = read_materials(*materials);
        // Last, because they call materials by name.
        if (const Value* modifiers = root.find("modifiers")) read_modifiers(*modifiers, loaded);
        return loaded;
    }

private:
    void read_modifiers(const Value& list, LoadedWorld& loaded) const {
        ShapeReader reader(loaded.world, files_, folder_);
        for (std::size_t index = 0; index < list.as_list().size(); ++index) {
            const Value& value = list.items[index];
            const std::string place = fmt::format("modifiers[{}]", index);
            const Shape& shape = loaded.world.modifiers.emplace_back(
                within(place, [&] { return reader.read(value, {}, loaded.world.modifiers); }));
            if (ignores_smoothness(value, shape)) {
                loaded.warnings.push_back(
                    fmt::format("{}: line {}: {}", place, value.line, kIgnoredSmoothness));
            }
        }
    }

    [[nodiscard]] MaterialRegistry read_materials(const Value& list) const {
        MaterialRegistry materials;
        for (std::size_t index = 0; index < list.as_list().size(); ++index) {
            const Value& value = list.items[index];
            Material material;
            within(fmt::format("material {}", index), [&] {
                if (!value.is_null()) read_settings(value, settings_of(material, files_, folder_));
            });
            value.blame([&] { materials.set(index, material); });
        }
        return materials;
    }

    FileSource& files_;
    std::filesystem::path folder_;
};

LoadedWorld read_any_world(FileSource& files, const std::filesystem::path& file,
                           const std::string& generator) {
    const std::string text = decode_text(files.read(file, kMostTextBytes));
    if (godot::is_resource(file, text)) return godot::import_world(files, file, text, generator);
    LoadedWorld loaded =
        WorldReader(files, files.name_of(file).parent_path()).read(parse_json(text));
    for (std::string& warning : loaded.warnings) warning.insert(0, path_text(file) + ": ");
    if (!generator.empty()) {
        loaded.warnings.push_back(
            fmt::format("a world file has one generator, so the choice of {} has no effect",
                        in_quotes(generator)));
    }
    return loaded;
}

}  // namespace

LoadedWorld load_world(const std::filesystem::path& file, const LoadOptions& options) {
    FileSource files(options.read_file);
    LoadedWorld loaded =
        within(path_text(file), [&] { return read_any_world(files, file, options.generator); });
    loaded.files = files.files_read();
    return loaded;
}

LoadedWorld parse_world(std::string_view json, const std::filesystem::path& folder) {
    FileSource disk;
    LoadedWorld loaded = WorldReader(disk, folder).read(parse_json(decode_text(std::string(json))));
    loaded.files = disk.files_read();
    return loaded;
}

}  // namespace karst
