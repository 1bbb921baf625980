@tool
class_name KarstMaterial
extends ShaderMaterial
## The default material of a [KarstTerrain]: triplanar, and in need of no texture files.
##
## It shows the colours, roughness, metal, emission and textures of the world's materials. A world
## that has none gets grass on gentle ground and rock elsewhere. Texture arrays replace the look
## of the materials for which they have a layer.
## [br][br]
## To change more, set [member ShaderMaterial.shader] to a shader of your own that includes
## [code]res://addons/karst/shaders/surface.gdshaderinc[/code].

const _Palette := preload("shaders/palette.gd")
const _TextureStack := preload("shaders/texture_stack.gd")
const _SHADER := preload("shaders/terrain.gdshader")
const _PATTERNS: Array[Image] = [preload("shaders/ground.res"), preload("shaders/rock.res")]

## Colours, with a layer for each material index or block type. They replace the world's colours.
@export var albedo_textures: TextureLayered:
	set(value):
		albedo_textures = _array_or_null(value)
		_refresh()
## Normal maps with green up, with a layer for each material index or block type.
@export var normal_textures: TextureLayered:
	set(value):
		normal_textures = _array_or_null(value)
		_refresh()
## Occlusion in red, roughness in green and metal in blue, with a layer for each material index or
## block type.
@export var orm_textures: TextureLayered:
	set(value):
		orm_textures = _array_or_null(value)
		_refresh()
## The length that one repeat of a texture covers, in the terrain's units. With 0 each material has
## the size that the world gives it, and a layer of [member albedo_textures] covers one cube.
@export_range(0.0, 64.0, 0.01, "or_greater") var texture_size := 0.0:
	set(value):
		texture_size = value
		_refresh()
## What steep faces and ceilings show in place of a material, by index. If grass is 1 and rock is 0,
## [code]{1: 0}[/code] bares the cliffs. Assign a whole dictionary: a change within it goes unseen.
@export var steep_materials: Dictionary[int, int] = {}:
	set(value):
		steep_materials = value
		_refresh()

var _materials: Array = []
var _cube_size := 0.0
var _albedo_files := _TextureStack.new("base_color_texture")
var _normal_files := _TextureStack.new("normal_texture")
var _occlusion_files := _TextureStack.new("occlusion_texture")
# The rendering server holds no references, so these keep the textures alive.
var _patterns := Texture2DArray.new()
var _palette: ImageTexture


func _init() -> void:
	shader = _SHADER
	_patterns.create_from_images(_PATTERNS)
	_refresh()


## Takes on the materials of [param world]. A terrain calls this whenever its world changes, so
## terrains with different worlds each need a material of their own.
func follow_world(world: KarstWorld) -> void:
	var has_world := world != null and world.is_valid()
	_materials = world.get_materials() if has_world else []
	_cube_size = world.get_voxel_size() if has_world and world.is_blocky() else 0.0
	_refresh()


func _refresh() -> void:
	var palette := _Palette.new(_materials, _count_layers(), _cube_size > 0.0)
	var albedos := _choose_textures(palette, _Palette.Map.ALBEDO, albedo_textures, _albedo_files)
	var normals := _choose_textures(palette, _Palette.Map.NORMAL, normal_textures, _normal_files)
	var orms := _choose_textures(palette, _Palette.Map.ORM, orm_textures, _occlusion_files)
	if texture_size > 0.0:
		palette.set_texture_size(texture_size, palette.size())
	elif _cube_size > 0.0 and albedo_textures:
		palette.set_texture_size(_cube_size, albedo_textures.get_layers())
	for index: int in steep_materials:
		palette.set_steep_material(index, steep_materials[index])
	var palette_texture := palette.to_texture()

	# Unlike set_shader_parameter(), this keeps what is derived from the world out of saved scenes.
	var uniforms: Dictionary[StringName, Variant] = {
		&"karst_cube_size": _cube_size,
		&"karst_palette": palette_texture.get_rid(),
		&"karst_patterns": _patterns.get_rid(),
		&"karst_albedos": _to_uniform(albedos),
		&"karst_normals": _to_uniform(normals),
		&"karst_orms": _to_uniform(orms),
	}
	for uniform: StringName in uniforms:
		RenderingServer.material_set_param(get_rid(), uniform, uniforms[uniform])
	_palette = palette_texture
	emit_changed()


## Returns the user's array if there is one, or else that of the world's files, and enters its
## layers in the palette.
func _choose_textures(
	palette: _Palette, map: _Palette.Map, array: TextureLayered, files: _TextureStack
) -> TextureLayered:
	files.load_for([] if array else _materials)
	if array:
		palette.use_array(map, array.get_layers())
		return array
	for index: int in files.layers:
		palette.set_layer(index, map, files.layers[index])
	return files.texture


func _count_layers() -> int:
	var count := 0
	for array: TextureLayered in [albedo_textures, normal_textures, orm_textures]:
		if array:
			count = maxi(count, array.get_layers())
	return count


static func _to_uniform(texture: Texture) -> Variant:
	if texture == null:
		return null
	return texture.get_rid()


# An imported array is no Texture2DArray, so the properties have the type that cubemaps share.
static func _array_or_null(texture: TextureLayered) -> TextureLayered:
	if texture and texture.get_layered_type() != TextureLayered.LAYERED_TYPE_2D_ARRAY:
		push_error("KarstMaterial needs a 2D texture array, and was given a cubemap.")
		return null
	return texture
