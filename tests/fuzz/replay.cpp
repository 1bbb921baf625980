// karst_fuzz_replay TARGET FOLDER runs a target on each file of a corpus, without libFuzzer.
// A file whose name starts with "refused" must be refused, and any other accepted, so that a change
// of format cannot leave the seeds reaching nothing.

#include <cstdio>

#include "checks.h"
#include "io/files/text_file.h"
#include "targets.h"

int main(int count, char** arguments) try {
    using namespace karst;
    if (count != 3) throw std::invalid_argument("usage: karst_fuzz_replay TARGET FOLDER");
    const fuzz::Target& target = fuzz::find_target(arguments[1]);
    int accepted = 0;
    for (const auto& entry : std::filesystem::directory_iterator(arguments[2])) {
        const std::string name = path_text(entry.path().filename());
        std::fprintf(stderr, "%s\n", name.c_str());
        const std::string input = read_file(entry.path(), 1 << 20);
        if (name.starts_with("refused")) {
            fuzz::require(!target.accepts(input), "this input is refused");
        } else {
            target.run(input);
            ++accepted;
        }
    }
    fuzz::require(accepted > 0, "a corpus has an input that is accepted");
    return 0;
} catch (const std::exception& error) {
    std::fprintf(stderr, "FAILED: %s\n", error.what());
    return 1;
}
