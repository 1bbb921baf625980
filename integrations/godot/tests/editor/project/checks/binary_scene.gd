@tool
extends "expectations.gd"


## The exported game instances this scene.
func test_a_terrain_is_saved_in_a_binary_scene() -> void:
	var terrain := KarstTerrain.new()
	terrain.name = "Binary"
	terrain.world = KarstWorld.load_file("res://game/in_binary.json")
	var packed := PackedScene.new()
	packed.pack(terrain)
	terrain.free()
	expect_equal(ResourceSaver.save(packed, "res://game/binary.scn"), OK, "the result of saving")
