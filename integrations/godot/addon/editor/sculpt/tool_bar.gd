@tool
extends VBoxContainer
## The column of tools beside the 3D viewport.

const AddonFiles := preload("../addon_files.gd")
const Brush := preload("brush.gd")
const Shortcuts := preload("shortcuts.gd")
const Target := preload("../target.gd")

const HINTS: Dictionary[Brush.Tool, String] = {
	Brush.Tool.SELECT: "Select and move nodes as usual.",
	Brush.Tool.DIG: "Cut out spheres: pits, caves and tunnels.",
	Brush.Tool.BUILD: "Add spheres: heaps, bridges and overhangs.",
	Brush.Tool.RAISE: "Move the surface outwards for as long as you hold.",
	Brush.Tool.LOWER: "Move the surface inwards for as long as you hold.",
	Brush.Tool.SMOOTH: "Even out bumps and edges.",
	Brush.Tool.FLATTEN: "Level the ground to where the stroke began.",
	Brush.Tool.PAINT: "Lay a material on the surface.",
	Brush.Tool.ERASE: "Take paint off, to show what lies beneath.",
	Brush.Tool.SET_BLOCKS: "Put cubes on the face under the pointer.",
	Brush.Tool.REMOVE_BLOCKS: "Take cubes away.",
}

var _target: Target
var _brush: Brush
var _buttons: Dictionary[Brush.Tool, Button] = {}


func _init(target: Target, brush: Brush) -> void:
	name = "KarstTools"
	_target = target
	_brush = brush
	for tool: Brush.Tool in Brush.SMOOTH_TOOLS + Brush.BLOCK_TOOLS.slice(1):
		_add_button(tool)
		if tool == Brush.Tool.SELECT:
			add_child(HSeparator.new())
	target.changed.connect(_refresh)
	brush.changed.connect(_refresh)
	_refresh()


func _notification(what: int) -> void:
	if what == NOTIFICATION_THEME_CHANGED:
		for tool: Brush.Tool in _buttons:
			_buttons[tool].icon = AddonFiles.tool_icon(Brush.TITLES[tool].to_snake_case())


func _add_button(tool: Brush.Tool) -> void:
	var button := Button.new()
	button.name = Brush.TITLES[tool]
	button.accessibility_name = Brush.TITLES[tool]
	button.theme_type_variation = &"FlatButton"
	button.toggle_mode = true
	button.focus_mode = FOCUS_ACCESSIBILITY
	button.tooltip_text = _tooltip_of(tool)
	button.pressed.connect(func() -> void: _brush.tool = tool)
	add_child(button)
	_buttons[tool] = button


func _refresh() -> void:
	var offered := Brush.BLOCK_TOOLS if _target.is_blocky() else Brush.SMOOTH_TOOLS
	for tool: Brush.Tool in _buttons:
		_buttons[tool].visible = tool in offered
		_buttons[tool].disabled = not _target.can_be_sculpted()
		_buttons[tool].set_pressed_no_signal(tool == _brush.tool)


static func _tooltip_of(tool: Brush.Tool) -> String:
	var keys := Shortcuts.text_of(Shortcuts.of_tool(tool))
	var text := "%s (%s)\n%s" % [Brush.TITLES[tool], keys, HINTS[tool]]
	if Brush.OPPOSITES.has(tool):
		var key := "Cmd" if OS.has_feature("macos") else "Ctrl"
		text += "\n%s: %s." % [key, Brush.TITLES[Brush.OPPOSITES[tool]]]
	if tool not in [Brush.Tool.SELECT, Brush.Tool.SMOOTH] and not Brush.is_for_blocks(tool):
		text += "\nShift: Smooth."
	return text
