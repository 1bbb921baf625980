#include "io/world/world_format.h"

#include "io/files/file_limits.h"

namespace karst {

Settings world_keys() {
    return {ignored("$schema", "string").about("Where editors find the JSON Schema of this file."),
            ignored("version", "integer").between(1, kWorldVersion).about("The format's version."),
            ignored("generator", "generator")
                .about("Where the terrain comes from. Without one, the world is all air."),
            ignored("materials", "materials").about("By index, from 0."),
            ignored("modifiers", "modifiers")
                .about("Shapes added to the generator or cut from it, in order.")};
}

Settings graph_keys() {
    return {ignored("type"), function_keys().front(),
            ignored("functions", "functions")
                .about("Reusable pieces, by name, for Function nodes to call.")};
}

Settings function_keys() {
    return {ignored("nodes", "nodes").about("By the names that expressions call them.")};
}

Settings inline_image_keys() {
    return {ignored("width", "integer").between(1, kMostValues).about("Pixels in a row."),
            ignored("height", "integer").between(1, kMostValues).about("Rows."),
            ignored("pixels", "numbers").about("Row 0 first.")};
}

Settings image_file_keys() {
    return {ignored("file", "string").about("The path of a .raw, .r8, .r16 or .r32 heightmap."),
            ignored("width", "integer")
                .between(1, kLongestImageSide)
                .about("Pixels in a row, unless the heightmap is square."),
            ignored("height", "integer")
                .between(1, kLongestImageSide)
                .about("Rows, unless the heightmap is square."),
            ignored_choice("byte_order", kByteOrders)
                .about("Little if absent. Unity calls them Windows and Mac.")};
}

}  // namespace karst
