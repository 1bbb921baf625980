// A VoxelStreamSQLite: a table `meta` with one row, and a table `blocks` with a key, voxels and
// instances in each row.

#include <fmt/core.h>

#include <utility>

#include "base/bytes.h"
#include "base/paths.h"
#include "base/random_name.h"
#include "karst/error.h"
#include "store/database.h"
#include "voxel_tools/old_save.h"

namespace karst::voxel_tools {
namespace {

namespace fs = std::filesystem;
using store::Database;

/// The `coordinate_format` of the table `meta`.
enum class KeyFormat : std::uint8_t { Bits16, Bits19, Text, Bits25 };

struct BlockKey {
    Vec3l position;
    std::int64_t lod = 0;
};

/// The lowest `count` bits of a word, in two's complement.
std::int64_t signed_bits(std::uint64_t word, int count) {
    return static_cast<std::int64_t>(word << (64 - count)) >> (64 - count);
}

/// From the lowest bit up: z, y and x with `count` bits each, then the LOD.
BlockKey key_of_number(std::uint64_t word, int count) {
    return {{signed_bits(word >> 2 * count, count), signed_bits(word >> count, count),
             signed_bits(word, count)},
            static_cast<std::int64_t>(word >> 3 * count)};
}

/// Ten bytes. From the lowest bit up: x, y and z with 25 bits each, then the LOD.
std::optional<BlockKey> key_of_blob(std::span<const std::byte> bytes) {
    if (bytes.size() != 10) return std::nullopt;
    const auto low = ByteReader(bytes).get<std::uint64_t>();
    const auto from_bit_16 = ByteReader(bytes.subspan(2)).get<std::uint64_t>();
    return BlockKey{{signed_bits(low, 25), signed_bits(low >> 25, 25),
                     signed_bits(from_bit_16 >> (50 - 16), 25)},
                    static_cast<std::int64_t>(from_bit_16 >> (75 - 16))};
}

/// "x,y,z,lod".
std::optional<BlockKey> key_of_text(std::string_view text) {
    const std::vector<std::int32_t> numbers = numbers_in(text, ',');
    if (numbers.size() != 4 || numbers[3] < 0) return std::nullopt;
    return BlockKey{{numbers[0], numbers[1], numbers[2]}, numbers[3]};
}

fs::path beside(fs::path file, const char* suffix) { return file += suffix; }

/// A copy of a database with its journal or log, in a temporary folder that goes with this object.
/// After a crash, SQLite must write to a database before it can be read.
class RecoveryCopy {
public:
    [[nodiscard]] static bool is_needed(const fs::path& file) {
        return has_content(beside(file, "-journal")) || has_content(beside(file, "-wal"));
    }

    RecoveryCopy() {
        const fs::path temporary = real_path(fs::temp_directory_path());
        do {
            folder_ = temporary / ("karst-import-" + random_name());
        } while (!create_directory(folder_));
    }
    RecoveryCopy(const RecoveryCopy&) = delete;
    RecoveryCopy& operator=(const RecoveryCopy&) = delete;
    ~RecoveryCopy() {
        std::error_code ignored;
        remove_all(folder_, ignored);
    }

    /// Gives the path of the copy.
    [[nodiscard]] fs::path make(const fs::path& file) const {
        fs::path copy = folder_ / "save";
        for (const char* suffix : {"", "-journal", "-wal"}) {
            if (!has_content(beside(file, suffix))) continue;
            copy_file(beside(file, suffix), beside(copy, suffix));
            permissions(beside(copy, suffix), fs::perms::owner_write, fs::perm_options::add);
        }
        return copy;
    }

private:
    static bool has_content(const fs::path& file) {
        return is_regular_file(file) && file_size(file) > 0;
    }

