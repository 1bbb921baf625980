@tool
extends "../addons/driver/case.gd"

const AREA := AABB(Vector3(-24, -12, -16), Vector3(48, 24, 32))
const WEST := Vector3(-12, 0, 0)
const EAST := Vector3(12, 0, 0)


func test_a_stroke_is_one_action_of_the_scene() -> void:
	await open_terrain("sculpted", "res://worlds/plain.json")
	var untouched := _state()
	await choose_tool("Dig")
	expect(not is_marked_unsaved(), "the scene starts out saved")
	await stroke(WEST, EAST)
	var dug := _state()
	for x in range(-11, 12):
		expect_near(height_at(x, 0), -6, 0.4, "the trench's floor at %d" % x)
	expect_equal(history().get_history_count(), 1, "the number of actions")
	expect(is_marked_unsaved(), "the scene is marked as unsaved")
	await undo()
	expect_equal(_state(), untouched, "the ground after undo")
	await redo()
	expect_equal(_state(), dug, "the ground after redo")
	await undo()


func test_a_stroke_does_not_depend_on_the_frame_rate() -> void:
	for frame_count: int in [1, 12]:
		await stroke(WEST, EAST, frame_count)
		for x in range(-11, 12):
			expect_near(
				height_at(x, 0), -6, 0.4, "in %d frames, the floor at %d" % [frame_count, x]
			)
		await undo()


func test_control_inverts_and_brackets_resize() -> void:
	move_to(on_screen(Vector3.ZERO))
	await press(KEY_BRACKETRIGHT)
	expect_near(_slider("Radius").value, 7.2, 0.01, "the radius")
	hold(KEY_MASK_CTRL)
	await stroke(Vector3.ZERO, Vector3.ZERO)
	hold(0)
	expect_near(height_at(0, 0), 7.2, 0.2, "the heap")
	await undo()
	_slider("Radius").value = 6


func test_escape_cancels_a_stroke() -> void:
	var untouched := _state()
	move_to(on_screen(WEST))
	set_button(MOUSE_BUTTON_LEFT, true)
	expect(_state() != untouched, "pressing digs at once")
	await undo()
	await press(KEY_ESCAPE)
	set_button(MOUSE_BUTTON_LEFT, false)
	expect_equal(_state(), untouched, "the ground")
	await redo()
	expect_equal(_state(), untouched, "the ground after redo")


func test_gradual_tools() -> void:
	await press(KEY_3, KEY_MASK_SHIFT)
	await stroke(WEST, EAST)
	expect(height_at(0, 0) > 0.5, "Raise raises")
	await undo()
	await choose_tool("Lower")
	await stroke(WEST, EAST)
	var lowered := height_at(0, 0)
	expect(lowered < -0.5, "Lower lowers")
	hold(KEY_MASK_SHIFT)
	await stroke(WEST, EAST)
	hold(0)
	expect(height_at(0, 0) > lowered, "Shift smooths the furrow")
	await choose_tool("Flatten")
	_slider("Strength").value = 1
	await stroke(Vector3(0, 0, -12), Vector3(0, 0, 8))
	expect_near(height_at(0, 0), 0, 0.1, "the flattened ground")


func test_painting_and_erasing() -> void:
	await choose_tool("Paint")
	var picker: OptionButton = find("KarstSettings", "Material")
	expect_equal(picker.get_item_text(1), "Red Clay", "the second material")
	picker.select(1)
	picker.item_selected.emit(1)
	await stroke(WEST + Vector3.BACK * 10, EAST + Vector3.BACK * 10)
	expect_equal(terrain.get_material_index(Vector3(-8, 0, 10)), 1, "the painted material")
	await screenshot("painting")
	await choose_tool("Erase Paint")
	await stroke(Vector3(-8, 0, 10), Vector3(-8, 0, 10))
	expect_equal(terrain.get_material_index(Vector3(-8, 0, 10)), 0, "the material after erasing")
	expect_equal(terrain.get_material_index(Vector3(8, 0, 10)), 1, "the paint beside the eraser")


