@tool
extends RefCounted
## A .tscn or .tres as its sections. Unlike Godot's loader, it needs none of the classes that the
## file names, and runs none of its scripts.

const Section := preload("text_section.gd")

## Named patterns for a string, and for brackets with all that they enclose.
const _PARTS := (
	r'(?s)(?(DEFINE)(?<string>"(?:[^"\\]++|\\.)*+")'
	+ r'(?<group>[\[({](?:[^"\[\](){}]++|(?&string)|(?&group))*+[\])}]))'
)

static var _statement_pattern := RegEx.create_from_string(
	_PARTS + r'\G\s*+(?:;[^\n]*+|(?<text>(?:[^\n"\[\](){};]++|(?&string)|(?&group))++)|\z)'
)
static var _attribute_pattern := RegEx.create_from_string(
	_PARTS + r'(?<name>\w+)\s*=\s*(?<value>(?:[^\s"\[\](){}]++|(?&string)|(?&group))++)'
)
static var _property_pattern := RegEx.create_from_string(
	_PARTS + r'^(?<name>(?&string)|[^"=]+?)\s*=\s*(?<value>.+)'
)

var path: String
## The first is the file's header. Empty if the file could not be read.
var sections: Array[Section] = []
## Why the file could not be read.
var error: String


func _init(file: String) -> void:
	path = file
	if FileAccess.file_exists(file):
		error = _parse(FileAccess.get_file_as_string(file))
	else:
		error = "no such file"
	if not error.is_empty():
		error = "%s: %s" % [file, error]
		sections.clear()


static func is_text_resource(file: String) -> bool:
	return file.get_extension().to_lower() in ["tscn", "tres"]


func with_tag(tag: String) -> Array[Section]:
	return sections.filter(func(section: Section) -> bool: return section.tag == tag)


## The class of each node and resource.
func types() -> Array:
	return sections.map(func(section: Section) -> String: return section.type())


## The resource with this key, or null.
func resource(key: String) -> Section:
	for section in sections:
		if section.key() == key:
			return section
	return null


## The resource that a property of [param section] holds, or null.
func resource_of(section: Section, property: String) -> Section:
	var keys := Section.references_in(section.properties.get(property, ""))
	return null if keys.is_empty() else resource(keys[0])


## The file of an external resource: by its uid if that is known, as Godot finds it.
func file_of(external: Section) -> String:
	var id := ResourceUID.text_to_id(external.attribute("uid"))
	if ResourceUID.has_id(id) and FileAccess.file_exists(ResourceUID.get_id_path(id)):
		return ResourceUID.get_id_path(id)
	var file := external.attribute("path")
	return path.get_base_dir().path_join(file).simplify_path() if file.is_relative_path() else file


## Makes the path of each external resource absolute and up to date. Returns whether any changed.
func resolve_paths() -> bool:
	var has_changed := false
	for external in with_tag("ext_resource"):
		has_changed = has_changed or external.attribute("path") != file_of(external)
		external.set_attribute("path", file_of(external))
	return has_changed


## The resources that [param users] need, directly or not, in the file's order.
func needed_by(users: Array[Section]) -> Array[Section]:
	var by_key: Dictionary[String, Section] = {}
	for section in sections:
		by_key[section.key()] = section
	var needed: Dictionary[Section, bool] = {}
	var pending: Array[Section] = users.duplicate()
	while not pending.is_empty():
		var user: Section = pending.pop_back()
		for key in user.references():
			if by_key.has(key) and not needed.has(by_key[key]):
				needed[by_key[key]] = true
				pending.append(by_key[key])
	return sections.filter(func(section: Section) -> bool: return needed.has(section))


static func text_of(list: Array[Section]) -> String:
	return "\n".join(list.map(func(section: Section) -> String: return section.to_text()))


func _parse(text: String) -> String:
	if not text.strip_edges(true, false).begins_with("[gd_"):
		return "not a scene or resource in Godot's text format"
	var offset := 0
	while offset < text.length():
		var found := _statement_pattern.search(text, offset)
		if found == null or not _take(found.get_string("text").strip_edges()):
			var start := text.length() - text.substr(offset).strip_edges(true, false).length()
			return "line %d cannot be read" % (text.left(start).count("\n") + 1)
		offset = found.get_end()
	return ""


func _take(statement: String) -> bool:
	if statement.begins_with("["):
		var section := Section.new(statement.substr(1).trim_suffix("]").get_slice(" ", 0))
		for found in _attribute_pattern.search_all(statement):
			section.attributes[found.get_string("name")] = found.get_string("value")
		sections.append(section)
	elif not statement.is_empty():
		var found := _property_pattern.search(statement)
		if found == null:
			return false
		sections[-1].properties[found.get_string("name")] = found.get_string("value")
	return true
