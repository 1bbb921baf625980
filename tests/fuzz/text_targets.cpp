#include <algorithm>

#include "checks.h"
#include "graph/expression.h"
#include "io/files/text_file.h"
#include "io/godot/document.h"
#include "io/values/json.h"
#include "karst/edit_file.h"
#include "karst/inspect.h"
#include "karst/mesh_shape.h"
#include "karst/world_file.h"
#include "scratch_folder.h"
#include "targets.h"

namespace karst::fuzz {
namespace {

/// Holds the input, and the only files that it may name.
class Sandbox : public ScratchFolder {
public:
    Sandbox() {
        // Without this file the importer would look in the folders above.
        write("project.godot", "config_version=5\n");
        write("height.r8", "0123abcdABCD~~!!");
        write("zeros.bin", std::string(64, '\0'));
        std::filesystem::copy_file(KARST_SOURCE_DIR "/tests/io/godot/fixtures/parts/terraces.tres",
                                   path() / "terraces.tres");
    }
};

Sandbox& sandbox() {
    static Sandbox folder;
    return folder;
}

/// Refuses a value with any text that, taken as a path, could lead out of the sandbox.
void confine(const Value& value) {
    const auto holds = [&](const char* part) { return value.text.find(part) != std::string::npos; };
    // A glTF file may write a dot or a slash as %2E, %2F or %5C.
    if (holds("..") || holds("%2") || holds("%5") || path_from_text(value.text).has_root_path())
        throw Error("the input may name a file outside the sandbox");
    for (const Value& item : value.items) confine(item);
}

/// The JSON of a glTF file, text or binary.
std::string gltf_text(std::string_view input) {
    constexpr std::size_t kLengthAt = 12, kTextAt = 20;
    if (!input.starts_with("glTF") || input.size() < kTextAt) return std::string(input);
    std::size_t length = 0;
    for (std::size_t byte = 0; byte < 4; ++byte)
        length |= std::size_t{static_cast<unsigned char>(input[kLengthAt + byte])} << 8 * byte;
    const std::string_view text = input.substr(kTextAt, length);
    return std::string(text.substr(0, text.find_last_not_of('\0') + 1));
}

/// A message is shown as UTF-8, so quoting good text must not cut a character in two.
template <class Work>
void with_readable_errors(std::string_view input, const Work& work) {
    try {
        work();
    } catch (const Error& error) {
        require(!is_utf8(input) || is_utf8(error.what()), "messages are UTF-8");
        throw;
    }
}

void check_names(std::string_view text, std::span<const Term> terms) {
    std::vector<std::pair<std::string_view, std::string_view>> parsed, listed;
    for (const Term& term : terms) {
        if (!term.name.empty()) parsed.emplace_back(term.name, term.output);
    }
    const std::vector<NameUse> uses = names_in(text);
    listed.reserve(uses.size());
    for (const NameUse& use : uses) listed.emplace_back(use.name, use.output);
    require(parsed == listed, "names_in finds the names that the parser does");
}

/// Compiles and samples a world that was read, and then the world file that it is saved as.
Field checked_field(const World& world) {
    Field field(world);
    const std::vector<double> samples = checked_samples(field);
    must_succeed([&] {
        const std::filesystem::path file = sandbox() / "saved.json";
        save_world(world, file);
        const Field reloaded(load_world(file).world);
        std::filesystem::remove(file);
        require(checked_samples(reloaded) == samples, "a saved world gives the same terrain");
    });
    return field;
}

/// Takes a piece up to a separator off the text.
std::string take_until(std::string_view& text, std::string_view separator) {
    const std::string_view piece = text.substr(0, text.find(separator));
    text.remove_prefix(std::min(piece.size() + separator.size(), text.size()));
    return std::string(piece);
}

}  // namespace

void expression(std::string_view input) {
    (void)names_in(input);
    with_readable_errors(input, [&] {
        check_names(input, parse_expression(input));
        World world{Graph{{{"hills", "FastNoise2D"},
                           {"unit", "Normalize"},
                           {"out", "OutputSDF", {{"sdf", std::string(input)}}}}}};
        world.parameters["height"] = 60;
        for (const Precision precision : {Precision::Single, Precision::Double}) {
            world.precision = precision;
            require(checked_samples(Field(world)) == checked_samples(Field(world, Simd::Scalar)),
                    "every instruction set gives the same values");
        }
    });
}

void godot_resource(std::string_view input) {
    const std::string text = decode_text(std::string(input));
    with_readable_errors(text, [&] {
        const godot::Document document = godot::parse_document(text, {});
        for (const godot::Section& section : document.sections) {
            if (section.tag == "ext_resource") confine(section.attributes);
        }
        checked_field(load_world(sandbox().write("input.tres", input)).world);
    });
}

/// A world file; then, after a line of three dashes, edits.
void world_and_edit_lines(std::string_view input) {
    const std::string file = take_until(input, "\n---\n");
    confine(parse_json(decode_text(file)));
    const World world = load_world(sandbox().write("input.json", file)).world;
    Sculptor sculptor(checked_field(world));
    EditReader reader(world, sandbox().path());
    for (int count = 0; count < 16 && !input.empty(); ++count) {
        const std::string line = take_until(input, "\n");
        confine(parse_json_line(decode_text(line)));
        const Edit edit = reader.parse(line);
        require(must_succeed([&] { return edit_from_bytes(to_bytes(edit)); }) == edit,
                "an edit survives being sent");
        apply_checked(sculptor, edit);
    }
}

/// The start of the input picks the reader; the header of a binary STL file is free text.
void mesh_file(std::string_view input) {
    const bool is_gltf = input.starts_with("glTF") || input.starts_with('{');
    if (is_gltf) confine(parse_json(decode_text(gltf_text(input))));
    const char* const name = is_gltf                  ? "input.gltf"
                             : input.starts_with('s') ? "input.stl"
                                                      : "input.obj";
    const TriangleMesh mesh = load_triangles(sandbox().write(name, input));
    require(mesh.indices.size() % 3 == 0 && std::ranges::max(mesh.indices) < mesh.positions.size(),
            "a mesh has whole triangles of its own vertices");
    if (mesh.indices.size() > 3 * 64) return;
    World world;
    world.modifiers = {{bake_mesh_shape(mesh, {.resolution = 4})}};
    checked_samples(Field(world));
}

}  // namespace karst::fuzz
