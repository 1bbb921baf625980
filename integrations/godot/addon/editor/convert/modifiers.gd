@tool
extends RefCounted
## Turns Voxel Tools' modifier nodes into KarstModifiers that act as they did.

const Draft := preload("draft.gd")
const Section := preload("../text_section.gd")

const TYPES: Array[String] = ["VoxelModifierSphere", "VoxelModifierMesh"]
const DEFAULT_RADIUS := 10.0
const DEFAULT_RESOLUTION := 64


## Whether only its baked samples tell its shape. Those can be part of a world, but not of a node.
static func needs_samples(draft: Draft, node: Section) -> bool:
	var volume := draft.contents_of(draft.scene.resource_of(node, "mesh_sdf"))
	if volume == null or "sdf_f32" not in volume.properties.get("_data", ""):
		return false
	return _mesh_of(draft, node).is_empty() or node.value("isolevel", 0.0) != 0.0


## [param is_active] is whether Voxel Tools applied it.
static func convert(draft: Draft, node: Section, is_active: bool) -> void:
	var is_sphere := node.type() == "VoxelModifierSphere"
	var shape := _sphere(draft, node) if is_sphere else _mesh(draft, node)
	var removes: bool = node.value("operation", 0) == 1
	shape["operation"] = str(
		KarstShape.OPERATION_SUBTRACTION if removes else KarstShape.OPERATION_UNION
	)
	# A KarstModifier's scale widens its blend too.
	var placement: Transform3D = node.value("transform", Transform3D.IDENTITY)
	var scale := maxf(pow(absf(placement.basis.determinant()), 1.0 / 3.0), 1e-6)
	shape["smoothness"] = var_to_str(maxf(node.value("smoothness", 0.0), 0.0) / scale)
	if is_active and not node.value("visible", true):
		draft.note(node, "is now visible: it acted while hidden, which a KarstModifier does not.")
		node.properties.erase("visible")
	elif not is_active:
		draft.note(
			node, "is now hidden, and so off: it acted only as a child of a VoxelLodTerrain."
		)
		node.set_value("visible", false)
	draft.retype(node, "KarstModifier", {"shape": draft.add_resource("KarstShape", shape)})


static func _sphere(draft: Draft, node: Section) -> Dictionary[String, String]:
	var placement: Transform3D = node.value("transform", Transform3D.IDENTITY)
	if not placement.basis.get_scale().is_equal_approx(Vector3.ONE):
		draft.note(node, "lost its scale, which Voxel Tools ignored.")
		node.set_value("transform", Transform3D(Basis.IDENTITY, placement.origin))
	return {
		"kind": str(KarstShape.KIND_SPHERE),
		"radius": var_to_str(maxf(node.value("radius", DEFAULT_RADIUS), 0.0)),
	}


static func _mesh(draft: Draft, node: Section) -> Dictionary[String, String]:
	var shape: Dictionary[String, String] = {"kind": str(KarstShape.KIND_MESH)}
	var mesh := _mesh_of(draft, node)
	if mesh.is_empty():
		draft.note(node, "its VoxelMeshSDF has no mesh that can be read. Give its shape one.")
		return shape
	if node.value("isolevel", 0.0) != 0.0:
		draft.note(node, "lost its isolevel.")
	var volume := draft.contents_of(draft.scene.resource_of(node, "mesh_sdf"))
	shape["mesh"] = mesh
	shape["resolution"] = str(volume.value("cell_count", DEFAULT_RESOLUTION))
	return shape


## A value of the scene that refers to the mesh that the node's volume was baked from, or "".
static func _mesh_of(draft: Draft, node: Section) -> String:
	var volume := draft.scene.resource_of(node, "mesh_sdf")
	if volume == null or draft.scene.resource_of(volume, "mesh") == null:
		return ""
	return volume.properties["mesh"]
