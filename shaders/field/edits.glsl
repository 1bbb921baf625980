// The edited field, read from the words of an `EditBuffer`, whose header gives their layout.

// The word of the shape list for the part of the region that holds p.
uint karst_shape_list(uint region, vec3 p) {
    uint node = karst_edit_word(region + 1u);
    for (uint axis = karst_edit_word(node); axis < 3u; axis = karst_edit_word(node))
        node = karst_edit_word(node + (p[axis] <= karst_edit_real(node + 1u) ? 2u : 3u));
    return node + 1u;
}

float karst_shape_distance(uint shape, vec3 position) {
    mat3 axes = mat3(karst_edit_vector(shape + 6u), karst_edit_vector(shape + 9u),
                     karst_edit_vector(shape + 12u));
    vec3 offset = karst_local(position, karst_edit_vector(shape + 3u), mat3(1.0));
    float d = karst_primitive(karst_edit_word(shape + 1u), offset * axes,
                              karst_edit_vector(shape + 15u), karst_edit_word(shape + 2u));
    float margin = karst_edit_real(shape + 26u);
    if (margin == 0.0) return d;
    vec3 gap = max(karst_edit_vector(shape + 27u) - offset, offset - karst_edit_vector(shape + 30u));
    float beyond = length(max(gap, 0.0)) - margin;
    return beyond > 0.0 ? max(d, beyond) : d;
}

void karst_carve_shape(inout KarstSample terrain, uint shape, vec3 p) {
    vec3 a = karst_edit_vector(shape + 18u), b = karst_edit_vector(shape + 21u);
    float skin = karst_edit_real(shape + 24u), material = karst_edit_real(shape + 25u);
    KarstOperation op = KarstOperation(a.x, a.y, a.z, b.x, b.y, b.z, skin, material);
    karst_carve(terrain, karst_shape_distance(shape, p), op);
}

// Gives what a floor (`side` is -1) or a ceiling (1) leaves of the terrain. See `Limit`.
void karst_limit(inout KarstSample terrain, uint limit, uint material, float side) {
    if ((limit & 0xffffu) == 0u) return;
    float step_size = (karst_edit_real(0u) + karst_edit_real(1u)) / 256.0;
    float a = side * terrain.sdf, b = side * (float(limit & 0xffffu) - 32768.0) * step_size;
    float blend = float(limit >> 16) * 16.0 * step_size;
    terrain.sdf = side * (blend > 0.0 ? karst_smooth_min(a, b, blend) : min(a, b));
    if (material != 0u && (b < a || material >= 0x8000u))
        terrain.coat = karst_coat_of(float(material & 0x7fffu) - 1.0);
}

// Applies one edit of a voxel, as `EditRunner` does.
void karst_apply_edit(inout KarstSample terrain, uint edit) {
    uint materials = karst_edit_word(edit + 3u), type = karst_edit_word(edit + 4u);
    uvec2 paint = uvec2(karst_edit_word(edit + 5u), karst_edit_word(edit + 6u));
    if (type > 0xffffu) {
        terrain = KarstSample(karst_edit_real(edit + 1u), type & 0xffffu, paint);
        return;
    }
    bool was_solid = terrain.sdf <= 0.0;
    karst_limit(terrain, karst_edit_word(edit + 1u), materials & 0xffffu, -1.0);
    karst_limit(terrain, karst_edit_word(edit + 2u), materials >> 16, 1.0);
    bool is_solid = terrain.sdf <= 0.0;
    if (type != 0u || is_solid != was_solid)
        terrain.type = !is_solid ? 0u : type != 0u ? type : max(materials >> 16 & 0x7fffu, 2u) - 1u;
    if (paint.y != 0u) terrain.coat = karst_laid_over(paint, terrain.coat);
}

// Applies the shapes of a list and the edits of a voxel, in their order.
void karst_apply_all(inout KarstSample terrain, uint list, uvec2 edits, vec3 p) {
    uint next = list + 1u, end = next + karst_edit_word(list);
    while (next < end || edits.x < edits.y) {
        uint shape = next < end ? karst_edit_word(next) : 0u;
        if (edits.x < edits.y &&
            (next == end || int(karst_edit_word(edits.x)) < int(karst_edit_word(shape)))) {
            karst_apply_edit(terrain, edits.x);
            edits.x += 7u;
        } else {
            karst_carve_shape(terrain, shape, p);
            ++next;
        }
    }
}

