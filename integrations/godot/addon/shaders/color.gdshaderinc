// Lets a shader work in linear colour in every renderer. Forward+ and Mobile do so anyway. In
// Compatibility, source_color values arrive as sRGB, and ALBEDO and EMISSION are taken as sRGB.
#ifndef KARST_COLOR_INCLUDED
#define KARST_COLOR_INCLUDED

// The linear colour of a source_color texel or uniform.
vec3 karst_from_source(vec3 color) {
#if CURRENT_RENDERER == RENDERER_COMPATIBILITY
	return color * (color * (color * 0.305306011 + 0.682171111) + 0.012522878);
#else
	return color;
#endif
}

// What to write to ALBEDO or EMISSION for a linear colour.
vec3 karst_to_output(vec3 color) {
#if CURRENT_RENDERER == RENDERER_COMPATIBILITY
	// Godot decodes with the cubic above, which strays from true sRGB in the dark and above 1.
	// One step of Newton's method brings a guess close to the cubic's own inverse.
	vec3 guess = pow(max(color, 0.0), vec3(0.45));
	vec3 slope = guess * (guess * 0.915918033 + 1.364342222) + 0.012522878;
	return guess - (karst_from_source(guess) - color) / slope;
#else
	return color;
#endif
}

#endif
