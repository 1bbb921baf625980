#include "resources/world_resource.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <string_view>
#include <utility>

#include "binding/class_builder.h"
#include "convert/cubes.h"
#include "convert/paths.h"
#include "karst/error.h"

namespace karst::godot {
namespace {

constexpr std::string_view kParameterPrefix = "parameters/";

std::string property_name(const std::string& parameter) {
    return std::string(kParameterPrefix) + parameter;
}

/// The seed or a parameter, by the name of its property.
std::optional<gd::Variant> property_in(const World& world, const std::string& name) {
    if (name == "seed") return world.seed;
    const auto found = world.parameters.find(name.substr(kParameterPrefix.size()));
    if (found == world.parameters.end()) return std::nullopt;
    return found->second;
}

bool is_world_property(const std::string& name) {
    return name == "seed" || name.starts_with(kParameterPrefix);
}

/// An override of a parameter that the file no longer has is passed over.
Field compile(World world, const std::map<std::string, double>& overrides) {
    if (const auto seed = overrides.find("seed"); seed != overrides.end())
        world.seed = gd::Variant(seed->second).as<std::int32_t>();
    for (auto& [name, value] : world.parameters) {
        if (const auto found = overrides.find(property_name(name)); found != overrides.end())
            value = found->second;
    }
    return Field(std::move(world));
}

/// A slider that has the file's value in its middle. Typing goes beyond its ends.
gd::Hint slider_around(double value) {
    const double end = value == 0 ? 1 : 2 * value;
    const double step = std::min(1e-3, std::pow(10.0, std::floor(std::log10(std::abs(end))) - 3));
    return {gd::Hint::Range,
            fmt::format("{},{},{:.20f},or_less,or_greater", std::min(0.0, end), std::max(0.0, end),
                        step),
            gd::Hint::kShown};
}

std::filesystem::file_time_type stamp_of(const std::filesystem::path& file) {
    std::error_code ignored;
    return std::filesystem::last_write_time(file, ignored);
}

gd::Color color_of(const Vec3& rgb) {
    return {static_cast<float>(rgb.x), static_cast<float>(rgb.y), static_cast<float>(rgb.z)};
}

}  // namespace

void WorldResource::configure(const Settings& settings) {
    if (settings == settings_) return;
    settings_ = settings;
    has_read_ = false;
    loaded_.reset();
    field_.reset();
    stamps_.clear();
    announce_new_file();
}

void WorldResource::announce_new_file() {
    self().call<"notify_property_list_changed">();
    self().call<"emit_changed">();
}

void WorldResource::read_if_needed() {
    if (!has_read_) read();
}

void WorldResource::read() {
    has_read_ = true;
    error_.clear();
    if (settings_.file.empty()) {
        error_ = "The world's \"file\" is not set.";
        return;
    }
    const std::optional<std::filesystem::path> packed = pack_path(settings_.file);
    const std::filesystem::path file = packed ? *packed : disk_path(settings_.file);
    is_packed_ = packed.has_value();
    LoadOptions options{.generator = settings_.generator};
    if (is_packed_) options.read_file = read_from_pack;
    // The times are taken first, so that a write during the reading is seen later.
    if (!is_packed_) stamps_[file] = {};
    for (auto& [path, stamp] : stamps_) stamp = stamp_of(path);
    try {
        LoadedWorld loaded = load_world(file, options);
        for (const std::filesystem::path& path : loaded.files) {
            if (!is_packed_) stamps_.try_emplace(path, stamp_of(path));
        }
        field_ = compile(loaded.world, overrides_);
        loaded_ = std::move(loaded);
    } catch (const std::exception& error) {
        error_ = fmt::format("Cannot load the world {}: {}", settings_.file, error.what());
        gd::push_error(error_, kClass);
    }
}

gd::Status WorldResource::reload() {
    read();
    const gd::Status status = error_.empty() ? gd::Status::Ok : gd::Status::CannotOpen;
    announce_new_file();
    return status;
}

void WorldResource::follow_files() {
    const auto is_outdated = [](const auto& entry) {
        return stamp_of(entry.first) != entry.second;
    };
    if (std::ranges::any_of(stamps_, is_outdated)) reload();
}

gd::Ref<WorldResource> WorldResource::load_file(const std::string& path) {
    if (path.empty()) throw Error("Cannot load a world: the path is empty.");
    const auto world = gd::Ref<WorldResource>::make();
    world->configure({.file = path});
    return world->field() ? world : gd::Ref<WorldResource>();
}

const std::optional<Field>& WorldResource::field() {
    read_if_needed();
    return field_;
}

const Field& WorldResource::required_field() {
    if (const std::optional<Field>& made = field()) return *made;
    throw gd::Failure(gd::Status::Unconfigured, error_);
}

std::string WorldResource::error() {
    read_if_needed();
    return error_;
}

gd::Strings WorldResource::warnings() {
    read_if_needed();
    return loaded_ ? loaded_->warnings : gd::Strings();
}

void WorldResource::set_overrides(Overrides overrides) {
    if (overrides == overrides_) return;
    if (loaded_) field_ = compile(loaded_->world, overrides);
    // They may have been the reason that it failed.
    has_read_ = has_read_ && loaded_;
    overrides_ = std::move(overrides);
    self().call<"emit_changed">();
}

std::vector<gd::Property> WorldResource::own_properties() {
    read_if_needed();
    if (!loaded_) return {};
    std::vector properties{gd::property_of<std::int64_t>("seed", {.usage = gd::Hint::kShown})};
    for (const auto& [name, value] : loaded_->world.parameters)
        properties.push_back(gd::property_of<double>(property_name(name), slider_around(value)));
    return properties;
}

std::optional<gd::Variant> WorldResource::get_own(const std::string& name) {
    if (!is_world_property(name)) return std::nullopt;
    const std::optional<Field>& current = field();
    return current ? property_in(current->world(), name) : std::nullopt;
}

std::optional<gd::Variant> WorldResource::default_of(const std::string& name) {
    if (!is_world_property(name)) return std::nullopt;
    read_if_needed();
    return loaded_ ? property_in(loaded_->world, name) : std::nullopt;
}

bool WorldResource::set_own(const std::string& name, const gd::Variant& value) {
    const std::optional<gd::Variant> in_file = default_of(name);
    if (!in_file) return false;
    Overrides changed = overrides_;
    changed[name] = value.as<double>();
    // A value that is the file's goes on following the file.
    if (changed[name] == in_file->as<double>()) changed.erase(name);
    set_overrides(std::move(changed));
    return true;
}

double WorldResource::parameter(const std::string& name) {
    if (const auto value = property_in(required_field().world(), property_name(name)))
        return value->as<double>();
    throw Error(fmt::format("The world {} has no parameter \"{}\".", settings_.file, name));
}

gd::Status WorldResource::set_parameter(const std::string& name, double value) {
    if (parameter(name) != value) set_own(property_name(name), value);
    return gd::Status::Ok;
}

std::string WorldResource::godot_path(const std::filesystem::path& file) const {
    if (file.empty()) return {};
    return is_packed_ ? from_pack_path(file) : from_disk_path(file);
}

gd::Strings WorldResource::files() {
    read_if_needed();
    gd::Strings paths;
    if (!loaded_) return paths;
    for (const std::filesystem::path& file : loaded_->files) paths.push_back(godot_path(file));
    return paths;
}

gd::Array WorldResource::materials() {
    gd::Array all;
    const std::optional<Field>& current = field();
    if (!current) return all;
    for (const Material& material : current->world().materials.all()) {
        all.value.call<"append">(gd::Variant::dictionary({
            {"name", material.name},
            {"base_color", color_of(material.base_color)},
            {"roughness", material.roughness},
            {"metallic", material.metallic},
            {"emissive", color_of(material.emissive)},
            {"base_color_texture", godot_path(material.base_color_texture)},
            {"normal_texture", godot_path(material.normal_texture)},
            {"occlusion_texture", godot_path(material.occlusion_texture)},
            {"texture_size", material.texture_size},
        }));
    }
    return all;
}

void WorldResource::register_class() {
    using Self = WorldResource;
    gd::ClassBuilder<Self> type;
    type.setting("file", &Settings::file, {gd::Hint::FilePath, "*.json,*.tres,*.tscn"});
    type.setting("generator", &Settings::generator);
    const auto get_overrides = [](Self& self) {
        gd::Dictionary all;
        for (const auto& [name, value] : self.overrides_) all.value.set(name, value);
        return all;
    };
    const auto set_overrides = [](Self& self, const gd::Dictionary& all) {
        Overrides read;
        for (const gd::Variant& key : all.value.call<"keys">().items())
            read[key.text()] = all.value[key].as<double>();
        self.set_overrides(std::move(read));
    };
    type.property("overrides", get_overrides, set_overrides, {.usage = gd::Hint::kStored});

    type.static_method("load_file", &Self::load_file, {"path"});
    type.method("reload", &Self::reload);
    type.method("save_file",
                [](Self& self, const std::string& path) {
                    const World& world = self.required_field().world();
                    try {
                        save_world(world, disk_path(path));
                    } catch (const Error& error) {
                        throw gd::Failure(gd::Status::CannotWrite, error.what());
                    }
                    return gd::Status::Ok;
                },
                {"path"});
    type.method("is_valid", [](Self& self) { return self.field().has_value(); });
    type.method("get_error", &Self::error);
    type.method("get_warnings", &Self::warnings);
    type.method("get_files", &Self::files);

    type.method("get_parameter_names", [](Self& self) {
        gd::Strings names;
        if (const std::optional<Field>& field = self.field()) {
            for (const auto& [name, value] : field->world().parameters) names.push_back(name);
        }
        return names;
    });
    type.method("get_parameter", &Self::parameter, {"name"});
    type.method("set_parameter", &Self::set_parameter, {"name", "value"});

    type.method("get_voxel_size",
                [](Self& self) { return self.required_field().world().voxel_size; });
    type.method("is_blocky",
                [](Self& self) { return self.field() && is_blocky(self.required_field()); });
    type.method("has_materials", [](Self& self) {
        return self.field() && self.required_field().info().has_materials;
    });
    type.method("get_materials", &Self::materials);
    type.method("find_material",
                [](Self& self, const std::string& name) {
                    const auto index = self.field()
                                           ? self.required_field().world().materials.find(name)
                                           : std::nullopt;
                    return index ? static_cast<int>(*index) : -1;
                },
                {"name"});
}

}  // namespace karst::godot
