#include "io/godot/document.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstring>
#include <limits>
#include <utility>

#include "io/files/base64.h"
#include "io/files/file_limits.h"
#include "io/files/text_file.h"
#include "io/godot/class_names.h"
#include "io/godot/scanner.h"

namespace karst::godot {
namespace {

constexpr int kNewestFormat = 4;

bool is_binary(std::string_view text) {
    return text.starts_with("RSRC") || text.starts_with("RSCC");
}

bool is_byte_array(std::string_view name) {
    return name == "PackedByteArray" || name == "PoolByteArray";
}

/// Godot 3 writes ids and dictionary keys as numbers where Godot 4 writes strings.
std::string as_name(const Value& value) {
    return value.kind == Value::Kind::Number ? fmt::to_string(value.number) : value.text;
}

/// Counts the commas between values, outside packed arrays, so that far too many are refused before
/// any is built. The parser keeps the exact count.
void check_commas(std::string_view text) {
    std::size_t commas = 0;
    for (std::size_t at = 0; at < text.size(); ++at) {
        const char c = text[at];
        if (c == '"') {
            for (++at; at < text.size() && text[at] != '"';) at += text[at] == '\\' ? 2 : 1;
        } else if (c == ';' || (c == '(' && text.substr(0, at).ends_with("Array"))) {
            at = std::min(text.find(c == ';' ? '\n' : ')', at), text.size());
        } else if (c == ',' && ++commas > kMostValues) {
            throw Error(fmt::format("{}: more than {} values", place_at(text, at), kMostValues));
        }
    }
}

class Parser {
public:
    explicit Parser(std::string_view text) : scanner_(text) {}

    std::vector<Section> sections() {
        std::vector<Section> sections;
        do {
            Section& section = sections.emplace_back(heading());
            while (!scanner_.at_end() && scanner_.peek() != '[') {
                const std::string key = scanner_.key();
                scanner_.expect('=');
                section.properties.add(key, value(0));
            }
        } while (!scanner_.at_end());
        return sections;
    }

private:
    Section heading() {
        Section section;
        section.attributes.line = section.properties.line = count_value();
        scanner_.expect('[');
        section.tag = scanner_.word();
        while (!scanner_.accept(']')) {
            const std::string_view key = scanner_.word();
            if (key.empty()) scanner_.fail_expecting("']'");
            scanner_.expect('=');
            section.attributes.add(key, value(0));
            std::string& text = section.attributes.items.back().text;
            if (key == "type") text = std::string(spelt_as_in_godot(text));
        }
        return section;
    }

    /// Returns the line.
    std::uint32_t count_value() {
        if (++values_ > kMostValues) scanner_.fail(fmt::format("more than {} values", kMostValues));
        return scanner_.line();
    }

    Value value(std::size_t depth) {
        if (depth > kDeepestNesting) {
            scanner_.fail(fmt::format("nested more than {} deep", kDeepestNesting));
        }
        const std::uint32_t line = count_value();
        Value result = unplaced_value(depth + 1);
        result.line = line;
        return result;
    }

    Value unplaced_value(std::size_t depth) {
        if (scanner_.accept('[')) return list(depth);
        if (scanner_.accept('{')) return dictionary(depth);
        if (scanner_.accept('#')) return Value::of_text(scanner_.word());
        // The marks of a StringName and a NodePath.
        if (scanner_.accept('&') || scanner_.accept('^') || scanner_.accept('@') ||
            scanner_.peek() == '"') {
            return Value::of_text(scanner_.string());
        }
        const char first = scanner_.peek();
        if (is_digit(first) || !is_word_character(first))
            return Value::of_number(scanner_.number());
        return named_value(spelt_as_in_godot(scanner_.word()), depth);
    }

    Value named_value(std::string_view name, std::size_t depth) {
        using Limits = std::numeric_limits<double>;
        if (name == "true" || name == "false") return Value::of_flag(name == "true");
        if (name == "null" || name == "nil") return {};
        if (name == "inf") return Value::of_number(Limits::infinity());
        if (name == "inf_neg") return Value::of_number(-Limits::infinity());
        if (name == "nan") return Value::of_number(Limits::quiet_NaN());
        if ((name == "Array" || name == "Dictionary") && scanner_.accept('[')) {
            return typed_container(depth);
        }
        // Class names stand bare within other values: Array[Node](...), Object(Node, ...).
        if (depth > 1 && scanner_.peek() != '(') return Value::of_text(name);
        scanner_.expect('(');
        Value call{.kind = Value::Kind::Call, .text = std::string(name)};
        if (is_byte_array(name)) {
            call.items.push_back(Value::of_text(bytes()));
        } else if (name == "PackedFloat32Array") {
            call.items.push_back(Value::of_text(floats(depth)));
        } else if (name.starts_with("Packed") || name.starts_with("Pool")) {
            each_until(')', [&] { values_ -= value(depth).items.empty() ? 1 : 0; });
        } else {
            each_until(')', [&] {
                call.items.push_back(value(depth));
                if (name == "Object" && scanner_.accept(':')) call.items.push_back(value(depth));
            });
        }
        return call;
    }

