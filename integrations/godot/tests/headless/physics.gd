## Run once with each physics engine.
extends "res://support/suite.gd"


class Walker extends CharacterBody3D:
	var heading := Vector3.ZERO

	func _physics_process(delta):
		velocity = Vector3(heading.x, velocity.y, heading.z) + get_gravity() * delta
		move_and_slide()


func with_shape(body, shape, position):
	var collider = CollisionShape3D.new()
	collider.shape = shape
	body.add_child(collider)
	body.position = position
	scene.add_child(body)
	return body


## A cube with sides of 1.
func add_crate(position):
	return with_shape(RigidBody3D.new(), BoxShape3D.new(), position)


## A capsule that is 2 high.
func add_walker(position):
	return with_shape(Walker.new(), CapsuleShape3D.new(), position)


func ticks(count):
	for i in count:
		await physics_frame


func ray_down(from, mask = 0xFFFFFFFF):
	var ray = PhysicsRayQueryParameters3D.create(from, from + Vector3.DOWN * 200, mask)
	return scene.get_world_3d().direct_space_state.intersect_ray(ray)


func test_the_engine_is_the_one_asked_for():
	var is_jolt = ProjectSettings.get_setting("physics/3d/physics_engine") == "Jolt Physics"
	check_equal(scene.get_world_3d().direct_space_state.get_class().begins_with("Jolt"), is_jolt)


func test_rays_meet_the_surface_and_name_the_terrain():
	var terrain = add_terrain("hills")
	add_viewer()
	await until(terrain.is_idle)
	await ticks(2)
	for i in 200:
		var from = Vector3(i * 0.37 - 37, 60, sin(i) * 30)
		var hit = ray_down(from)
		check(hit and hit.collider == terrain, "no ground under %s" % from)
		if hit:
			check_near(hit.position.y, terrain.get_ground_height(from), 0.15)
			check(hit.normal.y > 0)


func test_rays_meet_the_last_of_many_quick_digs_once_its_area_is_ready():
	var terrain = add_terrain()
	add_viewer()
	await until(terrain.is_idle)
	var hole = AABB(Vector3(-3, -12, -3), Vector3(6, 12, 6))
	for depth in 9:
		terrain.dig_sphere(Vector3(0, -depth, 0), 2.5)
		check(not terrain.is_area_ready(hole))
		check(terrain.is_area_ready(AABB(Vector3(20, -1, 0), Vector3.ONE)))
		await process_frame
	await until(terrain.is_area_ready.bind(hole))
	await ticks(2)
	check_near(ray_down(Vector3(0.1, 5, 0.1)).position.y, -10.5, 0.1)


func test_nothing_falls_through_at_the_start_even_far_from_viewers():
	add_terrain()
	add_viewer()
	var bodies = {
		add_crate(Vector3(3, 0.5, 3)): 0.5,
		add_crate(Vector3(9000, 0.5, 16)): 0.5,
		add_walker(Vector3(-5000, 1, 0)): 1.0,
	}
	for tick in 90:
		await physics_frame
		for body in bodies:
			check_near(body.position.y, bodies[body], 0.06)


func test_nothing_falls_through_at_a_teleport():
	var terrain = add_terrain("hills", {lifts_buried_bodies = false})
	var walker = add_walker(Vector3(0, 40, 0))
	var crate = add_crate(Vector3(5, 40, 0))
	walker.add_child(KarstViewer.new())
	for jump in 8:
		# From a frame and from a tick in turn.
		await (process_frame if jump % 2 == 0 else physics_frame)
		for body in [walker, crate]:
			var place = Vector3(1234.5 * jump, 100, 777.0 * jump + (6 if body == crate else 0))
			body.position = Vector3(place.x, terrain.get_ground_height(place) + 1.2, place.z)
		await ticks(40)
		check(walker.is_on_floor())
		check(terrain.sample(walker.position) > 0.7 and terrain.sample(crate.position) > 0.3)


