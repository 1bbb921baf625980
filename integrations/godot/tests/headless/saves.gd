extends "res://support/suite.gd"

const SAVE = SCRATCH + "/slot ä 洞.save"
const AREA = AABB(Vector3(-20, -20, -20), Vector3(40, 40, 40))


func sculpt(terrain):
	terrain.dig_sphere(Vector3.ZERO, 5)
	terrain.paint(Vector3(8, 0, 0), 3, 2)
	terrain.grow(Vector3(-8, 0, 0), 4, 2)
	terrain.add_shape(make_shape({radius = 2}), Transform3D(Basis(), Vector3(0, 9, 0)))


func limit_files_to(bytes):
	check_equal(OS.execute("prlimit", ["--pid", str(OS.get_process_id()), "--fsize=%s:" % bytes]), 0)


func test_edits_and_their_history_come_back():
	var terrain = add_terrain("plain", {save_path = SAVE})
	var untouched = terrain.get_region_hash(AREA)
	sculpt(terrain)
	check_equal(terrain.flush(), OK)
	check(terrain.is_saved())
	var sculpted = terrain.get_region_hash(AREA)
	terrain.free()

	terrain = add_terrain("plain", {save_path = SAVE})
	check_equal(terrain.get_region_hash(AREA), sculpted)
	check_equal(terrain.undo(10), 4)
	check_equal(terrain.get_region_hash(AREA), untouched)


func test_leaving_the_tree_saves_and_lets_go_of_the_file():
	var first = add_terrain("plain", {save_path = SAVE})
	add_viewer()
	first.dig_sphere(Vector3.ZERO, 5)
	await frames(2)
	scene.remove_child(first)
	check(not FileAccess.file_exists(SAVE + "-wal"))
	var second = add_terrain("plain", {save_path = SAVE})
	check_equal(second.dig_sphere(Vector3(20, 0, 0), 5), OK)
	second.free()
	scene.add_child(first)
	check(first.sample(Vector3(0, -2, 0)) > 0 and first.sample(Vector3(20, -2, 0)) > 0)


func test_a_level_that_is_queued_for_deletion_hands_its_save_over():
	var level = Node3D.new()
	scene.add_child(level)
	var old = add_terrain("plain", {save_path = SAVE})
	old.reparent(level)
	add_viewer()
	old.dig_sphere(Vector3.ZERO, 5)
	await frames(2)
	level.queue_free()
	var terrain = add_terrain("plain", {save_path = SAVE})
	check(terrain.sample(Vector3(0, -2, 0)) > 0)
	terrain.dig_sphere(Vector3(20, 0, 0), 5)
	await frames(3)
	check_equal(terrain.flush(), OK)


func test_the_editors_command_deletes_a_save_with_its_log():
	var own_save = load("res://addons/karst/editor/own_save.gd")
	var terrain = add_terrain("plain", {save_path = SAVE})
	terrain.dig_sphere(Vector3.ZERO, 5)
	scene.remove_child(terrain)
	write_bytes(SAVE + "-wal", PackedByteArray([1]))
	check(own_save.exists(terrain))
	own_save.delete(SAVE)
	check_equal(DirAccess.get_files_at(SCRATCH), PackedStringArray())
	scene.add_child(terrain)
	check(terrain.sample(Vector3(0, -2, 0)) < 0)


func test_another_path_is_another_slot_in_a_folder_that_is_made():
	var terrain = add_terrain("plain", {save_path = SAVE})
	terrain.dig_sphere(Vector3.ZERO, 5)
	var other = SCRATCH + "/new/folder/other.save"
	terrain.save_path = other
	check(terrain.sample(Vector3(0, -2, 0)) < 0)
	terrain.save_path = SAVE
	check(terrain.sample(Vector3(0, -2, 0)) > 0)
	check_equal(DirAccess.remove_absolute(other), OK)


func test_a_locked_save_is_reported_and_the_game_goes_on():
	var holder = add_terrain("plain", {save_path = SAVE})
	holder.dig_sphere(Vector3.ZERO, 5)
	var terrain = add_terrain("plain", {save_path = SAVE})
	var heard = []
	terrain.save_failed.connect(heard.append)
	add_viewer()
	await until(terrain.is_idle)
	check_error("Cannot open the save " + SAVE)
	check(heard.size() == 1 and "in use" in heard[0], str(heard))
	check_equal(terrain.dig_sphere(Vector3(20, 0, 0), 5), OK)
	check(not terrain.is_saved())
	check_equal(terrain.flush(), ERR_FILE_CANT_OPEN)
	check_error("edits will not be kept")
	check_equal(holder.flush(), OK)

	holder.free()
	terrain.save_path = SAVE
	check(terrain.sample(Vector3(0, -2, 0)) > 0 and terrain.is_saved())


