extends SceneTree
## Draws terrain with the renderer in use, checks the pixels, and saves the pictures.
##
##     godot --path integrations/godot/tests --rendering-method mobile --script res://pictures/pictures.gd -- FOLDER

const Stage := preload("stage.gd")

## The most that a channel may differ from the colour expected, in sRGB.
const COLOR_TOLERANCE := 0.035
## Mean differences between two pictures, in levels of 255.
const SAME := 0.6
const DIFFERENT := 2.0

var _folder: String
var _failures := 0
var _stage: Stage


func _initialize() -> void:
	var arguments := OS.get_cmdline_user_args()
	if arguments.size() != 1 or DisplayServer.get_name() == "headless":
		printerr("This test needs a display, and a folder for its pictures after --.")
		quit(1)
		return
	_folder = arguments[0]
	DirAccess.make_dir_recursive_absolute(_folder)
	RenderingServer.render_loop_enabled = false
	Engine.max_fps = 120
	await process_frame
	for test: Callable in [
		_test_materials,
		_test_texture_arrays,
		_test_saving,
		_test_cubes,
		_test_plain_world,
		_test_origin_shift,
		_test_detail_maps_and_fading,
		_test_starter_worlds,
	]:
		await test.call()
	_stage.free()
	print("%s: %d failed." % [RenderingServer.get_current_rendering_method(), _failures])
	quit(1 if _failures > 0 else 0)


func _test_materials() -> void:
	_open_stripes()
	await _stage.settled_picture()
	_stage.terrain.paint(Vector3(4, 0, 7), 3.0, 5, 1.0, true)
	var image := _save("materials", await _stage.settled_picture())
	var orange := Color8(200, 120, 40).srgb_to_linear()
	_expect_color(image, _stripe(0), Color(0.5, 0.05, 0.02), "a material's colour")
	_expect_color(image, _stripe(1), Color(0.02, 0.1, 0.03), "a dark colour")
	_expect_color(image, _stripe(2), Color(0.1, 0.3, 0.6), "emission")
	_expect_color(image, _stripe(3), orange * Color(0.5, 1, 1), "a texture that the world names")
	_expect_color(image, _stripe(4), Color.BLACK, "metal with nothing to reflect")
	_expect_color(image, Vector3(4, 0, 7), Color(0.6, 0.6, 0.05), "paint")

	_stage.material.steep_materials = {0: 1}
	_expect_color(await _stage.picture(), _stripe(0), Color(0.5, 0.05, 0.02), "gentle ground")
	_stage.terrain.build_sphere(_stripe(0), 4.0, 0)
	_stage.look(Vector3(4, 0.8, 20), Vector3(4, 0.8, 0))
	image = await _stage.settled_picture()
	_expect_color(image, Vector3(4, 0.8, 3.9), Color(0.02, 0.1, 0.03), "a steep material")


func _test_texture_arrays() -> void:
	_open_stripes()
	var colors: Array[Color] = [Color(0.2, 0.7, 0.8), Color(0.8, 0.6, 0.4)]
	_stage.material.albedo_textures = _array_of(colors)
	var image := _save("texture-array", await _stage.settled_picture())
	_expect_color(image, _stripe(0), colors[0].srgb_to_linear(), "layer 0 of an array")
	_expect_color(image, _stripe(1), colors[1].srgb_to_linear(), "layer 1 of an array")
	_expect_color(image, _stripe(2), Color(0.1, 0.3, 0.6), "a material beyond the array")

	_stage.material.orm_textures = _array_of([Color(0.4, 1, 0), Color(1, 1, 1)])
	image = await _stage.picture()
	_expect_color(image, _stripe(0), colors[0].srgb_to_linear() * 0.4, "occlusion from an array")
	_expect_color(image, _stripe(1), Color.BLACK, "metal from an array")

	# The sun is in the west. One layer tilts towards it, and the other away.
	_stage.material.orm_textures = null
	_stage.material.albedo_textures = _array_of([Color.GRAY, Color.GRAY])
	_stage.material.normal_textures = _array_of([Color(0.25, 0.5, 0.9), Color(0.75, 0.5, 0.9)])
	_stage.show_sun()
	image = await _stage.picture()
	var contrast := _stage.color_at(image, _stripe(0)).g - _stage.color_at(image, _stripe(1)).g
	_expect(contrast > 0.2, "normal maps turn the ground to the sun and from it: %.2f" % contrast)


