#include "io/bake/bake_folder.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <mutex>
#include <span>
#include <vector>

#include "io/bake/identity.h"
#include "io/files/text_file.h"
#include "io/values/json.h"

namespace karst {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view kStateFolder = "karst-bake";
constexpr std::string_view kIdentityName = "karst-bake/identity.txt";
constexpr std::string_view kTilesFolder = "tiles";
constexpr std::string_view kStampPrefix = "karst-bake-";

/// None if it cannot be read, or is longer than `limit`.
std::optional<std::string> try_reading(const fs::path& file, std::size_t limit = 1 << 24) {
    try {
        return read_file(file, limit);
    } catch (const Error&) {
        return std::nullopt;
    }
}

bool is_present(const fs::path& path) {
    std::error_code ignored;
    return fs::exists(fs::symlink_status(path, ignored));
}

void require_done(const std::error_code& error, const fs::path& path, std::string_view action) {
    if (error)
        throw Error(fmt::format("{}: cannot {}: {}", path_text(path), action, error.message()));
}

void make_folder(const fs::path& folder) {
    std::error_code error;
    fs::create_directories(folder, error);
    require_done(error, folder, "make the folder");
}

void remove_file(const fs::path& file) {
    std::error_code error;
    fs::remove(file, error);
    require_done(error, file, "remove");
}

/// In a pattern, `#` is a whole number and `%` is 16 hexadecimal digits.
bool fits_pattern(std::string_view name, std::string_view pattern) {
    for (const char part : pattern) {
        std::size_t length = name.starts_with(part) ? 1 : 0;
        if (part == '#') {
            if (name.starts_with('-')) name.remove_prefix(1);
            length = std::min(name.find_first_not_of("0123456789"), name.size());
        } else if (part == '%') {
            length =
                std::min(name.find_first_not_of("0123456789abcdef"), name.size()) == 16 ? 16 : 0;
        }
        if (length == 0) return false;
        name.remove_prefix(length);
    }
    return name.empty();
}

/// The entries of a folder, if it is one, whose names fit any of the patterns.
std::vector<fs::path> entries_like(const fs::path& folder,
                                   std::initializer_list<std::string_view> patterns) {
    std::vector<fs::path> found;
    std::error_code error;
    if (!fs::is_directory(folder, error)) return found;
    for (fs::directory_iterator entry(folder, error); !error && entry != fs::directory_iterator();
         entry.increment(error)) {
        const std::string name = path_text(entry->path().filename());
        const auto fits = [&](std::string_view pattern) { return fits_pattern(name, pattern); };
        if (std::ranges::any_of(patterns, fits)) found.push_back(entry->path());
    }
    require_done(error, folder, "list the folder");
    return found;
}

/// Removes the files that fit, and then the folder unless it holds others.
void clear_folder(const fs::path& folder, std::initializer_list<std::string_view> patterns) {
    for (const fs::path& file : entries_like(folder, patterns)) remove_file(file);
    std::error_code ignored;
    if (fs::is_directory(fs::symlink_status(folder, ignored))) fs::remove(folder, ignored);
}

[[noreturn]] void refuse_foreign(const fs::path& path) {
    throw Error(fmt::format("{} was not made by a bake; move it away, or choose another folder",
                            path_text(path)));
}

/// Makes the state folder, unless a bake would meet someone else's files.
fs::path prepare_state(const fs::path& root) {
    if (root.empty()) throw Error("the folder's name is empty");
    // In this order, since another run may be starting: it writes its identity before its tiles.
    for (const std::string_view name : {kTilesetName, kTilesFolder}) {
        if (is_present(root / name) && !is_present(root / kIdentityName))
            refuse_foreign(root / name);
    }
    make_folder(root);
    make_folder(root / kStateFolder);
    return root / kStateFolder;
}

}  // namespace

std::string tile_name(const TileKey& tile, std::string_view extension) {
    const auto [x, y, z] = tile.position;
    return fmt::format("{}/{}/{}/{}_{}{}", kTilesFolder, tile.lod, x, y, z, extension);
}

std::string texture_name(std::string_view file) {
    return fmt::format("{}/textures/{}", kTilesFolder, file);
}

