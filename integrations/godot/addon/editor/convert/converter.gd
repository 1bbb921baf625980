@tool
extends RefCounted
## Writes a copy of a scene in which Karst's nodes stand for those of Voxel Tools. It works on the
## scene's text, so Voxel Tools need not be installed, and all else is copied to the letter.

const Draft := preload("draft.gd")
const Leftovers := preload("leftovers.gd")
const Modifiers := preload("modifiers.gd")
const Section := preload("../text_section.gd")
const Terrain := preload("terrain.gd")
const TextScene := preload("../text_scene.gd")
const VoxelTools := preload("../voxel_tools.gd")

const VIEWER_NAMES: Dictionary[String, String] = {
	"view_distance": "view_distance",
	"requires_visuals": "needs_visuals",
	"requires_collisions": "needs_collisions",
}
## Its nodes that are not 3D nodes.
const PLAIN_NODES: Array[String] = ["VoxelTerrainMultiplayerSynchronizer", "VoxelInstanceComponent"]

## Why nothing was written; empty on success.
var error: String
## The new scene, then the files that it needs.
var written := PackedStringArray()
## What was changed or could not be carried over.
var notes := PackedStringArray()

var _draft := Draft.new()
var _terrains: Array[Terrain] = []


## With [param imports_saves], the voxels that each terrain's stream holds become its level_edits.
func _init(source: String, output: String, imports_saves: bool) -> void:
	_draft.scene = TextScene.new(source)
	_draft.output_path = output
	_draft.imports_saves = imports_saves
	error = _check()
	if not error.is_empty():
		return
	_detach_from_source()
	_convert_nodes()
	Leftovers.clean(_draft)
	_write_all()
	notes = _draft.notes


static func default_output(source: String) -> String:
	return source.get_basename() + "_karst.tscn"


func _check() -> String:
	var scene := _draft.scene
	var output := _draft.output_path
	if scene.path.get_extension().to_lower() == "scn":
		return "%s is binary. Save it as .tscn in a Godot that has Voxel Tools." % scene.path
	if not scene.error.is_empty():
		return scene.error
	var is_old := func(node: Section) -> bool: return VoxelTools.has_class(node.type())
	if not scene.with_tag("node").any(is_old):
		return "%s has no Voxel Tools node of its own." % scene.path
	if output.get_extension() != "tscn" or not output.begins_with("res://"):
		return "The new scene must be a .tscn in the project, and %s is not." % output
	if FileAccess.file_exists(output):
		return "%s exists already. Choose another name, or remove it." % output
	return ""


## The copy gets no uid, which is the original's, and may be in another folder.
func _detach_from_source() -> void:
	var scene := _draft.scene
	scene.sections[0].attributes.erase("uid")
	scene.sections[0].attributes.erase("load_steps")
	scene.resolve_paths()


func _convert_nodes() -> void:
	var nodes := _draft.scene.with_tag("node")
	# Parents come first, so a terrain deals with the modifiers below it.
	for node in nodes:
		if Terrain.DEFAULTS.has(node.type()):
			_convert_terrain(node, nodes)
		elif node.type() in Modifiers.TYPES:
			Modifiers.convert(_draft, node, not _is_below_terrain(node))
		elif node.type() == "VoxelViewer":
			_convert_viewer(node)
		elif VoxelTools.has_class(node.type()):
			var plain := "Node" if node.type() in PLAIN_NODES else "Node3D"
			_draft.note(node, "is now a plain %s, since Karst has no %s." % [plain, node.type()])
			_draft.retype(node, plain, {})


func _convert_terrain(terrain: Section, nodes: Array[Section]) -> void:
	var modifiers: Array[Section] = []
	for node in nodes:
		if node.type() in Modifiers.TYPES and node.attribute("parent") == terrain.node_path():
			if terrain.type() == "VoxelLodTerrain":
				modifiers.append(node)
	var reads_old_scene := modifiers.any(
		func(node: Section) -> bool: return Modifiers.needs_samples(_draft, node)
	)
	_terrains.append(Terrain.new(_draft, terrain, reads_old_scene))
	if reads_old_scene:
		_draft.note(terrain, (
			"a modifier has only baked samples, so the world reads all its modifiers from %s. "
			+ "Keep that file. Their nodes here are plain Node3Ds."
		) % _draft.scene.path)
	for node in modifiers:
		if reads_old_scene:
			_draft.retype(node, "Node3D", {})
		else:
			Modifiers.convert(_draft, node, true)


func _convert_viewer(node: Section) -> void:
	var own := Draft.renamed(node, VIEWER_NAMES)
	var lost := Array(_draft.retype(node, "KarstViewer", own)).filter(
		func(name: String) -> bool: return name not in VIEWER_NAMES
	)
	if not lost.is_empty():
		_draft.note(node, "lost settings that Karst does not have: %s." % ", ".join(lost))


func _is_below_terrain(node: Section) -> bool:
	for terrain in _terrains:
		var path := terrain.node.node_path()
		if path == "." or node.node_path().begins_with(path + "/"):
			return true
	return false


func _write_all() -> void:
	for path: String in _draft.side_files:
		if not _write(path, _draft.side_files[path]):
			return
	for terrain in _terrains:
		terrain.finish()
	if _write(_draft.output_path, TextScene.text_of(_draft.scene.sections)):
		written.reverse()


## A failure removes all that was written.
func _write(path: String, text: String) -> bool:
	var file := FileAccess.open(path, FileAccess.WRITE)
	var problem := FileAccess.get_open_error()
	if file != null:
		written.append(path)
		file.store_string(text)
		file.close()
		problem = OK if FileAccess.get_file_as_string(path) == text else ERR_FILE_CANT_WRITE
	if problem != OK:
		error = "Cannot write %s: %s." % [path, error_string(problem)]
		for partial in written:
			DirAccess.remove_absolute(partial)
		written.clear()
	return problem == OK
