#include "edits/fold_cache.h"

#include "edits/crowd.h"

namespace karst {

template <class Value>
std::shared_ptr<const Value> PlaceCache<Value>::find(const FoldKey& key, const Box& box,
                                                     const Tree& shapes) {
    std::unique_lock lock(mutex_);
    const std::optional<Entry> entry = entries_.find(key);
    lock.unlock();
    if (!entry) return nullptr;
    if (entry->shapes == shapes) return entry->value;
    bool holds = true;
    const auto is_near = [&](const TreeNode& node) {
        return holds && node.is_near(box, node.reach);
    };
    const auto note = [&](const Tree::NodePtr& leaf, bool /*is_in_first*/) {
        holds = leaf->newest > entry->value->through;
    };
    Tree::compare(entry->shapes, shapes, {is_near, note, {}});
    if (!holds) return nullptr;
    insert(key, shapes, entry->value);  // So the next comparison has only the changes from now on.
    return entry->value;
}

template <class Value>
void PlaceCache<Value>::insert(const FoldKey& key, const Tree& shapes,
                               std::shared_ptr<const Value> value) {
    const std::size_t bytes = value->bytes();
    const std::scoped_lock lock(mutex_);
    entries_.insert(key, {shapes, std::move(value)}, bytes);
}

template class PlaceCache<Fold>;
template class PlaceCache<Crowd>;

}  // namespace karst
