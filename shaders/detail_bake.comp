// One texel of a detail map for each invocation. src/detail/plan.h describes the steps, and
// src/detail/texels.cpp takes the same ones on the CPU.
#include "karst_field.glsl"

layout(local_size_x = 64) in;

const float kDepthMargin = 0.25;
const float kFirstStride = 0.25;
const float kSearchReach = 1.0;
const int kSearchRounds = 6;
const float kLargestValue = 1e18;
const float kFacetBias = 1e-4;

struct Tile {
    int x, y, z, axis;
    uint first_facet, facet_count;
};

struct Corner {
    vec3 weight;  // The factors of u, v and 1.
    float height;
    vec3 normal;
    float depth;
};

layout(std430, set = 1, binding = 0) readonly buffer Tiles { Tile tiles[]; };
layout(std430, set = 1, binding = 1) readonly buffer Corners { Corner corners[]; };
layout(std430, set = 1, binding = 2) buffer Results {
    uint largest_bits;
    uint texels[];
};

layout(push_constant) uniform Plan {
    vec3 origin;
    float cell_size;
    uint region, first_texel, texel_count, tile_size;
    float step, tolerance, least_cosine;
    uint is_octahedral;
} plan;

vec3 to_unit(vec3 v) { return v * inversesqrt(dot(v, v) + 1e-36); }

// In cells.
vec3 point_on_mesh(uint texel, out vec3 normal) {
    uint size = plan.tile_size;
    Tile tile = tiles[texel / (size * size)];
    vec3 at = vec3(vec2(texel % size, texel / size % size) / float(size - 1u), 1.0);
    float best = -kLargestValue, depth = 0.0;
    normal = vec3(0.0);
    for (uint n = tile.first_facet; n < tile.first_facet + tile.facet_count; ++n) {
        Corner a = corners[3u * n], b = corners[3u * n + 1u], c = corners[3u * n + 2u];
        vec3 weights = at * mat3(a.weight, b.weight, c.weight);
        vec3 distances = weights * vec3(a.height, b.height, c.height);
        float inside = min(distances.x, min(distances.y, distances.z));
        if (inside <= best + kFacetBias) continue;
        best = inside;
        depth = dot(weights, vec3(a.depth, b.depth, c.depth));
        normal = mat3(a.normal, b.normal, c.normal) * max(weights, 0.0);
    }
    normal = to_unit(normal);
    at.z = clamp(depth, -kDepthMargin, 1.0 + kDepthMargin);
    return vec3(tile.x, tile.y, tile.z) + (tile.axis == 0 ? at.zyx : tile.axis == 1 ? at.xzy : at);
}

struct Search {
    float short_of, at_short, past, at_past, next;
};

// Takes the value at `next`, moves that on by a secant, and gives the length of the move.
float take(inout Search s, float value) {
    float here = s.next;
    if (value > 0.0 && s.past == 0.0) {
        float strides = value / max(s.at_short - value, value / 2.0 + 1.0 / kLargestValue);
        s.next = min(here + (here - s.short_of) * strides, kSearchReach);
    }
    if (value > 0.0) {
        s.short_of = here;
        s.at_short = value;
    } else {
        s.past = here;
        s.at_past = value;
    }
    if (s.past > 0.0)
        s.next = mix(s.short_of, s.past, s.at_short / max(s.at_short - s.at_past, 1.0 / kLargestValue));
    return abs(s.next - here);
}

// One loop takes all samples, since each call is a copy of the field to the compiler: turn 0 is on
// the mesh, then comes the search, and the last six are the differences.
vec3 gradient_at_surface(vec3 point, vec3 normal, inout float largest) {
    const int kFirstDifference = kSearchRounds + 1;
    Search search = Search(0.0, 0.0, 0.0, 0.0, 0.0);
    float side = 1.0;
    vec3 gradient = vec3(0.0);
    for (int turn = 0; turn < kFirstDifference + 6; ++turn) {
        int n = turn - kFirstDifference;
        vec3 offset = n < 0 ? vec3(0.0) : vec3(equal(ivec3(n >> 1), ivec3(0, 1, 2)));
        offset *= (n & 1) == 0 ? -1.0 : 1.0;
        vec3 cells = point - normal * (side * search.next) + offset * plan.step;
        float value = karst_field_sdf(plan.region, plan.origin + cells * plan.cell_size);
        largest = max(largest, abs(value));
        value = clamp(value, -kLargestValue, kLargestValue);
        gradient += offset * value;
        if (turn == 0) {
            side = value > 0.0 ? 1.0 : -1.0;
            search = Search(0.0, abs(value), 0.0, 0.0, kFirstStride);
        } else if (n < 0 && take(search, side * value) < plan.tolerance) {
            turn = kSearchRounds;
        }
    }
    return to_unit(gradient);
}

vec3 limit_deviation(vec3 gradient, vec3 normal) {
    float cosine = dot(gradient, normal);
    if (cosine >= plan.least_cosine && dot(gradient, gradient) > 0.5) return gradient;
    vec3 side = gradient - normal * cosine;
    float widest_sine = sqrt(max(1.0 - plan.least_cosine * plan.least_cosine, 0.0));
    return length(side) > 1e-3 ? normal * plan.least_cosine + normalize(side) * widest_sine : normal;
}

uint encode(vec3 n) {
    if (plan.is_octahedral == 0u) return packUnorm4x8(vec4(n * 0.5 + 0.5, 1.0));
    vec2 fold = mix(vec2(1.0), vec2(-1.0), lessThan(n.xy, vec2(0.0))) * max(-n.z, 0.0);
    vec2 flat_point = (n.xy + fold) / (abs(n.x) + abs(n.y) + abs(n.z) + 1e-18);
    return packUnorm4x8(vec4(flat_point * 0.5 + 0.5, 0.0, 0.0));
}

void main() {
    uint texel = plan.first_texel + gl_GlobalInvocationID.x;
    if (texel >= plan.texel_count) return;
    vec3 normal;
    vec3 point = point_on_mesh(texel, normal);
    float largest = 0.0;
    texels[texel] = encode(limit_deviation(gradient_at_surface(point, normal, largest), normal));
    // The bits of magnitudes are in their order.
    if (floatBitsToUint(largest) > largest_bits) atomicMax(largest_bits, floatBitsToUint(largest));
}
