#include "edits/fold_cache.h"

namespace karst {

std::shared_ptr<const Fold> FoldCache::find(const FoldKey& key, const Box& box,
                                            const Tree& shapes) {
    std::unique_lock lock(mutex_);
    const std::optional<Entry> entry = entries_.find(key);
    lock.unlock();
    if (!entry) return nullptr;
    bool holds = true;
    const auto belongs = [&](const TreeNode& node) {
        return holds && node.oldest <= entry->fold->through && node.is_near(box, node.reach);
    };
    const auto outdate = [&](const Tree::NodePtr& /*leaf*/, bool /*is_in_first*/) {
        holds = false;
    };
    Tree::compare(entry->shapes, shapes, {belongs, outdate, {}});
    if (!holds) return nullptr;
    // So the next comparison has only the changes from now on.
    if (entry->shapes != shapes) insert(key, shapes, entry->fold);
    return entry->fold;
}

void FoldCache::insert(const FoldKey& key, const Tree& shapes, std::shared_ptr<const Fold> fold) {
    const std::size_t bytes = fold->bytes();
    const std::scoped_lock lock(mutex_);
    entries_.insert(key, {shapes, std::move(fold)}, bytes);
}

}  // namespace karst
