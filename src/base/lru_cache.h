#pragma once

#include <cstddef>
#include <list>
#include <map>
#include <optional>

namespace karst {

/// Keeps the most recently used values within a budget of bytes. It has no lock.
template <class Key, class Value>
class LruCache {
public:
    explicit LruCache(std::size_t budget) : budget_(budget) {}

    [[nodiscard]] std::size_t size() const { return by_key_.size(); }
    [[nodiscard]] std::size_t bytes() const { return bytes_; }

    [[nodiscard]] std::optional<Value> find(const Key& key) {
        const auto found = by_key_.find(key);
        if (found == by_key_.end()) return std::nullopt;
        by_use_.splice(by_use_.begin(), by_use_, found->second);
        return found->second->value;
    }

    /// Replaces any value with this key.
    void insert(const Key& key, Value value, std::size_t bytes) {
        if (const auto found = by_key_.find(key); found != by_key_.end()) erase(found->second);
        bytes += kBookkeepingBytes;
        if (bytes > budget_) return;
        while (bytes_ > budget_ - bytes) erase(std::prev(by_use_.end()));
        by_use_.push_front({key, std::move(value), bytes});
        by_key_.emplace(key, by_use_.begin());
        bytes_ += bytes;
    }

    void clear() { *this = LruCache(budget_); }

private:
    /// The nodes of the list and the map, roughly.
    static constexpr std::size_t kBookkeepingBytes = 256;

    struct Entry {
        Key key;
        Value value;
        std::size_t bytes;
    };
    using Position = typename std::list<Entry>::iterator;

    void erase(Position entry) {
        bytes_ -= entry->bytes;
        by_key_.erase(entry->key);
        by_use_.erase(entry);
    }

    std::size_t budget_;
    std::size_t bytes_ = 0;
    std::list<Entry> by_use_;  ///< The most recently used first.
    std::map<Key, Position> by_key_;
};

}  // namespace karst
