#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "binding/object.h"
#include "karst/field.h"
#include "karst/world_file.h"

namespace karst::godot {

/// `KarstWorld`: a world file, with other values for its seed and parameters. The file is read when
/// it is first needed, so the properties may be set in any order.
class WorldResource final : public gd::Object {
public:
    static constexpr const char* kClass = "KarstWorld";
    static constexpr const char* kBase = "Resource";
    using Object::Object;
    static void register_class();

    struct Settings {
        std::string file;
        std::string generator;
        friend bool operator==(const Settings&, const Settings&) = default;
    };
    [[nodiscard]] const Settings& settings() const { return settings_; }
    void configure(const Settings& settings);

    /// Nothing if the file never loaded. After a failed reload it is the last good world.
    [[nodiscard]] const std::optional<Field>& field();
    /// Throws `gd::Failure` in place of nothing.
    [[nodiscard]] const Field& required_field();
    /// Why the file did not load, or empty.
    [[nodiscard]] std::string error();
    [[nodiscard]] gd::Strings warnings();

    /// Reloads if any file that went into the world has changed on the disk.
    void follow_files();

    [[nodiscard]] std::vector<gd::Property> own_properties() override;
    [[nodiscard]] std::optional<gd::Variant> get_own(const std::string& name) override;
    [[nodiscard]] std::optional<gd::Variant> default_of(const std::string& name) override;
    bool set_own(const std::string& name, const gd::Variant& value) override;

private:
    using Overrides = std::map<std::string, double>;  ///< By the name of the property.
    using Stamps = std::map<std::filesystem::path, std::filesystem::file_time_type>;

    static gd::Ref<WorldResource> load_file(const std::string& path);
    gd::Status reload();
    void read_if_needed();
    void read();
    void announce_new_file();
    void set_overrides(Overrides overrides);
    gd::Status set_parameter(const std::string& name, double value);
    [[nodiscard]] double parameter(const std::string& name);
    [[nodiscard]] std::string godot_path(const std::filesystem::path& file) const;
    [[nodiscard]] gd::Strings files();
    [[nodiscard]] gd::Array materials();

    Settings settings_;
    Overrides overrides_;

    bool has_read_ = false;
    bool is_packed_ = false;
    std::optional<LoadedWorld> loaded_;  ///< As the file has it.
    std::optional<Field> field_;         ///< With the overrides.
    std::string error_;
    Stamps stamps_;
};

}  // namespace karst::godot
