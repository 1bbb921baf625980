extends "res://support/suite.gd"

const AT_ORIGIN = AABB(-Vector3.ONE * 4, Vector3.ONE * 8)


func test_it_loads_around_a_viewer_and_says_so():
	var terrain = add_terrain("hills")
	var viewer = add_viewer()
	var heard = []
	terrain.loaded.connect(heard.append.bind(1))
	check(not terrain.is_idle() and not terrain.is_area_ready(AT_ORIGIN))
	await until(terrain.is_idle)
	await frames(3)
	check(terrain.is_area_ready(AT_ORIGIN) and terrain.get_statistics().triangles > 10_000)
	check_equal(heard.size(), 1)

	terrain.dig_sphere(Vector3.ZERO, 30)
	check(not terrain.is_idle())
	await until(terrain.is_idle)
	viewer.position.x = 5000
	check(not terrain.is_idle())
	await until(terrain.is_idle)
	check(not terrain.is_area_ready(AT_ORIGIN))


func test_it_loads_behind_a_pause_unless_it_is_disabled():
	paused = true
	var disabled = add_terrain("plain", {process_mode = Node.PROCESS_MODE_DISABLED})
	var terrain = add_terrain()
	add_viewer()
	await until(func(): return terrain.get_statistics().meshes > 0)
	await frames(5)
	paused = false
	check_equal(disabled.get_statistics().meshes, 0)


func test_a_viewer_that_rushes_or_sways_keeps_its_ground():
	var terrain = add_terrain()
	var viewer = add_viewer()
	for step in [5, 9, 13, 13, 13, 13, -3, -13, -13, 11, 2, 2]:
		viewer.position.x += step
		await until(terrain.is_idle)
		check(terrain.is_area_ready(AABB(viewer.position - Vector3(29, 0, 0), Vector3(58, 0, 0))))


func test_without_a_viewer_it_follows_the_camera():
	var terrain = add_terrain()
	var camera = Camera3D.new()
	camera.position.x = 900
	scene.add_child(camera)
	await until(terrain.is_idle)
	check(terrain.is_area_ready(AABB(camera.position, Vector3.ONE)))


func test_a_viewer_of_another_world_is_not_served():
	var terrain = add_terrain()
	var viewport = SubViewport.new()
	viewport.own_world_3d = true
	viewport.add_child(KarstViewer.new())
	scene.add_child(viewport)
	await until(terrain.is_idle)
	check_equal(terrain.get_statistics().meshes, 0)


func test_every_setting_can_change_while_it_runs():
	var terrain = add_terrain("hills")
	add_viewer()
	var triangles = func(): return terrain.get_statistics().triangles
	await until(terrain.is_idle)
	var at_first = triangles.call()
	terrain.view_distance = 600
	await until(terrain.is_idle)
	check(triangles.call() > at_first)

	var changes = {
		lod_distance = 24, fade_duration = 0.1, detail_maps = true, flat_shading = true, block_size = 32,
		worker_count = 2, material = StandardMaterial3D.new(), visible = false, collision_distance = 20,
	}
	for property in changes:
		terrain.set(property, changes[property])
		await until(terrain.is_idle)
		check(triangles.call() > 1000, property)
	check(terrain.get_statistics().detail_maps > 0)

	terrain.bounds = AABB(Vector3(0, -32, 0), Vector3(32, 64, 32))
	await until(terrain.is_idle)
	check(triangles.call() > 1000 and triangles.call() < 4000, str(triangles.call()))


func test_a_view_that_is_too_large_is_reported_once():
	var terrain = add_terrain("cubes", {view_distance = 100_000})
	add_viewer()
	await frames(10)
	check_error("view")
	terrain.view_distance = 40
	await until(terrain.is_idle)
	check(terrain.get_statistics().triangles > 0)


func test_a_scale_of_zero_is_reported_once():
	var terrain = add_terrain()
	add_viewer()
	await frames(2)
	terrain.basis = Basis.from_scale(Vector3(1, 0, 1))
	await frames(10)
	check_error("scale of zero")
	terrain.basis = Basis()
	await until(terrain.is_idle)


func test_freeing_it_in_mid_load_leaves_nothing_behind():
	add_viewer()
	var objects = 0
	for attempt in 24:
		var terrain = add_terrain("hills", {view_distance = 4000, detail_maps = true, fade_duration = 0.2})
		terrain.save_path = SCRATCH + "/slot.save"
		terrain.dig_sphere(Vector3(attempt, 0, 0), 4)
		for i in attempt:
			OS.delay_msec(1)
			await process_frame
		if attempt % 2 == 0:
			terrain.free()
		else:
			terrain.queue_free()
		await frames(2)
		if attempt == 1:
			objects = Performance.get_monitor(Performance.OBJECT_COUNT)
	check_equal(Performance.get_monitor(Performance.OBJECT_COUNT), objects)


func test_a_handler_may_remove_the_terrain():
	var terrain = add_terrain("plain", {save_path = SCRATCH + "/slot.save"})
	add_viewer()
	await frames(3)
	terrain.edited.connect(scene.remove_child.bind(terrain), CONNECT_ONE_SHOT)
	check_equal(terrain.dig_sphere(Vector3.ZERO, 3), OK)
	scene.add_child(terrain)
	terrain.loaded.connect(terrain.queue_free)
	var reference = weakref(terrain)
	await until(func(): return reference.get_ref() == null)


func test_a_scene_with_a_terrain_is_saved_and_duplicated():
	var terrain = add_terrain()
	terrain.dig_sphere(Vector3.ZERO, 5)
	var packed = PackedScene.new()
	check_equal(packed.pack(terrain), OK)
	check_equal(ResourceSaver.save(packed, SCRATCH + "/level.tscn"), OK)
	for copy in [load(SCRATCH + "/level.tscn").instantiate(), terrain.duplicate()]:
		scene.add_child(copy)
		check(copy.sample(Vector3(0, -2, 0)) > 0)
		check_equal(copy.view_distance, 128.0)
