@tool
extends RefCounted
## Deals with what still refers to Voxel Tools once the nodes are converted. What would keep the
## scene from loading is removed, and all of it is reported.

const Draft := preload("draft.gd")
const Section := preload("../text_section.gd")
const TextScene := preload("../text_scene.gd")
const VoxelTools := preload("../voxel_tools.gd")

const TERRAIN_SIGNALS: Array[String] = [
	"block_loaded", "block_unloaded", "mesh_block_entered", "mesh_block_exited"
]


static func clean(draft: Draft) -> void:
	_drop_references(draft)
	_drop_connections(draft)
	_drop_unused_resources(draft.scene)
	for resource in draft.scene.sections:
		_report_uses(draft, resource)


static func _drop_references(draft: Draft) -> void:
	var old_types: Dictionary[String, String] = {}
	for resource in draft.scene.sections:
		if not resource.key().is_empty() and VoxelTools.has_class(resource.type()):
			old_types[resource.key()] = resource.type()
	var nodes := draft.scene.with_tag("node")
	for node in nodes:
		for loss in _drop_properties(node, old_types):
			draft.note(node, loss)
	for resource in draft.scene.needed_by(nodes):
		if not old_types.has(resource.key()):
			for loss in _drop_properties(resource, old_types):
				draft.notes.append("A built-in %s %s" % [resource.type(), loss])


## Removes each property that refers to one of [param types], and says so.
static func _drop_properties(
	section: Section, types: Dictionary[String, String]
) -> PackedStringArray:
	var losses := PackedStringArray()
	for name: String in section.properties.keys():
		for key in Section.references_in(section.properties[name]):
			if types.has(key) and section.properties.erase(name):
				losses.append("lost the %s in %s." % [types[key], name])
	return losses


static func _drop_connections(draft: Draft) -> void:
	for node in draft.scene.with_tag("node"):
		if node.type() != "KarstTerrain":
			continue
		for connection in draft.scene.with_tag("connection"):
			var name := connection.attribute("signal")
			if connection.attribute("from") == node.node_path() and name in TERRAIN_SIGNALS:
				var method := connection.attribute("method")
				draft.note(node, "has no signal %s, so %s is not connected." % [name, method])
				draft.scene.sections.erase(connection)


static func _drop_unused_resources(scene: TextScene) -> void:
	var needed: Dictionary[Section, bool] = {}
	for resource in scene.needed_by(scene.with_tag("node") + scene.with_tag("connection")):
		needed[resource] = true
	scene.sections = scene.sections.filter(
		func(section: Section) -> bool: return section.key().is_empty() or needed.has(section)
	)


static func _report_uses(draft: Draft, resource: Section) -> void:
	var file := draft.scene.file_of(resource) if resource.tag == "ext_resource" else ""
	var classes := PackedStringArray()
	if resource.properties.has("script/source"):
		file = "A built-in script"
		classes = VoxelTools.classes_in(resource.value("script/source", ""))
	elif resource.type() == "Script" and FileAccess.file_exists(file):
		classes = VoxelTools.classes_in(FileAccess.get_file_as_string(file))
	elif TextScene.is_text_resource(file):
		classes = VoxelTools.classes_in(" ".join(TextScene.new(file).types()))
	if not classes.is_empty():
		var is_scene := resource.type() == "PackedScene"
		var advice := "Convert it too, and use the result." if is_scene else "Change it by hand."
		draft.notes.append("%s uses %s. %s" % [file, ", ".join(classes), advice])