func test_a_fast_body_finds_ground_ahead_of_it():
	add_terrain("plain", {lifts_buried_bodies = false})
	var walker = add_walker(Vector3(0, 300, 0))
	walker.velocity.y = -900
	await ticks(60)
	check_near(walker.position.y, 1.0, 0.06)


func test_a_walker_outruns_the_loading():
	var terrain = add_terrain("hills", {lifts_buried_bodies = false})
	var walker = add_walker(Vector3(0, terrain.get_ground_height(Vector3.UP * 99) + 1.5, 0))
	walker.heading = Vector3(40, 0, 25)
	for tick in 300:
		await physics_frame
		check(terrain.sample(walker.position) > 0.5, "in the ground at %s" % walker.position)
	check(walker.position.x > 100)


func test_a_sleeping_body_falls_into_a_hole_and_stays_in_it():
	var terrain = add_terrain("plain", {lifts_buried_bodies = false})
	add_viewer()
	var near = add_crate(Vector3(0, 0.5, 0))
	var far = add_crate(Vector3(3000, 0.5, 0))
	await until(func(): return near.sleeping and far.sleeping)
	var pit = make_shape({kind = KarstShape.KIND_BOX, size = Vector3(7, 41, 7)})
	pit.operation = KarstShape.OPERATION_SUBTRACTION
	for crate in [near, far]:
		terrain.settle_shape(pit, Transform3D(Basis(), crate.position * Vector3(1, 0, 1)))
	await ticks(300)
	for crate in [near, far]:
		check_near(crate.position.y, -20.0, 0.1)


func test_a_walker_that_digs_beneath_itself_never_leaves_the_air():
	var terrain = add_terrain("plain", {lifts_buried_bodies = false})
	var walker = add_walker(Vector3(15.5, 1, 15.5))
	walker.add_child(KarstViewer.new())
	for tick in 400:
		await physics_frame
		if tick % 5 == 0:
			terrain.dig_sphere(walker.position + Vector3(sin(tick), -0.5, cos(tick)) * 0.5, 2.2)
		check(terrain.sample(walker.position) > 0.2, "in the ground at %s" % walker.position)
	check(walker.position.y < -20)


func test_a_buried_body_is_lifted_unless_that_is_turned_off():
	var terrain = add_terrain()
	var crate = add_crate(Vector3(0, 0.5, 0))
	var walker = add_walker(Vector3(50, -20, 0))
	await until(func(): return crate.sleeping)
	var slab = make_shape({kind = KarstShape.KIND_BOX, size = Vector3(20, 11, 20)})
	terrain.settle_shape(slab, Transform3D())
	await ticks(120)
	check_near(crate.position.y, 6.0, 0.1)
	check_near(walker.position.y, 1.0, 0.1)

	terrain.lifts_buried_bodies = false
	walker.position.y = -20
	await ticks(30)
	check(walker.position.y < -20)


func test_a_body_that_is_meant_to_be_in_the_ground_stays_there():
	add_terrain()
	var frozen = add_crate(Vector3(0, -20, 0))
	frozen.freeze = true
	var pooled = add_crate(Vector3(5, -20, 0))
	pooled.process_mode = Node.PROCESS_MODE_DISABLED
	var ghost = add_walker(Vector3(10, -20, 0))
	ghost.get_child(0).disabled = true
	await ticks(10)
	for body in [frozen, pooled, ghost]:
		check(body.position.y <= -20)


func test_the_ground_has_the_scale_of_small_voxels():
	var terrain = add_terrain()
	var fine = '{"voxel_size": 0.125, "generator": {"type": "Graph", "nodes": {"out": {"type": "OutputSDF", "sdf": "y - 3.3"}}}}'
	terrain.world = KarstWorld.load_file(write_file("fine.json", fine))
	var crate = add_crate(Vector3(1, 5, 1))
	await ticks(120)
	check_near(crate.position.y, 3.8, 0.03)


