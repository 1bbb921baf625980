extends SceneTree
## Converts a scene that uses Voxel Tools, from the command line.

const Converter := preload("convert/converter.gd")

const USAGE := """usage: godot --headless --script addons/karst/editor/convert_scene.gd -- \
SCENE.tscn [NEW.tscn] [--import-saves]"""


func _initialize() -> void:
	var arguments := OS.get_cmdline_user_args()
	var imports_saves := arguments.erase("--import-saves")
	var has_option := Array(arguments).any(func(word: String) -> bool: return word.begins_with("-"))
	if has_option or arguments.size() not in [1, 2]:
		printerr(USAGE)
		quit(2)
		return
	var source := ProjectSettings.localize_path(arguments[0])
	var output := Converter.default_output(source)
	if arguments.size() == 2:
		output = ProjectSettings.localize_path(arguments[1])
	var result := Converter.new(source, output, imports_saves)
	if not result.error.is_empty():
		printerr(result.error)
		quit(1)
		return
	print("Wrote %s." % ", ".join(result.written))
	for note in result.notes:
		print("- " + note)
	quit()
