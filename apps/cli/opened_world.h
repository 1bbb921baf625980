#pragma once

#include <memory>
#include <string>

#include "commands.h"
#include "karst/error.h"
#include "karst/executor.h"

namespace karst::cli {

/// Loads the world, shows its warnings, applies the common options and compiles it.
[[nodiscard]] Field open_world(const WorldArguments& arguments);

/// Null for `--threads 1`, which keeps all the work on the calling thread.
[[nodiscard]] std::unique_ptr<Executor> make_executor(const WorldArguments& arguments);

/// Calls `work`, and puts the world's file name in front of any `Error`.
template <class Work>
auto naming_file(const WorldArguments& arguments, const Work& work) {
    try {
        return work();
    } catch (const Error& error) {
        throw Error(arguments.file.string() + ": " + error.what(), error.node());
    }
}

}  // namespace karst::cli
