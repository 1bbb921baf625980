// Rays through a brick clipmap. Positions are in world units, relative to its camera.
//
// Each point in reach is air, solid or in a brick, and a ray ends at the first that is not air. So
// no ray can slip between two levels, however their surfaces differ.

#include "layout.glsl"

struct BrickLevel {
    vec3 camera;  // In cells from the grid's first brick.
    float reach;
    ivec3 first_brick;  // Modulo the grid's size.
    float voxel_size;
};

layout(set = BRICK_SET, binding = 0) uniform BrickLevels { BrickLevel brick_levels[BRICK_LEVELS]; };
layout(set = BRICK_SET, binding = 1) readonly buffer BrickPointers { uint brick_pointers[]; };
layout(set = BRICK_SET, binding = 2) readonly buffer BrickSlopes { float brick_slopes[]; };
layout(set = BRICK_SET, binding = 3) uniform sampler3D brick_distances;
layout(set = BRICK_SET, binding = 4) uniform usampler3D brick_materials;

const float BRICK_BLEND_START = 0.7;     // Of a level's reach; from there it turns into the next.
const float BRICK_SHORTEST_STEP = 0.4;   // In cells, like the next.
const float BRICK_NUDGE = 1.0 / 256.0;   // Well above the rounding of a position.
const int BRICK_MOST_STEPS = 4096;

// What a level has at a point.
struct BrickProbe {
    uint content;
    uint slot;
    float slope;
    float side;   // Of the cube around the point that has this content, in cells.
    vec3 within;  // The point, in cells from that cube's corner.
};

BrickProbe brick_probe(int level, BrickLevel grid, vec3 cell) {
    ivec3 brick = ivec3(floor(cell * 0.125));
    bool is_inside = uint(brick.x | brick.y | brick.z) < 1u << BRICK_GRID_BITS;
    uint pointer = brick_pointers[brick_pointer_index(level, brick + grid.first_brick)];
    BrickProbe probe;
    probe.content = is_inside ? pointer & 3u : BRICK_UNKNOWN;
    probe.slot = pointer >> 2;
    probe.slope = 0.0;
    int extent = max(int(probe.slot), 1);
    if (probe.content == BRICK_SURFACE) {
        extent = 1;
        probe.slope = brick_slopes[probe.slot];
        if (probe.slope == BRICK_SLOPE_OF_AIR) probe.content = BRICK_AIR;
        if (probe.slope == BRICK_SLOPE_OF_SOLID) probe.content = BRICK_SOLID;
    }
    probe.side = float(8 * extent);
    probe.within = cell - vec3(8 * (brick & -extent));
    return probe;
}

vec3 brick_cell(BrickLevel grid, vec3 position) {
    return grid.camera + position / grid.voxel_size;
}

// The field, in a brick with a surface.
float brick_value(BrickProbe probe) {
    vec3 texel = vec3(9 * brick_place(probe.slot)) + probe.within + 0.5;
    return probe.slope * textureLod(brick_distances, texel / BRICK_ATLAS_TEXELS, 0.0).x;
}

struct BrickHit {
    bool is_hit;
    float travelled;
    int level;    // The finer of the two levels that are blended there.
    float blend;  // The share of the coarser.
};

// The level that has the greater share says where there is air or solid. Where both have a brick,
// the ray meets the blend of their fields. `level` is the finest that it should use.
BrickHit brick_march(vec3 origin, vec3 direction, int level) {
    const int last = BRICK_LEVELS - 1;
    vec3 ahead = step(0.0, direction);
    vec3 per_cell = 1.0 / max(abs(direction), 1e-20);
    BrickLevel fine = brick_levels[level], coarse = brick_levels[min(level + 1, last)];
    float t = 0.0, blend = 0.0;
    float t_before = 0.0, value_before = 0.0;  // The value is 0 unless that step was in a brick.
    for (int steps = 0; steps < BRICK_MOST_STEPS; ++steps) {
        vec3 position = origin + direction * t;
        float away = length(position);
        bool has_coarser = level < last;
        if (has_coarser && away >= fine.reach - fine.voxel_size) {
            fine = coarse;
            coarse = brick_levels[min(++level + 1, last)];
            continue;
        }
        blend = has_coarser && away < coarse.reach - coarse.voxel_size
                    ? smoothstep(BRICK_BLEND_START, 0.99, away / fine.reach)
                    : 0.0;
        bool is_coarse = blend > 0.5;
        BrickLevel grid = is_coarse ? coarse : fine;
        BrickProbe probe = brick_probe(level + int(is_coarse), grid, brick_cell(grid, position));
        if (probe.content == BRICK_UNKNOWN) return BrickHit(false, t, level, blend);
        if (probe.content == BRICK_SOLID) {
            t = value_before > 0.0 && t - t_before < grid.voxel_size ? t_before : t;
            break;
        }
        vec3 exits = abs(ahead * probe.side - probe.within) * per_cell;
        float exit = min(exits.x, min(exits.y, exits.z));
        float stride = exit + BRICK_NUDGE;
        float value = 0.0;
        if (probe.content == BRICK_SURFACE) {
            value = brick_value(probe);
            float slope = probe.slope;
            if (blend > 0.0) {
                BrickLevel other_grid = is_coarse ? fine : coarse;
                BrickProbe other = brick_probe(level + int(!is_coarse), other_grid,
                                               brick_cell(other_grid, position));
                if (other.content == BRICK_SURFACE) {
                    float share = min(blend, 1.0 - blend);
                    value = mix(value, brick_value(other), share);
                    slope = mix(slope, other.slope * (is_coarse ? 2.0 : 0.5), share);
                }
            }
            if (value <= 0.0) {
                if (value_before > 0.0) t = mix(t_before, t, value_before / (value_before - value));
                break;
            }
            // A step that may cross the surface ends within the brick, where that can be seen.
            float clear = value / slope;
            if (clear < exit && exit > 2.0 * BRICK_NUDGE)
                stride = min(max(clear, BRICK_SHORTEST_STEP), exit - BRICK_NUDGE);
        }
        t_before = t;
        value_before = value;
        t += stride * grid.voxel_size;
    }
    // A ray that runs out of steps has crept along the ground all the way.
    return BrickHit(true, t, level, blend);
}
