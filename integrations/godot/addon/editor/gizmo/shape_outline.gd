@tool
extends RefCounted
## The lines that show a KarstShape, as pairs of ends in the shape's own space.

const CIRCLE_SEGMENTS := 48
const SEGMENTS_IN_SPAN := 12
const PLANE_HALF_SIDE := 16
const SIDES: Array[Vector3] = [Vector3.RIGHT, Vector3.BACK, Vector3.LEFT, Vector3.FORWARD]
## A mesh with more triangles is shown by its box.
const MOST_MESH_TRIANGLES := 2000

var lines := PackedVector3Array()


func _init(shape: KarstShape) -> void:
	match shape.kind:
		KarstShape.KIND_SPHERE:
			_add_capsule(shape.radius, 0.0)
		KarstShape.KIND_CAPSULE:
			_add_capsule(shape.radius, maxf(shape.height / 2.0 - shape.radius, 0.0))
		KarstShape.KIND_BOX:
			_add_box(AABB(-shape.size / 2.0, shape.size))
		KarstShape.KIND_CYLINDER:
			_add_frustum(shape.radius, shape.radius, shape.height / 2.0)
		KarstShape.KIND_CONE:
			_add_frustum(shape.radius, 0.0, shape.height / 2.0)
		KarstShape.KIND_TORUS:
			_add_torus(shape.radius, shape.minor_radius)
		KarstShape.KIND_WEDGE:
			_add_wedge(shape.size / 2.0)
		KarstShape.KIND_PLANE:
			_add_plane()
		KarstShape.KIND_TUBE:
			_add_tube(shape.points, shape.radius)
		KarstShape.KIND_MESH:
			_add_mesh(shape.mesh)


## A direction at right angles to [param along], which is level if it can be.
static func across(along: Vector3) -> Vector3:
	var side := along.cross(Vector3.UP)
	return Vector3.RIGHT if side.is_zero_approx() else side.normalized()


func _add_line(from: Vector3, to: Vector3) -> void:
	lines.append(from)
	lines.append(to)


## From [param centre] + [param first], by way of [param centre] + [param second].
func _add_arc(centre: Vector3, first: Vector3, second: Vector3, angle: float = TAU) -> void:
	var count := ceili(CIRCLE_SEGMENTS * angle / TAU)
	for index in count:
		for end: int in [index, index + 1]:
			lines.append(
				centre + first * cos(angle * end / count) + second * sin(angle * end / count)
			)


func _add_level_circle(height: float, radius: float) -> void:
	_add_arc(Vector3.UP * height, Vector3.RIGHT * radius, Vector3.BACK * radius)


func _add_frustum(bottom_radius: float, top_radius: float, half_height: float) -> void:
	_add_level_circle(-half_height, bottom_radius)
	if half_height <= 0.0:
		return
	if top_radius > 0.0:
		_add_level_circle(half_height, top_radius)
	var up := Vector3.UP * half_height
	for side in SIDES:
		_add_line(side * bottom_radius - up, side * top_radius + up)


func _add_capsule(radius: float, half_length: float) -> void:
	_add_frustum(radius, radius, half_length)
	for pole: Vector3 in [Vector3.UP, Vector3.DOWN]:
		for side: Vector3 in [Vector3.RIGHT, Vector3.BACK]:
			_add_arc(pole * half_length, side * radius, pole * radius, PI)


func _add_torus(radius: float, minor_radius: float) -> void:
	for offset: float in [-minor_radius, minor_radius]:
		_add_level_circle(0.0, radius + offset)
		_add_level_circle(offset, radius)
	for side in SIDES:
		_add_arc(side * radius, side * minor_radius, Vector3.UP * minor_radius)


func _add_box(box: AABB) -> void:
	for corner in 8:
		for bit: int in [1, 2, 4]:
			if corner & bit == 0:
				_add_line(box.get_endpoint(corner), box.get_endpoint(corner | bit))


