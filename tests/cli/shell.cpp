#include "cli/shell.h"

#include <fmt/core.h>
#include <sys/wait.h>

#include <cstdlib>

namespace karst {

Outcome Shell::run(const std::string& command, std::string_view input) {
    ScratchFolder streams;
    streams.write("in", input);
    const std::string script = fmt::format(
        "cd '{0}' && PATH='{1}':$PATH && SRC='{2}' && {{ {3}\n}} <'{4}/in' >'{4}/out' 2>'{4}/err'",
        folder.path().string(), KARST_FOLDER, KARST_SOURCE_DIR, command, streams.path().string());
    const int status = std::system(script.c_str());
    return {WIFEXITED(status) ? WEXITSTATUS(status) : -1, streams.read("out"), streams.read("err")};
}

Outcome Shell::succeed(const std::string& command, std::string_view input) {
    Outcome outcome = run(command, input);
    EXPECT_EQ(outcome.status, 0) << command << "\n" << outcome.err;
    return outcome;
}

void Shell::expect_failure(const std::string& command, int status,
                           std::initializer_list<std::string_view> words) {
    SCOPED_TRACE(command);
    const Outcome outcome = run(command);
    EXPECT_EQ(outcome.status, status) << outcome.err;
    EXPECT_EQ(outcome.out, "");
    for (const std::string_view word : words) EXPECT_TRUE(says(outcome.err, word));
}

void Shell::write_world(std::string_view sdf, std::string_view members) {
    folder.write("world.json", fmt::format(R"({{{} "generator": {{"type": "Graph", "nodes": {{
        "bumps": {{"type": "FastNoise3D"}}, "out": {{"type": "OutputSDF", "sdf": "{}"}}}}}}}})",
                                           members, sdf));
}

::testing::AssertionResult says(std::string_view text, std::string_view words) {
    if (text.find(words) != std::string_view::npos) return ::testing::AssertionSuccess();
    return ::testing::AssertionFailure() << "expected \"" << words << "\" in:\n" << text;
}

}  // namespace karst
