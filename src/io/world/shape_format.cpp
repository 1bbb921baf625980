#include "io/world/shape_format.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "base/text.h"
#include "io/files/file_limits.h"
#include "io/mesh_distances/mesh_shape.h"
#include "shapes/primitive_kind.h"

namespace karst {
namespace {

/// In the order of `Operation`, twice.
constexpr auto kOperations =
    std::to_array<std::string_view>({"Union", "Subtraction", "Intersection", "SmoothUnion",
                                     "SmoothSubtraction", "SmoothIntersection"});
constexpr std::size_t kHardOperations = kOperations.size() / 2;

constexpr double kDefaultSmoothnessInVoxels = 4;

Setting path_setting(std::string_view key, std::vector<Vec3>& points) {
    const auto read = [&](const Value& value) {
        points.clear();
        for (Value item : value.as_list()) {
            item.key = fmt::format("{}[{}]", value.key, points.size());
            const auto [x, y, z] = item.as_numbers<3>();
            points.push_back({x, y, z});
        }
    };
    const auto write = [&] {
        Value list = Value::empty_list();
        for (const Vec3& p : points) list.items.push_back(Value::of_numbers({p.x, p.y, p.z}));
        return list;
    };
    return {key, read, write, "path"};
}

Settings mesh_keys() {
    return {ignored("file", "string").about("The path of an OBJ, STL or glTF file."),
            ignored("resolution", "integer")
                .between(4, 512)
                .about("Cells along the mesh's longest side; 64 if absent."),
            ignored("volume", "volume")
                .about("In place of a file: baked samples, or the index of an earlier modifier "
                       "that has them.")};
}

Settings sizes_of(Primitive& primitive) {
    Settings settings;
    for_each_field(primitive, [&]<class Member>(const PrimitiveField& field, Member& member) {
        if constexpr (std::is_same_v<Member, shapes::Mesh>) {
            settings = mesh_keys();
        } else if constexpr (std::is_same_v<Member, std::vector<Vec3>>) {
            settings.push_back(path_setting(field.name, member).about(field.summary));
        } else {
            settings.push_back(setting(field.name, member).about(field.summary));
        }
    });
    return settings;
}

/// One number is the shape's `scale`, and three are its `axis_scale`.
Setting scale_of(Shape& shape) {
    const auto read = [&](const Value& value) {
        if (value.kind != Value::Kind::List)
            return static_cast<void>(shape.scale = value.as_number());
        const auto [x, y, z] = value.as_numbers<3>();
        shape.axis_scale = {x, y, z};
    };
    const auto write = [&] {
        if (shape.axis_scale == Shape().axis_scale) return Value::of_number(shape.scale);
        const Vec3 all = shape.axis_scale * shape.scale;
        return Value::of_numbers({all.x, all.y, all.z});
    };
    return Setting{"scale", read, write, "scale"}.about(
        "One number, or one for each axis. Applied before the rotation and the position.");
}

Settings placement_of(Shape& shape) {
    Quaternion& turn = shape.rotation;
    const auto read = [&](const Value& value) {
        const auto [x, y, z, w] = value.as_numbers<4>();
        turn = {x, y, z, w};
    };
    const auto write = [&] { return Value::of_numbers({turn.x, turn.y, turn.z, turn.w}); };
    return {setting("position", shape.position).about("Where its origin lies, in world units."),
            Setting{"rotation", read, write, "quaternion"}.about(
                "A quaternion x, y, z, w of any length."),
            scale_of(shape)};
}

void append_settings(Settings& settings, Settings more) {
    settings.insert(settings.end(), std::move_iterator(more.begin()),
                    std::move_iterator(more.end()));
}

DistanceVolume read_volume(const Value& map) {
    read_settings(map, volume_keys());
    const Value& sides = map.at("size");
    if (sides.as_list().size() != 3) sides.fail_expecting("a list of 3 numbers");
    Vec3i size;
    for (int axis = 0; axis < 3; ++axis) size[axis] = sides.items[axis].as_integer();
    const auto [x, y, z] = map.at("origin").as_numbers<3>();
    const Vec3 origin{x, y, z};
    const double spacing = map.at("spacing").as_number();
    std::vector<float> distances;
    for (const Value& value : map.at("distances").as_list()) distances.push_back(value.as_float());
    return map.blame([&] { return DistanceVolume(size, origin, spacing, std::move(distances)); });
}

Value write_volume(const DistanceVolume& volume) {
    const auto [width, height, depth] = volume.size();
    if (volume.distances().size() > kMostValues) {
        throw Error(fmt::format(
            "a volume of {} x {} x {} samples is too large to save inline; bake it from a file",
            width, height, depth));
    }
    Value distances = Value::empty_list();
    distances.items.reserve(volume.distances().size());
    for (const float distance : volume.distances())
        distances.items.push_back(Value::of_number(briefly(distance)));
    Value map = Value::empty_map();
    map.add("size", Value::of_numbers({1.0 * width, 1.0 * height, 1.0 * depth}));
    map.add("origin", Value::of_numbers({volume.origin().x, volume.origin().y, volume.origin().z}));
    map.add("spacing", Value::of_number(volume.spacing()));
    map.add("distances", std::move(distances));
    return map;
}

void write_mesh(const shapes::Mesh& mesh, std::span<const Shape> earlier,
                const std::filesystem::path& folder, Value& map) {
    if (mesh.file.empty()) {
        const auto twin = std::ranges::find_if(earlier, [&](const Shape& shape) {
            const auto* other = std::get_if<shapes::Mesh>(&shape.primitive);
            return other != nullptr && other->file.empty() && *other == mesh;
        });
        map.add("volume", twin == earlier.end()
                              ? write_volume(mesh.volume)
                              : Value::of_number(static_cast<double>(twin - earlier.begin())));
        return;
    }
    map.add("file", write_path(mesh.file, folder));
    if (mesh.resolution != 0) map.add("resolution", Value::of_number(mesh.resolution));
}

}  // namespace

std::span<const std::string_view> shape_names() {
    static constexpr std::size_t kKinds = std::variant_size_v<Primitive>;
    static const std::array<std::string_view, kKinds> kNames = [] {
        std::array<std::string_view, kKinds> names;
        std::ranges::transform(primitive_kinds(), names.begin(), &PrimitiveKind::name);
        return names;
    }();
    return kNames;
}

Shape default_shape(std::size_t kind) { return {primitive_kinds()[kind].make()}; }

Settings settings_of(Shape& shape) {
    constexpr std::size_t kMostKeys = 12;
    Settings settings;
    settings.reserve(kMostKeys);
    append_settings(settings, sizes_of(shape.primitive));
    append_settings(settings, placement_of(shape));
    append_settings(
        settings,
        {ignored_choice("shape", shape_names()).about("The kind of shape."),
         ignored_choice("operation", kOperations)
             .about("What it does to the terrain. If absent, Union; or SmoothUnion if there is a "
                    "smoothness."),
         ignored("smoothness", "number")
             .about("The width of a smooth operation's blend, in world units; 4 voxels if absent."),
         ignored("material", "material_choice")
             .about("An index, or a name from the materials. If absent, the one that was there.")});
    return settings;
}

Settings volume_keys() {
    return {ignored("size", "vector").about("Samples along x, y and z."),
            ignored("origin", "vector").about("The position of the first sample."),
            ignored("spacing", "positive").about("The distance between samples."),
            ignored("distances", "numbers").about("With x running fastest, then z, then y.")};
}

ShapeReader::ShapeReader(const World& world, FileSource& files, std::filesystem::path folder)
    : materials_(world.materials),
      default_smoothness_(kDefaultSmoothnessInVoxels * world.voxel_size),
      files_(files),
      folder_(std::move(folder)) {}

Shape ShapeReader::read(const Value& map, Settings settings, std::span<const Shape> earlier) {
    Shape shape = default_shape(map.at("shape").as_choice(shape_names()));
    if (auto* mesh = std::get_if<shapes::Mesh>(&shape.primitive)) *mesh = read_mesh(map, earlier);
    append_settings(settings, settings_of(shape));
    read_settings(map, settings);
    // No default could be the path that was meant.
    for (const Setting& key : settings) {
        if (key.form == "path") static_cast<void>(map.at(key.key));
    }
    if (const Value* smoothness = map.find("smoothness"))
        shape.smoothness = smoothness->as_number();
    if (const Value* material = map.find("material"); material != nullptr && !material->is_null())
        shape.material = read_material(*material);
    if (const Value* operation = map.find("operation")) {
        const std::size_t choice = operation->as_choice(kOperations);
        shape.operation = static_cast<Operation>(choice % kHardOperations);
        if (choice < kHardOperations) {
            shape.smoothness = 0;
        } else if (map.find("smoothness") == nullptr) {
            shape.smoothness = default_smoothness_;
        }
    }
    return shape;
}

std::uint16_t ShapeReader::read_material(const Value& value, std::uint16_t highest) const {
    if (value.kind == Value::Kind::Number)
        return static_cast<std::uint16_t>(value.as_integer(0, highest));
    if (value.text.empty()) value.fail_expecting("a material's index or name");
    if (const auto index = materials_.find(value.text)) {
        if (*index <= highest) return static_cast<std::uint16_t>(*index);
        value.fail(fmt::format("{} is material {}, but only those up to {} can be painted",
                               in_quotes(value.text), *index, highest));
    }
    std::vector<std::string_view> names;
    for (const Material& material : materials_.all()) {
        if (!material.name.empty()) names.push_back(material.name);
    }
    value.fail(fmt::format("the world has no material {}{}", in_quotes(value.text),
                           suggestion(value.text, names)));
}

shapes::Mesh ShapeReader::read_mesh(const Value& map, std::span<const Shape> earlier) {
    const Value* resolution = map.find("resolution");
    if (const Value* volume = map.find("volume")) {
        if (map.find("file") != nullptr || resolution != nullptr)
            volume->fail(R"(a Mesh with a "volume" takes no "file" or "resolution")");
        if (volume->kind != Value::Kind::Number || earlier.empty()) return {read_volume(*volume)};
        const Shape& owner = earlier[volume->as_integer(0, std::ssize(earlier) - 1)];
        if (const auto* mesh = std::get_if<shapes::Mesh>(&owner.primitive)) return *mesh;
        volume->fail(fmt::format("modifiers[{}] is not a Mesh", volume->number));
    }
    const Value& path = map.at("file");
    if (path.as_text().empty()) path.fail_expecting("the path of a mesh file");
    MeshShapeOptions options;
    if (resolution != nullptr) options.resolution = resolution->as_integer();
    const std::pair key(path.text, options.resolution);
    if (const auto known = meshes_.find(key); known != meshes_.end()) return known->second;
    const std::filesystem::path file = read_path(path, files_, folder_);
    return meshes_.emplace(key, path.blame([&] { return load_mesh_shape(files_, file, options); }))
        .first->second;
}

bool ignores_smoothness(const Value& map, const Shape& shape) {
    const Value* given = map.find("smoothness");
    return given != nullptr && given->number != shape.smoothness;
}

Value write_modifier(const World& world, std::size_t index, const std::filesystem::path& folder) {
    const Shape& shape = world.modifiers[index];
    const MaterialRegistry& materials = world.materials;
    Value map = Value::empty_map();
    map.add("shape", Value::of_text(kind_of(shape.primitive).name));
    if (const auto* mesh = std::get_if<shapes::Mesh>(&shape.primitive))
        write_mesh(*mesh, std::span(world.modifiers).first(index), folder, map);
    Shape copy = shape;
    for (const Setting& size : sizes_of(copy.primitive)) {
        if (size.write) map.add(size.key, size.write());
    }
    Shape defaults;
    write_settings(placement_of(copy), placement_of(defaults), map);

    const bool is_smooth = shape.smoothness != 0;
    const std::size_t operation =
        static_cast<std::size_t>(shape.operation) + (is_smooth ? kHardOperations : 0);
    if (operation != 0) map.add("operation", Value::of_text(kOperations.at(operation)));
    if (is_smooth) map.add("smoothness", Value::of_number(shape.smoothness));
    if (shape.material) {
        const std::string& name = materials[*shape.material].name;
        const bool is_named = !name.empty() && materials.find(name) == *shape.material;
        map.add("material", is_named ? Value::of_text(name) : Value::of_number(*shape.material));
    }
    return map;
}

}  // namespace karst