## The ramp rises towards +x.
func _add_wedge(half: Vector3) -> void:
	var profile: Array[Vector3] = [Vector3(-1, -1, 0), Vector3(1, -1, 0), Vector3(1, 1, 0)]
	for index in 3:
		_add_line((profile[index] + Vector3.FORWARD) * half, (profile[index] + Vector3.BACK) * half)
		for end: Vector3 in [Vector3.FORWARD, Vector3.BACK]:
			_add_line((profile[index] + end) * half, (profile[index - 1] + end) * half)


## A grid, and an arrow that points into the air.
func _add_plane() -> void:
	for offset in range(-PLANE_HALF_SIDE, PLANE_HALF_SIDE + 1, 8):
		_add_line(Vector3(offset, 0, -PLANE_HALF_SIDE), Vector3(offset, 0, PLANE_HALF_SIDE))
		_add_line(Vector3(-PLANE_HALF_SIDE, 0, offset), Vector3(PLANE_HALF_SIDE, 0, offset))
	_add_line(Vector3.ZERO, Vector3.UP * 6.0)
	for side in SIDES:
		_add_line(Vector3.UP * 6.0, Vector3.UP * 5.0 + side * 0.5)


func _add_mesh(mesh: Mesh) -> void:
	if mesh == null:
		return
	var corners := mesh.get_faces()
	if corners.size() > 3 * MOST_MESH_TRIANGLES:
		_add_box(mesh.get_aabb())
		return
	for first in range(0, corners.size(), 3):
		for edge in 3:
			_add_line(corners[first + edge], corners[first + (edge + 1) % 3])


## Four rails along the curve, with a ring at each point and a cap at each end.
func _add_tube(points: PackedVector3Array, radius: float) -> void:
	var path := _curve_through(points)
	if path.size() < 2:
		return
	var side := across(path[1] - path[0])
	var last_spokes: Array[Vector3] = []
	for index in path.size():
		var along := (
			(path[mini(index + 1, path.size() - 1)] - path[maxi(index - 1, 0)]).normalized()
		)
		side = (side - along * side.dot(along)).normalized()
		var up := side.cross(along)
		var spokes: Array[Vector3] = [side * radius, up * radius, -side * radius, -up * radius]
		for rail in last_spokes.size():
			_add_line(path[index - 1] + last_spokes[rail], path[index] + spokes[rail])
		if index % SEGMENTS_IN_SPAN == 0:
			_add_arc(path[index], spokes[0], spokes[1])
		if index == 0 or index == path.size() - 1:
			var tip := along * (-radius if index == 0 else radius)
			_add_arc(path[index], spokes[0], tip, PI)
			_add_arc(path[index], spokes[1], tip, PI)
		last_spokes = spokes


## The curve that the engine uses: cubics whose parameter runs like the length of the chords.
static func _curve_through(all_points: PackedVector3Array) -> PackedVector3Array:
	var points := PackedVector3Array()
	for point in all_points:
		if points.is_empty() or point != points[-1]:
			points.append(point)
	var path := points.slice(0, 1)
	for index in points.size() - 1:
		var third := points[index].distance_to(points[index + 1]) / 3.0
		var leaving := points[index] + _velocity_at(points, index) * third
		var arriving := points[index + 1] - _velocity_at(points, index + 1) * third
		for step in range(1, SEGMENTS_IN_SPAN + 1):
			var share := float(step) / SEGMENTS_IN_SPAN
			path.append(
				points[index].bezier_interpolate(leaving, arriving, points[index + 1], share)
			)
	return path


static func _velocity_at(points: PackedVector3Array, index: int) -> Vector3:
	if index == 0:
		return points[0].direction_to(points[1])
	var before := points[index] - points[index - 1]
	if index == points.size() - 1:
		return before.normalized()
	var after := points[index + 1] - points[index]
	var share := before.length() / (before.length() + after.length())
	return before.normalized().lerp(after.normalized(), share)
