// For the fragment shader of anything that draws terrain; the renderer shades what it writes.
// A ray marcher follows karst_pixel_ray(gl_FragCoord.xy), discards on a miss, and on a hit also sets
// gl_FragDepth to karst_depth_of(hit). It casts its own shadows, towards frame.sun, into `sunlit`.
#ifndef KARST_SURFACE_OUT_GLSL
#define KARST_SURFACE_OUT_GLSL

#include "frame.glsl"
#include "surface.glsl"

layout(location = 0) out uvec4 karst_surface_words;

void karst_write_surface(KarstSurface surface) {
    karst_surface_words = karst_pack_surface(surface);
}

#endif
