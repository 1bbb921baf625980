// A user's shader. It is blue at rest. In the middle of a fade, the mesh that comes is green and
// the one that goes is red.
shader_type spatial;
render_mode unshaded;

#include "res://addons/karst/shaders/terrain.gdshaderinc"

void vertex() {
	KARST_VERTEX
}

void fragment() {
	KARST_FADE
	bool is_midway = abs(u_lod_fade.x - 0.5) < 0.25;
	ALBEDO = is_midway ? vec3(1.0 - u_lod_fade.y, u_lod_fade.y, 0.0) : vec3(0.0, 0.0, 1.0);
}
