#include <atomic>
#include <map>
#include <mutex>
#include <shared_mutex>

#include "karst/error.h"
#include "karst/storage.h"

namespace karst {
namespace {

class MemoryStorage final : public Storage {
public:
    std::string name() const override { return "the save in memory"; }
    bool is_writable() const override { return true; }

    std::optional<Bytes> read(const RecordKey& key) override {
        const std::shared_lock lock(mutex_);
        const auto found = records_.find(key);
        return found == records_.end() ? std::nullopt : std::optional(found->second);
    }

    void read_all(std::uint8_t table, const Visitor& visit) override {
        const std::shared_lock lock(mutex_);
        for (auto at = records_.lower_bound({table, 0});
             at != records_.end() && at->first.table == table; ++at) {
            visit(at->first.id, at->second);
        }
    }

    std::vector<std::uint64_t> ids(std::uint8_t table) override {
        std::vector<std::uint64_t> found;
        read_all(table, [&](std::uint64_t id, std::span<const std::byte>) { found.push_back(id); });
        return found;
    }

    void commit(std::span<const RecordChange> changes) override {
        // All that can run out of memory comes before the first change.
        std::map<RecordKey, Bytes> added;
        for (const RecordChange& change : changes) {
            if (change.value) added.emplace(change.key, *change.value);
        }
        const std::unique_lock lock(mutex_);
        for (const RecordChange& change : changes) records_.erase(change.key);
        records_.merge(added);
    }

    void begin_writing() override {
        if (has_writer_.exchange(true)) throw Error(name() + " is in use by another writer");
    }

    void end_writing() noexcept override { has_writer_ = false; }

private:
    std::shared_mutex mutex_;
    std::map<RecordKey, Bytes> records_;
    std::atomic<bool> has_writer_ = false;
};

}  // namespace

std::shared_ptr<Storage> make_memory_storage() { return std::make_shared<MemoryStorage>(); }

}  // namespace karst
