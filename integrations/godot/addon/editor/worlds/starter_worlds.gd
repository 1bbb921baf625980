@tool
extends PopupMenu
## A menu of the addon's worlds. The chosen one is copied beside the scene, so that it can be
## changed and outlives updates of the addon, and the terrain is given the copy.

const AddonFiles := preload("../addon_files.gd")
const Messages := preload("../messages.gd")
const Target := preload("../target.gd")

# Both in voxels.
const HIGHEST_GROUND := 2000.0
const CAMERA_HEIGHT := 24.0

var _target: Target


func _init(target: Target) -> void:
	name = "StarterWorlds"
	_target = target
	index_pressed.connect(func(index: int) -> void: _start_from(get_item_metadata(index)))
	var folder := AddonFiles.path_of("worlds")
	if not DirAccess.dir_exists_absolute(folder):
		return
	for file in DirAccess.get_files_at(folder):
		if file.get_extension() == "json":
			add_item(file.get_basename().capitalize())
			set_item_metadata(-1, folder.path_join(file))
			set_item_tooltip(-1, _description_of(folder.path_join(file)))


func _start_from(original: String) -> void:
	var copy := _free_path(original.get_file())
	var error := DirAccess.copy_absolute(original, copy)
	if error != OK:
		Messages.tell("Cannot Make the World", "Cannot write %s: %s." % [copy, error_string(error)])
		return
	EditorInterface.get_resource_filesystem().update_file(copy)
	var world := KarstWorld.new()
	world.file = copy
	var history := EditorInterface.get_editor_undo_redo()
	history.create_action("New Terrain World", UndoRedo.MERGE_DISABLE, _target.terrain)
	history.add_do_property(_target.terrain, &"world", world)
	history.add_undo_property(_target.terrain, &"world", _target.terrain.world)
	history.commit_action()
	EditorInterface.select_file(copy)
	_lift_camera()


## From within the ground nothing would be seen, and the editor's camera starts near the origin.
func _lift_camera() -> void:
	_target.poll()
	if not _target.can_be_sculpted():
		return
	var camera := EditorInterface.get_editor_viewport_3d().get_camera_3d()
	var sky := camera.global_position + Vector3.UP * HIGHEST_GROUND * _target.voxel_size()
	var lowest := _target.terrain.get_ground_height(sky) + CAMERA_HEIGHT * _target.voxel_size()
	if camera.global_position.y < lowest:
		camera.global_position.y = lowest


static func _free_path(file: String) -> String:
	var scene := EditorInterface.get_edited_scene_root().scene_file_path
	var folder := "res://" if scene.is_empty() else scene.get_base_dir()
	var path := folder.path_join(file)
	var number := 2
	while FileAccess.file_exists(path):
		path = folder.path_join("%s_%d.json" % [file.get_basename(), number])
		number += 1
	return path


## The comment with which the file starts.
static func _description_of(path: String) -> String:
	var lines := PackedStringArray()
	for line in FileAccess.get_file_as_string(path).split("\n"):
		if not line.begins_with("//"):
			break
		lines.append(line.trim_prefix("//").strip_edges())
	return "\n".join(lines)