    fs::path folder_;
};

constexpr std::string_view kForeign = "not a save of Voxel Tools";

std::string_view heading_of(store::Failure::Kind kind) {
    if (kind == store::Failure::Kind::Foreign) return kForeign;
    return kind == store::Failure::Kind::Damaged ? "it is damaged or cut short" : "cannot read";
}

class SqliteSave final : public OldSave {
public:
    explicit SqliteSave(fs::path file) : file_(std::move(file)) {
        try {
            open();
            read_meta();
        } catch (const store::Failure& failure) {
            fail_in(file_, fmt::format("{}: {}", heading_of(failure.kind), failure.what()));
        } catch (const Error& error) {
            fail_in(file_, error.what());
        }
    }

    Extras read(const Visitor& visit) override {
        Extras extras;
        std::optional<BlockKey> last;
        try {
            store::Statement all =
                database_->prepare("SELECT loc, vb, length(instances) > 0 FROM blocks");
            for (store::Statement::Rows rows = all.query(); rows.next();) {
                const std::optional<BlockKey> key = key_in(rows);
                if (!key) fail_after(last, "its key is damaged");
                last = key;
                extras.blocks_with_instances += rows.number(2);
                const std::span<const std::byte> packed = rows.bytes(1);
                if (packed.empty()) continue;  // It has instances alone.
                extras.has_coarser_lods |= key->lod > 0;
                if (key->lod == 0) visit_block(file_, key->position, side_, packed, visit);
            }
        } catch (const store::Failure& failure) {
            fail_after(last, failure.what());
        }
        return extras;
    }

private:
    /// For a row whose own key is not known.
    [[noreturn]] void fail_after(const std::optional<BlockKey>& last,
                                 std::string_view cause) const {
        if (!last) fail_in(file_, fmt::format("the first block: {}", cause));
        fail_in(file_, fmt::format("the block after {} of LOD {}: {}", block_name(last->position),
                                   last->lod, cause));
    }

    void open() {
        fs::path file = real_path(file_);
        if (RecoveryCopy::is_needed(file)) {
            file = copy_.emplace().make(file);
            database_ = std::make_unique<Database>(file, Database::Mode::Query);
            return;
        }
        database_ = std::make_unique<Database>(file, Database::Mode::Unlocked);
        // SQLite makes up the missing end of a last page with zeros.
        const std::uint64_t size =
            database_->number("PRAGMA page_count") * database_->number("PRAGMA page_size");
        if (file_size(file) > 1 && file_size(file) < size) throw Error("the file is cut short");
    }

    void read_meta() {
        if (database_->number("SELECT count(*) FROM sqlite_master WHERE type = 'table' "
                              "AND name IN ('meta', 'blocks')") != 2)
            throw Error(fmt::format("{}: it lacks the tables meta and blocks", kForeign));
        const std::uint64_t version = database_->number("SELECT version FROM meta");
        if (version > 1)
            throw Error(fmt::format("it has SQLite format {}, and Karst reads 0 and 1", version));
        side_ = block_side(database_->number("SELECT block_size_po2 FROM meta"));
        const std::uint64_t format =
            version == 0 ? 0 : database_->number("SELECT coordinate_format FROM meta");
        if (format > static_cast<std::uint64_t>(KeyFormat::Bits25))
            throw Error(fmt::format("coordinate format {} is unknown", format));
        key_format_ = static_cast<KeyFormat>(format);
    }

    [[nodiscard]] std::optional<BlockKey> key_in(const store::Statement::Rows& row) const {
        switch (key_format_) {
            case KeyFormat::Bits16: return key_of_number(row.number(0), 16);
            case KeyFormat::Bits19: return key_of_number(row.number(0), 19);
            case KeyFormat::Text: return key_of_text(row.text(0));
            case KeyFormat::Bits25: return key_of_blob(row.bytes(0));
        }
        return std::nullopt;
    }

    fs::path file_;
    std::optional<RecoveryCopy> copy_;  ///< It must outlive the connection.
    std::unique_ptr<Database> database_;
    int side_ = 0;
    KeyFormat key_format_ = KeyFormat::Bits16;
};

}  // namespace

std::unique_ptr<OldSave> open_sqlite_save(const fs::path& file) {
    return std::make_unique<SqliteSave>(file);
}

}  // namespace karst::voxel_tools
