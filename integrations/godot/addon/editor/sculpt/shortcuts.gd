@tool
extends RefCounted
## The keys of the sculpting tools. Users can change them in Editor Settings > Shortcuts.

const Brush := preload("brush.gd")

const SMALLER := "karst/smaller_brush"
const LARGER := "karst/larger_brush"
const WEAKER := "karst/weaker_brush"
const STRONGER := "karst/stronger_brush"


static func register() -> void:
	_add(SMALLER, KEY_BRACKETLEFT, false)
	_add(LARGER, KEY_BRACKETRIGHT, false)
	_add(WEAKER, KEY_BRACKETLEFT, true)
	_add(STRONGER, KEY_BRACKETRIGHT, true)
	# Digits without Shift turn the view.
	for tools: Array[Brush.Tool] in [Brush.SMOOTH_TOOLS, Brush.BLOCK_TOOLS]:
		for index in range(1, tools.size()):
			_add(of_tool(tools[index]), (KEY_0 + index) as Key, true)
	_add(of_tool(Brush.Tool.SELECT), KEY_ESCAPE, false)


static func of_tool(tool: Brush.Tool) -> String:
	return "karst/%s_tool" % Brush.TITLES[tool].to_snake_case()


static func matches(path: String, event: InputEvent) -> bool:
	return EditorInterface.get_editor_settings().is_shortcut(path, event)


static func text_of(path: String) -> String:
	var shortcut := EditorInterface.get_editor_settings().get_shortcut(path)
	return shortcut.get_as_text().replace(" (Physical)", "").replace(" - Physical", "")


static func _add(path: String, key: Key, with_shift: bool) -> void:
	var event := InputEventKey.new()
	event.physical_keycode = key
	event.shift_pressed = with_shift
	var shortcut := Shortcut.new()
	shortcut.resource_name = path.get_file().capitalize()
	shortcut.events = [event]
	EditorInterface.get_editor_settings().add_shortcut(path, shortcut)
