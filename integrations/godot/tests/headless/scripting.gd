extends "res://support/suite.gd"

const AREA = AABB(Vector3(-24, -24, -24), Vector3(48, 48, 48))


func test_queries_need_nothing_loaded():
	var terrain = add_terrain()
	check_equal(terrain.sample(Vector3(1, 7, 2)), 7.0)
	check_equal(terrain.sample_many([Vector3.UP, Vector3.DOWN * 3]), PackedFloat32Array([1, -3]))
	check_near(terrain.get_normal(Vector3.ZERO), Vector3.UP)
	check_equal(terrain.get_material_index(Vector3(0, -20, 0)), terrain.world.find_material("ore"))
	check_near(terrain.get_range(AABB(Vector3(0, 2, 0), Vector3(1, 3, 1))), Vector2(2, 5))
	check_near(terrain.get_ground_height(Vector3(0, 50, 0)), 0.0, 0.002)
	check(is_nan(terrain.get_ground_height(Vector3(0, 50, 0), 10)))
	var hit = terrain.raycast(Vector3(0, 3, 0), Vector3(4, -3, 0))
	check_near(hit.position, Vector3(4, 0, 0), 0.003)
	check_near(hit.distance, 5.0, 0.003)
	check_equal(terrain.raycast(Vector3(0, 3, 0), Vector3.UP), {})


func test_typed_calls_give_what_untyped_ones_do():
	var terrain: KarstTerrain = add_terrain()
	var world: KarstWorld = KarstWorld.load_file("res://worlds/plain.json")
	var shape: KarstShape = KarstShape.new()
	terrain.set_world(world)
	check(terrain.get_world() == world and terrain.get_material() == null)
	var id: int = terrain.add_shape(shape, Transform3D.IDENTITY)
	check_equal(terrain.get_shape(id).radius, shape.radius)
	check_equal(terrain.get_shape(id).get_reference_count(), 1)
	check_equal(terrain.get_shape_ids(), PackedInt64Array([id]))
	check_equal(terrain.sample(Vector3(0, 6, 0)), 2.0)
	check_equal(world.get_parameter_names(), PackedStringArray(["height"]))
	check(terrain.raycast(Vector3(0, 9, 0), Vector3.DOWN, 100.0).has("normal"))


func test_positions_and_lengths_are_global():
	var terrain = add_terrain()
	# Its ground is now a wall at x = 10, with the air towards -x.
	terrain.transform = Transform3D(Basis(Vector3.BACK, PI / 2).scaled_local(Vector3.ONE * 2), Vector3(10, 0, 0))
	check_near(terrain.sample(Vector3(4, 5, 6)), 6.0)
	check_near(terrain.get_normal(Vector3(10, 0, 0)), Vector3.LEFT)
	terrain.dig_sphere(Vector3(10, 40, 0), 8)
	var hit = terrain.raycast(Vector3(0, 40, 0), Vector3.RIGHT)
	check_near(hit.distance, 18.0, 0.1)
	check_near(hit.normal, Vector3.LEFT, 0.3)


func test_a_dug_sphere_is_round_in_a_terrain_that_is_stretched():
	var terrain = add_terrain()
	terrain.basis = Basis(Vector3.UP, 0.7).scaled_local(Vector3(2, 1, 0.5))
	terrain.dig_sphere(Vector3(0, -50, 0), 12)
	for direction in [Vector3.RIGHT, Vector3.UP, Vector3.BACK]:
		check_near(terrain.raycast(Vector3(0, -50, 0), direction).distance, 12.0, 0.2)


