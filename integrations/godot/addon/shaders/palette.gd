@tool
extends RefCounted
## Builds the table of materials that surface.gdshaderinc reads: a float texture with a column for
## each material index.

## The channels of [constant Row.LAYERS].
enum Map { ALBEDO, NORMAL, ORM }
enum Row {
	COLOR, ## The linear colour, and the roughness.
	GLOW, ## The linear emission, and the metal.
	LAYERS, ## The layer in each of the three arrays, or -1; and the repeats in a unit of length.
	RULES, ## The steep material, or -1; and 1 if the ORM layer has more than occlusion.
}

## Columns after the world's own. The shader uses them in turn for all higher indices.
const SPARE_COUNT := 16
## The widest texture that every renderer accepts, less the spare columns.
const MOST_MATERIALS := 4096 - SPARE_COUNT
## See karst_frequency() in terrain.gdshaderinc.
const ORIGIN_STEP := 8192.0
## For indices that the world does not describe, so that they can be told apart: grass, rock, soil,
## sand, snow, clay, slate and moss, with their roughness.
const STAND_INS: Array[Color] = [
	Color(0.085, 0.135, 0.032, 0.95),
	Color(0.15, 0.135, 0.115, 0.9),
	Color(0.15, 0.085, 0.045, 1.0),
	Color(0.55, 0.42, 0.22, 0.75),
	Color(0.8, 0.83, 0.88, 0.55),
	Color(0.36, 0.11, 0.055, 0.9),
	Color(0.06, 0.07, 0.09, 0.8),
	Color(0.2, 0.22, 0.04, 1.0),
]

var _image: Image


## [param materials] is from [method KarstWorld.get_materials]. There is room for at least
## [param least_count] materials.
func _init(materials: Array, least_count: int, is_blocky: bool) -> void:
	var count := clampi(maxi(materials.size(), least_count), 1, MOST_MATERIALS)
	_image = Image.create_empty(count + SPARE_COUNT, Row.size(), false, Image.FORMAT_RGBAF)
	for index: int in size():
		_image.set_pixel(index, Row.LAYERS, Color(-1, -1, -1, _frequency(8.0)))
		_image.set_pixel(index, Row.RULES, Color(-1, 0, 0, 0))
		if index < mini(count, materials.size()) and _is_described(materials[index]):
			_describe(index, materials[index])
		else:
			_stand_in(index, count, is_blocky)


func size() -> int:
	return _image.get_width()


func set_layer(index: int, map: Map, layer: int) -> void:
	_set_channel(index, Row.LAYERS, map, layer)


## Gives each of the first [param layer_count] materials its own layer of a user's array.
func use_array(map: Map, layer_count: int) -> void:
	for index: int in mini(layer_count, size()):
		set_layer(index, map, index)
		if map == Map.ALBEDO:
			_image.set_pixel(index, Row.COLOR, Color(Color.WHITE, _image.get_pixel(index, Row.COLOR).a))
			set_steep_material(index, -1)
		elif map == Map.ORM:
			_set_channel(index, Row.RULES, 1, 1.0)


## Sets the length of one repeat for the first [param count] materials.
func set_texture_size(length: float, count: int) -> void:
	for index: int in mini(count, size()):
		_set_channel(index, Row.LAYERS, 3, _frequency(length))


func set_steep_material(index: int, steep_index: int) -> void:
	_set_channel(index, Row.RULES, 0, steep_index)


func to_texture() -> ImageTexture:
	return ImageTexture.create_from_image(_image)


func _describe(index: int, material: Dictionary) -> void:
	var color: Color = material["base_color"]
	var glow: Color = material["emissive"]
	color.a = material["roughness"]
	glow.a = material["metallic"]
	_image.set_pixel(index, Row.COLOR, color)
	_image.set_pixel(index, Row.GLOW, glow)
	_set_channel(index, Row.LAYERS, 3, _frequency(material["texture_size"]))


# Plain terrain is material 0, or block type 1. It gets grass, with the next colour on steep faces.
func _stand_in(index: int, first_spare: int, is_blocky: bool) -> void:
	var plain_index := 1 if is_blocky else 0
	_image.set_pixel(index, Row.COLOR, STAND_INS[posmod(index - plain_index, STAND_INS.size())])
	if index == plain_index:
		set_steep_material(index, first_spare + posmod(index + 1 - first_spare, STAND_INS.size()))


func _set_channel(index: int, row: Row, channel: int, value: float) -> void:
	if index < 0 or index >= size():
		return
	var texel := _image.get_pixel(index, row)
	texel[channel] = value
	_image.set_pixel(index, row, texel)


# A world's list may skip an index, which then has no name and the default grey.
static func _is_described(material: Dictionary) -> bool:
	return (
		material["name"] != ""
		or material["base_color"] != Color(0.5, 0.5, 0.5)
		or material["roughness"] != 0.5
		or material["metallic"] != 0.0
		or material["emissive"] != Color.BLACK
		or material["base_color_texture"] != ""
	)


static func _frequency(length: float) -> float:
	return maxf(roundf(ORIGIN_STEP / length), 1.0) / ORIGIN_STEP
