#pragma once

#include <vector>

#include "eval/rewriter.h"

namespace karst {

/// A tape in two parts, of which the first does not depend on y. It reuses its memory.
class XzSplit {
public:
    /// Unless `enabled`, all of it stays in the second.
    void split(const Tape& tape, bool enabled);

    [[nodiscard]] const Tape& flat() const { return flat_; }
    /// Its input `kFirstCachedInput + n` is output n of `flat`.
    [[nodiscard]] const Tape& rest() const { return rest_; }
    [[nodiscard]] int shared_values() const { return static_cast<int>(hoisted_.size()); }

private:
    Rewriter rewriter_;
    Tape rest_;
    Tape flat_;
    std::vector<ValueId> hoisted_;
    std::vector<int> flat_cost_;
};

}  // namespace karst
