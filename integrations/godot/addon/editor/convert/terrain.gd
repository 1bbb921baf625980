@tool
extends RefCounted
## Turns a VoxelLodTerrain or a VoxelTerrain into a KarstTerrain.

const Draft := preload("draft.gd")
const Materials := preload("materials.gd")
const QuietWorld := preload("../quiet_world.gd")
const Section := preload("../text_section.gd")
const Worlds := preload("worlds.gd")

## What each class has where the scene does not say, under Karst's names.
const DEFAULTS: Dictionary[String, Dictionary] = {
	"VoxelLodTerrain": {"view_distance": "512", "lod_distance": "48.0"},
	"VoxelTerrain": {"view_distance": "128"},
}
const NEW_NAMES: Dictionary[String, String] = {
	"view_distance": "view_distance",
	"max_view_distance": "view_distance",
	"lod_distance": "lod_distance",
	"voxel_bounds": "bounds",
	"bounds": "bounds",
	"lod_fade_duration": "fade_duration",
	"normalmap_enabled": "detail_maps",
	"mesh_block_size": "block_size",
	"cast_shadow": "cast_shadow",
	"render_layers_mask": "render_layers",
	"generate_collisions": "collision_enabled",
	"collision_layer": "collision_layer",
	"collision_mask": "collision_mask",
}
## Dealt with apart, or, as the number of LODs is, worked out by Karst.
const NOT_MISSED: Array[String] = [
	"generator", "stream", "mesher", "material", "material_override", "lod_count"
]
const SAVE_PROPERTIES: Dictionary[String, String] = {
	"VoxelStreamSQLite": "database_path",
	"VoxelStreamRegionFiles": "directory",
}

var node: Section

var _draft: Draft
var _world: Dictionary[String, String]
var _mesher: String
var _old_save: String


## With [param reads_old_scene], the world includes the terrain's modifiers.
func _init(draft: Draft, terrain: Section, reads_old_scene: bool) -> void:
	_draft = draft
	node = terrain
	_world = (
		Worlds.of_old_scene(draft, node) if reads_old_scene else Worlds.of_generator(draft, node)
	)
	var mesher := draft.scene.resource_of(node, "mesher")
	_mesher = mesher.type() if mesher != null else ""
	var own: Dictionary[String, String] = {"world": draft.add_resource("KarstWorld", _world)}
	own.merge(Draft.renamed(node, NEW_NAMES))
	own.merge(DEFAULTS[node.type()])
	var material := Materials.keep(draft, node)
	if not material.is_empty():
		own["material"] = material
	_old_save = _find_old_save()
	if not _old_save.is_empty():
		own["save_path"] = var_to_str(_new_save())
	var lost := Array(draft.retype(node, "KarstTerrain", own)).filter(
		func(name: String) -> bool: return name not in NEW_NAMES and name not in NOT_MISSED
	)
	if not lost.is_empty():
		draft.note(node, "lost settings that Karst does not have: %s." % ", ".join(lost))


## Loads the world, to report on it and to import the save. The side files must exist by now.
func finish() -> void:
	var world := QuietWorld.open(
		str_to_var(_world["file"]), str_to_var(_world.get("generator", '""'))
	)
	if not world.is_valid():
		_draft.note(node, "its world does not load: " + world.get_error())
		return
	for warning in world.get_warnings():
		_draft.note(node, warning)
	if _mesher in ["VoxelMesherBlocky", "VoxelMesherCubes"]:
		_note_blocky_mesher(world)
	if _draft.imports_saves and not _old_save.is_empty():
		_import_save(world)
	elif not _old_save.is_empty():
		var advice := 'To bring the old save along, call import_voxel_tools_save("%s") once.'
		_draft.note(node, "now saves to %s. %s" % [_new_save(), advice % _old_save])


func _note_blocky_mesher(world: KarstWorld) -> void:
	if world.is_blocky():
		_draft.note(
			node, "lost the models of its %s: each block is a cube with a material." % _mesher
		)
	else:
		_draft.note(
			node, "is now smooth: Karst makes cubes only if the generator outputs just types."
		)


func _find_old_save() -> String:
	var stream := _draft.scene.resource_of(node, "stream")
	if stream == null or stream == Worlds.generator_of(_draft, node):
		return ""
	var contents := _draft.contents_of(stream)
	var path := ""
	if contents != null and SAVE_PROPERTIES.has(stream.type()):
		path = contents.value(SAVE_PROPERTIES[stream.type()], "")
	if path.is_empty():
		_draft.note(node, "lost its %s. Set save_path to keep what players change." % stream.type())
	return path


## In user://, since an exported game cannot write to res://.
func _new_save() -> String:
	var stem := _old_save.trim_suffix("/").get_basename()
	return (stem if stem.begins_with("user://") else "user://" + stem.get_file()) + ".save"


func _import_save(world: KarstWorld) -> void:
	var terrain := KarstTerrain.new()
	terrain.world = world
	if terrain.import_voxel_tools_save(_old_save) == OK:
		var edits := Marshalls.raw_to_base64(terrain.level_edits)
		node.properties["level_edits"] = 'PackedByteArray("%s")' % edits
		_draft.note(
			node, "starts from the voxels of %s, and saves to %s." % [_old_save, _new_save()]
		)
	else:
		_draft.note(node, "%s could not be imported; the error in the output says why." % _old_save)
	terrain.free()
