#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "karst/inspect.h"
#include "karst/sculptor.h"
#include "model/background.h"

namespace karst::studio {

/// Why the world as it stands gives no terrain.
struct Fault {
    std::string message;
    std::string node;
};

/// A world and its edits, with one history for both. The world may be invalid for a while; the
/// terrain is then that of the last one that compiled.
class Document {
public:
    /// `edits` is the document's to change. Throws `Error` if they do not fit the world.
    Document(World world, std::shared_ptr<Storage> edits, bool accepts_other_generator, Simd simd);

    [[nodiscard]] const World& world() const { return world_; }
    [[nodiscard]] const Field& field() const { return sculptor_->field(); }
    [[nodiscard]] const Sculptor& sculptor() const { return *sculptor_; }
    [[nodiscard]] const GraphInspector& inspector() const { return inspector_; }
    [[nodiscard]] const Fault& fault() const { return fault_; }
    [[nodiscard]] bool is_compiling() const { return compiler_.is_busy() || is_stale_; }

    /// Each rises with every change: of anything, of `world()`, and of the compiled generator.
    [[nodiscard]] std::uint64_t revision() const { return revision_; }
    [[nodiscard]] std::uint64_t world_revision() const { return world_revision_; }
    [[nodiscard]] std::uint64_t generator_revision() const { return generator_revision_; }

    /// One step of the history, unless it is part of a gesture. If `change` throws, nothing
    /// changes.
    void change_world(const std::function<void(World&)>& change);
    std::optional<ShapeId> edit(const Edit& edit);

    /// All changes of the world between these two are one step, and so are all edits.
    void begin_gesture();
    void end_gesture();

    [[nodiscard]] bool can_undo() const { return !done_.empty(); }
    [[nodiscard]] bool can_redo() const { return !undone_.empty(); }
    void undo() { take_step(done_, undone_, true); }
    void redo() { take_step(undone_, done_, false); }

    /// Takes in a world that has finished compiling. With `waits`, the terrain is then up to date.
    void poll(bool waits = false);
    /// Returns once the edits are in their storage, and the storage is at rest.
    void flush() { sculptor_->flush(); }

private:
    /// The world to go back to, or null for a step of the sculptor's.
    using Step = std::shared_ptr<const World>;

    struct Compiled {
        Field field;
        GraphInspector inspector;
    };

    void push(Step step);
    void take_step(std::vector<Step>& from, std::vector<Step>& to, bool is_undo);
    void note_new_world();
    void adopt(const Compiled& compiled);

    World world_;
    Simd simd_;
    std::shared_ptr<Storage> storage_;
    Fault fault_;
    Field base_;  ///< The last world that compiled.
    GraphInspector inspector_;
    std::unique_ptr<Sculptor> sculptor_;
    Background<Compiled> compiler_;
    bool is_stale_ = false;  ///< Whether `world_` has changed since the compiler last started.

    std::vector<Step> done_;
    std::vector<Step> undone_;
    enum class Gesture : std::uint8_t {
        None,
        Empty,
        ChangesWorld,
        Sculpts
    } gesture_ = Gesture::None;
    std::uint64_t revision_ = 1;
    std::uint64_t world_revision_ = 1;
    std::uint64_t generator_revision_ = 1;
};

}  // namespace karst::studio
