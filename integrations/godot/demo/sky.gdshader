// A summer sky: a gradient, the sun, and a flat layer of clouds.
shader_type sky;

uniform vec3 zenith : source_color = vec3(0.2, 0.42, 0.8);
uniform vec3 horizon : source_color = vec3(0.7, 0.8, 0.92);
uniform sampler2D clouds : filter_linear_mipmap, repeat_enable;

void sky() {
	float height = max(EYEDIR.y, 0.0);
	vec3 color = mix(zenith, horizon, pow(1.0 - height, 4.0));
	float from_sun = distance(EYEDIR, LIGHT0_DIRECTION);
	color += LIGHT0_COLOR * (0.3 * exp(-5.0 * from_sun) + 4.0 * (1.0 - smoothstep(0.015, 0.025, from_sun)));

	// A cloud is bright on the side where it thins towards the sun.
	vec2 place = 0.16 * EYEDIR.xz / (height + 0.18);
	float density = texture(clouds, place).r;
	float sunward = texture(clouds, place + 0.012 * LIGHT0_DIRECTION.xz).r;
	vec3 cloud = mix(horizon * 0.95, vec3(1.4, 1.36, 1.3), smoothstep(-0.14, 0.12, density - sunward));
	color = mix(color, cloud, smoothstep(0.54, 0.82, density) * smoothstep(0.0, 0.2, height));

	// Below the horizon is the light that the meadow throws back.
	COLOR = mix(color, horizon * vec3(0.42, 0.42, 0.28), smoothstep(0.05, 0.3, -EYEDIR.y));
}
