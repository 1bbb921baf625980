@tool
extends RefCounted
## Recognises the classes of Voxel Tools by their names, whether or not it is installed.

## VoxelGI and VoxelGIData are Godot's own.
static var _class_pattern := RegEx.create_from_string(
	r"\b(?:Voxel(?!GI)[A-Z]\w*|ZN_\w+|FastNoise2)\b"
)


static func has_class(type: String) -> bool:
	var found := _class_pattern.search(type)
	return found != null and found.get_string() == type and not _is_users_class(type)


## Each of its classes that [param code] names.
static func classes_in(code: String) -> PackedStringArray:
	var names := PackedStringArray()
	for found in _class_pattern.search_all(code):
		if found.get_string() not in names and not _is_users_class(found.get_string()):
			names.append(found.get_string())
	return names


static func _is_users_class(type: String) -> bool:
	return ProjectSettings.get_global_class_list().any(
		func(entry: Dictionary) -> bool: return entry["class"] == type
	)
