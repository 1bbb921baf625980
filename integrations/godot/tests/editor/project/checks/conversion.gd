@tool
extends "expectations.gd"

const Converter := preload("res://addons/karst/editor/convert/converter.gd")

const LEVEL := "res://voxel_tools/level.tscn"

var _level: Node3D
var _notes: String


func test_the_original_stays_and_the_copy_loads() -> void:
	var original := FileAccess.get_md5(LEVEL)
	var result := Converter.new(LEVEL, "res://converted.tscn", false)
	expect_equal(result.error, "", "the error")
	expect_equal(FileAccess.get_md5(LEVEL), original, "the original's hash")
	expect("uid=" not in FileAccess.get_file_as_string("res://converted.tscn"), "no uid is shared")
	_notes = "\n".join(result.notes)
	_level = _start("res://converted.tscn")


func test_settings_carry_over() -> void:
	var land: KarstTerrain = _level.get_node("Land")
	expect_equal(land.position, Vector3(0, 10, 0), "the position")
	expect_equal([land.view_distance, land.lod_distance], [96.0, 64.0], "the distances")
	expect_equal([land.collision_layer, land.collision_mask], [4, 6], "the layers")
	expect_equal(land.bounds, AABB(-Vector3.ONE * 64, Vector3.ONE * 128), "the bounds")
	expect_equal(land.material, null, "a material that stitches seams")
	expect_text(FileAccess.get_file_as_string("res://converted.tscn"), '"user://saves/slot.save"')
	expect(land.is_in_group("solid"), "the group is kept")
	var beach: KarstTerrain = _level.get_node("Beach")
	expect_equal(beach.view_distance, 50.0, "the view distance")
	expect_equal((beach.material as StandardMaterial3D).albedo_color, Color.YELLOW, "the material")
	var viewer: KarstViewer = _level.get_node("Viewer")
	expect_equal([viewer.view_distance, viewer.needs_collisions], [80.0, false], "the viewer")


func test_the_rest_of_the_scene_is_kept() -> void:
	expect_equal(_level.get("scores"), {"a]": [1, 2]}, "the script's variable")
	expect_equal(_level.get("is_land_ready"), true, "the connection's effect")
	expect(_level.get_node("Light") is VoxelGI, "Godot's own VoxelGI is left alone")


func test_modifiers_act_once_and_as_they_did() -> void:
	var land: KarstTerrain = _level.get_node("Land")
	var imported := KarstTerrain.new()
	imported.world = KarstWorld.new()
	imported.world.generator = "Land"
	imported.world.file = LEVEL
	imported.position = land.position
	_level.add_child(imported)
	for x in range(-16, 17):
		var point := Vector3(x, 9, 1)
		expect_near(land.sample(point), imported.sample(point), 0.001, "the distance at %s" % point)
	expect(land.sample(Vector3(40, 30, 0)) < 0, "the mesh is solid")
	expect(land.sample(Vector3(-40, 40, 0)) > 0, "a modifier that did not act still does not")
	var quarry: KarstTerrain = _level.get_node("Quarry")
	expect(quarry.sample(Vector3(-1, 19, -1)) < 0, "baked samples are solid")
	expect(_level.get_node("Quarry/Block") is not KarstModifier, "they are not applied again")
	_level.free()


func test_the_report_names_what_is_lost() -> void:
	for part: String in [
		"collision_margin", "CUSTOM0", "VoxelInstancer", "block_loaded",
		"VoxelGeneratorFlat in spare",
		"level.gd uses VoxelLodTerrain", 'import_voxel_tools_save("user://saves/slot.sqlite")',
		"Land/Pit: lost its scale", "Quarry: a modifier has only baked samples",
	]:
		expect_text(_notes, part)


## The command line has converted this scene. Voxel Tools itself read these values from its save.
func test_a_save_becomes_the_starting_state() -> void:
	var world := _start("res://smooth_sqlite_karst.tscn")
	var terrain: KarstTerrain = world.get_node("Terrain")
	expect_equal(terrain.world.file, "res://hills.tres", "the world's file")
	expect_near(terrain.sample(Vector3(8, 7, 8)), 3.997925, 0.02, "a dug voxel")
	expect_near(terrain.sample(Vector3(23, 8, 8)), -2.990814, 0.02, "a built voxel")
	world.free()


func test_refusals_write_nothing() -> void:
	write("user://cut.tscn", FileAccess.get_file_as_string(LEVEL).get_slice("void vertex", 0))
	var refusals: Dictionary[String, String] = {
		"user://cut.tscn": "line 19 cannot be read",
		"res://missing.tscn": "no such file",
		"res://level.scn": "is binary",
		"res://worlds/plain.json": "not a scene",
		"res://game/main.tscn": "no Voxel Tools node",
	}
	for source: String in refusals:
		expect_text(Converter.new(source, "res://refused.tscn", false).error, refusals[source])
	expect(not FileAccess.file_exists("res://refused.tscn"), "nothing is written")
	expect_text(Converter.new(LEVEL, LEVEL, false).error, "exists already")
	expect_text(Converter.new(LEVEL, "res://no/folder.tscn", false).error, "Cannot write")


static func _start(scene: String) -> Node3D:
	var node := (load(scene) as PackedScene).instantiate()
	(Engine.get_main_loop() as SceneTree).root.add_child(node)
	return node
