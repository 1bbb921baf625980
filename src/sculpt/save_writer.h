#pragma once

#include <condition_variable>
#include <mutex>
#include <thread>

#include "karst/sculptor.h"
#include "sculpt/journal.h"

namespace karst {

/// Commits records, and keeps them until that has succeeded. Those that arrive during a commit all
/// go in the next. Safe on any thread.
class SaveWriter {
public:
    SaveWriter(std::shared_ptr<Storage> storage, std::shared_ptr<ChunkPool> chunks,
               const SaveOptions& options);
    SaveWriter(const SaveWriter&) = delete;
    SaveWriter& operator=(const SaveWriter&) = delete;
    /// Tries once more to commit what is left.
    ~SaveWriter();

    /// They are committed together, and complete `revision` if that is not 0.
    void submit(PendingRecords records, std::uint64_t revision);

    /// Commits on the calling thread, and gives the outcome.
    SaveStatus commit();
    [[nodiscard]] SaveStatus status() const;

private:
    void write(const PendingRecords& records);
    void run();

    const std::shared_ptr<Storage> storage_;
    const std::shared_ptr<ChunkPool> chunks_;
    const std::function<void(const SaveStatus&)> on_commit_;

    std::mutex commit_mutex_;   ///< Held throughout a commit, and taken first.
    mutable std::mutex mutex_;  ///< For what follows; never held during one.
    std::condition_variable wake_;
    PendingRecords pending_;
    std::uint64_t revision_ = 0;
    SaveStatus status_;
    bool has_news_ = false;  ///< Since the last attempt: a failure is not retried in a loop.
    bool is_stopping_ = false;
    std::thread thread_;
};

}  // namespace karst
