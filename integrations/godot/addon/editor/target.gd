@tool
extends RefCounted
## The terrain that is being edited, for the tools and the bars that show its state.

## Another terrain was selected, or its world was replaced or changed.
signal changed

## Null while no terrain is selected.
var terrain: KarstTerrain:
	get:
		return terrain if is_instance_valid(terrain) else null
	set(value):
		terrain = value
		poll()
		changed.emit()

## The terrain's world, if it has one.
var world: KarstWorld


## Notices that the terrain was given another world, for which it has no signal.
func poll() -> void:
	var current := terrain.world if terrain != null else null
	if current == world:
		return
	if world != null:
		world.changed.disconnect(_on_world_changed)
	world = current
	if world != null:
		world.changed.connect(_on_world_changed)
	changed.emit()


func can_be_sculpted() -> bool:
	return world != null and world.is_valid() and terrain != null and terrain.is_inside_tree()


func is_blocky() -> bool:
	return can_be_sculpted() and world.is_blocky()


## The side of a voxel in global units.
func voxel_size() -> float:
	return world.get_voxel_size() * terrain.global_basis.x.length()


func _on_world_changed() -> void:
	changed.emit()
