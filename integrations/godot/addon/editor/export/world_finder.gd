@tool
extends RefCounted
## Finds the worlds that a file of the project names, or is. Godot cannot, since it sees no
## dependency in a path that is only a string.

const TextScene := preload("../text_scene.gd")


class Use:
	var file: String
	var generator: String
	## Whether it is meant as a world for certain, and does not merely look like one.
	var is_certain: bool

	func _init(path: String, choice: String, certain: bool) -> void:
		file = ResourceUID.ensure_path(path) if _is_known(path) else path
		if file.is_relative_path():
			file = "res://" + file
		generator = choice
		is_certain = certain

	static func _is_known(path: String) -> bool:
		return not path.begins_with("uid://") or ResourceUID.has_id(ResourceUID.text_to_id(path))


static var _path_pattern := RegEx.create_from_string(
	r"""(?m)^[ \t]*(?:#|//).*|(?<call>KarstWorld\s*\.\s*load_file\(\s*)?"""
	+ r"""(?<quote>["'])(?<path>(?:res|uid)://.*?)\k<quote>(?<end>\s*\))?"""
)
static var _world_pattern := RegEx.create_from_string(
	r'"(?:generator|modifiers)"\s*:|type="Voxel(?:Generator|Modifier)'
)


## [param type] is the class of the file's resource.
static func uses_in(path: String, type: String) -> Array[Use]:
	var uses: Array[Use] = []
	match path.get_extension().to_lower():
		"gd", "cs", "json":
			_add_paths(FileAccess.get_file_as_string(path), uses)
		"tscn", "tres":
			_add_text_resource(path, uses)
		"scn", "res":
			if type in ["PackedScene", "Resource", "KarstWorld"]:
				_add_value(load(path), {}, uses)
	_add_if_like_world(path, uses)
	return uses


static func _add_text_resource(path: String, uses: Array[Use]) -> void:
	var scene := TextScene.new(path)
	for section in scene.sections:
		var type := scene.sections[0].type() if section.tag == "resource" else section.type()
		if type == "KarstWorld" and section.properties.has("file"):
			uses.append(Use.new(section.value("file", ""), section.value("generator", ""), true))
			continue
		for value: String in section.properties.values():
			# The quotes within a built-in script are escaped.
			if value.contains("://"):
				_add_paths(value.replace('\\"', '"'), uses)


## Adds the worlds among the quoted paths of [param text].
static func _add_paths(text: String, uses: Array[Use]) -> void:
	for found in _path_pattern.search_all(text):
		var path := found.get_string("path")
		if not found.get_string("call").is_empty() and not found.get_string("end").is_empty():
			uses.append(Use.new(path, "", true))
		elif not path.is_empty():
			_add_if_like_world(path, uses)


static func _add_if_like_world(path: String, uses: Array[Use]) -> void:
	var use := Use.new(path, "", false)
	if use.file.get_extension().to_lower() != "json" and not TextScene.is_text_resource(use.file):
		return
	if FileAccess.file_exists(use.file):
		if _world_pattern.search(FileAccess.get_file_as_string(use.file)) != null:
			uses.append(use)


## Searches what a binary file holds. Resources in other files are exported by themselves.
static func _add_value(value: Variant, seen: Dictionary[Resource, bool], uses: Array[Use]) -> void:
	if value is String:
		_add_if_like_world(value, uses)
		_add_paths(value, uses)
	elif value is Array or value is PackedStringArray:
		for item: Variant in value:
			_add_value(item, seen, uses)
	elif value is Dictionary:
		for key: Variant in value:
			_add_value(value[key], seen, uses)
	elif value is Resource:
		_add_resource(value, seen, uses)


static func _add_resource(
	resource: Resource, seen: Dictionary[Resource, bool], uses: Array[Use]
) -> void:
	if seen.has(resource) or not (seen.is_empty() or resource.is_built_in()):
		return
	seen[resource] = true
	var world := resource as KarstWorld
	if world != null and not world.file.is_empty():
		uses.append(Use.new(world.file, world.generator, true))
		return
	for property in resource.get_property_list():
		if property["usage"] & PROPERTY_USAGE_STORAGE:
			_add_value(resource.get(property["name"]), seen, uses)
