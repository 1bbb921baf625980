@tool
extends "../addons/driver/case.gd"

const LIVE := "res://worlds/live.json"
const STUDIO_SETTING := "karst/studio/command_path"

var _plain := FileAccess.get_file_as_string("res://worlds/plain.json")


func test_a_terrain_starts_from_one_of_the_addons_worlds() -> void:
	await open_terrain("started", "")
	expect((find("KarstTools", "Dig") as Button).disabled, "the tools are off")
	await click(find("KarstSettings", "NewWorld"))
	await screenshot("new_world")
	var menu: PopupMenu = find("KarstSettings", "StarterWorlds")
	var original: String = menu.get_item_metadata(0)
	menu.hide()
	camera().global_position = Vector3(0, -500, 0)
	menu.index_pressed.emit(0)
	await frames(2)
	expect_equal(terrain.world.file, "res://" + original.get_file(), "the world's file")
	expect(terrain.world.is_valid(), "the copy loads")
	expect(terrain.sample(camera().global_position) > 0, "the camera is in the air")
	expect(not (find("KarstTools", "Select") as Button).disabled, "the tools are on")
	await undo()
	expect_equal(terrain.world, null, "the world after undo")


func test_the_terrain_follows_a_slider() -> void:
	write(LIVE, _plain)
	await open_terrain("live", LIVE)
	EditorInterface.inspect_object(terrain.world)
	await frames(2)
	_slider_of(&"parameters/level").value = 0.5
	await wait_until(func() -> bool: return absf(height_at(0, 0) - 0.5) < 0.01, "the ground rises")
	await undo()
	await wait_until(func() -> bool: return absf(height_at(0, 0)) < 0.01, "undo lowers it")
	await select(terrain)


func test_the_terrain_follows_its_file() -> void:
	write(LIVE, _plain.replace("y - level", "y - level - 3").replace("red_clay", "chalk"))
	await wait_until(func() -> bool: return absf(height_at(0, 0) - 3) < 0.01, "the ground rises")
	await choose_tool("Paint")
	var picker: OptionButton = find("KarstSettings", "Material")
	expect_equal(picker.get_item_text(1), "Chalk", "the second material")


func test_a_bad_world_gives_a_warning() -> void:
	expect_equal(_warning(), "", "the warning of a good world")
	write(LIVE, _plain.replace("y - level", "y - no_such_name"))
	await wait_until(func() -> bool: return _warning().contains("no_such_name"), "the node warns")
	await stroke(Vector3.ZERO, Vector3.ZERO)
	await select(terrain)
	write(LIVE, _plain)
	await wait_until(func() -> bool: return _warning().is_empty(), "the warning goes")
	expect_near(height_at(0, 0), 0, 0.01, "the mended ground")
	await choose_tool("Select")


func test_studio_opens_the_world() -> void:
	var command := ProjectSettings.globalize_path("res://karst")
	EditorInterface.get_editor_settings().set_setting(STUDIO_SETTING, command)
	await click(find("KarstMenu", "Studio"))
	expect_text(dialog().dialog_text, "There is no karst command at " + command)
	dialog().get_ok_button().pressed.emit()
	await frames(2)
	write(command, '#!/bin/sh\necho "$@" >"$0.tmp" && mv "$0.tmp" "$0.arguments"\n')
	FileAccess.set_unix_permissions(
		command, FileAccess.UNIX_READ_OWNER | FileAccess.UNIX_EXECUTE_OWNER
	)
	EditorInterface.get_editor_settings().set_setting(STUDIO_SETTING, "")
	OS.set_environment("PATH", command.get_base_dir() + ":" + OS.get_environment("PATH"))
	await click(find("KarstMenu", "Studio"))
	await wait_until(
		func() -> bool: return FileAccess.file_exists(command + ".arguments"), "it runs"
	)
	var arguments := FileAccess.get_file_as_string(command + ".arguments")
	expect_equal(arguments, "studio %s\n" % ProjectSettings.globalize_path(LIVE), "its arguments")


func test_the_dialog_converts_a_scene() -> void:
	var root := (Engine.get_main_loop() as SceneTree).root
	for menu: PopupMenu in root.find_children("*", "PopupMenu", true, false):
		for item in menu.item_count:
			if menu.get_item_text(item).begins_with("Convert Voxel Tools Scene"):
				menu.index_pressed.emit(item)
	await frames(1)
	(find("KarstConvertDialog", "Source") as LineEdit).text = "res://smooth_sqlite.tscn"
	(find("KarstConvertDialog", "Output") as LineEdit).text = "res://from_dialog.tscn"
	await screenshot("convert")
	dialog().get_ok_button().pressed.emit()
	await screenshot("report")
	dialog().get_ok_button().pressed.emit()
	await frames(3)
	var opened := EditorInterface.get_edited_scene_root()
	expect_equal(opened.scene_file_path, "res://from_dialog.tscn", "the open scene")
	expect(opened.get_node("Terrain") is KarstTerrain, "its terrain is Karst's")


func _slider_of(property: StringName) -> Range:
	var inspector := EditorInterface.get_inspector()
	for row: EditorProperty in inspector.find_children("*", "EditorProperty", true, false):
		if row.get_edited_property() == property:
			return first_of(row, "EditorSpinSlider")
	return null


## What the Scene dock's warning sign says about the terrain.
func _warning() -> String:
	var dock := first_of(EditorInterface.get_base_control(), "SceneTreeDock")
	for tree: Tree in dock.find_children("*", "Tree", true, false):
		if tree.is_visible_in_tree():
			var row := tree.get_root().get_first_child()
			for button in row.get_button_count(0):
				if row.get_button_tooltip_text(0, button).contains("configuration warning"):
					return row.get_button_tooltip_text(0, button)
	return ""
