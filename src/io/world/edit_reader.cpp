#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <utility>

#include "base/text.h"
#include "io/files/text_file.h"
#include "io/values/json.h"
#include "io/world/brush_reader.h"
#include "io/world/shape_format.h"
#include "karst/edit_file.h"

namespace karst {
namespace {

/// The keys that say what a line does. Of several, the first here counts.
constexpr auto kActions =
    std::to_array<std::string_view>({"modify", "brush", "shape", "remove", "undo", "redo", "stroke",
                                     "clear_history", "history_limit"});

const Value& action_of(const Value& line) {
    for (const std::string_view key : kActions) {
        if (const Value* action = line.find(key)) return *action;
    }
    const std::vector<std::string_view> keys(kActions.begin(), kActions.end());
    for (const Value& member : line.items) {
        const bool is_typo = member.key != "history" && member.key != "keep" &&
                             !suggestion(member.key, keys).empty();
        if (is_typo) member.fail_unknown_key(keys);
    }
    line.fail(fmt::format("an edit needs one of the keys {}", fmt::join(keys, ", ")));
}

std::uint64_t read_count(const Value& value, std::int64_t lowest = 0) {
    return static_cast<std::uint64_t>(value.as_integer(lowest, kLargestExactInteger));
}

/// An edit of the history itself, which takes no other key.
Edit read_history_edit(const Value& line, const Value& action) {
    for (const Value& member : line.items) {
        if (&member != &action)
            member.fail(fmt::format("\"{}\" takes no other key, but there is {}", action.key,
                                    in_quotes(member.key)));
    }
    if (action.key == "undo") return {edits::Undo{read_count(action)}};
    if (action.key == "redo") return {edits::Redo{read_count(action)}};
    if (action.key == "history_limit") return {edits::SetHistoryLimit{read_count(action)}};
    if (action.key == "stroke") {
        constexpr auto kEnds = std::to_array<std::string_view>({"begin", "end"});
        if (action.kind != Value::Kind::Text) action.fail_expecting(R"("begin" or "end")");
        return action.as_choice(kEnds) == 0 ? Edit{edits::BeginStroke{}} : Edit{edits::EndStroke{}};
    }
    if (action.kind != Value::Kind::Flag || !action.as_flag()) action.fail_expecting("true");
    return {edits::ClearHistory{}};
}

}  // namespace

class EditReader::Impl {
public:
    Impl(const World& world, std::filesystem::path folder)
        : shapes_(world, disk_, folder), brushes_(shapes_, std::move(folder), warnings_) {}

    Edit read(const Value& line) {
        const Value& action = action_of(line);
        Edit edit;
        Settings settings{{"history", [&](const Value& value) {
                               edit.history = value.as_flag() ? History::Record : History::Bypass;
                           }}};
        if (action.key == "shape" || action.key == "modify")
            settings.push_back(setting("keep", edit.keep));
        if (action.key == "shape") {
            edit.action = read_shape(line, std::move(settings));
        } else if (action.key == "brush") {
            edit.action = brushes_.read(line, std::move(settings));
        } else if (action.key == "modify") {
            const ShapeId id{read_count(action, 1)};
            settings.push_back(ignored("modify"));
            edit.action = edits::Modify{id, read_shape(line, std::move(settings))};
        } else if (action.key == "remove") {
            settings.push_back(ignored("remove"));
            read_settings(line, settings);
            edit.action = edits::Remove{ShapeId{read_count(action, 1)}};
        } else {
            return read_history_edit(line, action);
        }
        return edit;
    }

    std::vector<std::string> take_warnings() { return std::exchange(warnings_, {}); }

private:
    Shape read_shape(const Value& line, Settings settings) {
        Shape shape = shapes_.read(line, std::move(settings));
        if (ignores_smoothness(line, shape) && !std::exchange(has_warned_of_smoothness_, true))
            warnings_.emplace_back(kIgnoredSmoothness);
        return shape;
    }

    std::vector<std::string> warnings_;
    bool has_warned_of_smoothness_ = false;
    FileSource disk_;
    ShapeReader shapes_;
    BrushReader brushes_;
};

EditReader::EditReader(const World& world, std::filesystem::path folder)
    : impl_(std::make_unique<Impl>(world, std::move(folder))) {}

EditReader::~EditReader() = default;
EditReader::EditReader(EditReader&& other) noexcept = default;
EditReader& EditReader::operator=(EditReader&& other) noexcept = default;

Edit EditReader::parse(std::string_view json_line) {
    if (json_line.find_first_not_of(" \t\r\n") == std::string_view::npos)
        throw Error("the line is empty");
    // Splitting UTF-16 at its line feeds cuts characters in two, so it cannot be decoded here.
    if (json_line.find('\0') != std::string_view::npos)
        throw Error("the line holds a zero byte; save the edits as UTF-8");
    return impl_->read(parse_json_line(decode_text(std::string(json_line))));
}

std::vector<std::string> EditReader::take_warnings() { return impl_->take_warnings(); }

}  // namespace karst
