#pragma once

#include <gtest/gtest.h>

#include <initializer_list>
#include <string>
#include <string_view>

#include "scratch_folder.h"

namespace karst {

struct Outcome {
    int status = 0;
    std::string out;
    std::string err;
};

/// Runs shell commands in a scratch folder. `karst` is on the path, and `$SRC` is the source tree.
class Shell : public ::testing::Test {
protected:
    Outcome run(const std::string& command, std::string_view input = {});

    /// Runs a command that must succeed.
    Outcome succeed(const std::string& command, std::string_view input = {});

    /// Runs a command that must fail with `status`, print no result, and say all of `words`.
    void expect_failure(const std::string& command, int status,
                        std::initializer_list<std::string_view> words);

    /// Writes world.json with the given SDF and further top-level members, each ending in a comma.
    void write_world(std::string_view sdf, std::string_view members = {});

    ScratchFolder folder;
};

[[nodiscard]] ::testing::AssertionResult says(std::string_view text, std::string_view words);

}  // namespace karst
