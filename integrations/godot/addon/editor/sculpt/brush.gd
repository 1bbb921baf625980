@tool
extends RefCounted
## The tools, and the settings that the user chose for them.

signal changed

enum Tool {
	 SELECT, DIG, BUILD, RAISE, LOWER, SMOOTH, FLATTEN, PAINT, ERASE, SET_BLOCKS, REMOVE_BLOCKS 
}

const SMOOTH_TOOLS: Array[Tool] = [
	Tool.SELECT, Tool.DIG, Tool.BUILD, Tool.RAISE, Tool.LOWER,
	Tool.SMOOTH, Tool.FLATTEN, Tool.PAINT, Tool.ERASE,
]
const BLOCK_TOOLS: Array[Tool] = [Tool.SELECT, Tool.REMOVE_BLOCKS, Tool.SET_BLOCKS]
const TITLES: Dictionary[Tool, String] = {
	Tool.SELECT: "Select",
	Tool.DIG: "Dig",
	Tool.BUILD: "Build",
	Tool.RAISE: "Raise",
	Tool.LOWER: "Lower",
	Tool.SMOOTH: "Smooth",
	Tool.FLATTEN: "Flatten",
	Tool.PAINT: "Paint",
	Tool.ERASE: "Erase Paint",
	Tool.SET_BLOCKS: "Set Blocks",
	Tool.REMOVE_BLOCKS: "Remove Blocks",
}
const OPPOSITES: Dictionary[Tool, Tool] = {
	Tool.DIG: Tool.BUILD,
	Tool.BUILD: Tool.DIG,
	Tool.RAISE: Tool.LOWER,
	Tool.LOWER: Tool.RAISE,
	Tool.PAINT: Tool.ERASE,
	Tool.ERASE: Tool.PAINT,
	Tool.SET_BLOCKS: Tool.REMOVE_BLOCKS,
	Tool.REMOVE_BLOCKS: Tool.SET_BLOCKS,
}
## In voxels. The engine takes twice as much, but too slowly for a hand that moves.
const LARGEST_RADIUS := 64.0

var tool := Tool.SELECT:
	set(value):
		tool = value
		changed.emit()
## In voxels, so that it suits a terrain of any scale.
var radius := 6.0:
	set(value):
		radius = clampf(value, 1.0, LARGEST_RADIUS)
		changed.emit()
## In cubes around the one under the pointer.
var block_radius := 0:
	set(value):
		block_radius = clampi(value, 0, int(LARGEST_RADIUS))
		changed.emit()
var strength := 0.5:
	set(value):
		strength = clampf(value, 0.01, 1.0)
		changed.emit()
var paint_material := 0
## -1 keeps the material that is there.
var build_material := -1
var block_type := 1
## Whether Flatten keeps the slope on which a stroke began, rather than levelling.
var follows_slope := false
var has_hard_rim := false


## Whether [param which] works for as long as it is held, as opposed to stamping shapes.
static func is_gradual(which: Tool) -> bool:
	return which >= Tool.RAISE and which <= Tool.ERASE


static func is_for_blocks(which: Tool) -> bool:
	return which == Tool.SET_BLOCKS or which == Tool.REMOVE_BLOCKS


## The tool that acts while the modifier keys of [param event] are held.
func tool_with(event: InputEventWithModifiers) -> Tool:
	if tool == Tool.SELECT:
		return tool
	if event.shift_pressed and not is_for_blocks(tool):
		return Tool.SMOOTH
	return OPPOSITES.get(tool, tool) if event.is_command_or_control_pressed() else tool


## How far the current tool reaches, in voxels.
func reach() -> float:
	return block_radius + 0.5 if is_for_blocks(tool) else radius


## Makes the brush one step larger, or with -1 smaller.
func resize(direction: int) -> void:
	if is_for_blocks(tool):
		block_radius += direction
	else:
		radius = snappedf(radius * pow(1.2, direction), 0.1)
