@tool
extends RefCounted
## Says which of the addon's own files go with a game.

const AddonFiles := preload("../addon_files.gd")

const REGISTERED_FILES: Array[String] = ["karst.gdextension", "karst_material.gd"]
const EDITOR_FOLDERS: Array[String] = ["editor/", "icons/", "doc/"]
const LICENSES: Array[String] = ["LICENSE", "THIRD-PARTY-LICENSES.txt"]


static func is_for_editor(path: String) -> bool:
	return EDITOR_FOLDERS.any(
		func(folder: String) -> bool: return path.begins_with(AddonFiles.path_of(folder))
	)


## The default material's files. The library loads them by path, so no scene depends on them.
static func run_time_files() -> PackedStringArray:
	var files := PackedStringArray([AddonFiles.path_of("karst_material.gd")])
	var folder := AddonFiles.path_of("shaders")
	for file in DirAccess.get_files_at(folder):
		if file.get_extension() not in ["uid", "import"]:
			files.append(folder.path_join(file))
	return files


## An export of chosen scenes or resources has only those, the autoloads and what they depend on,
## which never includes an extension. Adding its file is not enough, since Godot lists the
## extensions and global classes of a game from that set alone. So while Godot gathers the set,
## the files pose as autoloads.
static func set_posing_as_autoloads(is_posing: bool) -> void:
	for file in REGISTERED_FILES:
		var setting := "autoload/karst_export_" + file.get_extension()
		if is_posing:
			ProjectSettings.set_setting(setting, AddonFiles.path_of(file))
		elif ProjectSettings.has_setting(setting):
			ProjectSettings.set_setting(setting, null)


## Returns what went wrong. The copies get a prefix, so as not to replace the game's own licence.
static func copy_licenses_beside(game: String) -> PackedStringArray:
	var problems := PackedStringArray()
	var folder := game.get_base_dir()
	if game.is_relative_path():
		folder = ProjectSettings.globalize_path("res://").path_join(folder)
	for license in LICENSES:
		var copy := folder.path_join("Karst-%s.txt" % license.get_basename())
		if not FileAccess.file_exists(AddonFiles.path_of(license)):
			problems.append("the addon has no %s to put beside the game." % license)
		elif DirAccess.copy_absolute(AddonFiles.path_of(license), copy) != OK:
			problems.append("cannot write %s." % copy)
	return problems
