// The shader of KarstMaterial. To change the look, copy it and alter the surface before it is output.
shader_type spatial;

#include "surface.gdshaderinc"

void vertex() {
	KARST_VERTEX
}

void fragment() {
	KARST_FADE
	KarstSurface surface = karst_surface();
	KARST_OUTPUT(surface)
}
