@tool
extends EditorPlugin
## Joins Karst's tools to the editor. The library installs this script, so nobody has to enable it.

const ConvertDialog := preload("convert/convert_dialog.gd")
const ExportPlugin := preload("export/export_plugin.gd")
const ModifierGizmo := preload("gizmo/modifier_gizmo.gd")
const SculptMode := preload("sculpt/sculpt_mode.gd")
const SettingsBar := preload("sculpt/settings_bar.gd")
const Studio := preload("worlds/studio.gd")
const TerrainMenu := preload("terrain_menu.gd")
const ToolBar := preload("sculpt/tool_bar.gd")

const CONVERT_TITLE := "Convert Voxel Tools Scene to Karst..."
const CONVERT_COMMAND := "karst/convert_voxel_tools_scene"

var _sculpt_mode: SculptMode
var _export_plugin: ExportPlugin
var _gizmo: ModifierGizmo
var _bars: Dictionary[CustomControlContainer, Control] = {}


func _enter_tree() -> void:
	_outlast_loading_of_help()
	Studio.register_setting()
	_export_plugin = ExportPlugin.new()
	add_export_plugin(_export_plugin)
	_gizmo = ModifierGizmo.new()
	add_node_3d_gizmo_plugin(_gizmo)
	_sculpt_mode = SculptMode.new()
	_sculpt_mode.cursor_changed.connect(update_overlays)
	add_child(_sculpt_mode)
	add_tool_menu_item(CONVERT_TITLE, _ask_to_convert)
	EditorInterface.get_command_palette().add_command(
		CONVERT_TITLE, CONVERT_COMMAND, _ask_to_convert
	)


func _exit_tree() -> void:
	EditorInterface.get_command_palette().remove_command(CONVERT_COMMAND)
	remove_tool_menu_item(CONVERT_TITLE)
	for place: CustomControlContainer in _bars:
		remove_control_from_container(place, _bars[place])
		_bars[place].free()
	_bars.clear()
	_sculpt_mode.queue_free()
	remove_node_3d_gizmo_plugin(_gizmo)
	remove_export_plugin(_export_plugin)
	_gizmo = null
	_export_plugin = null


func _get_plugin_name() -> String:
	return "Karst"


func _handles(object: Object) -> bool:
	return object is KarstTerrain


func _edit(object: Object) -> void:
	_sculpt_mode.edit(object as KarstTerrain)


func _make_visible(visible: bool) -> void:
	if visible and _bars.is_empty():
		_add_bars()
	for bar: Control in _bars.values():
		bar.visible = visible


func _apply_changes() -> void:
	_sculpt_mode.finish_stroke()


func _forward_3d_gui_input(camera: Camera3D, event: InputEvent) -> int:
	return AFTER_GUI_INPUT_STOP if _sculpt_mode.take_input(camera, event) else AFTER_GUI_INPUT_PASS


func _forward_3d_draw_over_viewport(overlay: Control) -> void:
	_sculpt_mode.draw_cursor(overlay)


## On finding a new extension, Godot 4.6 reloads its help on a thread, and crashes if it quits before
## that is done. The first headless import of a project would.
func _outlast_loading_of_help() -> void:
	var was_just_found := get_parent().is_node_ready()
	if was_just_found and DisplayServer.get_name() == "headless":
		OS.delay_msec.call_deferred(2000)


func _add_bars() -> void:
	_bars = {
		CONTAINER_SPATIAL_EDITOR_MENU: TerrainMenu.new(_sculpt_mode.target),
		CONTAINER_SPATIAL_EDITOR_SIDE_LEFT: ToolBar.new(_sculpt_mode.target, _sculpt_mode.brush),
		CONTAINER_SPATIAL_EDITOR_BOTTOM: SettingsBar.new(_sculpt_mode.target, _sculpt_mode.brush),
	}
	for place: CustomControlContainer in _bars:
		add_control_to_container(place, _bars[place])


func _ask_to_convert() -> void:
	EditorInterface.popup_dialog_centered(ConvertDialog.new())
