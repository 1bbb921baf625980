@tool
extends RefCounted
## The brush's outline on the ground, drawn over a viewport.

const Brush := preload("brush.gd")
const Dabs := preload("dabs.gd")
const Ground := preload("ground.gd")
const Target := preload("../target.gd")

const RING_POINTS := 48
const ADDING := Color(0.55, 1.0, 0.6)
const REMOVING := Color(1.0, 0.5, 0.45)
const NEUTRAL := Color(0.55, 0.8, 1.0)
const COLORS: Dictionary[Brush.Tool, Color] = {
	Brush.Tool.DIG: REMOVING,
	Brush.Tool.LOWER: REMOVING,
	Brush.Tool.ERASE: REMOVING,
	Brush.Tool.REMOVE_BLOCKS: REMOVING,
	Brush.Tool.BUILD: ADDING,
	Brush.Tool.RAISE: ADDING,
	Brush.Tool.SET_BLOCKS: ADDING,
	Brush.Tool.PAINT: Color.WHITE,
}

## Polylines in global space. The first is drawn boldest.
var _lines: Array[PackedVector3Array] = []
var _color: Color


func _init(target: Target, brush: Brush, tool: Brush.Tool, hit: Ground.Hit, view: Basis) -> void:
	_color = COLORS.get(tool, NEUTRAL)
	var radius := brush.reach() * target.voxel_size()
	if Brush.is_for_blocks(tool):
		var cube := Dabs.cube_at(target, tool, hit)
		_lines.append(target.terrain.global_transform * _outline_of(cube))
		if brush.block_radius > 0:
			_lines.append(_circle(target.terrain.to_global(cube.get_center()), view.z, radius))
		return
	if Brush.is_gradual(tool):
		_lines.append(_ring_on_ground(target.terrain, hit, radius))
		_lines.append(_ring_on_ground(target.terrain, hit, radius / 2.0))
	else:
		_lines.append(_circle(hit.position, hit.normal, radius))
		_lines.append(_circle(hit.position, view.z, radius))
	_lines.append(PackedVector3Array([hit.position, hit.position + hit.normal * radius / 3.0]))


func draw(overlay: Control, camera: Camera3D) -> void:
	for index in _lines.size():
		var segments := _project(_lines[index], camera)
		if segments.is_empty():
			continue
		var width := (2.0 if index == 0 else 1.0) * EditorInterface.get_editor_scale()
		overlay.draw_multiline(segments, Color(0, 0, 0, 0.25), width + 1.5, true)
		overlay.draw_multiline(segments, _color, width, true)


## The ends of each segment that is in front of the camera.
static func _project(line: PackedVector3Array, camera: Camera3D) -> PackedVector2Array:
	var segments := PackedVector2Array()
	for index in line.size() - 1:
		var from := line[index]
		var to := line[index + 1]
		if not camera.is_position_behind(from) and not camera.is_position_behind(to):
			segments.append(camera.unproject_position(from))
			segments.append(camera.unproject_position(to))
	return segments


static func _circle(centre: Vector3, normal: Vector3, radius: float) -> PackedVector3Array:
	var axis := normal.normalized() if not normal.is_zero_approx() else Vector3.UP
	var spoke := (
		axis.cross(Vector3.RIGHT if absf(axis.x) < 0.9 else Vector3.UP).normalized() * radius
	)
	var points := PackedVector3Array()
	for index in RING_POINTS + 1:
		points.append(centre + spoke.rotated(axis, TAU * index / RING_POINTS))
	return points


## Where the sphere around the hit meets the ground, found by halving arcs from its pole in the air
## to its pole in the ground.
static func _ring_on_ground(
	terrain: KarstTerrain, hit: Ground.Hit, radius: float
) -> PackedVector3Array:
	var spokes := _circle(Vector3.ZERO, hit.normal, radius)
	var points := spokes.duplicate()
	var angles := PackedFloat32Array()
	angles.resize(spokes.size())
	var turn := PI / 4.0
	for halving in 9:
		for index in spokes.size():
			var angle := angles[index]
			points[index] = (
				hit.position + spokes[index] * cos(angle) + hit.normal * radius * sin(angle)
			)
		var distances := terrain.sample_many(points)
		for index in distances.size():
			angles[index] += turn if distances[index] < 0.0 else -turn
		turn /= 2.0
	return points


## One path along all twelve edges.
static func _outline_of(cube: AABB) -> PackedVector3Array:
	var points := PackedVector3Array()
	for corner: int in [0, 1, 3, 2, 0, 4, 5, 1, 5, 7, 3, 7, 6, 2, 6, 4]:
		points.append(cube.get_endpoint(corner))
	return points
