// Applies pointer writes that are all of one size.

#include "layout.glsl"

layout(local_size_x = 64) in;

struct Write {
    int first;  // The index of the cube's lowest corner.
    uint pointer;
};

layout(set = 0, binding = 0) writeonly buffer Pointers { uint pointers[]; };
layout(set = 0, binding = 1) readonly buffer Writes { Write writes[]; };
layout(push_constant) uniform Batch {
    uint first_write;
    uint write_count;
    uint size_bits;
};

void main() {
    uint id = gl_GlobalInvocationID.x;
    if (id >> 3u * size_bits >= write_count) return;
    Write cube = writes[first_write + (id >> 3u * size_bits)];
    uvec3 within = uvec3(id, id >> size_bits, id >> 2u * size_bits) & (1u << size_bits) - 1u;
    pointers[cube.first + brick_pointer_index(0, ivec3(within))] = cube.pointer;
}
