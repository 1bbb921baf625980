// What the terrain looks like where a ray of march.glsl hit it.

// Unit length, or zero if the level has no brick there. Differences are central, and across bricks,
// so that no cell shows; towards a neighbour that has no samples they are one-sided.
vec3 brick_level_normal(int level, vec3 position) {
    BrickLevel grid = brick_levels[level];
    vec3 cell = brick_cell(grid, position);
    BrickProbe here = brick_probe(level, grid, cell);
    if (here.content != BRICK_SURFACE) return vec3(0.0);
    float middle = brick_value(here);
    vec3 rise = vec3(0.0), run = vec3(0.0);
    for (int n = 0; n < 6; ++n) {
        vec3 axis = vec3(equal(ivec3(n >> 1), ivec3(0, 1, 2)));
        vec3 way = (n & 1) == 0 ? axis : -axis;
        BrickProbe probe = brick_probe(level, grid, cell + 0.7 * way);
        if (probe.content != BRICK_SURFACE) continue;
        rise += way * (brick_value(probe) - middle) / here.slope;
        run += axis;
    }
    vec3 gradient = rise / max(run, 1.0);
    return gradient * inversesqrt(dot(gradient, gradient) + 1e-20);
}

// Adds to the weight of a material. A fifth takes the place of the lightest, if it is heavier.
void brick_add_material(inout uvec4 indices, inout vec4 weights, uint index, float weight) {
    vec4 same = vec4(equal(indices, uvec4(index)));
    weights += same * weight;
    if (same != vec4(0.0)) return;
    float least = min(min(weights.x, weights.y), min(weights.z, weights.w));
    for (int slot = 0; slot < 4; ++slot) {
        if (weights[slot] != least || weight <= least) continue;
        indices[slot] = index;
        weights[slot] = weight;
        weight = 0.0;
    }
}

// The eight cells around the position, weighted trilinearly.
void brick_add_level_materials(inout uvec4 indices, inout vec4 weights, int level, vec3 position,
                               float share) {
    BrickLevel grid = brick_levels[level];
    vec3 from_centres = brick_cell(grid, position) - 0.5;
    vec3 first = floor(from_centres);
    for (int n = 0; n < 8; ++n) {
        vec3 cell = first + vec3(ivec3(n, n >> 1, n >> 2) & 1);
        BrickProbe probe = brick_probe(level, grid, cell);
        if (probe.content != BRICK_SURFACE) continue;
        vec3 near = 1.0 - abs(from_centres - cell);
        uint index = texelFetch(brick_materials, 8 * brick_place(probe.slot) + ivec3(probe.within), 0).x;
        brick_add_material(indices, weights, index, share * near.x * near.y * near.z);
    }
}

struct BrickSurface {
    vec3 normal;
    uvec4 indices;
    vec4 weights;      // They add up to 1.
    float voxel_size;  // Of the blended levels.
};

// `otherwise` is the normal for a point that is in no brick, such as one deep in the ground.
BrickSurface brick_surface(BrickHit hit, vec3 position, vec3 otherwise) {
    BrickSurface surface = BrickSurface(vec3(0.0), uvec4(0u, 1u, 2u, 3u), vec4(0.0), 0.0);
    for (int n = 0; n < (hit.blend > 0.0 ? 2 : 1); ++n) {
        float share = max(n == 0 ? 1.0 - hit.blend : hit.blend, 1e-3);
        surface.normal += share * brick_level_normal(hit.level + n, position);
        brick_add_level_materials(surface.indices, surface.weights, hit.level + n, position, share);
    }
    surface.normal = dot(surface.normal, surface.normal) > 1e-12 ? normalize(surface.normal) : otherwise;
    float total = dot(surface.weights, vec4(1.0));
    surface.weights = total > 0.0 ? surface.weights / total : vec4(1.0, 0.0, 0.0, 0.0);
    surface.voxel_size = brick_levels[hit.level].voxel_size * (1.0 + hit.blend);
    return surface;
}
