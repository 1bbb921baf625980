#include "io/mesh_formats/read/gltf_asset.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cstring>
#include <limits>
#include <tuple>
#include <utility>

#include "io/files/base64.h"
#include "io/files/file_limits.h"
#include "io/files/text_file.h"
#include "io/values/json.h"

namespace karst {
namespace {

/// Of a sparse accessor. They take no room in the file, so a false count could ask for gigabytes.
constexpr std::size_t kMostImpliedZeros = 1 << 20;

template <class Number>
Number number_at(std::string_view bytes, std::size_t offset) {
    Number number;
    std::memcpy(&number, bytes.data() + offset, sizeof number);
    return number;
}

/// Calls `visit` with a zero of the type that a "componentType" names.
template <class Visit>
auto with_component_type(const Value& code, const Visit& visit) {
    switch (code.as_integer()) {
        case 5120: return visit(std::int8_t{});
        case 5121: return visit(std::uint8_t{});
        case 5122: return visit(std::int16_t{});
        case 5123: return visit(std::uint16_t{});
        case 5125: return visit(std::uint32_t{});
        case 5126: return visit(float{});
        default: code.fail_expecting("one of glTF's component types");
    }
}

std::size_t size_in(const Value& map, std::string_view key) {
    const Value* size = map.find(key);
    return size == nullptr ? 0 : static_cast<std::size_t>(size->as_integer(0, UINT32_MAX));
}

/// The JSON chunk of a `.glb`, and the binary one if there is one.
std::pair<std::string_view, std::optional<std::string_view>> split_glb(std::string_view bytes) {
    constexpr std::size_t kHeaderBytes = 12;
    constexpr std::size_t kChunkHeaderBytes = 8;
    if (bytes.size() < kHeaderBytes || bytes.size() < number_at<std::uint32_t>(bytes, 8))
        throw Error(fmt::format("the file is cut short, at {} bytes", bytes.size()));
    if (const auto version = number_at<std::uint32_t>(bytes, 4); version != 2)
        throw Error(fmt::format("glTF {} cannot be read; export glTF 2", version));
    std::string_view rest = bytes.substr(kHeaderBytes);
    const auto take = [&](std::string_view type) -> std::optional<std::string_view> {
        if (rest.size() < kChunkHeaderBytes || !rest.substr(4).starts_with(type)) return {};
        const auto size = number_at<std::uint32_t>(rest, 0);
        if (size > rest.size() - kChunkHeaderBytes)
            throw Error(fmt::format("the {} chunk runs past the end of the file", type));
        const std::string_view chunk = rest.substr(kChunkHeaderBytes, size);
        rest.remove_prefix(kChunkHeaderBytes + size);
        return chunk;
    };
    const std::optional<std::string_view> json = take("JSON");
    if (!json) throw Error("the file has no JSON chunk");
    // Some exporters pad with zeros instead of spaces.
    return {json->substr(0, json->find_last_not_of('\0') + 1), take("BIN")};
}

std::string without_percent_escapes(std::string_view uri) {
    std::string text;
    for (std::size_t at = 0; at < uri.size(); ++at) {
        unsigned char code = 0;
        const char* digits = uri.data() + at + 1;
        const bool is_escape = uri[at] == '%' && at + 2 < uri.size() &&
                               std::from_chars(digits, digits + 2, code, 16).ptr == digits + 2;
        text += is_escape ? static_cast<char>(code) : uri[at];
        if (is_escape) at += 2;
    }
    return text;
}

}  // namespace

struct GltfAsset::Format {
    const Value& component_type;
    std::size_t width = 1;
    bool is_normalized = false;
};

GltfAsset::GltfAsset(std::string_view bytes, FileSource& files, std::filesystem::path folder)
    : files_(files), folder_(std::move(folder)) {
    if (bytes.starts_with("glTF")) std::tie(bytes, binary_chunk_) = split_glb(bytes);
    root_ = parse_json(decode_text(std::string(bytes)));
    const Value& version = root_.at("asset").at("version");
    if (!version.as_text().starts_with("2."))
        version.fail(fmt::format("glTF {} cannot be read; export glTF 2", in_quotes(version.text)));
    for (const Value& extension : list("extensionsRequired")) {
        const std::string& name = extension.as_text();
        if (name.ends_with("_compression") || name.ends_with("_instancing"))
            extension.fail(in_quotes(name) + " cannot be read; export without it");
    }
}

std::span<const Value> GltfAsset::list(std::string_view name) const {
    const Value* values = root_.find(name);
    return values == nullptr ? std::span<const Value>() : values->as_list();
}

const Value& GltfAsset::element(std::string_view list_name, const Value& index) const {
    const std::span<const Value> values = list(list_name);
    if (index.as_integer() < 0 || index.as_integer() >= std::ssize(values)) {
        index.fail(fmt::format("index {} is out of range: there are {} {}", index.number,
                               values.size(), list_name));
    }
    return values[index.as_integer()];
}

std::string GltfAsset::load_buffer(const Value& uri) const {
    const std::string_view text = uri.as_text();
    if (text.starts_with("data:")) {
        constexpr std::string_view kMark = ";base64,";
        const std::size_t mark = text.find(kMark);
        std::optional<std::string> bytes;
        if (mark != std::string_view::npos) bytes = decode_base64(text.substr(mark + kMark.size()));
        if (!bytes) uri.fail("a buffer's data is not base64");
        return std::move(*bytes);
    }
    if (text.find("://") != std::string_view::npos)
        uri.fail_expecting("a relative path or embedded data");
    const std::filesystem::path file = folder_ / path_from_text(without_percent_escapes(text));
    return within(path_text(file), [&] { return files_.read(file, kMostMeshBytes); });
}

std::string_view GltfAsset::buffer(const Value& index) {
    const Value& description = element("buffers", index);
    if (binary_chunk_ && index.number == 0 && description.find("uri") == nullptr)
        return *binary_chunk_;
    if (const auto known = buffers_.find(&description); known != buffers_.end())
        return known->second;
    return buffers_[&description] = load_buffer(description.at("uri"));
}

std::vector<double> GltfAsset::read(const Value& source, const Format& format, std::size_t count) {
    const Value& view = element("bufferViews", source.at("bufferView"));
    std::string_view bytes = buffer(view.at("buffer"));
    const std::uint64_t start = size_in(view, "byteOffset");
    const std::uint64_t end = start + view.at("byteLength").as_integer(0, UINT32_MAX);
    if (end > bytes.size()) {
        view.fail(fmt::format("a buffer is cut short: it has {} bytes, but a view ends at {}",
                              bytes.size(), end));
    }
    bytes = bytes.substr(start, end - start);
    return with_component_type(format.component_type, [&]<class Number>(Number) {
        const std::size_t size = format.width * sizeof(Number);
        const std::uint64_t stride = std::max(size_in(view, "byteStride"), size);
        const std::uint64_t first = size_in(source, "byteOffset");
        if (count > 0 && first + (count - 1) * stride + size > bytes.size())
            source.fail(
                fmt::format("{} elements do not fit a view of {} bytes", count, bytes.size()));
        std::vector<double> numbers(count * format.width);
        for (std::size_t at = 0; at < numbers.size(); ++at) {
            const std::size_t offset =
                at / format.width * stride + at % format.width * sizeof(Number);
            numbers[at] = number_at<Number>(bytes, first + offset);
            if (format.is_normalized && std::is_integral_v<Number>)
                numbers[at] = std::max(numbers[at] / std::numeric_limits<Number>::max(), -1.0);
        }
        return numbers;
    });
}

void GltfAsset::apply_sparse(const Value& sparse, const Format& format,
                             std::vector<double>& numbers) {
    const auto elements = static_cast<std::int64_t>(numbers.size() / format.width);
    const auto count = static_cast<std::size_t>(sparse.at("count").as_integer(0, elements));
    const Value& indices = sparse.at("indices");
    const std::vector<double> places = read(indices, {indices.at("componentType")}, count);
    const std::vector<double> values = read(sparse.at("values"), format, count);
    for (std::size_t at = 0; at < count; ++at) {
        const bool is_in_range = places[at] >= 0 && places[at] < static_cast<double>(elements);
        if (!is_in_range) indices.fail(fmt::format("sparse index {} is out of range", places[at]));
        std::copy_n(&values[at * format.width], format.width,
                    &numbers[static_cast<std::size_t>(places[at]) * format.width]);
    }
}

std::vector<double> GltfAsset::numbers(const Value& index, std::string_view type,
                                       std::size_t width) {
    const Value& accessor = element("accessors", index);
    if (accessor.at("type").as_text() != type) accessor.at("type").fail_expecting(type);
    const Value* normalized = accessor.find("normalized");
    const Format format{accessor.at("componentType"), width,
                        normalized != nullptr && normalized->as_flag()};
    const auto count =
        static_cast<std::size_t>(accessor.at("count").as_integer(0, 3 * kMostTriangles));
    const Value* sparse = accessor.find("sparse");
    const bool starts_at_zero = sparse != nullptr && accessor.find("bufferView") == nullptr;
    if (starts_at_zero && count > kMostImpliedZeros) {
        const std::size_t given = size_in(*sparse, "count");
        if (given < count - kMostImpliedZeros) {
            accessor.fail(
                fmt::format("a sparse accessor gives only {} of its {} elements", given, count));
        }
        (void)read(sparse->at("values"), format, given);  // Throws unless the file holds them.
    }
    std::vector<double> result =
        starts_at_zero ? std::vector<double>(count * width) : read(accessor, format, count);
    if (sparse != nullptr) apply_sparse(*sparse, format, result);
    return result;
}

}  // namespace karst
