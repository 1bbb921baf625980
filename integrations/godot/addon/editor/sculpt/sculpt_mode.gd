@tool
extends Node
## Turns the input of the 3D viewports into strokes. It takes the left button and its own
## shortcuts, and leaves all else to the editor, so that the camera moves as usual.

signal cursor_changed

const Brush := preload("brush.gd")
const Cursor := preload("cursor.gd")
const Ground := preload("ground.gd")
const Shortcuts := preload("shortcuts.gd")
const Stroke := preload("stroke.gd")
const Target := preload("../target.gd")
const TransformGizmo := preload("transform_gizmo.gd")

var target := Target.new()
var brush := Brush.new()

var _transform_gizmo := TransformGizmo.new()
var _stroke: Stroke
var _cursor: Cursor
## Of the viewport that the pointer is over; null while it is elsewhere, or moves the camera.
var _camera: Camera3D
var _pointer: Vector2
## The brush's tool, or the one that the modifier keys put in its place.
var _tool := Brush.Tool.SELECT
var _is_cursor_stale := false
var _cursor_view: Transform3D


func _init() -> void:
	Shortcuts.register()
	target.changed.connect(_on_target_changed)
	brush.changed.connect(_on_brush_changed)


func _process(delta: float) -> void:
	target.poll()
	_transform_gizmo.set_hidden(_is_brush_ready())
	if _stroke != null and not target.can_be_sculpted():
		finish_stroke()
	if _stroke != null:
		_stroke.advance(delta)
	var has_view_moved := _camera != null and _camera.global_transform != _cursor_view
	if _is_cursor_stale or _stroke != null or has_view_moved:
		_update_cursor()


func _notification(what: int) -> void:
	# The button's release would go to another window.
	if what == NOTIFICATION_APPLICATION_FOCUS_OUT:
		finish_stroke()


## Starts on [param terrain], or with null stops.
func edit(terrain: KarstTerrain) -> void:
	finish_stroke()
	target.terrain = terrain


## Returns whether the event is used up.
func take_input(camera: Camera3D, event: InputEvent) -> bool:
	if not target.can_be_sculpted():
		return false
	var keyed := event as InputEventWithModifiers
	if keyed != null:
		_tool = brush.tool_with(keyed)
		_is_cursor_stale = true
	if event is InputEventKey:
		return event.is_pressed() and _take_key(event as InputEventKey)
	if event is InputEventMouse and brush.tool != Brush.Tool.SELECT:
		return _take_mouse(camera, event as InputEventMouse)
	return false


func finish_stroke() -> void:
	var stroke := _stroke
	_stroke = null
	if stroke != null:
		stroke.finish()


func draw_cursor(overlay: Control) -> void:
	if not overlay.mouse_exited.is_connected(_on_mouse_exited):
		overlay.mouse_exited.connect(_on_mouse_exited)
	if _cursor != null and _camera != null and overlay.get_parent().is_ancestor_of(_camera):
		_cursor.draw(overlay, _camera)


func _take_mouse(camera: Camera3D, event: InputEventMouse) -> bool:
	_pointer = event.position
	var button := event as InputEventMouseButton
	if _stroke != null:
		return _continue_stroke(button)
	# Alt with the left button orbits, in the Maya and Modo navigation schemes.
	var is_navigating := event.alt_pressed or event.button_mask & ~MOUSE_BUTTON_MASK_LEFT != 0
	_camera = null if is_navigating else camera
	if is_navigating or button == null or button.button_index != MOUSE_BUTTON_LEFT:
		return false
	var ground := Ground.new(target.terrain, camera)
	if button.pressed and target.terrain.is_visible_in_tree() and ground.at(_pointer) != null:
		_stroke = Stroke.new(target, brush, _tool, ground, _pointer)
	# A click on the sky must not deselect the terrain.
	return true


## [param button] is null if the pointer only moved.
func _continue_stroke(button: InputEventMouseButton) -> bool:
	_stroke.move_to(_pointer)
	if button != null and button.button_index == MOUSE_BUTTON_LEFT:
		_stroke.advance(0.0)
		finish_stroke()
	elif button != null and button.button_index == MOUSE_BUTTON_RIGHT:
		_cancel_stroke()
	return true


func _take_key(event: InputEventKey) -> bool:
	if Input.mouse_mode == Input.MOUSE_MODE_CAPTURED:
		return false
	if brush.tool != Brush.Tool.SELECT and _adjust_brush(event):
		return true
	if _stroke != null:
		if event.keycode == KEY_ESCAPE:
			_cancel_stroke()
		# An undo in the middle of a stroke would set the two histories apart.
		return true
	for tool in _tools():
		if tool != brush.tool and Shortcuts.matches(Shortcuts.of_tool(tool), event):
			brush.tool = tool
			return true
	return false


func _adjust_brush(event: InputEventKey) -> bool:
	if Shortcuts.matches(Shortcuts.SMALLER, event):
		brush.resize(-1)
	elif Shortcuts.matches(Shortcuts.LARGER, event):
		brush.resize(1)
	elif Shortcuts.matches(Shortcuts.WEAKER, event):
		brush.strength -= 0.1
	elif Shortcuts.matches(Shortcuts.STRONGER, event):
		brush.strength += 0.1
	else:
		return false
	return true


func _cancel_stroke() -> void:
	_stroke.cancel()
	_stroke = null


func _update_cursor() -> void:
	_is_cursor_stale = false
	var had_cursor := _cursor != null
	_cursor = null
	if _camera != null:
		_cursor_view = _camera.global_transform
	if _camera != null and _is_brush_ready():
		var hit := (
			_stroke.hit if _stroke != null else Ground.new(target.terrain, _camera).at(_pointer)
		)
		if hit != null:
			var tool := _stroke.tool if _stroke != null else _tool
			_cursor = Cursor.new(target, brush, tool, hit, _camera.global_basis)
	if had_cursor or _cursor != null:
		cursor_changed.emit()


func _is_brush_ready() -> bool:
	return brush.tool != Brush.Tool.SELECT and target.can_be_sculpted()


func _tools() -> Array[Brush.Tool]:
	return Brush.BLOCK_TOOLS if target.is_blocky() else Brush.SMOOTH_TOOLS


func _on_target_changed() -> void:
	_is_cursor_stale = true
	if target.can_be_sculpted() and brush.tool not in _tools():
		brush.tool = Brush.Tool.SELECT


func _on_brush_changed() -> void:
	_tool = brush.tool
	_is_cursor_stale = true


func _on_mouse_exited() -> void:
	if _stroke == null:
		_camera = null
		_is_cursor_stale = true