std::string seen_from_tile(std::string_view name) {
    return fmt::format("../..{}", name.substr(kTilesFolder.size()));
}

BakeFolder::BakeFolder(fs::path root, const std::string& identity, bool replaces)
    : root_(std::move(root)),
      state_(prepare_state(root_)),
      stamp_(fmt::format("{}{}", kStampPrefix, digest_of(identity))),
      setup_(state_ / "setup.lock"),
      running_(state_ / "running.lock") {
    const std::scoped_lock lock(setup_);
    claim(identity, replaces);
    running_.lock_shared();
}

void BakeFolder::claim(const std::string& identity, bool replaces) {
    if (const fs::path tileset = path_of(kTilesetName); is_present(tileset)) {
        if (try_reading(tileset).value_or("").find(kStampPrefix) == std::string::npos)
            refuse_foreign(tileset);
    }
    if (const fs::path file = path_of(kIdentityName); is_present(file)) {
        const std::string stored =
            within(path_text(file), [&] { return read_file(file, 1 << 20); });
        if (stored == identity) return;
        if (!replaces) {
            throw BakeConflict(fmt::format("{} holds a bake that differs in its {}",
                                           path_text(root_),
                                           identity_difference(stored, identity)));
        }
        remove_bake();
    }
    write(kIdentityName, identity);
}

// The identity stays until the end, so that an interruption leaves a part of the old bake.
void BakeFolder::remove_bake() {
    const FileLock::Answer answer = running_.try_lock();
    if (answer == FileLock::Answer::Busy) {
        throw Error(fmt::format("{}: a different bake is still running there; stop it first",
                                path_text(root_)));
    }
    remove_file(path_of(kTilesetName));
    remove_leftovers(answer == FileLock::Answer::Granted);
    const fs::path tiles = path_of(kTilesFolder);
    for (const fs::path& level : entries_like(tiles, {"#"})) {
        for (const fs::path& row : entries_like(level, {"#"}))
            clear_folder(row, {"#_#.glb", "#_#.json"});
        clear_folder(level, {});
    }
    clear_folder(path_of(texture_name("")).parent_path(), {"%.png", "%.jpg"});
    running_.unlock();
}

void BakeFolder::remove_leftovers(bool is_alone) const {
    for (const fs::path& file : entries_like(state_, {"shard-#-of-#"})) remove_file(file);
    if (!is_alone) return;
    for (const fs::path& file : entries_like(state_, {".karst-%.tmp"})) remove_file(file);
}

void BakeFolder::write(std::string_view name, const std::function<void(AtomicFile&)>& fill) const {
    const fs::path path = path_of(name);
    make_folder(path.parent_path());
    AtomicFile file(path, state_);
    fill(file);
    file.commit();
}

void BakeFolder::write(std::string_view name, std::string_view bytes) const {
    if (try_reading(path_of(name), bytes.size()) == bytes) return;
    write(name, [&](AtomicFile& file) { file.write(bytes); });
}

bool BakeFolder::is_complete() const {
    try {
        const std::string text = decode_text(try_reading(path_of(kTilesetName)).value_or(""));
        return parse_json(text).at("asset").at("tilesetVersion").as_text() == stamp_;
    } catch (const Error&) {
        return false;
    }
}

// Each shard writes before it looks, so the last sees all.
BakeFolder::ShardTally BakeFolder::finish(const Shard& shard, std::uint64_t surface_tiles) const {
    write(fmt::format("{}/shard-{}-of-{}", kStateFolder, shard.index, shard.count),
          fmt::format("{}\n", surface_tiles));
    const std::vector<fs::path> records =
        entries_like(state_, {fmt::format("shard-#-of-{}", shard.count)});
    ShardTally tally{static_cast<int>(records.size())};
    if (tally.finished < shard.count) return tally;
    for (const fs::path& record : records) {
        const std::string text = try_reading(record).value_or("");
        std::uint64_t count = 0;
        std::from_chars(text.data(), text.data() + text.size(), count);
        tally.surface_tiles += count;
    }
    return tally;
}

void BakeFolder::tidy() {
    const std::scoped_lock lock(setup_);
    running_.unlock();
    remove_leftovers(running_.try_lock() == FileLock::Answer::Granted);
    running_.unlock();
}

}  // namespace karst
