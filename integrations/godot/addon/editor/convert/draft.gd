@tool
extends RefCounted
## A scene that is being converted, with the files to write beside it and the report so far.

const Section := preload("../text_section.gd")
const TextScene := preload("../text_scene.gd")

var scene: TextScene
var output_path: String
var imports_saves := false
## The text of the other new files, by path.
var side_files: Dictionary[String, String] = {}
## What the user has to see to.
var notes := PackedStringArray()

var _last_id := 0


func note(node: Section, text: String) -> void:
	var path := node.node_path()
	notes.append("%s: %s" % [node.attribute("name") if path == "." else path, text])


## Adds a built-in resource, and returns the value that refers to it.
func add_resource(type: String, properties: Dictionary[String, String]) -> String:
	_last_id += 1
	while scene.resource("Sub%s_%d" % [type, _last_id]) != null:
		_last_id += 1
	var resource := Section.new("sub_resource")
	resource.set_attribute("type", type)
	resource.set_attribute("id", "%s_%d" % [type, _last_id])
	resource.properties = properties
	scene.sections.insert(scene.sections.find(scene.with_tag("node")[0]), resource)
	return "SubResource(%s)" % resource.attributes["id"]


## The section that has the properties of [param resource], which may be in another file. Null if
## that is binary or missing.
func contents_of(resource: Section) -> Section:
	if resource == null or resource.tag == "sub_resource":
		return resource
	var file := scene.file_of(resource)
	if not TextScene.is_text_resource(file):
		return null
	var found := TextScene.new(file).with_tag("resource")
	return null if found.is_empty() else found[0]


## Gives [param node] another class, with [param own] as the properties of that class. It keeps
## what any node has, and its script's variables, which Godot writes after the script.
## Returns the names of the properties that it loses.
func retype(node: Section, type: String, own: Dictionary[String, String]) -> PackedStringArray:
	var common: Array = ClassDB.class_get_property_list("Node" if type == "Node" else "Node3D").map(
		func(property: Dictionary) -> String: return property["name"]
	)
	var kept: Dictionary[String, String] = {}
	var of_script: Dictionary[String, String] = {}
	var lost := PackedStringArray()
	for name: String in node.properties:
		if name == "script" or not of_script.is_empty():
			of_script[name] = node.properties[name]
		elif name in common or name.begins_with("metadata/"):
			kept[name] = node.properties[name]
		else:
			lost.append(name)
	node.set_attribute("type", type)
	node.properties = kept.merged(own).merged(of_script)
	return lost


## Those properties of [param node] that are keys of [param names], under their new names.
static func renamed(node: Section, names: Dictionary[String, String]) -> Dictionary[String, String]:
	var properties: Dictionary[String, String] = {}
	for name: String in names:
		if node.properties.has(name):
			properties[names[name]] = node.properties[name]
	return properties
