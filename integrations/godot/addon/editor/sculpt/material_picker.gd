@tool
extends OptionButton
## The world's materials by name and colour, for the tools that lay one.

const Brush := preload("brush.gd")

## Offered if the world names no materials, as a Voxel Tools generator does not.
const UNNAMED_COUNT := 16

var _brush: Brush


func _init(brush: Brush) -> void:
	name = "Material"
	tooltip_text = "The material to lay. The world's file names them."
	accessibility_name = "Material"
	_brush = brush
	item_selected.connect(_on_item_selected)


## Lists what the brush's tool can lay in [param world], and makes sure that one of those is chosen.
func refresh(world: KarstWorld) -> void:
	clear()
	if _brush.tool == Brush.Tool.BUILD:
		_add(-1, "Same as the Ground", null)
	var materials := world.get_materials()
	# Block type 0 is air.
	var first := 1 if world.is_blocky() else 0
	for index in range(first, materials.size() if materials.size() > first else UNNAMED_COUNT):
		var entry: Dictionary = materials[index] if index < materials.size() else {}
		var title: String = entry.get("name", "")
		var swatch := _swatch_of(entry["base_color"]) if entry.has("base_color") else null
		_add(index, title.capitalize() if not title.is_empty() else "Material %d" % index, swatch)
	var chosen: int = _brush.get(_setting())
	for item in item_count:
		if get_item_metadata(item) == chosen:
			select(item)
	_on_item_selected(selected)


func _add(index: int, title: String, swatch: Texture2D) -> void:
	add_icon_item(swatch, title)
	set_item_metadata(item_count - 1, index)


func _setting() -> StringName:
	if Brush.is_for_blocks(_brush.tool):
		return &"block_type"
	return &"build_material" if _brush.tool == Brush.Tool.BUILD else &"paint_material"


func _on_item_selected(item: int) -> void:
	_brush.set(_setting(), get_item_metadata(item))


static func _swatch_of(linear_color: Color) -> Texture2D:
	var side := roundi(16 * EditorInterface.get_editor_scale())
	var image := Image.create_empty(side, side, false, Image.FORMAT_RGB8)
	image.fill(linear_color.linear_to_srgb())
	return ImageTexture.create_from_image(image)
