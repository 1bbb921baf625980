// The simplex noises and their warps: sums of round bumps on lattice points.

// `room` is the squared radius of a bump less the squared distance to its lattice point.
float karst_falloff(float room) {
    float squared = max(room, 0.0) * max(room, 0.0);
    return squared * squared;
}

// From the lattice point that is `steps` from the cell's origin to the sample.
vec2 karst_unskewed(KarstCell2 cell, ivec2 steps) {
    vec2 offset = cell.fraction - vec2(steps);
    return offset - (offset.x + offset.y) * 0.21132486540518713;
}

float karst_bump_2d(KarstCell2 cell, uint seed, ivec2 steps, float radius_squared) {
    vec2 offset = karst_unskewed(cell, steps);
    return karst_ramp_2d(karst_hash_2d(cell.index + uvec2(steps), seed), offset) *
           karst_falloff(radius_squared - dot(offset, offset));
}

// Corner 0, 1 or 2 of the triangle around the sample.
ivec2 karst_triangle_corner(KarstCell2 cell, int corner) {
    if (corner < 2) return ivec2(corner);
    return cell.fraction.y > cell.fraction.x ? ivec2(0, 1) : ivec2(1, 0);
}

float karst_open_simplex2_2d(KarstCell2 cell, uint seed) {
    float sum = 0.0;
    for (int n = 0; n < 3; ++n)
        sum += karst_bump_2d(cell, seed, karst_triangle_corner(cell, n), 0.5);
    return sum * 99.83685446303647;
}

float karst_open_simplex2s_2d(KarstCell2 cell, uint seed) {
    vec2 f = cell.fraction, lean = f + (f - f.yx);
    bool is_upper = f.x + f.y > 1.0;
    ivec2 along = is_upper ? 2 * ivec2(greaterThan(lean, vec2(1.0)))
                           : 1 - 2 * ivec2(lessThan(lean, vec2(0.0)));
    float sum = karst_bump_2d(cell, seed, ivec2(0), 2.0 / 3.0) +
                karst_bump_2d(cell, seed, ivec2(1), 2.0 / 3.0) +
                karst_bump_2d(cell, seed, ivec2(along.x, is_upper), 2.0 / 3.0) +
                karst_bump_2d(cell, seed, ivec2(is_upper, along.y), 2.0 / 3.0);
    return sum * 18.24196194486065;
}

vec2 karst_simplex_warp_2d(KarstCell2 cell, uint seed) {
    vec2 sum = vec2(0.0);
    for (int n = 0; n < 3; ++n) {
        ivec2 steps = karst_triangle_corner(cell, n);
        vec2 offset = karst_unskewed(cell, steps);
        uint hash = karst_hash_2d(cell.index + uvec2(steps), seed);
        float height = dot(karst_gradient_2d(hash), offset);
        sum += karst_vector_2d(hash >> 7) * (height * karst_falloff(0.5 - dot(offset, offset)));
    }
    return sum * 38.283687591552734375;
}

vec2 karst_reduced_warp_2d(KarstCell2 cell, uint seed) {
    vec2 sum = vec2(0.0);
    for (int n = 0; n < 3; ++n) {
        ivec2 steps = karst_triangle_corner(cell, n);
        vec2 offset = karst_unskewed(cell, steps);
        sum += karst_vector_2d(karst_hash_2d(cell.index + uvec2(steps), seed)) *
               karst_falloff(0.5 - dot(offset, offset));
    }
    return sum * 16.0;
}

// A point of one of the two cubic lattices that make up the 3D one.
struct KarstSite {
    uvec3 index;
    vec3 offset;  // From it to the sample.
    uint seed;
};

KarstSite karst_nearest_corner(KarstCell3 cell, uint seed) {
    vec3 upper = step(0.5, cell.fraction);
    return KarstSite(cell.index + uvec3(upper), cell.fraction - upper, seed);
}

KarstSite karst_nearest_centre(KarstCell3 cell, uint seed) {
    return KarstSite(cell.index + 1u, cell.fraction - 0.5, seed);
}

// Its neighbour on the other side of the sample, along each axis where `axes` is 1.
KarstSite karst_flipped(KarstSite site, vec3 axes) {
    vec3 steps = axes * (2.0 * step(0.0, site.offset) - 1.0);
    return KarstSite(site.index + uvec3(ivec3(steps)), site.offset - steps, site.seed);
}

