#include "io/bake/tileset.h"

#include <fmt/core.h>

#include <vector>

#include "base/box_math.h"
#include "base/lattice.h"

namespace karst {
namespace {

/// With eight children to a tile, a file then lists a few thousand at most.
constexpr int kLevelsInAFile = 4;

/// A tile of 3D Tiles, with all that its file lists below it.
struct TilesetEntry {
    Box bounds;
    std::string json;
};

/// 3D Tiles has z up, and a viewer turns each glTF (x, y, z) into (x, -z, y).
std::string volume_json(const Box& box) {
    const Vec3 centre = (box.min + box.max) * 0.5;
    const Vec3 half = (box.max - box.min) * 0.5;
    return fmt::format(R"({{"box":[{},{},{},{},0,0,0,{},0,0,0,{}]}})", centre.x + 0, 0 - centre.z,
                       centre.y + 0, half.x, half.z, half.y);
}

Box hull_of(std::optional<Box> bounds, const std::vector<TilesetEntry>& entries) {
    for (const TilesetEntry& entry : entries)
        bounds = hull(bounds.value_or(entry.bounds), entry.bounds);
    return bounds.value_or(Box{});
}

class TilesetWriter {
public:
    TilesetWriter(const TileGrid& grid, const TileFilter& filter, const BakeFolder& folder,
                  const ContentFinder& find)
        : grid_(grid), filter_(filter), folder_(folder), find_(find) {}

    [[nodiscard]] std::string root() const {
        const std::vector<TilesetEntry> children = entries_of(grid_.roots(), false);
        const Box bounds =
            children.empty() ? grid_.box(grid_.roots().front()) : hull_of({}, children);
        return document(entry(grid_.top() + 1, bounds, "", children), grid_.top() + 2);
    }

private:
    [[nodiscard]] std::vector<TilesetEntry> entries_of(const std::vector<TileKey>& tiles,
                                                       bool is_external) const {
        std::vector<TilesetEntry> entries;
        for (const TileKey& tile : tiles) {
            if (std::optional<TilesetEntry> found = entry_of(tile, is_external))
                entries.push_back(std::move(*found));
        }
        return entries;
    }

    /// `is_external` tells whether the file that lists it is below `tiles/`.
    [[nodiscard]] std::optional<TilesetEntry> entry_of(const TileKey& tile,
                                                       bool is_external) const {
        if (!filter_.may_have_content(tile)) return std::nullopt;
        const bool starts_file =
            (tile.lod - grid_.finest() + 1) % kLevelsInAFile == 0 && tile.lod < grid_.top();
        const auto address = [&](std::string_view extension, bool from_external) {
            const std::string name = tile_name(tile, extension);
            return from_external ? seen_from_tile(name) : name;
        };
        std::vector<TilesetEntry> children =
            entries_of(grid_.children(tile), is_external || starts_file);
        const std::optional<Box> content =
            tile.lod <= grid_.coarsest() ? find_(tile, !children.empty()) : std::nullopt;
        if (!content && children.empty()) return std::nullopt;
        const Box bounds = hull_of(content, children);
        // What only a coarse LOD has must give way to nothing, or a viewer would keep it up close.
        if (children.empty() && tile.lod > grid_.finest())
            children.push_back(entry(grid_.finest(), bounds, "", {}));

        const std::string uri = content ? address(".glb", is_external || starts_file) : "";
        TilesetEntry own = entry(tile.lod, bounds, uri, children);
        if (!starts_file) return own;
        folder_.write(tile_name(tile, ".json"), document(own, tile.lod + 1));
        return entry(tile.lod, bounds, address(".json", is_external), {});
    }

    /// The margin grows with the level, so that rounding leaves a child within its parent.
    [[nodiscard]] TilesetEntry entry(int lod, const Box& bounds, const std::string& uri,
                                     const std::vector<TilesetEntry>& children) const {
        const double margin = grid_.cell_size(grid_.finest()) * (lod - grid_.finest() + 1) / 16;
        std::string json =
            fmt::format(R"({{"boundingVolume":{},"geometricError":{},"refine":"REPLACE")",
                        volume_json(grown(bounds, margin)),
                        lod == grid_.finest() ? 0 : grid_.geometric_error(lod));
        if (!uri.empty()) json += fmt::format(R"(,"content":{{"uri":"{}"}})", uri);
        for (const TilesetEntry& child : children) {
            json += &child == children.data() ? ",\"children\":[\n" : ",\n";
            json += child.json;
        }
        return {bounds, json + (children.empty() ? "}" : "]}")};
    }

    [[nodiscard]] std::string document(const TilesetEntry& top, int lod_above) const {
        return fmt::format(
            R"({{"asset":{{"version":"1.1","tilesetVersion":"{}"}},"geometricError":{},"root":)"
            "\n{}}}\n",
            folder_.stamp(), grid_.geometric_error(lod_above), top.json);
    }

    const TileGrid& grid_;
    const TileFilter& filter_;
    const BakeFolder& folder_;
    const ContentFinder& find_;
};

}  // namespace

std::string write_subtrees(const TileGrid& grid, const TileFilter& filter, const BakeFolder& folder,
                           const ContentFinder& find) {
    return TilesetWriter(grid, filter, folder, find).root();
}

}  // namespace karst