func test_layers_choose_what_collides():
	var terrain = add_terrain("plain", {collision_layer = 4})
	add_viewer()
	var ghost = add_crate(Vector3(0, 0.5, 0))
	var solid = add_crate(Vector3(5, 0.5, 0))
	solid.collision_mask = 4
	await ticks(60)
	await until(terrain.is_idle)
	check(ghost.position.y < -2)
	check_near(solid.position.y, 0.5, 0.06)
	check(ray_down(Vector3(20, 9, 0), 4) and not ray_down(Vector3(20, 9, 0), 1))

	terrain.collision_layer = 8
	await ticks(60)
	check(ray_down(Vector3(20, 9, 0), 8) and not ray_down(Vector3(20, 9, 0), 4))
	check(solid.position.y < -2, "a body that slept must notice")


func test_turning_collisions_off_takes_the_ground_away():
	var terrain = add_terrain()
	add_viewer()
	var crate = add_crate(Vector3(0, 0.5, 0))
	await until(func(): return crate.sleeping)
	terrain.collision_enabled = false
	await ticks(60)
	check(crate.position.y < -2 and not ray_down(Vector3(20, 9, 0)))


func test_the_physics_material_applies():
	var rubber = PhysicsMaterial.new()
	rubber.bounce = 0.9
	add_terrain("plain", {physics_material = rubber})
	var ball = with_shape(RigidBody3D.new(), SphereShape3D.new(), Vector3(3.3, 4, 3.4))
	await ticks(75)
	check(ball.position.y > 1.5, "it lies at %s" % ball.position)


func test_colliders_follow_a_moved_turned_scaled_or_mirrored_terrain():
	var terrain = add_terrain("hills")
	var viewer = add_viewer()
	var turn = Basis.from_euler(Vector3(0.2, 1.0, -0.1))
	for basis in [turn, turn.scaled_local(Vector3(2, 0.5, 1)), Basis.from_scale(Vector3(-1, 1, 1))]:
		terrain.transform = Transform3D(basis, Vector3(100, -7, 30))
		viewer.position = terrain.position
		await until(terrain.is_idle)
		await ticks(2)
		for i in 20:
			var from = terrain.position + Vector3(i - 10.3, 60, sin(i) * 10)
			var hit = ray_down(from)
			check(hit, "no ground under %s" % from)
			if hit:
				check_near(hit.position.y, terrain.get_ground_height(from), 0.2)


func test_shifting_the_origin_keeps_bodies_on_the_ground_and_remeshes_nothing():
	var terrain = add_terrain("plain", {lifts_buried_bodies = false})
	var walker = add_walker(Vector3(4096, 1, 0))
	walker.add_child(KarstViewer.new())
	await until(terrain.is_idle)
	for node in [terrain, walker]:
		node.position -= Vector3(4096, 512, 0)
	check(terrain.is_idle())
	await ticks(60)
	check_near(walker.position, Vector3(0, -511, 0), 0.06)


func test_cubes_are_solid():
	var terrain = add_terrain("cubes")
	var crate = add_crate(Vector3(0.5, 3, 0.5))
	await ticks(120)
	check_near(crate.position.y, terrain.get_ground_height(Vector3(0.5, 9, 0.5)) + 0.5, 0.06)


func test_a_viewer_without_visuals_gets_only_colliders_and_they_go_with_it():
	var terrain = add_terrain()
	var viewer = add_viewer()
	viewer.needs_visuals = false
	await until(terrain.is_idle)
	check(terrain.get_statistics().collision_shapes > 0)
	check_equal(terrain.get_statistics().meshes, 0)

	var crate = add_crate(Vector3(0, 0.5, 0))
	await ticks(2)
	viewer.free()
	crate.free()
	await until(terrain.is_idle)
	check_equal(terrain.get_statistics().collision_shapes, 0)
