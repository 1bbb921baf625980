@tool
extends RefCounted
## A point of a KarstShape's outline that can be dragged to change one of its sizes.

const ShapeHandle := preload("shape_handle.gd")
const ShapeOutline := preload("shape_outline.gd")

const SMALLEST_SIZE := 0.01
## How far a handle's axis and the pointer's ray are followed.
const FAR := 16384.0

var title: String
var property: StringName
## The component of a size, or the number of a tube's point; -1 if the property is one number.
var index := -1
## The handle lies at _base + _axis * size. A tube's point has no axis, and moves freely.
var _base := Vector3.ZERO
var _axis := Vector3.ZERO


func _init(name: StringName, axis: Vector3, base := Vector3.ZERO, part := -1) -> void:
	property = name
	title = name.capitalize()
	index = part
	_axis = axis
	_base = base
	if part >= 0:
		title = "Point %d" % part if name == &"points" else "Size " + "XYZ"[part]


static func all_of(shape: KarstShape) -> Array[ShapeHandle]:
	var radius := ShapeHandle.new(&"radius", Vector3.RIGHT)
	var height := ShapeHandle.new(&"height", Vector3.UP / 2.0)
	match shape.kind:
		KarstShape.KIND_SPHERE:
			return [radius]
		KarstShape.KIND_CYLINDER, KarstShape.KIND_CAPSULE:
			return [radius, height]
		KarstShape.KIND_CONE:
			return [
				ShapeHandle.new(&"radius", Vector3.RIGHT, Vector3.DOWN * shape.height / 2.0), height
			]
		KarstShape.KIND_TORUS:
			return [
				radius, ShapeHandle.new(&"minor_radius", Vector3.UP, Vector3.RIGHT * shape.radius)
			]
		KarstShape.KIND_BOX, KarstShape.KIND_WEDGE:
			return _of_size()
		KarstShape.KIND_TUBE:
			return _of_tube(shape.points)
	return []


func position_in(shape: KarstShape) -> Vector3:
	if property == &"points":
		return shape.points[index]
	var size: float = shape.size[index] if property == &"size" else shape.get(property)
	return _base + _axis * size


## Moves the handle as near as it can go to a ray. [param view] is the way that the camera looks.
## All are in the shape's space. A [param snap] of 0 leaves the result as it is.
func drag(
	shape: KarstShape, origin: Vector3, direction: Vector3, view: Vector3, snap: float
) -> void:
	if property == &"points":
		var points := shape.points.duplicate()
		var met: Variant = Plane(view, points[index]).intersects_ray(origin, direction)
		if met != null:
			points[index] = met
			points[index] = points[index].snappedf(snap)
			shape.points = points
		return
	var nearest := Geometry3D.get_closest_points_between_segments(
		_base, _base + _axis * FAR, origin, origin + direction * FAR
	)[0]
	var size := maxf(snappedf(nearest.distance_to(_base) / _axis.length(), snap), SMALLEST_SIZE)
	if property == &"size":
		shape.size[index] = size
	else:
		shape.set(property, size)


static func _of_size() -> Array[ShapeHandle]:
	var handles: Array[ShapeHandle] = []
	for axis in 3:
		for side: float in [0.5, -0.5]:
			handles.append(
				ShapeHandle.new(&"size", Basis.IDENTITY[axis] * side, Vector3.ZERO, axis)
			)
	return handles


static func _of_tube(points: PackedVector3Array) -> Array[ShapeHandle]:
	var handles: Array[ShapeHandle] = []
	if points.size() >= 2:
		handles.append(
			ShapeHandle.new(&"radius", ShapeOutline.across(points[1] - points[0]), points[0])
		)
	for point in points.size():
		handles.append(ShapeHandle.new(&"points", Vector3.ZERO, Vector3.ZERO, point))
	return handles
