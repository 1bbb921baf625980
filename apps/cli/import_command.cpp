#include <fmt/core.h>

#include <array>
#include <utility>

#include "base/paths.h"
#include "commands.h"
#include "console.h"
#include "io/files/atomic_file.h"
#include "io/files/text_file.h"
#include "io/godot/import.h"
#include "io/world/schema_link.h"
#include "karst/voxel_tools.h"
#include "karst/world_file.h"
#include "opened_world.h"

namespace karst::cli {
namespace {

/// A save that appears under its name whole or not at all, and never in place of another.
class NewSave {
public:
    /// Throws `Error` if the name is taken, or cannot be written.
    explicit NewSave(std::filesystem::path file)
        : file_(std::move(file)), draft_(with_suffix(file_, ".importing")) {
        check_name_is_free();
        AtomicFile::check_writable(file_);
        remove_draft();  // Of a run that was killed.
    }
    NewSave(const NewSave&) = delete;
    NewSave& operator=(const NewSave&) = delete;
    ~NewSave() { remove_draft(); }

    [[nodiscard]] const std::filesystem::path& draft() const { return draft_; }

    /// The draft must have been closed.
    void publish() const {
        // Closing moves the log into the file, and says nothing if the disk is too full for that.
        std::error_code error;
        if (exists(with_suffix(draft_, "-wal"), error))
            throw Error(fmt::format("cannot finish {}; is the disk full?", path_text(file_)));
        check_name_is_free();
        rename(draft_, file_, error);
        if (error)
            throw Error(fmt::format("cannot write {}: {}", path_text(file_), error.message()));
    }

private:
    static std::filesystem::path with_suffix(std::filesystem::path file, const char* suffix) {
        return file += suffix;
    }

    /// SQLite would take a log that an earlier save left behind for the new one's.
    void check_name_is_free() const {
        for (const char* suffix : kParts) {
            const std::filesystem::path part = with_suffix(file_, suffix);
            std::error_code ignored;
            if (!exists(symlink_status(part, ignored))) continue;
            throw Error(path_text(part) +
                        " already exists; remove it, or give --save-to another name");
        }
    }

    void remove_draft() const {
        std::error_code ignored;
        for (const char* suffix : kParts) remove(with_suffix(draft_, suffix), ignored);
    }

    static constexpr std::array kParts{"", "-wal", "-shm", "-journal"};

    std::filesystem::path file_;
    std::filesystem::path draft_;
};

/// The world as it was opened, with the kept shapes of `--save` as modifiers.
World world_to_write(const OpenedWorld& opened) {
    World result = opened.unedited.world();
    for (const Shape& shape : opened.saved_shapes()) {
        if (std::holds_alternative<shapes::Mesh>(shape.primitive)) {
            print_warning("a mesh shape of the save is left out, since it has no file");
        } else {
            result.modifiers.push_back(shape);
        }
    }
    if (opened.sculptor && opened.sculptor->statistics().chunks > 0)
        print_warning(
            "settled edits and what brushes did are left out, since a world file holds no voxels");
    return result;
}

void write_world(const World& world, const ImportCommand& command, const WorldArguments& source) {
    save_world(world, command.output, {.schema = schema_link_in(source.file)});
    print_note("Wrote " + path_text(command.output));
}

godot::SavedTerrain load_saved_terrain(const ImportCommand& command, const WorldArguments& source) {
    if (extension_of(source.file) == ".tscn")
        return godot::import_saved_terrain(source.file, source.generator, command.old_save);
    if (!command.old_save)
        throw Error(path_text(source.file) + " is not a scene, so name its save with --save-from");
    return {load_world(source.file, {.generator = source.generator}), *command.old_save};
}

/// Whether `file` is at or below `place`, once links are followed.
bool lies_in(const std::filesystem::path& file, const std::filesystem::path& place) {
    std::error_code ignored;
    const std::filesystem::path way =
        real_path(file, ignored).lexically_relative(real_path(place, ignored));
    return !way.empty() && *way.begin() != "..";
}

void check_outputs(const std::filesystem::path& world_file, const std::filesystem::path& new_save,
                   const std::filesystem::path& old_save) {
    for (const std::filesystem::path& output : {world_file, new_save}) {
        if (!lies_in(output, old_save)) continue;
        throw Error(fmt::format("writing {} would change the old save, {}", path_text(output),
                                path_text(old_save)));
    }
    if (lies_in(world_file, new_save)) throw Error("-o and --save-to name the same file");
    AtomicFile::check_writable(world_file);
}

VoxelToolsReport convert_save([[maybe_unused]] const std::filesystem::path& old_save,
                              [[maybe_unused]] const Field& field,
                              [[maybe_unused]] const std::filesystem::path& file) {
#ifdef KARST_HAS_VOXEL_TOOLS
    Sculptor sculptor(field, open_save_file(file));
    VoxelToolsReport report = import_voxel_tools_save(old_save, sculptor);
    sculptor.flush();
    return report;
#else
    throw Error("this karst was built without karst::voxel_tools, which needs LZ4");
#endif
}

void import_with_save(const ImportCommand& command, const WorldArguments& source,
                      const std::filesystem::path& file) {
    auto [loaded, old_save] = load_saved_terrain(command, source);
    check_outputs(command.output, file, old_save);
    const NewSave new_save(file);
    const Field field = compile_world(std::move(loaded), source);
    const World world = world_to_write(with_save(field, source, SaveAccess::ReadOnly));
    const VoxelToolsReport report =
        convert_save(old_save, Field(world, source.simd), new_save.draft());
    for (const std::string& warning : report.warnings) print_warning(warning);
    write_world(world, command, source);
    new_save.publish();
    print_note(
        fmt::format("Wrote {} from {}: {} voxels of {} saved blocks differ from the generator",
                    path_text(file), path_text(old_save), report.changed_voxels, report.blocks));
}

}  // namespace

void run(const ImportCommand& command, const WorldArguments& world) {
    if (command.new_save) return import_with_save(command, world, *command.new_save);
    // Compiling it first means that the file written is known to work.
    write_world(world_to_write(open_world(world)), command, world);
}

}  // namespace karst::cli
