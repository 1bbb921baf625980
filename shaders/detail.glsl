// Reads detail normal maps in a fragment shader, in the layout of karst/detail_map.h,
// which is also Voxel Tools'.
//
// Call the functions with your own bindings. Or declare these, as voxel_uniforms.glsl does, define
// KARST_DETAIL_UNIFORMS before the include, and call
// `karst_detail_normal(position, normal, is_octahedral)`:
//
//     sampler2D u_voxel_cell_lookup, u_voxel_normalmap_atlas (with linear filtering)
//     int       u_voxel_block_size, u_voxel_virtual_texture_tile_size
//     float     u_voxel_cell_size, u_voxel_virtual_texture_fade
//     vec4      u_voxel_virtual_texture_offset_scale
#ifndef KARST_DETAIL_GLSL
#define KARST_DETAIL_GLSL

vec3 karst_unfold_octahedron(vec2 texel) {
    vec2 flat_point = texel * 2.0 - 1.0;
    float z = 1.0 - abs(flat_point.x) - abs(flat_point.y);
    return normalize(vec3(flat_point - sign(flat_point) * max(-z, 0.0), z));
}

// `at` is in texels, with their centres at whole numbers. The sampler cannot blend these: like
// normals on either side of the fold have codes that lie far apart.
vec3 karst_blend_octahedral(sampler2D atlas, vec2 at, ivec2 last) {
    ivec2 low = min(ivec2(at), last - 1);
    vec2 share = at - vec2(low);
    vec3 sum = vec3(0.0);
    for (int corner = 0; corner < 4; ++corner) {
        ivec2 side = ivec2(corner & 1, corner >> 1);
        vec2 weights = mix(1.0 - share, share, vec2(side));
        sum += karst_unfold_octahedron(texelFetch(atlas, low + side, 0).rg) * weights.x * weights.y;
    }
    return sum;
}

// The map's normal at a point given in the map's cells, not normalised; zero where it has no tile.
vec3 karst_sample_detail(sampler2D lookup, sampler2D atlas, vec3 cells, int block_size,
                         int tile_size, bool is_octahedral) {
    ivec3 cell = clamp(ivec3(cells), 0, block_size - 1);
    int number = cell.x + block_size * (cell.y + block_size * cell.z);
    int lookup_width = textureSize(lookup, 0).x;
    vec2 bytes = texelFetch(lookup, ivec2(number % lookup_width, number / lookup_width), 0).rg;
    int entry = int(bytes.r * 255.0 + 0.5) | int(bytes.g * 255.0 + 0.5) << 8;
    int axis = entry >> 14;
    if (axis == 3) return vec3(0.0);

    // The outer texels' centres lie on the cell's sides, so filtering never leaves the tile.
    vec3 within = clamp(cells - vec3(cell), 0.0, 1.0);
    vec2 uv = axis == 0 ? within.zy : axis == 1 ? within.xz : within.xy;
    ivec2 atlas_size = textureSize(atlas, 0);
    int columns = atlas_size.x / tile_size;
    int tile = entry & 0x3fff;
    ivec2 first = ivec2(tile % columns, tile / columns) * tile_size;
    vec2 at = vec2(first) + uv * float(tile_size - 1);
    if (is_octahedral) return karst_blend_octahedral(atlas, at, first + tile_size - 1);
    return textureLod(atlas, (at + 0.5) / vec2(atlas_size), 0.0).rgb * 2.0 - 1.0;
}

// The same for a fragment shader, in uniform control flow. An atlas cannot have mips, so a pixel
// that covers several texels averages four samples, which keeps it from sparkling in motion.
vec3 karst_filter_detail(sampler2D lookup, sampler2D atlas, vec3 cells, int block_size,
                         int tile_size, bool is_octahedral) {
    vec3 right = dFdx(cells), down = dFdy(cells);
    float texels = sqrt(max(dot(right, right), dot(down, down))) * float(tile_size - 1);
    vec2 offset = vec2(0.375, 0.125) * smoothstep(1.0, 2.5, texels);
    int taps = texels > 1.0 ? 4 : 1;
    vec3 sum = vec3(0.0);
    for (int tap = 0; tap < taps; ++tap, offset = vec2(-offset.y, offset.x)) {
        vec3 at = cells + right * offset.x + down * offset.y;
        sum += karst_sample_detail(lookup, atlas, at, block_size, tile_size, is_octahedral);
    }
    return sum / float(taps);
}

// Mixes a sample into the mesh's unit normal. A cell with two sheets of surface has a tile for only
// one of them, so a sample that faces away from the mesh is left out.
vec3 karst_mix_detail(vec3 normal, vec3 detail, float fade) {
    float weight = fade * smoothstep(0.0, 0.3, dot(normal, detail));
    return normalize(mix(normal, detail, weight));
}

#ifdef KARST_DETAIL_UNIFORMS
// `position` is the fragment's in the mesh's space, after stitching. Without a map the result is
// `normal` itself.
vec3 karst_detail_normal(vec3 position, vec3 normal, bool is_octahedral) {
    if (u_voxel_virtual_texture_fade == 0.0 || u_voxel_cell_size == 0.0) return normal;
    vec4 offset_scale = u_voxel_virtual_texture_offset_scale;
    vec3 cells = position / u_voxel_cell_size * offset_scale.w + offset_scale.xyz;
    vec3 detail =
        karst_filter_detail(u_voxel_cell_lookup, u_voxel_normalmap_atlas, cells, u_voxel_block_size,
                            u_voxel_virtual_texture_tile_size, is_octahedral);
    return karst_mix_detail(normalize(normal), detail, u_voxel_virtual_texture_fade);
}
#endif

#endif
