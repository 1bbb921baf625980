@tool
extends RefCounted
## Stacks one kind of texture file that a world's materials name into a texture array.

## The layers of an array have one size: that of the largest file, up to this.
const LARGEST_SIDE := 2048

## Null if no material has such a file.
var texture: Texture2DArray
## The layer of each material index that has one.
var layers: Dictionary[int, int] = {}

var _key: String
var _paths: Dictionary[int, String] = {}


## [param key] is a key of the entries of [method KarstWorld.get_materials].
func _init(key: String) -> void:
	_key = key


## Reads the files, unless they are those of the last call or nothing is being drawn.
func load_for(materials: Array) -> void:
	var paths: Dictionary[int, String] = {}
	for index: int in materials.size():
		var material: Dictionary = materials[index]
		if material[_key] != "":
			paths[index] = material[_key]
	if paths == _paths or DisplayServer.get_name() == "headless":
		return
	_paths = paths
	layers = {}
	var images: Array[Image] = []
	var layer_of_path: Dictionary[String, int] = {}
	for index: int in paths:
		var path := paths[index]
		if not layer_of_path.has(path):
			var image := _read(path)
			if image == null:
				push_error('The %s of material %d cannot be read: "%s".' % [_key, index, path])
				continue
			layer_of_path[path] = images.size()
			images.append(image)
		layers[index] = layer_of_path[path]
	texture = _stack(images) if images else null


# An exported game has only the imported texture, and a file outside the project has none.
static func _read(path: String) -> Image:
	if not ResourceLoader.exists(path):
		return Image.load_from_file(path) if FileAccess.file_exists(path) else null
	var resource := load(path)
	var image := (resource as Texture2D).get_image() if resource is Texture2D else resource as Image
	if image == null:
		return null
	image = image.duplicate()
	return image if not image.is_compressed() or image.decompress() == OK else null


static func _stack(images: Array[Image]) -> Texture2DArray:
	var side := 1
	for image: Image in images:
		side = mini(maxi(side, maxi(image.get_width(), image.get_height())), LARGEST_SIDE)
	for image: Image in images:
		image.clear_mipmaps()
		image.convert(Image.FORMAT_RGBA8)
		image.resize(side, side, Image.INTERPOLATE_CUBIC)
		image.generate_mipmaps()
	var array := Texture2DArray.new()
	array.create_from_images(images)
	return array
