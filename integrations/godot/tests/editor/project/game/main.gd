extends Node3D
## Checks, from within an exported pack, that its worlds are whole.

var _failures := 0


func _ready() -> void:
	($Scripted as KarstTerrain).world = KarstWorld.load_file("res://game/scripted.json")
	var heights: Dictionary[String, float] = {"Island": 10, "Scripted": 20, "Binary": 7, "Mesa": 40}
	for terrain: KarstTerrain in get_children():
		var height := terrain.get_ground_height(Vector3(0, 100, 0))
		_expect(
			absf(height - heights[terrain.name]) < 0.1, "%s is %s high" % [terrain.name, height]
		)
	_expect(($Island as KarstTerrain).get_active_material() is KarstMaterial, "no material")
	_expect(FileAccess.file_exists("res://game/soil.png"), "no texture")
	_expect(get_tree().root.get_child_count() == 1, "the export has added an autoload")
	for folder: String in ["editor", "icons", "doc"]:
		_expect(
			not DirAccess.dir_exists_absolute("res://addons/karst/" + folder), folder + " is packed"
		)
	var has_unused := "unused.json" in DirAccess.get_files_at("res://game")
	_expect(
		has_unused == OS.has_feature("everything"), "the unused world is packed: %s" % has_unused
	)
	print("Failures: %d" % _failures)
	get_tree().quit(1 if _failures > 0 else 0)


## Never called. The export must warn of it.
func _load_broken_world() -> KarstWorld:
	return KarstWorld.load_file("res://game/broken.json")


func _expect(is_true: bool, problem: String) -> void:
	if not is_true:
		_failures += 1
		printerr("FAILED: " + problem)
