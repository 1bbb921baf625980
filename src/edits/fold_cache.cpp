#include "edits/fold_cache.h"

#include "base/box_math.h"

namespace karst {

std::shared_ptr<const Fold> FoldCache::find(const Key& key, const Box& box, const Tree& shapes) {
    std::unique_lock lock(mutex_);
    const std::optional<Entry> entry = entries_.find(key);
    lock.unlock();
    if (!entry) return nullptr;
    bool holds = true;
    const auto is_near = [&](const TreeNode& node) {
        return holds && is_within(node.core, box, node.reach);
    };
    const auto note = [&](const Tree::NodePtr& leaf, bool /*is_in_first*/) {
        holds = leaf->newest > entry->fold->through;
    };
    Tree::compare(entry->shapes, shapes, {is_near, note, {}});
    if (!holds) return nullptr;
    insert(key, shapes, entry->fold);  // So the next comparison has only the changes from now on.
    return entry->fold;
}

void FoldCache::insert(const Key& key, const Tree& shapes, std::shared_ptr<const Fold> fold) {
    const std::size_t bytes = fold->sdf.size() + fold->material.size() + fold->type.size() +
                              fold->stored.size() * sizeof(Order);
    const std::scoped_lock lock(mutex_);
    entries_.insert(key, {shapes, std::move(fold)}, bytes);
}

}  // namespace karst
