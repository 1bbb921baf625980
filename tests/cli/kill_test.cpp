#include <fmt/core.h>

#include <chrono>
#include <csignal>
#include <thread>

#include "cli/editor.h"
#include "cli/shell.h"
#include "karst/changes.h"
#include "karst/edit_file.h"
#include "karst/save_file.h"
#include "karst/sculptor.h"
#include "karst/world_file.h"
#include "support/support.h"

namespace karst {
namespace {

using testing::Random;

std::string random_line(Random& random) {
    const Vec3 at = random.in(testing::cube(3));
    const std::string place = fmt::format(R"("position": [{}, {}, {}], "radius": {})", at.x, at.y,
                                          at.z, random.between(1.5, 3));
    switch (random.below(10)) {
        case 0: return fmt::format(R"({{"undo": {}}})", 1 + random.below(3));
        case 1: return R"({"undo": 1})";
        case 2: return fmt::format(R"({{"redo": {}}})", 1 + random.below(2));
        case 3: return fmt::format(R"({{"brush": "Grow", "strength": -1.5, {}}})", place);
        case 4: return fmt::format(R"({{"brush": "Smooth", {}}})", place);
        case 5: return fmt::format(R"({{"brush": "Paint", "material": 2, {}}})", place);
        case 6: return fmt::format(R"({{"brush": "Grow", {}}})", place);
        case 7: return fmt::format(R"({{"shape": "Capsule", "material": 1, {}}})", place);
        default:
            return fmt::format(R"({{"shape": "Sphere", "operation": "Subtraction", {}}})", place);
    }
}

struct SaveState {
    explicit SaveState(const Sculptor& sculptor)
        : voxels(region_hash(sculptor.field(), testing::cube(6))),
          shapes(sculptor.shapes()),
          steps{sculptor.undo_steps(), sculptor.redo_steps()} {}

    std::uint64_t voxels;
    std::vector<ShapeId> shapes;
    std::array<std::size_t, 2> steps;

    friend bool operator==(const SaveState&, const SaveState&) = default;
};

/// Random lines, and the state after each number of them.
struct EditScript {
    EditScript(const Field& field, Random& random) {
        EditReader reader(field.world());
        Sculptor sculptor(field);
        states.emplace_back(sculptor);
        while (lines.size() < 40) {
            lines.push_back(random_line(random) + "\n");
            sculptor.apply(reader.parse(lines.back()));
            states.emplace_back(sculptor);
        }
    }

    std::vector<std::string> lines;
    std::vector<SaveState> states;
};

class Killing : public Shell {
protected:
    using Clock = std::chrono::steady_clock;

    void pause_up_to(Clock::duration longest) {
        std::this_thread::sleep_for(longest * random.between(0, 1));
    }

    /// Sends lines from `first` on, and kills the editor as it starts, works or closes. Gives how
    /// many of the script's lines were acknowledged, and how many were sent.
    std::pair<std::size_t, std::size_t> run_and_kill(const EditScript& script, std::size_t first) {
        const Clock::time_point start = Clock::now();
        Editor editor(folder.path());
        std::size_t sent = first;
        editor.send(script.lines[sent++]);
        if (random.below(4) == 0) {
            pause_up_to(startup);
        } else {
            EXPECT_TRUE(editor.wait_until_saved(1));
            startup = Clock::now() - start;
            for (int left = random.below(10); left > 0 && sent < script.lines.size(); --left) {
                editor.send(script.lines[sent++]);
                pause_up_to(std::chrono::microseconds(800));
            }
            if (random.below(4) == 0) editor.end_input();
            pause_up_to(std::chrono::microseconds(1500));
        }
        editor.finish(SIGKILL);
        return {first + editor.saved(), sent};
    }

    /// It opens a copy, so that the next editor has to recover by itself.
    [[nodiscard]] SaveState saved_state(const Field& field) const {
        const ScratchFolder crashed;
        copy(folder.path(), crashed.path());
        if (!exists(crashed / "game.save")) return SaveState(Sculptor(field));
        return SaveState(
            Sculptor(field, open_save_file(crashed / "game.save", SaveAccess::ReadOnly)));
    }

    Random random{5};
    Clock::duration startup{};
};

TEST_F(Killing, TwoHundredTimesLosesNoAcknowledgedEdit) {
    write_world("y - 3 * bumps");
    const Field field(load_world(folder / "world.json").world);
    const std::array scripts{EditScript(field, random), EditScript(field, random),
                             EditScript(field, random)};
    const EditScript* script = scripts.data();
    std::size_t done = 0;
    int interrupted = 0;
    for (int round = 0; round < 200; ++round) {
        const auto [acknowledged, sent] = run_and_kill(*script, done);
        interrupted += acknowledged < sent ? 1 : 0;
        const SaveState found = saved_state(field);
        int matches = 0;
        for (std::size_t count = acknowledged; count <= sent; ++count) {
            if (script->states[count] != found) continue;
            ++matches;
            done = count;
        }
        ASSERT_GT(matches, 0) << "round " << round << ": " << acknowledged << " of " << sent;
        // It goes on with this save only if it knows where that stands.
        if (matches == 1 && done < script->lines.size() && random.below(5) != 0) continue;
        for (const char* name :
             {"game.save", "game.save-wal", "game.save-shm", "game.save-journal"})
            remove(folder / name);
        script = &scripts[random.below(scripts.size())];
        done = 0;
    }
    RecordProperty("interrupted", interrupted);
}

}  // namespace
}  // namespace karst
