// Cross-fades two levels of detail in the opaque pass. Each pixel belongs to exactly one of them.
#ifndef KARST_LOD_FADE_GLSL
#define KARST_LOD_FADE_GLSL

// A threshold in (0, 1) for a pixel, from the R2 sequence, which spreads any share evenly.
float karst_dither(vec2 frag_coord) {
    uvec2 pixel = uvec2(frag_coord);
    uint phase = pixel.x * 3242174889u + pixel.y * 2447445414u;
    return (float(phase >> 16u) + 0.5) / 65536.0;
}

// Whether to discard this pixel. `lod_fade` is u_lod_fade: the progress, then 1 for a mesh that
// fades in or 0 for one that fades out. Both (1, 1) and (0, 0) keep every pixel.
bool karst_lod_fade_discards(vec2 lod_fade, vec2 frag_coord) {
    bool belongs_to_new = karst_dither(frag_coord) < lod_fade.x;
    return belongs_to_new != (lod_fade.y > 0.5);
}

#endif