func _test_saving() -> void:
	_open_stripes()
	_stage.material.steep_materials = {0: 1}
	await _stage.settled_picture()
	var path := _folder.path_join("material.tres")
	_expect(ResourceSaver.save(_stage.material, path) == OK, "a material can be saved")
	_expect(not FileAccess.get_file_as_string(path).contains("sub_resource"), "it holds no texture")
	_stage.terrain.material = load(path)
	var image := await _stage.settled_picture()
	_expect_color(image, _stripe(0), Color(0.5, 0.05, 0.02), "a material that was loaded")
	DirAccess.remove_absolute(path)


func _test_cubes() -> void:
	_open("res://pictures/step.json", 32.0)
	_stage.material.set_shader_parameter("pattern_contrast", 0.0)
	_stage.look(Vector3(-2, 9, 4), Vector3(0, 0, 0))
	var image := _save("cube-types", await _stage.settled_picture())
	_expect_no_sky(image, "cubes")
	_expect_color(image, Vector3(-3.5, 0, 0.5), Color(0.5, 0.2, 0.05), "block type 1")
	_expect_color(image, Vector3(2.5, 2, 0.5), Color(0.05, 0.2, 0.5), "block type 2")
	var open := _stage.color_at(image, Vector3(-3.5, 0, 0.5))
	var corner := _stage.color_at(image, Vector3(-0.15, 0, 0.5))
	_expect(corner.r < 0.9 * open.r and corner.r > corner.b, "the foot of a step is darker")


func _test_plain_world() -> void:
	_open("res://pictures/plain.json", 128.0)
	_stage.terrain.world.set_parameter("height", 0.0)
	_stage.material.set_shader_parameter("pattern_contrast", 0.0)
	_stage.look(Vector3(0, 4, 20), Vector3(0, 4, 0))
	await _stage.settled_picture()
	_stage.terrain.build_sphere(Vector3(0, 6, 0), 5.0)
	var image := await _stage.settled_picture()
	var ground := _stage.color_at(image, Vector3(7, 0, 0))
	_expect(ground.g > 1.5 * ground.b and ground.g > ground.r, "level ground is grass: %s" % ground)
	for point: Vector3 in [Vector3(0, 6, 5), Vector3(0, 2, 3)]:
		var color := _stage.color_at(image, point)
		_expect(color.s < 0.25 and color.v > 0.2, "walls and ceilings are rock: %s" % color)

	_open("res://pictures/plain.json", 128.0)
	_stage.show_sun()
	_stage.look(Vector3(0, 45, 0), Vector3(10, 0, -20))
	var before := _save("smooth", await _stage.settled_picture())
	_expect_no_sky(before, "a smooth world")
	_stage.rig.transform = Transform3D(Basis.from_euler(Vector3(2, 1, 0.5)), Vector3(130, -70, 45))
	_expect_same(before, await _stage.settled_picture(), "moving and turning everything")
	_stage.rig.scale = Vector3(2, 2, 2)
	_stage.terrain.view_distance *= 2.0
	_expect_same(before, await _stage.settled_picture(), "scaling everything")


# The ground is level, so any difference is the pattern's.
func _test_origin_shift() -> void:
	const FAR := Vector3(25000, 0, -17000)
	_open("res://pictures/plain.json", 48.0)
	_stage.terrain.world.set_parameter("height", 0.0)
	_stage.material.set_shader_parameter("pattern_contrast", 2.0)
	_stage.show_sun()
	_stage.look(FAR + Vector3(0, 6, 2), FAR)
	var before := await _stage.settled_picture()
	_stage.terrain.position = -FAR
	_stage.look(Vector3(0, 6, 2), Vector3.ZERO)
	_expect_same(before, await _stage.settled_picture(), "shifting the origin")
	_stage.look(Vector3(1, 6, 2), Vector3(1, 0, 0))
	_expect_different(before, await _stage.settled_picture(), "a step aside")


func _test_detail_maps_and_fading() -> void:
	_open("res://pictures/plain.json", 512.0)
	_stage.terrain.lod_distance = 32.0
	_stage.show_sun()
	_stage.look(Vector3(0, 170, 0), Vector3(0, 0, -110))
	var coarse := _save("without-detail", await _stage.settled_picture())
	_stage.terrain.detail_maps = true
	_stage.terrain.fade_duration = 0.5
	var detailed := _save("detail", await _stage.settled_picture())
	_expect_no_sky(detailed, "detail maps")
	_expect_different(coarse, detailed, "detail maps")

	var own := ShaderMaterial.new()
	own.shader = preload("own.gdshader")
	_stage.terrain.material = own
	var image := await _stage.settled_picture()
	_expect(_count(image, Color.BLUE) == image.get_width() * image.get_height(), "a user's shader shows")
	_stage.viewer.position = Vector3(0, 30, -110)
	_expect(await _stop_in_mid_fade(), "a user's shader shows two meshes in mid-fade")
	_stage.terrain.material = _stage.material
	image = _save("fade", await _stage.picture())
	_expect_no_sky(image, "mid-fade")
	Engine.time_scale = 1.0


