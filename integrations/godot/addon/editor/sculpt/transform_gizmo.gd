@tool
extends RefCounted
## Hides the editor's arrows for moving the selection, which are in a brush's way.

const VIEWPORT_COUNT := 4
## The editor draws each viewport's arrows on a render layer of their own, from this bit on.
const FIRST_LAYER_BIT := 27

var _is_hidden := false


func set_hidden(is_hidden: bool) -> void:
	if is_hidden == _is_hidden:
		return
	_is_hidden = is_hidden
	for index in VIEWPORT_COUNT:
		var camera := EditorInterface.get_editor_viewport_3d(index).get_camera_3d()
		var layer := 1 << (FIRST_LAYER_BIT + index)
		camera.cull_mask = camera.cull_mask & ~layer if is_hidden else camera.cull_mask | layer
