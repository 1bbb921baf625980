@tool
extends "../addons/driver/case.gd"

const ShapeHandle := preload("res://addons/karst/editor/gizmo/shape_handle.gd")
const ShapeOutline := preload("res://addons/karst/editor/gizmo/shape_outline.gd")

var _modifier := KarstModifier.new()


func test_clicking_the_outline_selects() -> void:
	await open_terrain("modified", "res://worlds/plain.json")
	_modifier.shape = KarstShape.new()
	_modifier.shape.radius = 10
	_modifier.shape.operation = KarstShape.OPERATION_SUBTRACTION
	terrain.add_child(_modifier, true)
	_modifier.owner = terrain.owner
	EditorInterface.get_selection().clear()
	await frames(2)
	var on_outline := Vector3(-1, 0, 1).normalized() * 10
	await drag(on_screen(on_outline), on_screen(on_outline), 0)
	await frames(2)
	expect_equal(EditorInterface.get_selection().get_selected_nodes(), [_modifier], "the selection")


func test_a_handle_resizes_and_is_undone() -> void:
	await stroke(Vector3.RIGHT * 10, Vector3.RIGHT * 14)
	expect_near(_modifier.shape.radius, 14, 0.2, "the radius")
	await wait_until(func() -> bool: return absf(height_at(0, 0) + 14) < 0.3, "the pit deepens")
	await undo()
	expect_equal(_modifier.shape.radius, 10.0, "the radius after undo")


func test_a_point_of_a_tube_moves() -> void:
	var points := PackedVector3Array([Vector3(-16, 0, 0), Vector3(-4, 2, 12), Vector3(16, 0, 4)])
	_modifier.shape.kind = KarstShape.KIND_TUBE
	_modifier.shape.radius = 3
	_modifier.shape.points = points
	await frames(2)
	await stroke(points[2], points[2] + Vector3.RIGHT * 4)
	expect_near(
		_modifier.shape.points[2].distance_to(Vector3(20, 0, 4)), 0, 0.2, "the point's error"
	)
	await screenshot("gizmo")
	await undo()
	expect_equal(_modifier.shape.points, points, "the points after undo")


func test_outlines_lie_on_the_shapes_that_the_engine_makes() -> void:
	var shape := _modifier.shape
	shape.operation = KarstShape.OPERATION_UNION
	shape.smoothness = 0
	shape.minor_radius = 1
	shape.height = 10
	shape.size = Vector3(4, 6, 8)
	shape.mesh = BoxMesh.new()
	_modifier.position = Vector3(0, 100, 0)
	for kind: int in ClassDB.class_get_enum_constants("KarstShape", "Kind").size():
		shape.kind = kind as KarstShape.Kind
		await frames(2)
		var lines := ShapeOutline.new(shape).lines
		expect(not lines.is_empty(), "kind %d has an outline" % kind)
		var worst := 0.0
		for point in lines:
			# A plane's arrow stands on it.
			if kind != KarstShape.KIND_PLANE or point.y == 0:
				worst = maxf(worst, absf(terrain.sample(_modifier.position + point)))
		expect_near(worst, 0, 0.1, "the outline's distance from a shape of kind %d" % kind)
		_check_handles(shape)


## A ray through a handle must leave the shape as it is.
func _check_handles(shape: KarstShape) -> void:
	var view := Vector3(1, 2, 3).normalized()
	for handle in ShapeHandle.all_of(shape):
		var before := handle.position_in(shape)
		handle.drag(shape, before + view * 20, -view, view, 0)
		expect_near(
			handle.position_in(shape).distance_to(before), 0, 0.02, handle.title + "'s drift"
		)
