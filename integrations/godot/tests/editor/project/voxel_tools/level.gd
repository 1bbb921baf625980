extends Node3D

@export var scores: Dictionary
@export var spare: Resource

var is_land_ready := false


func _on_land_ready() -> void:
	is_land_ready = get_node("Land").get_class() != "VoxelLodTerrain"
