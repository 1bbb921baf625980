extends SubViewport
## A terrain, a viewer, a camera and a sun, in a world of their own that is drawn only on demand.
## With the sun hidden, the light is white and even, so a rough surface shows its own colour.

## The background. No terrain in these tests has this colour.
const SKY := Color.MAGENTA
const PATIENCE_MSEC := 60_000

## The parent of all the rest.
var rig := Node3D.new()
var terrain := KarstTerrain.new()
var material := KarstMaterial.new()
var viewer := KarstViewer.new()
var camera := Camera3D.new()
var sun := DirectionalLight3D.new()


func _init(world_path: String, view_distance: float) -> void:
	size = Vector2i(320, 200)
	own_world_3d = true
	positional_shadow_atlas_size = 0
	render_target_update_mode = UPDATE_ALWAYS
	terrain.world = KarstWorld.load_file(world_path)
	terrain.view_distance = view_distance
	terrain.collision_enabled = false
	terrain.material = material
	camera.fov = 50.0
	camera.near = 0.5
	camera.environment = Environment.new()
	camera.environment.background_mode = Environment.BG_COLOR
	camera.environment.background_color = SKY
	camera.environment.ambient_light_source = Environment.AMBIENT_SOURCE_COLOR
	camera.environment.ambient_light_color = Color.WHITE
	camera.environment.reflected_light_source = Environment.REFLECTION_SOURCE_DISABLED
	sun.rotation_degrees = Vector3(-35, -70, 0)
	sun.visible = false
	add_child(rig)
	for node: Node in [terrain, viewer, camera, sun]:
		rig.add_child(node)


func show_sun() -> void:
	sun.visible = true
	sun.light_energy = 1.6
	camera.environment.ambient_light_energy = 0.4


## Puts the camera and the viewer at [param from]. Both points are in the rig's space.
func look(from: Vector3, at: Vector3) -> void:
	camera.transform = Transform3D(Basis.looking_at(at - from), from)
	viewer.position = from


## Waits until the terrain is complete, and draws it.
func settled_picture() -> Image:
	var deadline := Time.get_ticks_msec() + PATIENCE_MSEC
	for frame: int in 3:
		await get_tree().process_frame
	while not terrain.is_idle():
		if Time.get_ticks_msec() > deadline:
			push_error("The terrain did not become idle. " + terrain.get_error())
			break
		await get_tree().process_frame
	return await picture()


func picture() -> Image:
	await get_tree().process_frame
	RenderingServer.force_draw(false)
	var image := get_texture().get_image()
	image.convert(Image.FORMAT_RGB8)
	return image


## The colour that [param image] has where the camera sees [param point].
func color_at(image: Image, point: Vector3) -> Color:
	return image.get_pixelv(camera.unproject_position(point))
