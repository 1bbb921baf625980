#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "base/paths.h"
#include "commands.h"
#include "karst/error.h"
#include "karst/executor.h"
#include "karst/save_file.h"
#include "karst/sculptor.h"
#include "karst/world_file.h"

namespace karst::cli {

/// A world, and the save that `--save` names.
struct OpenedWorld {
    Field unedited;
    std::shared_ptr<Storage> storage;
    std::optional<Sculptor> sculptor;  ///< It saves only when it is flushed.

    [[nodiscard]] const Field& field() const { return sculptor ? sculptor->field() : unedited; }
    /// The save's shapes, in their order.
    [[nodiscard]] std::vector<Shape> saved_shapes() const;
};

/// Loads the world, shows its warnings, applies the common options and compiles it.
[[nodiscard]] Field compile_world(const WorldArguments& arguments);
/// The same for a world that has been loaded by other means.
[[nodiscard]] Field compile_world(LoadedWorld loaded, const WorldArguments& arguments);

/// Opens the save, if the arguments name one, on a world that they gave.
[[nodiscard]] OpenedWorld with_save(const Field& world, const WorldArguments& arguments,
                                    SaveAccess access);

/// Both of those, to read the save.
[[nodiscard]] OpenedWorld open_world(const WorldArguments& arguments);

/// The same world and edits, with nothing that was cached.
[[nodiscard]] OpenedWorld reopen(const OpenedWorld& opened, const WorldArguments& arguments);

/// Null for `--threads 1`, which keeps all the work on the calling thread.
[[nodiscard]] std::unique_ptr<Executor> make_executor(const WorldArguments& arguments);

/// Calls `work`, and puts the world's file name in front of any `Error`.
template <class Work>
auto naming_file(const WorldArguments& arguments, const Work& work) {
    try {
        return work();
    } catch (const Error& error) {
        throw Error(utf8_of(arguments.file) + ": " + error.what(), error.node());
    }
}

}  // namespace karst::cli