func test_a_damaged_save_is_reported_and_left_as_it_is():
	var terrain = add_terrain("plain", {save_path = SAVE})
	sculpt(terrain)
	terrain.free()
	var whole = FileAccess.get_file_as_bytes(SAVE)
	for bytes in [whole.slice(0, (whole.size() >> 1) + 7), "not a save at all".to_utf8_buffer()]:
		write_bytes(SAVE, bytes)
		terrain = add_terrain("plain", {save_path = SAVE})
		check_equal(terrain.dig_sphere(Vector3.ZERO, 1), OK)
		check_error("Cannot open the save")
		terrain.free()
		check(FileAccess.get_file_as_bytes(SAVE) == bytes)


func test_a_save_of_another_world_opens_only_when_allowed():
	var terrain = add_terrain("plain", {save_path = SAVE})
	terrain.dig_sphere(Vector3(0, -50, 0), 5)
	terrain.free()
	terrain = add_terrain("hills", {save_path = SAVE})
	check(terrain.sample(Vector3(0, -50, 0)) < 0)
	check_error("accepts_other_world")
	terrain.accepts_other_world = true
	check(terrain.sample(Vector3(0, -50, 0)) > 0)


func test_a_full_disk_is_reported_and_loses_nothing():
	var terrain = add_terrain("plain", {save_path = SAVE})
	var heard = []
	terrain.save_failed.connect(heard.append)
	terrain.dig_sphere(Vector3.ZERO, 1)
	terrain.flush()
	limit_files_to(4096)
	sculpt(terrain)
	await until(func(): return heard.size() > 0)
	check_error("Cannot write the save")
	check_equal(terrain.flush(), ERR_FILE_CANT_WRITE)
	check_error("the edits wait in memory")
	terrain.save_path = SCRATCH + "/other.save"
	check_error("Cannot write the save")
	check_equal(terrain.save_path, SAVE)

	limit_files_to("unlimited")
	check_equal(terrain.flush(), OK)
	var sculpted = terrain.get_region_hash(AREA)
	terrain.free()
	check_equal(add_terrain("plain", {save_path = SAVE}).get_region_hash(AREA), sculpted)


func test_a_new_save_starts_from_the_level_and_an_old_one_does_not():
	var designed = add_terrain()
	check(designed.level_edits.is_empty())
	sculpt(designed)
	var level = designed.level_edits

	var terrain = add_terrain("plain", {save_path = SAVE, level_edits = level})
	check_equal(terrain.get_region_hash(AREA), designed.get_region_hash(AREA))
	check_equal(terrain.get_undo_steps(), 0)
	terrain.build_sphere(Vector3.ZERO, 6)
	check(terrain.level_edits == level)
	var played = terrain.get_region_hash(AREA)
	terrain.free()
	terrain = add_terrain("plain", {save_path = SAVE, level_edits = level})
	check_equal(terrain.get_region_hash(AREA), played)


func test_a_level_that_was_sculpted_on_an_older_world_starts_a_save_that_reopens():
	var designed = add_terrain()
	designed.dig_sphere(Vector3(0, -50, 0), 5)
	for run in 2:
		var terrain = add_terrain("hills", {save_path = SAVE, level_edits = designed.level_edits})
		check(terrain.sample(Vector3(0, -50, 0)) > 0)
		terrain.free()


func test_level_edits_of_format_1_still_open():
	var level = FileAccess.get_file_as_bytes("res://headless/level-format-1.bin")
	var designed = add_terrain()
	sculpt(designed)
	check_equal(add_terrain("plain", {level_edits = level}).get_region_hash(AREA), designed.get_region_hash(AREA))


func test_damaged_level_edits_are_reported_and_kept():
	var designed = add_terrain()
	sculpt(designed)
	var level = designed.level_edits
	var newer = level.duplicate()
	newer[3] += 1
	for bytes in [level.slice(0, 3), level.slice(0, 12), level.slice(0, level.size() - 9), newer]:
		var terrain = add_terrain("plain", {level_edits = bytes})
		check(terrain.sample(Vector3(0, -2, 0)) < 0)
		check("level_edits are damaged" in terrain.get_error(), terrain.get_error())
		_log.messages.clear()
		check(terrain.level_edits == bytes)
