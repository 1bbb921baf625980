@tool
extends "../../checks/expectations.gd"
## What a case needs to use the editor as a person does: input goes in through the window.

const VIEW := Vector3(0, 30, 30)

var terrain: KarstTerrain

var _pointer := Vector2.ZERO
var _buttons := 0
var _modifiers := 0


## Writes a scene whose terrain has the world in [param file], opens it and selects the terrain.
func open_terrain(scene_name: String, file: String) -> void:
	var root := Node3D.new()
	root.name = scene_name
	var made := KarstTerrain.new()
	made.name = "Terrain"
	made.view_distance = 64
	if not file.is_empty():
		made.world = KarstWorld.new()
		made.world.file = file
	root.add_child(made)
	made.owner = root
	var packed := PackedScene.new()
	packed.pack(root)
	root.free()
	ResourceSaver.save(packed, "res://%s.tscn" % scene_name)
	await open("res://%s.tscn" % scene_name)


func open(scene: String) -> void:
	EditorInterface.open_scene_from_path(scene)
	await frames(2)
	terrain = EditorInterface.get_edited_scene_root().get_node("Terrain")
	EditorInterface.set_main_screen_editor("3D")
	await select(terrain)
	camera().look_at_from_position(VIEW, Vector3.ZERO)
	await frames(2)


func select(node: Node) -> void:
	EditorInterface.get_selection().clear()
	EditorInterface.get_selection().add_node(node)
	EditorInterface.edit_node(node)
	await frames(2)


func frames(count: int) -> void:
	for frame in count:
		await (Engine.get_main_loop() as SceneTree).process_frame


func wait_until(condition: Callable, what: String) -> void:
	var deadline := Time.get_ticks_msec() + 20_000
	while not condition.call() and Time.get_ticks_msec() < deadline:
		await frames(1)
	expect(condition.call(), "waited in vain until " + what)


func camera() -> Camera3D:
	return EditorInterface.get_editor_viewport_3d().get_camera_3d()


## A node of the editor, by its name and that of the Karst bar or dialog that holds it.
func find(holder: String, node_name: String) -> Node:
	var root := (Engine.get_main_loop() as SceneTree).root
	return root.find_child(holder, true, false).find_child(node_name, true, false)


static func first_of(holder: Node, type: String) -> Node:
	return holder.find_children("*", type, true, false)[0]


## The dialog that is open, or null.
func dialog() -> AcceptDialog:
	return (Engine.get_main_loop() as SceneTree).root.get_last_exclusive_window() as AcceptDialog


func history() -> UndoRedo:
	var manager := EditorInterface.get_editor_undo_redo()
	return manager.get_history_undo_redo(manager.get_object_history_id(terrain))


func is_marked_unsaved() -> bool:
	var tabs: TabBar = first_of(
		first_of(EditorInterface.get_base_control(), "EditorSceneTabs"), "TabBar"
	)
	return tabs.get_tab_title(tabs.current_tab).contains("(*)")


func height_at(x: float, z: float) -> float:
	return terrain.get_ground_height(Vector3(x, 40, z))


## Where [param position] is in the editor's window.
func on_screen(position: Vector3) -> Vector2:
	var frame := EditorInterface.get_editor_viewport_3d().get_parent() as Control
	return frame.global_position + camera().unproject_position(position)


## Holds [param mask], of KeyModifierMask, during the events that follow.
func hold(mask: int) -> void:
	_modifiers = mask


func move_to(point: Vector2) -> void:
	var event := InputEventMouseMotion.new()
	event.relative = point - _pointer
	event.screen_relative = event.relative
	_pointer = point
	_send(event)


func set_button(button: MouseButton, is_pressed: bool) -> void:
	var event := InputEventMouseButton.new()
	event.button_index = button
	event.pressed = is_pressed
	_buttons = 1 << (button - 1) if is_pressed else 0
	_send(event)


func drag(from: Vector2, to: Vector2, frame_count := 2, button := MOUSE_BUTTON_LEFT) -> void:
	move_to(from)
	set_button(button, true)
	for frame in frame_count:
		move_to(from.lerp(to, float(frame + 1) / frame_count))
		await frames(1)
	set_button(button, false)
	await frames(1)


func stroke(from: Vector3, to: Vector3, frame_count := 2) -> void:
	await drag(on_screen(from), on_screen(to), frame_count)


func click(control: Control) -> void:
	expect(control.is_visible_in_tree(), "%s is shown" % control.name)
	await drag(control.get_global_rect().get_center(), control.get_global_rect().get_center(), 0)


func choose_tool(title: String) -> void:
	await click(find("KarstTools", title))


func press(key: Key, mask := 0) -> void:
	hold(mask)
	for is_pressed: bool in [true, false]:
		var event := InputEventKey.new()
		event.keycode = key
		event.physical_keycode = key
		event.pressed = is_pressed
		_send(event)
	hold(0)
	await frames(1)


func undo() -> void:
	await press(KEY_Z, KEY_MASK_CTRL)


func redo() -> void:
	await press(KEY_Z, KEY_MASK_CTRL | KEY_MASK_SHIFT)


## Saves a picture of the editor beside the project.
func screenshot(title: String) -> void:
	await wait_until(terrain.is_idle, "the terrain is idle")
	await frames(2)
	RenderingServer.force_draw()
	var image := EditorInterface.get_base_control().get_viewport().get_texture().get_image()
	image.save_png(ProjectSettings.globalize_path("res://").path_join("../%s.png" % title))


func _send(event: InputEventWithModifiers) -> void:
	event.ctrl_pressed = _modifiers & KEY_MASK_CTRL != 0
	event.shift_pressed = _modifiers & KEY_MASK_SHIFT != 0
	event.alt_pressed = _modifiers & KEY_MASK_ALT != 0
	var mouse := event as InputEventMouse
	if mouse != null:
		mouse.position = _pointer
		mouse.global_position = _pointer
		mouse.button_mask = _buttons
	Input.parse_input_event(event)
	Input.flush_buffered_events()
