#include "sculpt/journal.h"

namespace karst {

void PendingRecords::put(const RecordKey& key, PendingRecord record) {
    const auto [entry, is_first] = records_.try_emplace(key);
    if (!is_first) record.is_new = entry->second.is_new;
    entry->second = std::move(record);
    if (entry->second.is_new && !entry->second.value) records_.erase(entry);
}

void PendingRecords::add(PendingRecords later) {
    records_.merge(later.records_);
    for (auto& [key, record] : later.records_) put(key, std::move(record));
}

void PendingRecords::add_failed(const PendingRecords& earlier) {
    for (const auto& [key, record] : earlier.records_)
        records_.try_emplace(key, record).first->second.is_new = false;
}

void Journal::put(const RecordKey& key, Bytes value) {
    if (is_enabled_) records_.put(key, {std::move(value)});
}

void Journal::erase(const RecordKey& key) {
    if (is_enabled_) records_.put(key, {});
}

void Journal::put_shape(const PlacedShape& shape, bool is_new) {
    if (!is_enabled_) return;
    const Carver::Details* const details = shape.carver.details.get();
    if (details != nullptr && details->volume && volumes_.insert(details->volume->hash()).second) {
        ByteWriter out;
        write_volume(out, *details->volume);
        put(key_in(Table::Volumes, details->volume->hash()), out.take());
    }
    records_.put(key_in(Table::Shapes, shape.newest), {encode(shape), {}, is_new});
}

void Journal::put_chunk(const ChunkPtr& chunk) {
    if (!is_enabled_) return;
    records_.put(key_in(Table::Chunks, chunk->summary.id), {encode(chunk->summary), {chunk}, true});
}

void Journal::put_action(std::uint64_t id, const Action& action, bool is_new) {
    if (!is_enabled_) return;
    PendingRecord record{encode(action), {}, is_new};
    if (const auto* const change = std::get_if<ChunkAction>(&action.change))
        record.chunks = {change->before, change->after};
    records_.put(key_in(Table::Actions, id), std::move(record));
}

}  // namespace karst