// The word of a voxel's first edit, and the word after its last.
uvec2 karst_voxel_edits(uint region, vec3 voxel) {
    uint slots = karst_edit_word(region + 2u);
    vec3 whole = floor(voxel * 0.125);
    uvec3 chunk = uvec3(ivec3(whole)), within = uvec3(voxel - 8.0 * whole);
    uint index = (within.y * 8u + within.z) * 8u + within.x;
    uvec2 found = uvec2(0u);
    for (uint probe = karst_hash_3d(chunk, 0u) >> 8; slots != 0u; ++probe) {
        uint slot = region + 3u + 5u * (probe & slots - 1u);
        uint count = karst_edit_word(slot + 3u), start = karst_edit_word(slot + 4u) + index;
        uvec3 held = uvec3(karst_edit_word(slot), karst_edit_word(slot + 1u),
                           karst_edit_word(slot + 2u));
        if (held == chunk && index < count)
            found = uvec2(karst_edit_word(start), karst_edit_word(start + 1u));
        if (held == chunk || count == 0u) break;
    }
    return found;
}

// Whether one of the edits is a stored voxel or has a limit.
bool karst_holds_geometry(uvec2 edits) {
    bool holds = false;
    for (uint edit = edits.x; edit < edits.y && !holds; edit += 7u) {
        uint limits = karst_edit_word(edit + 1u) | karst_edit_word(edit + 2u);
        holds = karst_edit_word(edit + 4u) > 0xffffu || (limits & 0xffffu) != 0u;
    }
    return holds;
}

// The voxel size comes in two parts, so that the product is rounded about once, as on the CPU.
vec3 karst_voxel_position(vec3 voxel) {
    precise vec3 position = voxel * karst_edit_real(0u) + voxel * karst_edit_real(1u);
    return position;
}

// Gives the cell of p, and how far through it p is.
vec3 karst_voxel_cell(vec3 p, out vec3 t) {
    float size = karst_edit_real(0u) + karst_edit_real(1u);
    vec3 cell = floor(clamp(p / size, -1.7e10, 1.7e10) + 0.5);
    cell -= vec3(greaterThan(karst_voxel_position(cell), p));
    vec3 first = karst_voxel_position(cell), last = karst_voxel_position(cell + 1.0);
    for (int axis = 0; axis < 3; ++axis) {
        bool is_inside = first[axis] < p[axis] && p[axis] < last[axis];
        t[axis] = is_inside ? (p[axis] - first[axis]) / (last[axis] - first[axis]) : 0.0;
    }
    return cell;
}

// Where a chunk holds geometry for a corner of its cell, the distance is the trilinear blend of the
// corners, and the rest is that of the nearest. One loop serves both cases, since each call is a
// copy of the code.
KarstSample karst_field_sample(uint region, vec3 p) {
    uint list = karst_shape_list(region, p);
    vec3 t, cell = karst_voxel_cell(p, t);
    uvec3 between = uvec3(greaterThan(t, vec3(0.0))), upper = uvec3(step(0.5, t));
    int spanned = int(between.x | between.y << 1 | between.z << 2);
    int nearest = int(upper.x | upper.y << 1 | upper.z << 2);
    // `n - 1 & spanned` counts down through the corners that have any weight.
    bool is_blended = false;
    for (int n = spanned; karst_edit_word(region + 2u) != 0u; n = n - 1 & spanned) {
        is_blended = karst_holds_geometry(karst_voxel_edits(region, cell + vec3(karst_corner(n))));
        if (is_blended || n == 0) break;
    }
    KarstSample result = KarstSample(0.0, 0u, uvec2(0u));
    float sum = 0.0;
    for (int n = is_blended ? spanned : 0;; n = n - 1 & spanned) {
        vec3 voxel = cell + vec3(karst_corner(is_blended ? n : nearest));
        vec3 at = is_blended ? karst_voxel_position(voxel) : p;
        KarstSample terrain = karst_generate(at, karst_edit_real(region));
        karst_apply_all(terrain, list, karst_voxel_edits(region, voxel), at);
        sum += is_blended ? karst_share(n, t) * terrain.sdf : terrain.sdf;
        if (!is_blended || n == nearest) result = terrain;
        if (n == 0) break;
    }
    result.sdf = karst_finite(sum);
    return result;
}

float karst_field_sdf(uint region, vec3 p) {
    return karst_field_sample(region, p).sdf;
}

uint karst_field_type(uint region, vec3 p) {
    return karst_field_sample(region, p).type;
}

KarstMixture karst_field_mixture(uint region, vec3 p) {
    KarstMixture generated = karst_generator_mixture(p, karst_edit_real(region));
    return karst_coated(generated, karst_field_sample(region, p).coat);
}

uint karst_field_material(uint region, vec3 p) {
    return karst_field_mixture(region, p).indices.x;
}
