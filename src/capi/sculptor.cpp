#include "karst/sculptor.h"

#include <fmt/core.h>

#include <algorithm>
#include <optional>
#include <utility>

#include "capi/options.h"
#include "capi/shapes.h"
#include "capi/structs.h"
#include "capi/world.h"
#include "karst/edit_file.h"
#include "karst/error.h"
#include "karst/save_file.h"
#include "karst/voxel_tools.h"

using namespace karst;
using namespace karst::capi;

struct karst_sculptor {
    Sculptor edits;
    std::optional<EditReader> reader;  ///< Made for the first line, since it copies the materials.
};

namespace {

static_assert(History{KARST_HISTORY_RECORD} == History::Record &&
              History{KARST_HISTORY_BYPASS} == History::Bypass);

History history_of(uint32_t history) { return in_range(history, History::Bypass, "history"); }

template <class Handle>
auto& edits_of(Handle* sculptor) {
    return required(sculptor, "sculptor").edits;
}

std::size_t steps_of(uint64_t steps) {
    return static_cast<std::size_t>(std::min<uint64_t>(steps, SIZE_MAX));
}

Shape existing_shape(const Sculptor& edits, uint64_t id) {
    std::optional<Shape> shape = edits.shape(ShapeId{id});
    if (!shape) {
        throw Error(
            fmt::format("there is no shape with the id {}; settled shapes, brushes and removed "
                        "shapes have none",
                        id));
    }
    return std::move(*shape);
}

VoxelToolsReport import_old_save([[maybe_unused]] const std::filesystem::path& old_save,
                                 [[maybe_unused]] Sculptor& into) {
#ifdef KARST_HAS_VOXEL_TOOLS
    return import_voxel_tools_save(old_save, into);
#else
    throw Error("this library was built without karst::voxel_tools, which needs LZ4");
#endif
}

struct ParsedLine {
    Edit edit;
    Buffer warnings;
};

ParsedLine parse_line(karst_sculptor* sculptor, const char* line) {
    const World& world = edits_of(sculptor).field().world();
    EditReader& reader = sculptor->reader ? *sculptor->reader : sculptor->reader.emplace(world);
    Edit edit = reader.parse(&required(line, "line"));
    return {std::move(edit), buffer_of(reader.take_warnings())};
}

}  // namespace

karst_status karst_sculptor_create(const karst_world* world, karst_sculptor** sculptor) {
    clear(sculptor);
    return guarded(__func__, [&] {
        karst_sculptor*& result = required(sculptor, "sculptor");
        result = new karst_sculptor{Sculptor(required(world, "world").field)};
    });
}

karst_status karst_sculptor_open(const karst_world* world, const char* path,
                                 const karst_save_options* options, karst_sculptor** sculptor) {
    clear(sculptor);
    return guarded(__func__, [&] {
        karst_sculptor*& result = required(sculptor, "sculptor");
        const Field& field = required(world, "world").field;
        const auto [read_only, save] = save_options_of(options);
        const SaveAccess access = read_only ? SaveAccess::ReadOnly : SaveAccess::ReadWrite;
        result = new karst_sculptor{
            Sculptor(field, open_save_file(path_of(path, "path"), access), save)};
    });
}

void karst_sculptor_destroy(karst_sculptor* sculptor) { delete sculptor; }

karst_status karst_sculptor_snapshot(const karst_sculptor* sculptor, karst_world** world) {
    clear(world);
    return guarded(__func__, [&] {
        karst_world*& result = required(world, "world");
        result = new karst_world{edits_of(sculptor).field()};
    });
}

karst_status karst_sculptor_set_world(karst_sculptor* sculptor, const karst_world* world) {
    return guarded(__func__, [&] {
        edits_of(sculptor).set_world(required(world, "world").field);
        sculptor->reader.reset();
    });
}

karst_status karst_sculptor_settle_shape(karst_sculptor* sculptor, const karst_shape* shape,
                                         uint32_t history) {
    return guarded(__func__,
                   [&] { edits_of(sculptor).settle(shape_of(shape), history_of(history)); });
}

karst_status karst_sculptor_add_shape(karst_sculptor* sculptor, const karst_shape* shape,
                                      uint32_t history, uint64_t* id) {
    return guarded(__func__, [&] {
        set_optional(id, edits_of(sculptor).add(shape_of(shape), history_of(history)));
    });
}

karst_status karst_sculptor_modify_shape(karst_sculptor* sculptor, uint64_t id,
                                         const karst_shape* shape, uint32_t history) {
    return guarded(__func__, [&] {
        Sculptor& edits = edits_of(sculptor);
        const Shape before = existing_shape(edits, id);
        edits.modify(ShapeId{id}, shape_of(shape, before), history_of(history));
    });
}

karst_status karst_sculptor_remove_shape(karst_sculptor* sculptor, uint64_t id, uint32_t history) {
    return guarded(__func__, [&] { edits_of(sculptor).remove(ShapeId{id}, history_of(history)); });
}

karst_status karst_sculptor_get_shape(const karst_sculptor* sculptor, uint64_t id,
                                      karst_shape* shape, uint32_t size) {
    return guarded(__func__, [&] {
        write_struct(to_c(existing_shape(edits_of(sculptor), id)), shape, size, "shape");
    });
}

karst_status karst_sculptor_get_shape_points(const karst_sculptor* sculptor, uint64_t id,
                                             karst_vec3* points, uint64_t capacity,
                                             uint64_t* count) {
    return guarded(__func__, [&] {
        const Shape shape = existing_shape(edits_of(sculptor), id);
        const std::span<karst_vec3> room = array_of(points, capacity, "points");
        std::span<const Vec3> all;
        if (const auto* const tube = std::get_if<shapes::Tube>(&shape.primitive))
            all = tube->points;
        required(count, "count") = all.size();
        for (std::size_t i = 0; i < std::min(all.size(), room.size()); ++i) room[i] = to_c(all[i]);
    });
}

