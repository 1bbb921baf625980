@tool
extends HFlowContainer
## The current tool's settings, below the 3D viewport. Without a world, it says what to do next.

const Brush := preload("brush.gd")
const MaterialPicker := preload("material_picker.gd")
const Shortcuts := preload("shortcuts.gd")
const StarterWorlds := preload("../worlds/starter_worlds.gd")
const Target := preload("../target.gd")

const TOOLS_WITH_MATERIAL: Array[Brush.Tool] = [
	Brush.Tool.BUILD, Brush.Tool.PAINT, Brush.Tool.SET_BLOCKS
]

var _target: Target
var _brush: Brush
var _status := Label.new()
var _new_world := Button.new()
var _radius: EditorSpinSlider
var _block_radius: EditorSpinSlider
var _strength: EditorSpinSlider
var _material: MaterialPicker
var _follows_slope: CheckBox
var _hard_rim: CheckBox


func _init(target: Target, brush: Brush) -> void:
	name = "KarstSettings"
	_target = target
	_brush = brush
	# The viewport above keeps its size as the settings come and go.
	custom_minimum_size.y = 34 * EditorInterface.get_editor_scale()
	add_theme_constant_override(&"h_separation", roundi(8 * EditorInterface.get_editor_scale()))
	add_child(_status)
	_add_new_world_button()
	var size_keys := _keys(Shortcuts.SMALLER, Shortcuts.LARGER)
	_radius = _add_slider("Radius", &"radius", Vector3(1, Brush.LARGEST_RADIUS, 0.1))
	_radius.exp_edit = true
	_radius.tooltip_text = "The brush's radius, in voxels. " + size_keys
	_block_radius = _add_slider("Radius", &"block_radius", Vector3(0, Brush.LARGEST_RADIUS, 1))
	_block_radius.tooltip_text = "With 0, the brush is one cube. " + size_keys
	_strength = _add_slider("Strength", &"strength", Vector3(0.01, 1, 0.01))
	_strength.tooltip_text = "How fast the tool works. " + _keys(
		Shortcuts.WEAKER, Shortcuts.STRONGER
	)
	_material = MaterialPicker.new(brush)
	add_child(_material)
	_follows_slope = _add_switch("Keep Slope", &"follows_slope")
	_follows_slope.tooltip_text = (
		"Flatten to the slope on which the stroke began, not to the level."
	)
	_hard_rim = _add_switch("Hard Rim", &"has_hard_rim")
	_hard_rim.tooltip_text = "Act evenly out to the rim, rather than fading from the inner ring."
	target.changed.connect(_refresh)
	brush.changed.connect(_refresh)
	_refresh()


func _add_new_world_button() -> void:
	var worlds := StarterWorlds.new(_target)
	_new_world.name = "NewWorld"
	_new_world.text = "New World..."
	_new_world.tooltip_text = "Copy one of Karst's worlds into the project, and use it."
	_new_world.add_child(worlds)
	_new_world.pressed.connect(
		func() -> void: worlds.popup(Rect2i(_new_world.get_screen_position(), Vector2i.ZERO))
	)
	add_child(_new_world)


## [param limits] are the lowest value, the highest and the step.
func _add_slider(title: String, setting: StringName, limits: Vector3) -> EditorSpinSlider:
	var slider := EditorSpinSlider.new()
	slider.name = setting.to_pascal_case()
	slider.label = title
	slider.step = snappedf(limits.z, 0.01)
	slider.min_value = snappedf(limits.x, 0.01)
	slider.max_value = limits.y
	slider.custom_minimum_size.x = 140 * EditorInterface.get_editor_scale()
	slider.value_changed.connect(func(value: float) -> void: _brush.set(setting, value))
	add_child(slider)
	return slider


func _add_switch(title: String, setting: StringName) -> CheckBox:
	var box := CheckBox.new()
	box.name = title.to_pascal_case()
	box.text = title
	box.toggled.connect(func(is_on: bool) -> void: _brush.set(setting, is_on))
	add_child(box)
	return box


func _refresh() -> void:
	var tool := _brush.tool if _target.can_be_sculpted() else Brush.Tool.SELECT
	_status.text = _status_of(tool)
	_new_world.visible = _has_no_world()
	_block_radius.visible = Brush.is_for_blocks(tool)
	_radius.visible = tool != Brush.Tool.SELECT and not _block_radius.visible
	_strength.visible = Brush.is_gradual(tool)
	_follows_slope.visible = tool == Brush.Tool.FLATTEN
	_hard_rim.visible = tool == Brush.Tool.PAINT or tool == Brush.Tool.ERASE
	_material.visible = tool in TOOLS_WITH_MATERIAL
	_radius.set_value_no_signal(_brush.radius)
	_block_radius.set_value_no_signal(_brush.block_radius)
	_strength.set_value_no_signal(_brush.strength)
	if _material.visible:
		_material.refresh(_target.world)


func _status_of(tool: Brush.Tool) -> String:
	if _has_no_world():
		return "This terrain has no world yet."
	if not _target.can_be_sculpted():
		return "The world does not load: see the node's warning."
	return (
		"Choose a tool on the left to sculpt." if tool == Brush.Tool.SELECT else Brush.TITLES[tool]
	)


func _has_no_world() -> bool:
	return _target.world == null or _target.world.file.is_empty()


static func _keys(less: String, more: String) -> String:
	return "(%s, %s)" % [Shortcuts.text_of(less), Shortcuts.text_of(more)]
