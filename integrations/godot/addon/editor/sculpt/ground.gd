@tool
extends RefCounted
## Finds the ground under points of a viewport. It can remember the ground as it was, so that a
## stroke follows the old surface rather than sinking into its own hole or climbing its own heap.


class Hit:
	var position: Vector3
	var normal: Vector3

	func _init(at: Vector3, facing: Vector3) -> void:
		position = at
		normal = facing


const CELLS_IN_RADIUS := 4.0
const MOST_CELLS_IN_RADIUS := 16

var _terrain: KarstTerrain
var _camera: Camera3D
## What the rays through a grid of points met; null for the sky.
var _remembered: Dictionary[Vector2i, Hit] = {}
var _cell_size := 0.0
var _remembered_view: Transform3D


func _init(terrain: KarstTerrain, camera: Camera3D) -> void:
	_terrain = terrain
	_camera = camera


## The ground under [param point] now, or null.
func at(point: Vector2) -> Hit:
	var origin := _camera.project_ray_origin(point)
	var hit := _terrain.raycast(origin, _camera.project_ray_normal(point), _camera.far)
	return null if hit.is_empty() else Hit.new(hit["position"], hit["normal"])


## The ground under [param point] before any change that [method remember] was told of, or null.
func as_it_was_at(point: Vector2) -> Hit:
	if _remembered.is_empty() or _remembered_view != _camera.global_transform:
		return at(point)
	var cell := Vector2i((point / _cell_size).round())
	if not _remembered.has(cell):
		return at(point)
	var near := _remembered[cell]
	if near == null:
		return null
	var origin := _camera.project_ray_origin(point)
	var direction := _camera.project_ray_normal(point)
	var distance := (near.position - origin).dot(direction)
	# A ray that grazes the tangent plane meets it too far from the point that is known.
	var facing := near.normal.dot(direction)
	if facing < -0.1:
		distance = (near.position - origin).dot(near.normal) / facing
	return Hit.new(origin + direction * distance, near.normal)


## Call before changing the ground within [param radius] of [param centre].
func remember(centre: Vector3, radius: float) -> void:
	var pixels := pixels_across(radius, centre)
	if _remembered.is_empty() or _remembered_view != _camera.global_transform:
		_remembered.clear()
		_remembered_view = _camera.global_transform
		_cell_size = maxf(pixels / CELLS_IN_RADIUS, 1.0)
	var middle := Vector2i((_camera.unproject_position(centre) / _cell_size).round())
	var reach := mini(ceili(1.25 * pixels / _cell_size) + 1, MOST_CELLS_IN_RADIUS)
	for y in range(-reach, reach + 1):
		for x in range(-reach, reach + 1):
			var cell := middle + Vector2i(x, y)
			if not _remembered.has(cell):
				_remembered[cell] = at(Vector2(cell) * _cell_size)


## How long [param length] looks at [param position].
func pixels_across(length: float, position: Vector3) -> float:
	var beside := position + _camera.global_basis.x * length
	return _camera.unproject_position(position).distance_to(_camera.unproject_position(beside))
