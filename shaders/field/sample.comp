// Samples the field at a list of positions. SAMPLE is one of the karst_field functions.

#include "karst_field.glsl"

layout(local_size_x = 64) in;

layout(std430, set = 1, binding = 0) readonly buffer Positions { float coordinates[]; };
layout(std430, set = 1, binding = 1) writeonly buffer Values { float values[]; };
layout(push_constant) uniform Batch { uint count, region; };

void main() {
    uint n = gl_GlobalInvocationID.x;
    if (n >= count) return;
    vec3 p = vec3(coordinates[3u * n], coordinates[3u * n + 1u], coordinates[3u * n + 2u]);
    values[n] = float(SAMPLE(region, p));
}