func test_every_kind_of_shape_is_kept_and_read_back():
	var terrain = add_terrain()
	var place = Transform3D(Basis.from_euler(Vector3(0.3, 2.9, 0.1)).scaled_local(Vector3(1, 2, 1)), Vector3(1, 12, 2))
	var untouched = terrain.get_region_hash(AREA)
	for kind in KarstShape.KIND_TUBE + 1:
		var shape = make_shape({kind = kind, mesh = BoxMesh.new(), resolution = 8, material_index = 2})
		var id = terrain.add_shape(shape, place)
		var inside = place * {KarstShape.KIND_TORUS: Vector3(4, 0, 0)}.get(kind, Vector3(0.1, -0.1, 0))
		var distance = terrain.sample(inside)
		check(distance < 0, "kind %d is not there" % kind)
		check_equal(terrain.get_shape(id).kind, kind)
		check(terrain.get_shape_transform(id).is_equal_approx(place))
		check_equal(terrain.modify_shape(id, terrain.get_shape(id), place), OK)
		check_near(terrain.sample(inside), distance)
		check_equal(terrain.remove_shape(id), OK)
		check_equal(terrain.get_region_hash(AREA), untouched)


func test_brushes():
	var terrain = add_terrain()
	var height_at = func(x): return terrain.get_ground_height(Vector3(x, 50, 0))
	terrain.grow(Vector3.ZERO, 8, 2)
	var grown = height_at.call(0)
	check(grown > 1.5 and grown <= 2.01)
	terrain.smooth(Vector3(0, 2, 0), 8)
	check(height_at.call(0) < grown)
	terrain.flatten(Vector3(0, -1, 0), Vector3.UP, 10)
	check_near(height_at.call(0), -1.0, 0.05)
	terrain.paint(Vector3(30, 0, 0), 4, 2)
	check_equal(terrain.get_material_index(Vector3(30, 0, 0)), 2)
	terrain.erase_paint(Vector3(30, 0, 0), 4)
	check_equal(terrain.get_material_index(Vector3(30, 0, 0)), 0)
	terrain.apply_graph(terrain.world, Vector3(60, 3, 0), 8)
	check_near(height_at.call(60), 3.0, 0.05)


func test_voxels_are_set_copied_and_pasted():
	var terrain = add_terrain()
	terrain.set_voxel(Vector3i(1, 5, 1), {distance = -0.5, material_index = 2})
	check_near(terrain.sample(Vector3(1, 5, 1)), -0.5, 0.01)
	var copy = terrain.copy_voxels(Vector3i(0, 4, 0), Vector3i(3, 3, 3))
	check_equal(terrain.paste_voxels(copy, Vector3i(10, 4, 0), KarstTerrain.PASTE_ADD), OK)
	check_near(terrain.sample(Vector3(11, 5, 1)), -0.5, 0.01)
	check_equal(terrain.get_material_index(Vector3(11, 5, 1)), 2)


func test_cubes():
	var terrain = add_terrain("cubes")
	var cube = Vector3(2.5, 5.5, 2.5)
	check(terrain.world.is_blocky() and terrain.sample(cube) > 0)
	terrain.set_block_type(cube, 0, 3)
	check(terrain.get_block_type(cube) == 3 and terrain.sample(cube) < 0)
	check_equal(terrain.get_added_volumes(), {3: 1.0})


func test_volumes_by_material():
	var terrain = add_terrain()
	var shaft = make_shape({kind = KarstShape.KIND_BOX, size = Vector3(3, 7, 3)})
	shaft.operation = KarstShape.OPERATION_SUBTRACTION
	terrain.settle_shape(shaft, Transform3D(Basis(), Vector3(0, -10, 0)))
	check_equal(terrain.get_removed_volumes(), {0: 36.0, 1: 27.0})
	check_equal(terrain.get_added_volumes(), {})
	terrain.undo()
	check_equal(terrain.get_added_volumes(), {0: 36.0, 1: 27.0})


func test_strokes_undo_and_redo():
	var terrain = add_terrain("plain", {history_limit = 2})
	terrain.begin_stroke()
	for x in 3:
		terrain.dig_sphere(Vector3(x, 0, 0), 2)
	terrain.end_stroke()
	check_equal(terrain.get_undo_steps(), 1)
	var dug = terrain.get_region_hash(AREA)
	check_equal(terrain.undo(5), 1)
	check(terrain.get_region_hash(AREA) != dug)
	check_equal(terrain.redo(5), 1)
	check_equal(terrain.get_region_hash(AREA), dug)
	for x in 3:
		terrain.build_sphere(Vector3(x, 0, 0), 2)
	check_equal(terrain.get_undo_steps(), 2)
	terrain.clear_history()
	check_equal(terrain.undo(), 0)


