#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "../reader_support.h"
#include "karst/field.h"
#include "karst/world_file.h"

namespace karst::readers {

struct Imported {
    World world;
    std::string warnings;  ///< One on each line.

    [[nodiscard]] double at(const Vec3& position, Output output = Output::Sdf) const {
        return Field(world).sample(position, output);
    }
    [[nodiscard]] const Graph& graph() const { return std::get<Graph>(world.generator); }
};

/// Imports a file, and checks that the world survives saving and loading.
inline Imported import_file(const std::filesystem::path& file, const std::string& choice = {}) {
    const LoadedWorld loaded = load_world(file, {choice});
    EXPECT_TRUE(same_worlds(reloaded(loaded.world), loaded.world));
    Imported imported{loaded.world};
    for (const std::string& warning : loaded.warnings) imported.warnings += warning + '\n';
    return imported;
}

inline Imported import_text(std::string_view text, const std::string& choice = {}) {
    ScratchFolder folder;
    return import_file(folder.write("a.tres", text), choice);
}

inline std::string import_error(std::string_view text, const std::string& choice = {}) {
    return error_of([&] { import_text(text, choice); });
}

enum class Engine { Godot3, Godot4 };

/// A resource file of that class. `sections` come before its `[resource]`.
inline std::string resource(const std::string& type, const std::string& properties,
                            const std::string& sections = {}, Engine engine = Engine::Godot4) {
    return "[gd_resource type=\"" + type + "\" format=" + (engine == Engine::Godot3 ? "2" : "3") +
           "]\n" + sections + "\n[resource]\n" + properties + '\n';
}

inline std::string sub_resource(const std::string& type, int id,
                                const std::string& properties = {}) {
    return "[sub_resource type=\"" + type + "\" id=" + std::to_string(id) + "]\n" + properties +
           '\n';
}

}  // namespace karst::readers
