// Fills one brick of the atlas with each workgroup: from the field, as src/bricks/fill.cpp does, or
// without BRICK_FROM_FIELD from what that made.

#include "layout.glsl"

const int THREADS = 128;
layout(local_size_x = THREADS) in;

#ifdef BRICK_FROM_FIELD
#include "generated/field.glsl"

struct Job {
    uint slot;
    uint region;
    // Of the samples, along x, then y, then z. They are rounded as on the CPU, so neighbours agree.
    float coordinates[27];
};
#else
struct Job {
    uint slot;
    float low, high;
    float distances[729];  // Like the materials, only if there is a surface.
    uint materials[128];
};
#endif

layout(set = 0, binding = 0, r16f) uniform writeonly image3D distances;
layout(set = 0, binding = 1, r8ui) uniform writeonly uimage3D materials;
layout(set = 0, binding = 2) writeonly buffer Slopes { float slopes[]; };
layout(set = 0, binding = 3) readonly buffer Jobs { Job jobs[]; };
layout(set = 0, binding = 4) writeonly buffer Ranges { vec2 ranges[]; };
layout(push_constant) uniform Batch { uint first_range; };

#define JOB jobs[gl_WorkGroupID.x]

shared float values[729];
shared uint steepest[3];  // The bits of floats that are not negative, which sort alike.
shared int lowest, highest;

// Turns the bits of floats into integers that sort alike, and back.
int sortable(int bits) { return bits < 0 ? bits ^ 0x7fffffff : bits; }

ivec3 sample_at(int index) { return ivec3(index % 9, index / 9 % 9, index / 81); }
float value_at(ivec3 at) { return values[(at.z * 9 + at.y) * 9 + at.x]; }

#ifdef BRICK_FROM_FIELD
vec3 position_of(ivec3 at) {
    return vec3(JOB.coordinates[at.x], JOB.coordinates[9 + at.y], JOB.coordinates[18 + at.z]);
}

float read_distance(int index) {
    return karst_field_sdf(JOB.region, position_of(sample_at(index)));
}

// Where the surface is nearest; a block type is read at the most solid corner.
uint read_material(ivec3 cell, float slope) {
    ivec3 deepest = cell;
    vec3 gradient = vec3(0.0);
    float mean = 0.0;
    for (int n = 0; n < 8; ++n) {
        ivec3 corner = ivec3(n, n >> 1, n >> 2) & 1;
        float value = value_at(cell + corner);
        mean += value / slope / 8.0;
        gradient += (vec3(corner) - 0.5) * (value / slope / 2.0);
        if (value < value_at(deepest)) deepest = cell + corner;
    }
#ifdef BRICK_BLOCKY
    return min(karst_field_type(JOB.region, position_of(deepest)), 255u);
#else
    vec3 way = clamp(gradient * mean / (dot(gradient, gradient) + 1e-20), -1.5, 1.5);
    vec3 within = clamp(vec3(cell) + 0.5 - way, 0.0, 8.0) / 8.0;
    vec3 first = position_of(ivec3(0)), last = position_of(ivec3(8));
    return karst_field_material(JOB.region, min(first + (last - first) * within, last));
#endif
}
#else
float read_distance(int index) { return JOB.distances[index]; }

uint read_material(ivec3 cell, float slope) {
    return JOB.materials[cell.z << 4 | cell.y << 1 | cell.x >> 2] >> 8 * (cell.x & 3) & 255u;
}
#endif

void measure(int thread) {
    vec3 most = vec3(0.0);
    vec2 range = vec2(values[thread]);
    for (int i = thread; i < 729; i += THREADS) {
        ivec3 next = i + ivec3(lessThan(sample_at(i), ivec3(8))) * ivec3(1, 9, 81);
        most = max(most, abs(vec3(values[next.x], values[next.y], values[next.z]) - values[i]));
        range = vec2(min(range.x, values[i]), max(range.y, values[i]));
    }
    for (int axis = 0; axis < 3; ++axis) atomicMax(steepest[axis], floatBitsToUint(most[axis]));
    atomicMin(lowest, sortable(floatBitsToInt(range.x)));
    atomicMax(highest, sortable(floatBitsToInt(range.y)));
}

// Returns whether the brick has a surface.
bool record(vec2 range, float slope) {
    bool is_air = range.x > 0.0, is_solid = range.y <= 0.0;
    if (gl_LocalInvocationID.x == 0u) {
        ranges[first_range + gl_WorkGroupID.x] = range;
        slopes[JOB.slot] = is_air ? BRICK_SLOPE_OF_AIR : is_solid ? BRICK_SLOPE_OF_SOLID : slope;
    }
    return !is_air && !is_solid;
}

void main() {
#ifndef BRICK_FROM_FIELD
    if (!record(vec2(JOB.low, JOB.high), 1.0)) return;
#endif
    int thread = int(gl_LocalInvocationID.x);
    if (thread == 0) {
        steepest[0] = steepest[1] = steepest[2] = 0u;
        lowest = 0x7fffffff;
        highest = -lowest;
    }
    for (int i = thread; i < 729; i += THREADS) values[i] = clamp(read_distance(i), -1e30, 1e30);
    barrier();
    measure(thread);
    barrier();

    // Along an axis, a trilinear blend is no steeper than its edges.
    vec3 most = max(uintBitsToFloat(uvec3(steepest[0], steepest[1], steepest[2])), 1e-30);
    float largest = max(most.x, max(most.y, most.z));
    float slope = largest * length(most / largest);
    if (!record(intBitsToFloat(ivec2(sortable(lowest), sortable(highest))), slope)) return;
    ivec3 place = brick_place(JOB.slot);
    for (int i = thread; i < 729; i += THREADS)
        imageStore(distances, 9 * place + sample_at(i), vec4(values[i] / slope));
    for (int i = thread; i < 512; i += THREADS) {
        ivec3 cell = ivec3(i, i >> 3, i >> 6) & 7;
        imageStore(materials, 8 * place + cell, uvec4(read_material(cell, slope)));
    }
}