func test_a_click_on_the_sky_does_nothing() -> void:
	var actions := history().get_history_count()
	camera().look_at_from_position(VIEW, VIEW + Vector3(0, 1, -1))
	await frames(2)
	await stroke(VIEW + Vector3(0, 9, -9), VIEW + Vector3(3, 9, -9))
	expect_equal(history().get_history_count(), actions, "the number of actions")
	expect_equal(EditorInterface.get_selection().get_selected_nodes(), [terrain], "the selection")
	camera().look_at_from_position(VIEW, Vector3.ZERO)
	await frames(2)


func test_the_camera_still_moves() -> void:
	var before := _state()
	var centre := on_screen(Vector3.ZERO)
	await drag(centre, centre + Vector2(60, 0), 2, MOUSE_BUTTON_MIDDLE)
	await wait_until(func() -> bool: return absf(camera().global_position.x) > 0.2, "it orbits")
	expect_equal(_state(), before, "the ground")


func test_undo_outlasts_a_visit_to_another_scene() -> void:
	var before := _state()
	await open_terrain("other", "res://worlds/plain.json")
	EditorInterface.close_scene()
	await open("res://sculpted.tscn")
	expect_equal(_state(), before, "the ground")
	await undo()
	expect_equal(terrain.get_material_index(Vector3(-8, 0, 10)), 1, "the material after undo")


func test_sculpting_is_stored_with_the_scene() -> void:
	var sculpted := _state()
	await press(KEY_S, KEY_MASK_CTRL)
	expect(not is_marked_unsaved(), "the scene is saved")
	EditorInterface.close_scene()
	await frames(1)
	expect(not is_instance_valid(terrain), "the scene is closed")
	await open("res://sculpted.tscn")
	expect_equal(_state(), sculpted, "the reopened ground")
	expect_equal(terrain.get_material_index(Vector3(8, 0, 10)), 1, "the reopened paint")


func test_clearing() -> void:
	var menu: MenuButton = find("KarstMenu", "Menu")
	menu.get_popup().id_pressed.emit(1)
	dialog().get_ok_button().pressed.emit()
	await frames(2)
	expect_equal(terrain.get_material_index(Vector3(8, 0, 10)), 0, "the material")
	expect(is_marked_unsaved(), "the scene is marked as unsaved")


func test_a_terrain_that_is_moved_turned_and_scaled() -> void:
	terrain.transform = Transform3D(
		Basis(Vector3.UP, 1.0).scaled(Vector3.ONE * 0.5), Vector3(5, 2, 0)
	)
	await choose_tool("Dig")
	await stroke(Vector3(-8, 2, 0), Vector3(-8, 2, 0))
	expect_near(height_at(-8, 0), -1, 0.2, "the floor of a pit that is six half-size voxels deep")


func test_cubes() -> void:
	await open_terrain("cubes", "res://worlds/cubes.json")
	expect(not (find("KarstTools", "Dig") as Button).visible, "smooth tools are hidden")
	await choose_tool("Set Blocks")
	var picker: OptionButton = find("KarstSettings", "Material")
	picker.select(1)
	picker.item_selected.emit(1)
	await stroke(Vector3(-4.5, 0, 2.5), Vector3(4.5, 0, 2.5))
	for x in range(-6, 6):
		var type := 2 if x >= -5 and x <= 4 else 0
		expect_equal(terrain.get_block_type(Vector3(x + 0.5, 0.5, 2.5)), type, "the cube at %d" % x)
		expect_equal(terrain.get_block_type(Vector3(x + 0.5, 1.5, 2.5)), 0, "the cube above %d" % x)
	await choose_tool("Remove Blocks")
	await stroke(Vector3(0.5, 0, 8.5), Vector3(0.5, 0, 8.5))
	expect_equal(terrain.get_block_type(Vector3(0.5, -0.5, 8.5)), 0, "the removed cube")
	expect_equal(terrain.get_block_type(Vector3(1.5, -0.5, 8.5)), 1, "its neighbour")
	await screenshot("cubes")
	await press(KEY_ESCAPE)


func _state() -> int:
	return terrain.get_region_hash(AREA)


func _slider(title: String) -> Range:
	return find("KarstSettings", title)
