## Compiles the scripts under some folders of a project with Godot's warnings as errors.
##
##     godot --headless --path PROJECT --script lint.gd -- typed|untyped FOLDER...
extends SceneTree

# The project under test may ask for types in its own scripts.
@warning_ignore_start("untyped_declaration", "unsafe_property_access", "unsafe_method_access")

const SETTINGS = "debug/gdscript/warnings/"
const OF_TYPES = ["untyped_declaration", "unsafe_property_access", "unsafe_method_access"]
const WARN = 1
const ERROR = 2


func _initialize():
	var arguments = OS.get_cmdline_user_args()
	for setting in ProjectSettings.get_property_list():
		var is_level = setting.name.begins_with(SETTINGS) and setting.type == TYPE_INT
		if is_level and ProjectSettings.get_setting(setting.name) == WARN:
			ProjectSettings.set_setting(setting.name, ERROR)
	for warning in OF_TYPES:
		ProjectSettings.set_setting(SETTINGS + warning, ERROR if arguments[0] == "typed" else 0)
	ProjectSettings.set_setting(SETTINGS + "directory_rules", {"res://": 1})
	# The parser hears of new settings a frame later.
	await process_frame
	await process_frame

	var scripts = []
	for folder in arguments.slice(1):
		scripts += scripts_under(folder)
	var failed = scripts.filter(func(path): return not compiles(path))
	print("%d scripts, of which these failed: %s" % [scripts.size(), failed])
	quit(0 if failed.is_empty() and not scripts.is_empty() else 1)


func scripts_under(folder):
	var found = []
	for file in DirAccess.get_files_at(folder):
		if file.ends_with(".gd"):
			found.append(folder.path_join(file))
	for child in DirAccess.get_directories_at(folder):
		found += scripts_under(folder.path_join(child))
	return found


func compiles(path):
	var script = ResourceLoader.load(path, "", ResourceLoader.CACHE_MODE_IGNORE)
	return script != null and script.reload(true) == OK