    /// The contents of `Array[type](contents)`, from after the bracket.
    Value typed_container(std::size_t depth) {
        list(depth);
        scanner_.expect('(');
        Value contents = value(depth);
        scanner_.expect(')');
        return contents;
    }

    Value list(std::size_t depth) {
        Value list = Value::empty_list();
        each_until(']', [&] { list.items.push_back(value(depth)); });
        return list;
    }

    Value dictionary(std::size_t depth) {
        Value map = Value::empty_map();
        each_until('}', [&] {
            const std::string key = as_name(value(depth));
            scanner_.expect(':');
            if (map.items.size() == kMostEntries)
                scanner_.fail(fmt::format("more than {} entries in one dictionary", kMostEntries));
            map.add(key, value(depth));
        });
        return map;
    }

    /// Numbers or base64, up to the closing parenthesis.
    std::string bytes() {
        std::string bytes;
        each_until(')', [&] {
            if (scanner_.peek() == '"') return append_base64(scanner_.string(), bytes);
            const double byte = scanner_.number();
            if (!(byte >= 0 && byte <= 255) || byte != std::floor(byte)) {
                scanner_.fail(fmt::format("{} is not a byte", byte));
            }
            bytes += static_cast<char>(static_cast<unsigned char>(byte));
        });
        return bytes;
    }

    void append_base64(std::string_view digits, std::string& bytes) const {
        const std::optional<std::string> decoded = decode_base64(digits);
        if (!decoded) scanner_.fail("the byte array is not base64");
        bytes += *decoded;
    }

    /// The bytes of floats, up to the closing parenthesis. A value for each would be 20 times
    /// larger.
    std::string floats(std::size_t depth) {
        std::string bytes;
        each_until(')', [&] {
            const auto number = static_cast<float>(value(depth).number);
            --values_;
            bytes.append(std::bit_cast<std::array<char, sizeof number>>(number).data(),
                         sizeof number);
        });
        return bytes;
    }

    /// Calls `read` for each item of a series with commas, and consumes `close`.
    template <class Read>
    void each_until(char close, const Read& read) {
        while (!scanner_.accept(close)) {
            read();
            if (scanner_.peek() != close && !scanner_.accept(',')) {
                scanner_.fail_expecting(fmt::format("',' or '{}'", close));
            }
        }
    }

    Scanner scanner_;
    std::size_t values_ = 0;
};

}  // namespace

std::string Section::attribute(std::string_view name) const {
    const Value* value = attributes.find(name);
    return value != nullptr ? as_name(*value) : std::string();
}

const Section& Document::target_of(const Value& reference) const {
    if (!is_reference(reference)) reference.fail_expecting("a SubResource or an ExtResource");
    const std::string tag = reference.text == "SubResource" ? "sub_resource" : "ext_resource";
    const std::string id = as_name(reference.items.front());
    const auto found = resources.find({tag, id});
    if (found == resources.end()) {
        reference.fail(fmt::format("the file has no {} with the id {}", tag, in_quotes(id)));
    }
    return sections[found->second];
}

bool looks_like_document(std::string_view text) {
    Scanner scanner(text);
    return is_binary(text) || (scanner.accept('[') && scanner.word().starts_with("gd_"));
}

Document parse_document(std::string_view text, std::filesystem::path file) {
    if (is_binary(text)) throw Error("a binary resource; save it from Godot as .tres or .tscn");
    if (Scanner(text).at_end()) throw Error("the file is empty");
    if (!looks_like_document(text)) {
        throw Error("not a Godot resource, which starts with [gd_resource or [gd_scene");
    }
    check_commas(text);
    Document document{.file = std::move(file), .sections = Parser(text).sections()};
    if (const Value* format = document.sections.front().attributes.find("format")) {
        if (format->as_integer() < 2 || format->number > kNewestFormat) {
            format->fail(fmt::format("format {} is not that of Godot 3 or 4 (2 to {})",
                                     format->number, kNewestFormat));
        }
        document.is_godot3 = format->number == 2;
    }
    for (std::size_t index = 0; index < document.sections.size(); ++index) {
        const Section& section = document.sections[index];
        if (section.tag != "sub_resource" && section.tag != "ext_resource") continue;
        const std::string id = section.attribute("id");
        if (!document.resources.emplace(std::pair(section.tag, id), index).second) {
            section.attributes.fail(
                fmt::format("a second {} with the id {}", section.tag, in_quotes(id)));
        }
    }
    return document;
}

bool is_reference(const Value& value) {
    return value.kind == Value::Kind::Call && value.items.size() == 1 &&
           (value.text == "SubResource" || value.text == "ExtResource");
}

std::vector<float> floats_of(const Value& value) {
    if (value.kind != Value::Kind::Call || value.text != "PackedFloat32Array")
        value.fail_expecting("a PackedFloat32Array");
    const std::string& bytes = value.items.front().text;
    std::vector<float> floats(bytes.size() / sizeof(float));
    if (!floats.empty()) std::memcpy(floats.data(), bytes.data(), bytes.size());
    return floats;
}

const std::string& bytes_of(const Value& value) {
    if (value.kind != Value::Kind::Call || !is_byte_array(value.text)) {
        value.fail_expecting("a PackedByteArray");
    }
    return value.items.front().text;
}

}  // namespace karst::godot
