@tool
extends RefCounted
## One [tag ...] of a .tscn or .tres, with the properties below it. Values stay the text that
## the file has, so whatever is not changed is written back as it was.

static var _reference_pattern := RegEx.create_from_string(
	r'(?s)"(?:[^"\\]++|\\.)*+"|\b(Ext|Sub)Resource\(\s*"?([^"\s)]+)"?\s*\)'
)

var tag: String
var attributes: Dictionary[String, String] = {}
var properties: Dictionary[String, String] = {}


func _init(name: String) -> void:
	tag = name


## The keys, as [method key] gives them, of the resources that [param text] refers to.
static func references_in(text: String) -> PackedStringArray:
	var keys := PackedStringArray()
	if not text.contains("Resource("):
		return keys
	for found in _reference_pattern.search_all(text):
		if not found.get_string(1).is_empty():
			keys.append(found.get_string(1) + found.get_string(2))
	return keys


## The string that [param text] spells; a value with no quotes is returned as it is.
static func unquoted(text: String) -> String:
	return str(str_to_var(text)) if text.begins_with('"') else text


## Tells a resource from all others of its file. Empty for what is not a resource.
func key() -> String:
	return tag.left(3).capitalize() + attribute("id") if tag.ends_with("_resource") else ""


func attribute(name: String) -> String:
	return unquoted(attributes.get(name, ""))


func set_attribute(name: String, text: String) -> void:
	attributes[name] = var_to_str(text)


func type() -> String:
	return attribute("type")


## A node's path from the root of its scene, as the attribute "parent" spells it.
func node_path() -> String:
	if not attributes.has("parent"):
		return "."
	var parent := attribute("parent")
	return attribute("name") if parent == "." else parent + "/" + attribute("name")


## The value of a property that refers to no resource.
func value(name: String, default: Variant) -> Variant:
	return str_to_var(properties[name]) if properties.has(name) else default


func set_value(name: String, new_value: Variant) -> void:
	properties[name] = var_to_str(new_value)


func references() -> PackedStringArray:
	var keys := PackedStringArray()
	for text: String in attributes.values() + properties.values():
		keys.append_array(references_in(text))
	return keys


func to_text() -> String:
	var header := PackedStringArray([tag])
	for name: String in attributes:
		header.append("%s=%s" % [name, attributes[name]])
	var lines := PackedStringArray(["[%s]" % " ".join(header)])
	for name: String in properties:
		lines.append("%s = %s" % [name, properties[name]])
	return "\n".join(lines) + "\n"