func test_edit_bytes_keep_two_terrains_alike():
	var host = add_terrain()
	var guest = add_terrain()
	var untouched = guest.get_region_hash(AREA)
	host.edited.connect(func(): guest.apply_edit(host.get_last_edit()))
	host.begin_stroke()
	host.dig_sphere(Vector3.ZERO, 5)
	host.grow(Vector3(9, 0, 0), 4, 1)
	host.end_stroke()
	host.build_sphere(Vector3(0, 9, 0), 2)
	host.undo()
	check(guest.get_region_hash(AREA) != untouched)
	check_equal(guest.get_region_hash(AREA), host.get_region_hash(AREA))


func test_bad_edits_name_their_cause_and_change_nothing():
	var terrain = add_terrain()
	var untouched = terrain.get_region_hash(AREA)
	var flat = Transform3D(Basis.from_scale(Vector3(1, 0, 1)), Vector3.ZERO)
	var refusals = [
		["radius", terrain.dig_sphere.bind(Vector3.ZERO, -1)],
		["radius", terrain.dig_sphere.bind(Vector3.ZERO, NAN)],
		["finite", terrain.dig_sphere.bind(Vector3(INF, 0, 0), 1)],
		["material_index: 300 is not from 0 to 255", terrain.paint.bind(Vector3.ZERO, 2, 300)],
		["material_index must be", terrain.build_sphere.bind(Vector3.ZERO, 2, -2)],
		["KarstShape is null", terrain.settle_shape.bind(null, Transform3D())],
		["expected KarstShape", terrain.settle_shape.bind(BoxMesh.new(), Transform3D())],
		["scale of zero", terrain.settle_shape.bind(KarstShape.new(), flat)],
		["mesh", terrain.settle_shape.bind(make_shape({kind = KarstShape.KIND_MESH}), Transform3D())],
		["99", terrain.remove_shape.bind(99)],
		["no colour", terrain.set_voxel.bind(Vector3i.ZERO, {colour = 1})],
		["edit", terrain.apply_edit.bind(PackedByteArray([1, 2, 3]))],
		["expected Vector3", terrain.dig_sphere.bind("here", 1)],
		["nothing.sqlite", terrain.import_voxel_tools_save.bind("user://nothing.sqlite")],
	]
	for refusal in refusals:
		check_equal(refusal[1].call(), ERR_INVALID_PARAMETER)
		check_error(refusal[0])
	check_equal(terrain.get_region_hash(AREA), untouched)
	check_equal(terrain.get_undo_steps(), 0)


func test_bad_properties_are_refused():
	var terrain = add_terrain()
	for property in ["view_distance", "lod_distance", "block_size", "worker_count", "fade_duration"]:
		var before = terrain.get(property)
		terrain.set(property, -1)
		check_error(property)
		check_equal(terrain.get(property), before)


func test_modifiers_follow_their_nodes():
	var terrain = add_terrain()
	var holder = Node3D.new()
	var modifier = KarstModifier.new()
	modifier.shape = make_shape({radius = 2})
	modifier.position.y = 10
	holder.position.x = 5
	holder.add_child(modifier)
	terrain.add_child(holder)
	check_equal(terrain.sample(Vector3(5, 10, 0)), -2.0)
	modifier.position.y = 20
	modifier.shape.radius = 3
	check_equal(terrain.sample(Vector3(5, 20, 0)), -3.0)
	holder.position.x = 50
	await frames(2)
	check_equal(terrain.sample(Vector3(50, 20, 0)), -3.0)
	modifier.hide()
	check_equal(terrain.sample(Vector3(50, 20, 0)), 20.0)
	modifier.show()
	check_equal(terrain.sample(Vector3(50, 20, 0)), -3.0)
	modifier.free()
	check_equal(terrain.sample(Vector3(50, 20, 0)), 20.0)