// 1 on the axis of the largest component; the first wins a tie.
vec3 karst_longest_axis(vec3 v) {
    vec3 size = abs(v);
    if (size.x >= max(size.y, size.z)) return vec3(1.0, 0.0, 0.0);
    return size.y >= size.z ? vec3(0.0, 1.0, 0.0) : vec3(0.0, 0.0, 1.0);
}

// Sites 0 and 1 are the two nearest corners, and 2 and 3 the two nearest centres.
KarstSite karst_near_site(KarstCell3 cell, uint seed, uint second_seed, int n) {
    KarstSite site = karst_nearest_corner(cell, seed);
    if (n >= 2) site = karst_nearest_centre(cell, second_seed);
    if ((n & 1) != 0) site = karst_flipped(site, karst_longest_axis(site.offset));
    return site;
}

float karst_bump_3d(KarstSite site, float radius_squared) {
    return karst_ramp_3d(karst_hash_3d(site.index, site.seed), site.offset) *
           karst_falloff(radius_squared - dot(site.offset, site.offset));
}

float karst_open_simplex2_3d(KarstCell3 cell, uint seed) {
    float sum = 0.0;
    for (int n = 0; n < 4; ++n) sum += karst_bump_3d(karst_near_site(cell, seed, ~seed, n), 0.6);
    return sum * 32.69428253173828125;
}

// For each axis, whether the site flipped along it alone is in range of a wide bump.
bvec3 karst_single_flips(vec3 offset) {
    precise float room = 0.75 - (offset.x * offset.x + offset.y * offset.y + offset.z * offset.z);
    return greaterThan(vec3(room), 1.0 - 2.0 * abs(offset));
}

float karst_open_simplex2s_3d(KarstCell3 cell, uint seed) {
    KarstSite corner = karst_nearest_corner(cell, seed);
    KarstSite centre = karst_nearest_centre(cell, seed + 1293373u);
    bvec3 of_corner = karst_single_flips(corner.offset);
    bvec3 of_centre = karst_single_flips(centre.offset);
    float sum = karst_bump_3d(corner, 0.75) + karst_bump_3d(centre, 0.75);
    for (int axis = 0; axis < 3; ++axis) {
        vec3 alone = vec3(equal(ivec3(axis), ivec3(0, 1, 2)));
        bool is_single = of_centre[axis] && !of_corner[axis];
        sum += karst_bump_3d(karst_flipped(corner, of_corner[axis] ? alone : 1.0 - alone), 0.75) +
               karst_bump_3d(karst_flipped(centre, is_single ? alone : 1.0 - alone), 0.75);
    }
    return sum * 9.046026385208288;
}

float karst_cube_corner_bump(KarstCell3 cell, uint seed, bvec3 steps) {
    vec3 offset = cell.fraction - vec3(steps);
    offset -= (offset.x + offset.y + offset.z) / 6.0;
    return karst_bump_3d(KarstSite(cell.index + uvec3(steps), offset, seed), 0.6);
}

float karst_classic_simplex_3d(KarstCell3 cell, uint seed) {
    vec3 f = cell.fraction;
    ivec3 wins = ivec3(f.x >= f.y, f.y > f.x, f.z > f.x) + ivec3(f.x >= f.z, f.y >= f.z, f.z > f.y);
    float sum = 0.0;
    for (int n = 0; n < 4; ++n)
        sum += karst_cube_corner_bump(cell, seed, greaterThanEqual(wins, ivec3(n)));
    return sum * 32.69428253173828125;
}

vec3 karst_simplex_warp_3d(KarstCell3 cell, uint seed) {
    vec3 sum = vec3(0.0);
    for (int n = 0; n < 4; ++n) {
        KarstSite site = karst_near_site(cell, seed, seed + 1293373u, n);
        uint hash = karst_hash_3d(site.index, site.seed);
        float height = dot(karst_gradient_3d(hash), site.offset);
        sum += karst_vector_3d(hash >> 6) *
               (height * karst_falloff(0.6 - dot(site.offset, site.offset)));
    }
    return sum * 32.69428253173828125;
}

