@tool
extends EditorExportPlugin
## Packs what Karst reads as it is on disk. Godot would leave such files out, or replace them with
## imported or binary forms that Karst cannot read.

const QuietWorld := preload("../quiet_world.gd")
const Shipping := preload("shipping.gd")
const TextScene := preload("../text_scene.gd")
const VoxelTools := preload("../voxel_tools.gd")
const WorldFinder := preload("world_finder.gd")

const TEXTURE_KEYS: Array[String] = ["base_color_texture", "normal_texture", "occlusion_texture"]

## The files that are in the pack under their own paths, whether through this plugin or Godot.
var _packed: Dictionary[String, bool] = {}
var _checked_worlds: Dictionary[String, bool] = {}
var _destination: String


# Plugins see a file in the order of their names, and this one must come before "GDScript", which
# compiles each script and hides it from those that follow.
func _get_name() -> String:
	return "Addon Karst"


func _export_begin(
	_features: PackedStringArray, _is_debug: bool, path: String, _flags: int
) -> void:
	_packed.clear()
	_checked_worlds.clear()
	_destination = path
	for file in Shipping.run_time_files():
		_pack(file)
	Shipping.set_posing_as_autoloads(true)


# The first call after Godot has gathered the files, and before it packs the project's settings.
func _begin_customize_resources(
	_platform: EditorExportPlatform, _features: PackedStringArray
) -> bool:
	Shipping.set_posing_as_autoloads(false)
	return false


func _export_file(path: String, type: String, _features: PackedStringArray) -> void:
	if Shipping.is_for_editor(path):
		skip()
		return
	for use in WorldFinder.uses_in(path, type):
		_pack_world(use, path)
	if _needs_absent_classes(path):
		_pack(path)
	# An imported file is needed in both forms, since a game may load it too.
	if FileAccess.file_exists(path + ".import") and not _is_kept(path):
		return
	if _packed.has(path):
		skip()
	elif not _is_replaced(path):
		_packed[path] = true


func _export_end() -> void:
	Shipping.set_posing_as_autoloads(false)
	for problem in Shipping.copy_licenses_beside(_destination):
		push_warning("Karst: " + problem)


func _pack_world(use: WorldFinder.Use, user: String) -> void:
	var key := var_to_str([use.file, use.generator, use.is_certain])
	if _checked_worlds.has(key) or use.file.begins_with("user://"):
		return
	_checked_worlds[key] = true
	var world := QuietWorld.open(use.file, use.generator)
	if not world.is_valid():
		if use.is_certain:
			_warn("%s uses a world that does not load: %s" % [user, world.get_error()])
		return
	for file in _files_of(world):
		if not file.begins_with("res://"):
			_warn(
				"%s reads %s, which is outside the project and is not exported." % [use.file, file]
			)
		elif not FileAccess.file_exists(file):
			_warn("%s names %s, which does not exist." % [use.file, file])
		else:
			_pack(file)


func _pack(file: String) -> void:
	if not _packed.has(file):
		_packed[file] = true
		add_file(file, _bytes_of(file), false)


func _warn(message: String) -> void:
	get_export_platform().add_message(EditorExportPlatform.EXPORT_MESSAGE_WARNING, "Karst", message)


## Whether Godot may pack the file under another name, in a binary form.
func _is_replaced(path: String) -> bool:
	const SETTING := &"editor/export/convert_text_resources_to_binary"
	return TextScene.is_text_resource(path) and get_export_preset().get_project_setting(SETTING)


## In a project, a resource that has been moved is found by its uid. In a pack Karst has only the
## path, so a stale one is mended.
static func _bytes_of(file: String) -> PackedByteArray:
	if TextScene.is_text_resource(file):
		var scene := TextScene.new(file)
		if scene.resolve_paths():
			return TextScene.text_of(scene.sections).to_utf8_buffer()
	return FileAccess.get_file_as_bytes(file)


## Godot would report errors in making such a file binary, and Karst may yet need its text.
static func _needs_absent_classes(path: String) -> bool:
	if not TextScene.is_text_resource(path):
		return false
	if VoxelTools.classes_in(FileAccess.get_file_as_string(path)).is_empty():
		return false
	return TextScene.new(path).types().any(
		func(type: String) -> bool:
			return not ClassDB.class_exists(type) and VoxelTools.has_class(type)
	)


static func _is_kept(path: String) -> bool:
	return FileAccess.get_file_as_string(path + ".import").contains('importer="keep"')


static func _files_of(world: KarstWorld) -> PackedStringArray:
	var files := world.get_files()
	for material: Dictionary in world.get_materials():
		for key in TEXTURE_KEYS:
			if material[key] != "":
				files.append(material[key])
	return files
