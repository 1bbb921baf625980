@tool
extends RefCounted
## Decides whether a Voxel Tools terrain's material suits Karst's meshes.

const Draft := preload("draft.gd")
const Section := preload("../text_section.gd")
const TextScene := preload("../text_scene.gd")

const PROPERTIES: Array[String] = ["material", "material_override"]

## Voxel Tools puts the seams of its LODs in CUSTOM0, and its textures in CUSTOM1. Karst's meshes
## have other data there, so such a shader would tear them apart.
static var _vertex_data_pattern := RegEx.create_from_string(r"\bCUSTOM[01]\b")
static var _include_pattern := RegEx.create_from_string(r'#include\s+\\?"([^"\\]+)')


## The value of the terrain's material, or "" if it has none that can be kept.
static func keep(draft: Draft, terrain: Section) -> String:
	for property in PROPERTIES:
		var material := draft.scene.resource_of(terrain, property)
		if material == null:
			continue
		if not _reads_vertex_data(draft.scene, material, {}):
			return terrain.properties[property]
		draft.note(
			terrain,
			"has Karst's material in place of its own, whose shader reads CUSTOM0 or CUSTOM1."
		)
	return ""


static func _reads_vertex_data(
	scene: TextScene, resource: Section, seen: Dictionary[String, bool]
) -> bool:
	var parts := scene.needed_by([resource])
	parts.append(resource)
	for part in parts:
		var may_have_code := "Shader" in part.type() or "Material" in part.type()
		if part.tag == "ext_resource" and may_have_code:
			if _file_reads_vertex_data(scene.file_of(part), seen):
				return true
		elif _code_reads_vertex_data(part.properties.get("code", ""), scene.path, seen):
			return true
	return false


static func _file_reads_vertex_data(file: String, seen: Dictionary[String, bool]) -> bool:
	if seen.has(file) or not FileAccess.file_exists(file):
		return false
	seen[file] = true
	if TextScene.is_text_resource(file):
		var scene := TextScene.new(file)
		return scene.with_tag("resource").any(
			func(main: Section) -> bool: return _reads_vertex_data(scene, main, seen)
		)
	if file.get_extension() not in ["material", "res"]:
		return _code_reads_vertex_data(FileAccess.get_file_as_string(file), file, seen)
	var material := load(file) as ShaderMaterial
	return material != null and material.shader != null and _code_reads_vertex_data(
		material.shader.code, file, seen
	)


static func _code_reads_vertex_data(
	code: String, file: String, seen: Dictionary[String, bool]
) -> bool:
	for found in _include_pattern.search_all(code):
		var included := found.get_string(1)
		if included.is_relative_path():
			included = file.get_base_dir().path_join(included).simplify_path()
		if _file_reads_vertex_data(included, seen):
			return true
	return _vertex_data_pattern.search(code) != null