vec3 karst_reduced_warp_3d(KarstCell3 cell, uint seed) {
    vec3 sum = vec3(0.0);
    for (int n = 0; n < 4; ++n) {
        KarstSite site = karst_near_site(cell, seed, seed + 1293373u, n);
        sum += karst_vector_3d(karst_hash_3d(site.index, site.seed)) *
               karst_falloff(0.6 - dot(site.offset, site.offset));
    }
    return sum * 7.71604938271605;
}

// `shuffle` is a table of 256 words; `gradients` has 32 numbers for each axis.
float karst_legacy_bump_2d(KarstCell2 cell, uint shuffle, uint gradients, vec2 steps) {
    uvec2 point = cell.index + uvec2(ivec2(steps));
    vec2 offset = cell.fraction - steps;
    offset += (offset.x + offset.y) * 0.36602540378443865;
    uint slot = karst_word(shuffle + (point.x & 255u)) + point.y;
    uint at = gradients + karst_word(shuffle + (slot & 255u)) / 2u % 8u;
    return dot(vec2(karst_real(at), karst_real(at + 32u)), offset) *
           karst_falloff(2.0 - dot(offset, offset));
}

// Kurt Spencer's 2014 OpenSimplex.
float karst_legacy_simplex_2d(KarstCell2 cell, uint shuffle, uint gradients) {
    vec2 f = cell.fraction;
    float apex = f.x + f.y > 1.0 ? 1.0 : 0.0;
    bool is_past_base = abs(f.x + f.y - 1.0) < min(abs(f.x - apex), abs(f.y - apex));
    float side = f.x > f.y ? 1.0 : -1.0;
    vec2 mirrored = is_past_base ? vec2(1.0 - apex) : apex + vec2(side, -side);
    return karst_legacy_bump_2d(cell, shuffle, gradients, mirrored) +
           karst_legacy_bump_2d(cell, shuffle, gradients, vec2(1.0, 0.0)) +
           karst_legacy_bump_2d(cell, shuffle, gradients, vec2(0.0, 1.0)) +
           karst_legacy_bump_2d(cell, shuffle, gradients, vec2(apex));
}

float karst_legacy_bump_3d(KarstCell3 cell, uint shuffle, uint gradients, vec3 steps) {
    uvec3 point = cell.index + uvec3(ivec3(steps));
    point = (point.x + point.y + point.z >> 1) - point;
    vec3 offset = cell.fraction - steps;
    uint slot = karst_word(shuffle + (point.x & 255u)) + point.y;
    slot = karst_word(shuffle + (slot & 255u)) + point.z;
    uint at = gradients + karst_word(shuffle + (slot & 255u)) % 24u;
    return dot(vec3(karst_real(at), karst_real(at + 32u), karst_real(at + 64u)), offset) *
           karst_falloff(2.0 - dot(offset, offset));
}

vec3 karst_directions(vec3 v) {
    return 2.0 * vec3(greaterThan(v, vec3(0.0))) - 1.0;
}

// Kurt Spencer's 2014 OpenSimplex: the nearest whole point with an even sum, one of each opposite
// pair of its twelve neighbours, and the closest point two steps along an axis.
float karst_legacy_simplex_3d(KarstCell3 cell, uint shuffle, uint gradients) {
    vec3 home = vec3(greaterThan(cell.fraction, vec3(0.5)));
    uvec3 nearest = cell.index + uvec3(home);
    vec3 offset = cell.fraction - home;
    if (((nearest.x + nearest.y + nearest.z) & 1u) != 0u)
        home += karst_longest_axis(offset) * karst_directions(offset);
    offset = cell.fraction - home;
    vec3 far = 2.0 * karst_longest_axis(offset) * karst_directions(offset);
    float sum = 0.0;
    for (int n = 0; n < 8; ++n) {
        vec3 axis = vec3(equal(ivec3(n % 3), ivec3(0, 1, 2)));
        vec3 pair = n < 3 ? axis + axis.zxy : axis - axis.zxy;
        vec3 steps = n == 7 ? far : n == 6 ? vec3(0.0) : dot(pair, offset) > 0.0 ? pair : -pair;
        sum += karst_legacy_bump_3d(cell, shuffle, gradients, home + steps);
    }
    return sum;
}
