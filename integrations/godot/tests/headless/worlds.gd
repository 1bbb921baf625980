extends "res://support/suite.gd"

const FLAT = '{"version": 1, "voxel_size": %s, "parameters": {"a": %s, "b": 0}, "generator": {"type": "Graph", "nodes": {"out": {"type": "OutputSDF", "sdf": "y - a - b"}}}}'


func test_parameters_are_properties_that_the_terrain_follows_under_its_edits():
	var terrain = add_terrain()
	terrain.dig_sphere(Vector3(0, -30, 0), 4)
	terrain.world.set("parameters/height", 5.0)
	check_equal(terrain.sample(Vector3(50, 7, 0)), 2.0)
	check(terrain.sample(Vector3(0, -30, 0)) > 0)
	check_equal(terrain.world.property_get_revert("parameters/height"), 0.0)
	check_equal(terrain.world.set_parameter("width", 1), ERR_INVALID_PARAMETER)
	check_error('no parameter "width"')


func test_the_seed_changes_the_noise():
	var terrain = add_terrain("hills")
	var before = terrain.sample(Vector3(31, 0, 17))
	terrain.world.seed = 5
	check(terrain.sample(Vector3(31, 0, 17)) != before)


func test_a_saved_resource_keeps_only_the_values_that_were_changed():
	var file = write_file("flat.json", FLAT % [1, 1])
	var world = KarstWorld.load_file(file)
	world.set_parameter("b", 3)
	check_equal(ResourceSaver.save(world, SCRATCH + "/world.tres"), OK)
	write_file("flat.json", FLAT % [1, 2])
	var again = ResourceLoader.load(SCRATCH + "/world.tres", "", ResourceLoader.CACHE_MODE_IGNORE)
	check_equal([again.get_parameter("a"), again.get_parameter("b")], [2.0, 3.0])
	check_equal(again.get_files(), PackedStringArray([ProjectSettings.globalize_path(file)]))


func test_a_missing_or_bad_world_names_its_cause():
	check_equal(KarstWorld.load_file("res://worlds/none.json"), null)
	check_error("res://worlds/none.json")
	check_equal(KarstWorld.load_file(write_file("bad.json", '{"version": 1,\n"generator": 3 4}')), null)
	check_error("line 2")
	check_equal(KarstWorld.load_file(write_file("bad.json", FLAT.replace("- b", "- c") % [1, 1])), null)
	check_error('"c"')


func test_a_terrain_goes_on_without_a_world_and_loads_once_it_has_one():
	var terrain = add_terrain()
	add_viewer()
	terrain.world = KarstWorld.new()
	terrain.world.file = SCRATCH + "/late.json"
	await frames(5)
	check_error("late.json")
	check_equal(terrain.dig_sphere(Vector3.ZERO, 1), ERR_UNCONFIGURED)
	check_error("late.json")
	terrain.world = null
	check(is_nan(terrain.sample(Vector3.ZERO)))
	check_error("no world")

	terrain.world = KarstWorld.load_file(write_file("late.json", FLAT % [1, 1]))
	await until(terrain.is_idle)
	check(terrain.get_statistics().triangles > 0)


func test_a_failed_reload_keeps_the_last_good_world():
	var terrain = add_terrain()
	terrain.world = KarstWorld.load_file(write_file("flat.json", FLAT % [1, 1]))
	write_file("flat.json", "{")
	check_equal(terrain.world.reload(), ERR_FILE_CANT_OPEN)
	check_error("flat.json")
	check_equal(terrain.sample(Vector3.ZERO), -1.0)
	write_file("flat.json", FLAT % [1, 4])
	check_equal(terrain.world.reload(), OK)
	check_equal(terrain.sample(Vector3.ZERO), -4.0)


func test_another_voxel_size_is_taken_unless_edits_would_be_lost():
	var terrain = add_terrain()
	add_viewer()
	await until(terrain.is_idle)
	terrain.world = KarstWorld.load_file(write_file("coarse.json", FLAT % [2, 6]))
	await until(terrain.is_idle)
	check_equal(terrain.sample(Vector3.ZERO), -6.0)

	terrain.dig_sphere(Vector3(0, -30, 0), 4)
	terrain.world = KarstWorld.load_file("res://worlds/plain.json")
	await frames(3)
	check_error("voxel size")
	check(terrain.sample(Vector3(0, -30, 0)) > 0)


func test_a_generator_of_voxel_tools_and_its_save_load_as_they_are():
	var terrain = add_terrain("plain", {save_path = SCRATCH + "/imported.save"})
	terrain.world = KarstWorld.load_file("res://voxel_tools/hills.tres")
	check_equal(terrain.import_voxel_tools_save("res://voxel_tools/smooth.sqlite"), OK)
	check(terrain.is_saved() and terrain.get_statistics().edited_chunks > 0)
