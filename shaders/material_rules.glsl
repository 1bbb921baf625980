// Chooses materials by slope and height, with no data in the voxels.
#ifndef KARST_MATERIAL_RULES_GLSL
#define KARST_MATERIAL_RULES_GLSL

// 1 between range.x and range.y, and 0 outside, with borders that are `blend` wide.
float karst_band(float value, vec2 range, float blend) {
    vec2 inside = vec2(value - range.x, range.y - value) / max(blend, 1e-6);
    vec2 cover = smoothstep(-0.5, 0.5, clamp(inside, -1.0, 1.0));
    return cover.x * cover.y;
}

// 0 on level ground, 90 on a wall and 180 on a ceiling. Both vectors have unit length.
float karst_slope_degrees(vec3 normal, vec3 up) {
    return degrees(acos(clamp(dot(normal, up), -1.0, 1.0)));
}

// How much a rule covers a point. `ranges` has the least and greatest slope, then the least and
// greatest height; `blends` has the widths of their borders.
float karst_rule_cover(float slope, float height, vec4 ranges, vec2 blends) {
    return karst_band(slope, ranges.xy, blends.x) * karst_band(height, ranges.zw, blends.y);
}

#endif