func _test_starter_worlds() -> void:
	for world: String in ["hills", "cubes", "canyons"]:
		_open("res://addons/karst/worlds/%s.json" % world, 96.0)
		_stage.show_sun()
		_stage.look(Vector3(0, 25, 12), Vector3(0, 0, -8))
		_expect_no_sky(_save(world, await _stage.settled_picture()), world)
		var height := _stage.terrain.get_ground_height(Vector3(0, 100, 0))
		_expect(absf(height) < 1.0, "%s has ground at the origin: %f" % [world, height])


## Lets time pass in small steps, and stops it when the two meshes of a fade are dithered together.
func _stop_in_mid_fade() -> bool:
	for step: int in 300:
		Engine.time_scale = 1.0
		await create_timer(0.05).timeout
		Engine.time_scale = 0.0
		var image := await _stage.picture()
		if not _expect_no_sky(image, "a fade"):
			break
		if _count_lone_red(_save("own-shader", image)) > 300:
			return true
		if step > 3 and _stage.terrain.is_idle():
			break
	return false


func _open(world_path: String, view_distance: float) -> void:
	if _stage:
		_stage.free()
	_stage = Stage.new(world_path, view_distance)
	root.add_child(_stage)


func _open_stripes() -> void:
	_open("res://pictures/stripes.json", 96.0)
	_stage.material.set_shader_parameter("pattern_contrast", 0.0)
	_stage.look(Vector3(20, 30, 6), Vector3(20, 0, 0))


func _stripe(index: int) -> Vector3:
	return Vector3(8 * index + 4, 0, 0)


func _array_of(colors: Array[Color]) -> Texture2DArray:
	var images: Array[Image] = []
	for color: Color in colors:
		images.append(Image.create_empty(4, 4, true, Image.FORMAT_RGBA8))
		images[-1].fill(color)
	var array := Texture2DArray.new()
	array.create_from_images(images)
	return array


func _save(title: String, image: Image) -> Image:
	var file := "%s-%s.png" % [RenderingServer.get_current_rendering_method(), title]
	_expect(image.save_png(_folder.path_join(file)) == OK, "%s is saved" % file)
	return image


func _count(image: Image, color: Color) -> int:
	var count := 0
	for y: int in image.get_height():
		for x: int in image.get_width():
			count += int(_distance(image.get_pixel(x, y), color) < 0.1)
	return count


## Counts the red pixels that lie between two green ones, in a row or a column. Only a dither has many.
func _count_lone_red(image: Image) -> int:
	var count := 0
	for y: int in range(1, image.get_height() - 1):
		for x: int in range(1, image.get_width() - 1):
			var across := minf(image.get_pixel(x - 1, y).g, image.get_pixel(x + 1, y).g)
			var down := minf(image.get_pixel(x, y - 1).g, image.get_pixel(x, y + 1).g)
			count += int(image.get_pixel(x, y).r > 0.9 and maxf(across, down) > 0.9)
	return count


func _distance(a: Color, b: Color) -> float:
	return maxf(absf(a.r - b.r), maxf(absf(a.g - b.g), absf(a.b - b.b)))


func _difference(a: Image, b: Image) -> float:
	return a.compute_image_metrics(b, true)["mean"]


func _expect_color(image: Image, point: Vector3, linear: Color, what: String) -> void:
	var seen := _stage.color_at(image, point)
	var wanted := linear.linear_to_srgb()
	_expect(_distance(seen, wanted) < COLOR_TOLERANCE, "%s is %s, not %s" % [what, wanted, seen])


func _expect_no_sky(image: Image, what: String) -> bool:
	var count := _count(image, Stage.SKY)
	_expect(count == 0, "%s: no sky shows through the ground, but %d pixels do" % [what, count])
	return count == 0


func _expect_same(a: Image, b: Image, what: String) -> void:
	_expect(_difference(a, b) < SAME, "%s keeps the picture: %.2f" % [what, _difference(a, b)])


func _expect_different(a: Image, b: Image, what: String) -> void:
	_expect(_difference(a, b) > DIFFERENT, "%s changes the picture: %.2f" % [what, _difference(a, b)])


func _expect(holds: bool, claim: String) -> void:
	if not holds:
		_failures += 1
		printerr("FAILED: ", claim)
