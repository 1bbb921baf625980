#include "base/scratch_pool.h"

namespace karst {

void* ScratchPool::take(const void* type) {
    const std::scoped_lock lock(mutex_);
    for (Entry& entry : entries_) {
        if (entry.type != type || entry.is_lent) continue;
        entry.is_lent = true;
        return entry.scratch.get();
    }
    return nullptr;
}

void* ScratchPool::add(const void* type, std::shared_ptr<void> scratch) {
    const std::scoped_lock lock(mutex_);
    return entries_.emplace_back(Entry{type, std::move(scratch), true}).scratch.get();
}

void ScratchPool::give_back(const void* scratch) {
    const std::scoped_lock lock(mutex_);
    for (Entry& entry : entries_) {
        if (entry.scratch.get() == scratch) entry.is_lent = false;
    }
}

}  // namespace karst
