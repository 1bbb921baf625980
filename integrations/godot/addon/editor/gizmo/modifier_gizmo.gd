@tool
extends EditorNode3DGizmoPlugin
## Outlines each KarstModifier in the colour of its operation, with handles for its sizes.

const ShapeHandle := preload("shape_handle.gd")
const ShapeOutline := preload("shape_outline.gd")

const COLORS: Dictionary[KarstShape.Operation, Color] = {
	KarstShape.OPERATION_UNION: Color(0.2, 1.0, 0.6),
	KarstShape.OPERATION_SUBTRACTION: Color(1.0, 0.2, 0.2),
	KarstShape.OPERATION_INTERSECTION: Color(1.0, 0.85, 0.1),
}


func _init() -> void:
	create_handle_material("handles")
	for operation: KarstShape.Operation in COLORS:
		# The selected one shows through the ground, in which much of a modifier lies.
		create_material(_material_name(operation), COLORS[operation], false, true)


func _get_gizmo_name() -> String:
	return "KarstModifier"


func _has_gizmo(node: Node3D) -> bool:
	return node is KarstModifier


func _redraw(gizmo: EditorNode3DGizmo) -> void:
	gizmo.clear()
	var shape := _shape_of(gizmo)
	if shape == null:
		return
	var lines := ShapeOutline.new(shape).lines
	if not lines.is_empty():
		gizmo.add_lines(lines, get_material(_material_name(shape.operation), gizmo))
		gizmo.add_collision_segments(lines)
	var positions := PackedVector3Array()
	for handle in ShapeHandle.all_of(shape):
		positions.append(handle.position_in(shape))
	if not positions.is_empty():
		gizmo.add_handles(positions, get_material("handles", gizmo), [])


func _get_handle_name(gizmo: EditorNode3DGizmo, id: int, _secondary: bool) -> String:
	return _handle_of(gizmo, id).title


func _get_handle_value(gizmo: EditorNode3DGizmo, id: int, _secondary: bool) -> Variant:
	return _shape_of(gizmo).get(_handle_of(gizmo, id).property)


func _set_handle(
	gizmo: EditorNode3DGizmo, id: int, _secondary: bool, camera: Camera3D, point: Vector2
) -> void:
	var placement := gizmo.get_node_3d().global_transform
	var to_shape := placement.affine_inverse()
	var is_snapping := EditorInterface.is_node_3d_snap_enabled()
	_handle_of(gizmo, id).drag(
		_shape_of(gizmo),
		to_shape * camera.project_ray_origin(point),
		(to_shape.basis * camera.project_ray_normal(point)).normalized(),
		(placement.basis.transposed() * camera.global_basis.z).normalized(),
		EditorInterface.get_node_3d_translate_snap() if is_snapping else 0.0
	)


func _commit_handle(
	gizmo: EditorNode3DGizmo, id: int, _secondary: bool, restore: Variant, cancel: bool
) -> void:
	var shape := _shape_of(gizmo)
	var handle := _handle_of(gizmo, id)
	if cancel:
		shape.set(handle.property, restore)
		return
	var history := EditorInterface.get_editor_undo_redo()
	history.create_action("Change Modifier " + handle.title, UndoRedo.MERGE_DISABLE, shape)
	history.add_do_property(shape, handle.property, shape.get(handle.property))
	history.add_undo_property(shape, handle.property, restore)
	history.commit_action()


static func _shape_of(gizmo: EditorNode3DGizmo) -> KarstShape:
	return (gizmo.get_node_3d() as KarstModifier).shape


static func _handle_of(gizmo: EditorNode3DGizmo, id: int) -> ShapeHandle:
	return ShapeHandle.all_of(_shape_of(gizmo))[id]


static func _material_name(operation: KarstShape.Operation) -> String:
	return "operation_%d" % operation
