@tool
extends RefCounted
## Opens worlds in Karst Studio, which is part of the karst command.

const Messages := preload("../messages.gd")

const SETTING := "karst/studio/command_path"


static func register_setting() -> void:
	var settings := EditorInterface.get_editor_settings()
	if not settings.has_setting(SETTING):
		settings.set_setting(SETTING, "")
	settings.set_initial_value(SETTING, "", false)
	settings.add_property_info(
		{"name": SETTING, "type": TYPE_STRING, "hint": PROPERTY_HINT_GLOBAL_FILE}
	)


## Starts Studio on the world's file, or says why it cannot.
static func open(world: KarstWorld) -> void:
	var problem := _start(world)
	if not problem.is_empty():
		Messages.tell("Cannot Open Karst Studio", problem)


static func _start(world: KarstWorld) -> String:
	var chosen: String = EditorInterface.get_editor_settings().get_setting(SETTING)
	var command := _find_on_path() if chosen.is_empty() else chosen
	var advice := "Give its path in Editor Settings, under Karst > Studio > Command Path."
	if command.is_empty():
		return "Studio is part of the karst command, which is not on the PATH. " + advice
	if not FileAccess.file_exists(command):
		return "There is no karst command at %s. %s" % [command, advice]
	if not _is_executable(command):
		return "%s is not executable. %s" % [command, advice]
	var file := ResourceUID.ensure_path(world.file)
	if not FileAccess.file_exists(file):
		return "The world's file, %s, does not exist." % file
	var arguments := PackedStringArray(["studio", ProjectSettings.globalize_path(file)])
	if not world.generator.is_empty():
		arguments.append_array(["--generator", world.generator])
	return "" if OS.create_process(command, arguments) > 0 else "%s did not start." % command


static func _find_on_path() -> String:
	var is_windows := OS.has_feature("windows")
	for folder in OS.get_environment("PATH").split(";" if is_windows else ":", false):
		var command := folder.path_join("karst.exe" if is_windows else "karst")
		if FileAccess.file_exists(command):
			return command
	return ""


static func _is_executable(file: String) -> bool:
	const BY_ANYONE := (
		FileAccess.UNIX_EXECUTE_OWNER
		| FileAccess.UNIX_EXECUTE_GROUP
		| FileAccess.UNIX_EXECUTE_OTHER
	)
	return OS.has_feature("windows") or FileAccess.get_unix_permissions(file) & BY_ANYONE != 0