karst_status karst_sculptor_list_shapes(const karst_sculptor* sculptor, uint64_t* ids,
                                        uint64_t capacity, uint64_t* count) {
    return guarded(__func__, [&] {
        const std::vector<ShapeId> all = edits_of(sculptor).shapes();
        const std::span<uint64_t> room = array_of(ids, capacity, "ids");
        required(count, "count") = all.size();
        for (std::size_t i = 0; i < std::min(all.size(), room.size()); ++i)
            room[i] = static_cast<uint64_t>(all[i]);
    });
}

karst_status karst_sculptor_brush(karst_sculptor* sculptor, const karst_brush* brush,
                                  uint32_t history) {
    return guarded(__func__,
                   [&] { edits_of(sculptor).brush(brush_of(brush), history_of(history)); });
}

karst_status karst_sculptor_apply_json(karst_sculptor* sculptor, const char* line, uint64_t* id,
                                       char** warnings) {
    clear(warnings);
    return guarded(__func__, [&] {
        ParsedLine parsed = parse_line(sculptor, line);
        set_optional(id, sculptor->edits.apply(parsed.edit).value_or(ShapeId{}));
        hand_over(std::move(parsed.warnings), warnings);
    });
}

karst_status karst_sculptor_encode_json(karst_sculptor* sculptor, const char* line, uint8_t** bytes,
                                        uint64_t* size, char** warnings) {
    clear(bytes, warnings);
    return guarded(__func__, [&] {
        uint8_t*& result = required(bytes, "bytes");
        ParsedLine parsed = parse_line(sculptor, line);
        const Bytes encoded = to_bytes(parsed.edit);
        required(size, "size") = encoded.size();
        const std::string_view text(same_layout<const char>(encoded.data()), encoded.size());
        result = same_layout<uint8_t>(buffer_of(text).release());
        hand_over(std::move(parsed.warnings), warnings);
    });
}

karst_status karst_sculptor_apply_bytes(karst_sculptor* sculptor, const uint8_t* bytes,
                                        uint64_t size, uint64_t* id) {
    return guarded(__func__, [&] {
        Sculptor& edits = edits_of(sculptor);
        const Edit edit = edit_from_bytes(std::as_bytes(array_of(bytes, size, "bytes")));
        set_optional(id, edits.apply(edit).value_or(ShapeId{}));
    });
}

karst_status karst_sculptor_begin_stroke(karst_sculptor* sculptor) {
    return guarded(__func__, [&] { edits_of(sculptor).begin_stroke(); });
}

karst_status karst_sculptor_end_stroke(karst_sculptor* sculptor) {
    return guarded(__func__, [&] { edits_of(sculptor).end_stroke(); });
}

karst_status karst_sculptor_undo(karst_sculptor* sculptor, uint64_t steps, uint64_t* taken) {
    return guarded(__func__,
                   [&] { set_optional(taken, edits_of(sculptor).undo(steps_of(steps))); });
}

karst_status karst_sculptor_redo(karst_sculptor* sculptor, uint64_t steps, uint64_t* taken) {
    return guarded(__func__,
                   [&] { set_optional(taken, edits_of(sculptor).redo(steps_of(steps))); });
}

karst_status karst_sculptor_clear_history(karst_sculptor* sculptor) {
    return guarded(__func__, [&] { edits_of(sculptor).clear_history(); });
}

karst_status karst_sculptor_set_history_limit(karst_sculptor* sculptor, uint64_t steps) {
    return guarded(__func__, [&] { edits_of(sculptor).set_history_limit(steps_of(steps)); });
}

karst_status karst_sculptor_get_info(const karst_sculptor* sculptor, karst_sculptor_info* info,
                                     uint32_t size) {
    return guarded(__func__, [&] {
        const Sculptor& edits = edits_of(sculptor);
        const SculptStatistics statistics = edits.statistics();
        write_struct({.revision = edits.revision(),
                      .undo_steps = edits.undo_steps(),
                      .redo_steps = edits.redo_steps(),
                      .history_limit = edits.history_limit(),
                      .shapes = statistics.shapes,
                      .chunks = statistics.chunks,
                      .voxel_bytes = statistics.voxel_bytes,
                      .chunks_paged_in = statistics.chunks_paged_in},
                     info, size, "info");
    });
}

karst_status karst_sculptor_flush(karst_sculptor* sculptor) {
    return guarded(__func__, [&] { edits_of(sculptor).flush(); });
}

karst_status karst_sculptor_import_voxel_tools(karst_sculptor* sculptor, const char* old_save,
                                               uint64_t* blocks, uint64_t* changed_voxels,
                                               char** warnings) {
    clear(warnings);
    return guarded(__func__, [&] {
        const VoxelToolsReport report =
            import_old_save(path_of(old_save, "old_save"), edits_of(sculptor));
        set_optional(blocks, report.blocks);
        set_optional(changed_voxels, report.changed_voxels);
        hand_over(buffer_of(report.warnings), warnings);
    });
}

karst_status karst_sculptor_get_save_status(const karst_sculptor* sculptor,
                                            uint64_t* saved_revision, char** error) {
    clear(error);
    return guarded(__func__, [&] {
        const SaveStatus status = edits_of(sculptor).save_status();
        required(saved_revision, "saved_revision") = status.saved_revision;
        hand_over(buffer_of(status.error), error);
    });
}
