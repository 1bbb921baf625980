#include "capi/world.h"

#include <fmt/core.h>

#include <algorithm>
#include <iterator>
#include <utility>

#include "capi/structs.h"
#include "karst/error.h"
#include "karst/world_file.h"

using namespace karst;
using namespace karst::capi;

namespace {

void compile(LoadedWorld loaded, karst_world*& world, char** warnings) {
    Buffer text = buffer_of(loaded.warnings);
    world = new karst_world{Field(std::move(loaded.world))};
    hand_over(std::move(text), warnings);
}

const char* texture_of(const karst_world& world, std::size_t material, std::size_t slot) {
    std::call_once(world.has_textures, [&] {
        const std::span<const Material> all = world.field.world().materials.all();
        world.textures.resize(all.size());
        for (std::size_t i = 0; i < all.size(); ++i) {
            world.textures[i] = {utf8_of(all[i].base_color_texture), utf8_of(all[i].normal_texture),
                                 utf8_of(all[i].occlusion_texture)};
        }
    });
    return material < world.textures.size() ? world.textures[material][slot].c_str() : "";
}

LoadOptions load_options(const char* generator, karst_read_fn read, void* user) {
    LoadOptions options{generator != nullptr ? generator : ""};
    if (read == nullptr) return options;
    options.read_file = [=](const std::filesystem::path& file) -> std::optional<std::string> {
        const uint8_t* bytes = nullptr;
        uint64_t size = 0;
        if (read(user, utf8_of(file).c_str(), &bytes, &size) == 0) return {};
        const std::span<const char> text = array_of(same_layout<const char>(bytes), size, "bytes");
        return std::string(text.begin(), text.end());
    };
    return options;
}

void load(const char* path, const LoadOptions& options, karst_world** world, char** warnings,
          char** files) {
    karst_world*& result = required(world, "world");
    LoadedWorld loaded = load_world(path_of(path, "path"), options);
    std::vector<std::string> names(loaded.files.size());
    std::ranges::transform(loaded.files, names.begin(), utf8_of);
    Buffer list = buffer_of(names);
    try {
        compile(std::move(loaded), result, warnings);
    } catch (const Error& error) {
        throw Error(fmt::format("{}: {}", path, error.what()));
    }
    hand_over(std::move(list), files);
}

}  // namespace

karst_status karst_world_load(const char* path, const char* generator, karst_world** world,
                              char** warnings) {
    clear(world, warnings);
    return guarded(__func__, [&] {
        load(path, load_options(generator, nullptr, nullptr), world, warnings, nullptr);
    });
}

karst_status karst_world_load_from(const char* path, const char* generator, karst_read_fn read,
                                   void* user, karst_world** world, char** warnings, char** files) {
    clear(world, warnings, files);
    return guarded(
        __func__, [&] { load(path, load_options(generator, read, user), world, warnings, files); });
}

karst_status karst_world_parse(const char* json, uint64_t size, const char* folder,
                               karst_world** world, char** warnings) {
    clear(world, warnings);
    return guarded(__func__, [&] {
        karst_world*& result = required(world, "world");
        const std::span<const char> text = array_of(json, size, "json");
        compile(parse_world({text.data(), text.size()}, path_of(folder ? folder : "", "folder")),
                result, warnings);
    });
}

karst_status karst_world_with_parameter(const karst_world* world, const char* name, double value,
                                        karst_world** changed) {
    clear(changed);
    return guarded(__func__, [&] {
        karst_world*& result = required(changed, "changed");
        const Field& field = required(world, "world").field;
        result = new karst_world{field.with_parameter(&required(name, "name"), value)};
    });
}

karst_status karst_world_with_seed(const karst_world* world, int32_t seed, karst_world** changed) {
    clear(changed);
    return guarded(__func__, [&] {
        karst_world*& result = required(changed, "changed");
        result = new karst_world{required(world, "world").field.with_seed(seed)};
    });
}

void karst_world_destroy(karst_world* world) { delete world; }

karst_status karst_world_get_info(const karst_world* world, karst_world_info* info, uint32_t size) {
    return guarded(__func__, [&] {
        const Field& field = required(world, "world").field;
        const World& source = field.world();
        write_struct({.seed = source.seed,
                      .voxel_size = source.voxel_size,
                      .bounds = to_c(source.bounds.value_or(Box{})),
                      .has_bounds = source.bounds.has_value(),
                      .has_sdf = field.info().has_sdf,
                      .has_types = field.info().has_type,
                      .has_materials = field.info().has_materials,
                      .parameter_count = static_cast<uint32_t>(source.parameters.size()),
                      .material_count = static_cast<uint32_t>(source.materials.all().size())},
                     info, size, "info");
    });
}

karst_status karst_world_get_parameter(const karst_world* world, uint32_t index, const char** name,
                                       double* value) {
    return guarded(__func__, [&] {
        const auto& parameters = required(world, "world").field.world().parameters;
        if (index >= parameters.size()) {
            throw InvalidCall(fmt::format("index must be below the {} parameters, not {}",
                                          parameters.size(), index));
        }
        const auto parameter = std::next(parameters.begin(), index);
        required(name, "name") = parameter->first.c_str();
        required(value, "value") = parameter->second;
    });
}

karst_status karst_world_get_material(const karst_world* world, uint32_t index,
                                      karst_material* material, uint32_t size) {
    return guarded(__func__, [&] {
        const karst_world& owner = required(world, "world");
        const Material& source =
            owner.field.world().materials[in_range<std::uint16_t>(index, UINT16_MAX, "index")];
        write_struct({.index = index,
                      .name = source.name.c_str(),
                      .base_color_texture = texture_of(owner, index, 0),
                      .normal_texture = texture_of(owner, index, 1),
                      .occlusion_texture = texture_of(owner, index, 2),
                      .base_color = to_c(source.base_color),
                      .emissive = to_c(source.emissive),
                      .roughness = source.roughness,
                      .metallic = source.metallic,
                      .texture_size = source.texture_size},
                     material, size, "material");
    });
}
