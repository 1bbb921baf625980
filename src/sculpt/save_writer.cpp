#include "sculpt/save_writer.h"

namespace karst {

SaveWriter::SaveWriter(std::shared_ptr<Storage> storage, std::shared_ptr<ChunkPool> chunks,
                       const SaveOptions& options)
    : storage_(std::move(storage)), chunks_(std::move(chunks)), on_commit_(options.on_commit) {
    if (options.saves_in_background) thread_ = std::thread([this] { run(); });
}

SaveWriter::~SaveWriter() {
    {
        const std::scoped_lock lock(mutex_);
        is_stopping_ = true;
    }
    wake_.notify_one();
    if (thread_.joinable()) thread_.join();
    commit();
}

void SaveWriter::submit(PendingRecords records, std::uint64_t revision) {
    {
        const std::scoped_lock lock(mutex_);
        pending_.add(std::move(records));
        revision_ = std::max(revision_, revision);
        has_news_ = true;
    }
    wake_.notify_one();
}

SaveStatus SaveWriter::status() const {
    const std::scoped_lock lock(mutex_);
    return status_;
}

void SaveWriter::write(const PendingRecords& records) {
    std::vector<RecordChange> changes;
    changes.reserve(records.all().size());
    std::map<std::uint64_t, const Chunk*> unsaved;
    for (const auto& [key, record] : records.all()) {
        changes.push_back({key, record.value});
        for (const ChunkPtr& chunk : record.chunks) {
            if (chunk && !chunks_->is_saved(*chunk))
                unsaved.emplace(chunk->summary.id, chunk.get());
        }
    }
    for (const auto& [id, chunk] : unsaved)
        changes.push_back({key_in(Table::Voxels, id), encode(*chunk->voxels())});
    storage_->commit(changes);
    for (const auto& [id, chunk] : unsaved) chunks_->mark_saved(*chunk);
}

SaveStatus SaveWriter::commit() {
    const std::scoped_lock one_at_a_time(commit_mutex_);
    std::unique_lock lock(mutex_);
    has_news_ = false;
    if (pending_.all().empty()) return status_;
    PendingRecords batch = std::exchange(pending_, {});
    SaveStatus outcome{revision_};
    lock.unlock();
    try {
        write(batch);
    } catch (const std::exception& error) {
        outcome.error = error.what();
        if (outcome.error.empty()) outcome.error = storage_->name() + ": the commit failed";
    } catch (...) {
        outcome.error = storage_->name() + ": the commit failed";
    }
    if (outcome.error.empty()) batch = {};
    lock.lock();
    if (!outcome.error.empty()) outcome.saved_revision = status_.saved_revision;
    pending_.add_failed(batch);
    status_ = outcome;
    lock.unlock();
    if (on_commit_) on_commit_(outcome);
    return outcome;
}

void SaveWriter::run() {
    for (;;) {
        std::unique_lock lock(mutex_);
        wake_.wait(lock, [this] { return has_news_ || is_stopping_; });
        if (is_stopping_) return;
        lock.unlock();
        commit();
    }
}

}  // namespace karst
