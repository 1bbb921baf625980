@tool
extends RefCounted
## Finds the addon's own files, wherever in the project its folder is.

const Itself := preload("addon_files.gd")


## The path of [param file], which is given from the addon's folder.
static func path_of(file: String) -> String:
	var script: Script = Itself
	return script.resource_path.get_base_dir().get_base_dir().path_join(file)


## An icon of icons/tools at the editor's scale and in its theme's colours. It is drawn from its
## source, since the plugin starts before a new project's first import.
static func tool_icon(icon_name: String) -> Texture2D:
	var source := FileAccess.get_file_as_string(path_of("icons/tools/%s.svg" % icon_name))
	var text_color := EditorInterface.get_editor_theme().get_color(&"font_color", &"Editor")
	if text_color.get_luminance() < 0.5:
		source = source.replace("#e0e0e0", "#5a5a5a")
	var image := Image.new()
	image.load_svg_from_string(source, EditorInterface.get_editor_scale())
	return ImageTexture.create_from_image(image)
