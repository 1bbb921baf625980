#include "karst/save_file.h"

#include <fmt/core.h>

#include <mutex>

#include "base/paths.h"
#include "karst/error.h"
#include "store/record_reader.h"
#include "store/record_writer.h"

namespace karst::store {
namespace {

std::string message_of(const Failure& failure, const std::string& name, const char* action) {
    switch (failure.kind) {
        using enum Failure::Kind;
        case Foreign: return fmt::format("{} is not a Karst save: {}", name, failure.what());
        case Damaged: return fmt::format("{} is damaged: {}", name, failure.what());
        case Newer: return fmt::format("{} is from a newer release: {}", name, failure.what());
        case InUse: return fmt::format("{} is in use by {}", name, failure.what());
        default: return fmt::format("cannot {} {}: {}", action, name, failure.what());
    }
}

/// Where links lead, since that is where SQLite keeps the log.
std::filesystem::path locate(const std::filesystem::path& path, SaveAccess access) {
    using enum Failure::Kind;
    if (path.empty()) throw Failure(System, "it has no name");
    std::filesystem::path file = real_path(path);
    if (!exists(file)) {
        if (access == SaveAccess::ReadOnly) throw Failure(System, "there is no such file");
        if (!is_directory(file.parent_path())) throw Failure(System, "there is no such folder");
    } else if (!is_regular_file(file)) {
        throw Failure(Foreign, is_directory(file) ? "it is a folder" : "it is not a regular file");
    } else if (file_size(file) == 1) {  // SQLite would take it for empty.
        throw Failure(Foreign, "it has no SQLite header");
    }
    return file;
}

/// Reading and writing have a connection each, so that neither waits for the other.
class SaveFile final : public Storage {
public:
    SaveFile(const std::filesystem::path& path, SaveAccess access) : name_(utf8_of(path)) {
        reporting("open", [&] {
            const std::filesystem::path file = locate(path, access);
            if (access == SaveAccess::ReadWrite) writer_ = std::make_unique<RecordWriter>(file);
            reader_ = std::make_unique<RecordReader>(file);
            if (!writer_) reader_->freeze();
            reader_->check_file();
            if (writer_) writer_->start_log();
        });
    }

    std::string name() const override { return name_; }
    bool is_writable() const override { return writer_ != nullptr; }

    std::optional<Bytes> read(const RecordKey& key) override {
        std::optional<Bytes> value;
        reading([&] { value = reader_->read(key); });
        return value;
    }

    void read_all(std::uint8_t table, const Visitor& visit) override {
        reading([&] { reader_->read_all(table, visit); });
    }

    std::vector<std::uint64_t> ids(std::uint8_t table) override {
        std::vector<std::uint64_t> found;
        reading([&] { found = reader_->ids(table); });
        return found;
    }

    void commit(std::span<const RecordChange> changes) override {
        reporting("save to", [&] {
            if (writer().is_locked()) return writer_->commit(changes);
            lock();
            const std::unique_ptr<RecordWriter, void (*)(RecordWriter*)> unlocker(
                writer_.get(), [](RecordWriter* locked) { locked->unlock(); });
            writer_->commit(changes);
        });
    }

    void begin_writing() override {
        reporting("save to", [&] { lock(); });
    }

    /// Snapshots that outlive their sculptor still page in records, which the next writer may
    /// erase.
    void end_writing() noexcept override {
        if (!writer_ || !writer_->is_locked()) return;
        try {
            const std::lock_guard guard(reading_);
            reader_->freeze();
        } catch (...) {  // NOLINT(bugprone-empty-catch): the next read reports what is wrong.
        }
        writer_->unlock();
    }

private:
    RecordWriter& writer() {
        if (!writer_) throw Failure(Failure::Kind::System, "it was opened read-only");
        return *writer_;
    }

    void lock() {
        writer().lock();
        const std::lock_guard guard(reading_);
        reader_->thaw();
    }

    void reporting(const char* action, const std::function<void()>& work) const {
        try {
            work();
        } catch (const Failure& failure) {
            throw Error(message_of(failure, name_, action));
        } catch (const std::filesystem::filesystem_error& error) {
            throw Error(message_of({Failure::Kind::System, error.code().message()}, name_, action));
        }
    }

    void reading(const std::function<void()>& work) {
        const std::lock_guard guard(reading_);
        reporting("read", [&] {
            reader_->check_unchanged();
            work();
            reader_->check_unchanged();
        });
    }

    std::string name_;
    std::unique_ptr<RecordWriter> writer_;  ///< It closes last, and so folds in the log.
    std::mutex reading_;
    std::unique_ptr<RecordReader> reader_;
};

}  // namespace
}  // namespace karst::store

namespace karst {

std::shared_ptr<Storage> open_save_file(const std::filesystem::path& path, SaveAccess access) {
    return std::make_shared<store::SaveFile>(path, access);
}

}  // namespace karst
