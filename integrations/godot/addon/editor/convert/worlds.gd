@tool
extends RefCounted
## Gives a converted terrain its KarstWorld.

const Draft := preload("draft.gd")
const Section := preload("../text_section.gd")
const TextScene := preload("../text_scene.gd")


## The properties of a KarstWorld that is the terrain's generator and nothing more, since its
## modifiers become nodes. A built-in generator moves to a file of its own.
static func of_generator(draft: Draft, terrain: Section) -> Dictionary[String, String]:
	var generator := generator_of(draft, terrain)
	if generator != null and generator.tag == "ext_resource":
		return {"file": var_to_str(draft.scene.file_of(generator))}
	if generator == null:
		draft.note(terrain, "has no generator, so its world is all air.")
		return {"file": var_to_str(_add_side_file(draft, terrain, "json", '{"generator": null}\n'))}
	return {
		"file": var_to_str(_add_side_file(draft, terrain, "tres", _text_of(draft.scene, generator)))
	}


## The properties of a KarstWorld that reads the terrain, modifiers and all, from the old scene.
static func of_old_scene(draft: Draft, terrain: Section) -> Dictionary[String, String]:
	var path := terrain.node_path()
	return {
		"file": var_to_str(draft.scene.path),
		"generator": var_to_str(terrain.attribute("name") if path == "." else path),
	}


static func generator_of(draft: Draft, terrain: Section) -> Section:
	# Early versions of Voxel Tools took the generator as the stream.
	var stream := draft.scene.resource_of(terrain, "stream")
	if stream != null and stream.type().begins_with("VoxelGenerator"):
		return stream
	return draft.scene.resource_of(terrain, "generator")


static func _add_side_file(
	draft: Draft, terrain: Section, extension: String, text: String
) -> String:
	var stem := "%s_%s" % [
		draft.output_path.get_basename(), terrain.attribute("name").to_snake_case()
	]
	var path := "%s.%s" % [stem, extension]
	var number := 2
	while draft.side_files.has(path) or FileAccess.file_exists(path):
		path = "%s_%d.%s" % [stem, number, extension]
		number += 1
	draft.side_files[path] = text
	return path


static func _text_of(scene: TextScene, generator: Section) -> String:
	var header := Section.new("gd_resource")
	header.set_attribute("type", generator.type())
	header.attributes["format"] = scene.sections[0].attributes.get("format", "3")
	var main := Section.new("resource")
	main.properties = generator.properties
	var sections: Array[Section] = [header]
	sections.append_array(scene.needed_by([generator]))
	sections.append(main)
	return TextScene.text_of(sections)
