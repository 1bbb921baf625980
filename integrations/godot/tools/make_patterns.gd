extends SceneTree
## Makes the two seamless patterns of KarstMaterial. They are kept as Image resources, which need
## no import and which no project setting can compress. From the repository's root:
##
##     godot --headless --script integrations/godot/tools/make_patterns.gd -- integrations/godot/addon/shaders

@warning_ignore_start("integer_division")

const SIDE := 256

var _random := RandomNumberGenerator.new()


func _init() -> void:
	var folder := OS.get_cmdline_user_args()[0]
	_random.seed = 5
	var error := ResourceSaver.save(_ground(), folder.path_join("ground.res"), ResourceSaver.FLAG_COMPRESS)
	if error == OK:
		error = ResourceSaver.save(_rock(), folder.path_join("rock.res"), ResourceSaver.FLAG_COMPRESS)
	quit(0 if error == OK else 1)


## Clumps of every size, which pass for turf, soil or gravel according to their colour.
func _ground() -> Image:
	var height := _blank()
	var tint := _blank()
	for cells: int in [4, 8, 16, 32, 64, 128]:
		_add_noise(height, Vector2i(cells, cells), pow(cells, 0.12) * 0.25)
		_add_noise(tint, Vector2i(cells, cells), pow(cells, -0.45))
	_add_stones(height, tint, Vector2i(47, 47), 0.35)
	return _encode(height, tint, height)


## Slabs that are wider than they are high, with grit on them, stained in bands.
func _rock() -> Image:
	var relief := _blank()
	var cavities := _blank()
	var tint := _blank()
	for cells: int in [3, 8, 19]:
		var stones := _blank()
		_add_stones(stones, cavities, Vector2i(cells, cells * 2), 1.0)
		for at: int in stones.size():
			relief[at] += stones[at] * pow(cells, -1.1)
			cavities[at] += 0.2 * stones[at]
	for cells: int in [4, 8, 16, 32, 64, 128]:
		_add_noise(relief, Vector2i(cells, cells), 0.6 * pow(cells, -0.9))
		_add_noise(cavities, Vector2i(cells, cells), 0.075 * pow(cells, 0.25))
		_add_noise(tint, Vector2i(cells / 2, cells), pow(cells, -0.45))
	_add_noise(tint, Vector2i(2, 24), 0.25)
	return _encode(relief, tint, cavities)


func _blank() -> PackedFloat32Array:
	var values := PackedFloat32Array()
	values.resize(SIDE * SIDE)
	return values


func _random_directions(count: int) -> PackedVector2Array:
	var directions := PackedVector2Array()
	for index: int in count:
		directions.append(Vector2.from_angle(_random.randf() * TAU))
	return directions


## Adds gradient noise on a grid that wraps around.
func _add_noise(values: PackedFloat32Array, cells: Vector2i, amplitude: float) -> void:
	var gradients := _random_directions(cells.x * cells.y)
	var offset := Vector2(_random.randf(), _random.randf())
	for at: int in values.size():
		var point := Vector2(at % SIDE, at / SIDE) / SIDE * Vector2(cells) + offset
		for corner: int in 4:
			var cell := Vector2i(point) + Vector2i(corner & 1, corner >> 1)
			var away := point - Vector2(cell)
			var weight := smoothstep(1.0, 0.0, absf(away.x)) * smoothstep(1.0, 0.0, absf(away.y))
			values[at] += amplitude * weight * gradients[_wrap(cell, cells)].dot(away)


## Adds a stone to each cell, with a flat, tilted face. [param tone] gets a shade for each stone,
## and dark cracks between some of them.
func _add_stones(height: PackedFloat32Array, tone: PackedFloat32Array, cells: Vector2i, amplitude: float) -> void:
	var centres := _random_directions(cells.x * cells.y)
	var tilts := _random_directions(cells.x * cells.y)
	var wobble := _blank()
	var gaps := _blank()
	_add_noise(wobble, Vector2i(32, 32), 3.0)
	_add_noise(gaps, cells, 1.0)
	for at: int in height.size():
		var point := (Vector2(at % SIDE, at / SIDE) + Vector2.ONE * wobble[at]) / SIDE * Vector2(cells)
		var nearest := INF
		var second := INF
		var face := 0.0
		var shade := 0.0
		for neighbour: int in 25:
			var cell := Vector2i(point) + Vector2i(neighbour % 5 - 2, neighbour / 5 - 2)
			var away := point - Vector2(cell) - Vector2(0.5, 0.5) - 0.45 * centres[_wrap(cell, cells)]
			var distance := away.length() + 0.3 * absf(away.y)
			second = minf(second, maxf(nearest, distance))
			if distance < nearest:
				nearest = distance
				face = away.dot(tilts[_wrap(cell, cells)])
				shade = tilts[_wrap(cell, cells)].x
		var from_edge := second - nearest
		var crack := smoothstep(2.2, 0.0, from_edge * SIDE / cells.y) * smoothstep(-0.05, 0.3, gaps[at])
		height[at] += amplitude * (0.5 * face * smoothstep(0.0, 0.12, from_edge) + 0.5 * minf(from_edge, 0.2))
		tone[at] += amplitude * (0.06 * shade - 1.2 * crack / sqrt(cells.y))


func _wrap(cell: Vector2i, cells: Vector2i) -> int:
	return posmod(cell.x, cells.x) + cells.x * posmod(cell.y, cells.y)


## Packs the tilt of [param relief] to the right and up, a tint and a height.
func _encode(relief: PackedFloat32Array, tint: PackedFloat32Array, height: PackedFloat32Array) -> Image:
	var right := _blank()
	var up := _blank()
	var size := Vector2i(SIDE, SIDE)
	for at: int in relief.size():
		var texel := Vector2i(at % SIDE, at / SIDE)
		right[at] = relief[_wrap(texel + Vector2i.LEFT, size)] - relief[_wrap(texel + Vector2i.RIGHT, size)]
		up[at] = relief[_wrap(texel + Vector2i.DOWN, size)] - relief[_wrap(texel + Vector2i.UP, size)]
	var channels: Array[PackedByteArray] = [_bytes(right), _bytes(up), _bytes(tint), _bytes(height)]
	var data := PackedByteArray()
	for at: int in 4 * relief.size():
		data.append(channels[at % 4][at / 4])
	var image := Image.create_from_data(SIDE, SIDE, false, Image.FORMAT_RGBA8, data)
	image.generate_mipmaps()
	return image


## Centres the values on mid-grey, so that a pattern fades to nothing in the distance, and fits
## three standard deviations on either side.
func _bytes(values: PackedFloat32Array) -> PackedByteArray:
	var mean := 0.0
	var mean_square := 0.0
	for value: float in values:
		mean += value / values.size()
		mean_square += value * value / values.size()
	var scale := 127.5 / (3.0 * sqrt(mean_square - mean * mean))
	var bytes := PackedByteArray()
	for value: float in values:
		bytes.append(clampi(roundi(127.5 + (value - mean) * scale), 0, 255))
	return bytes
