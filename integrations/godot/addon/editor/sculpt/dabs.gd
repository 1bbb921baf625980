@tool
extends RefCounted
## Makes one dab of a tool: the edit of the terrain that a stroke repeats.

const Brush := preload("brush.gd")
const Ground := preload("ground.gd")
const Target := preload("../target.gd")

## How far a dab at full strength moves the surface, as a share of the radius.
const RISE := 0.08


## [param start] is where the stroke began.
static func apply(
	target: Target, brush: Brush, tool: Brush.Tool, hit: Ground.Hit, start: Ground.Hit
) -> Error:
	var terrain := target.terrain
	var radius := brush.radius * target.voxel_size()
	var centre := hit.position
	# Dabs overlap, so the lower half of the slider needs the finer steps.
	var opacity := brush.strength * brush.strength
	match tool:
		Brush.Tool.DIG:
			return terrain.dig_sphere(centre, radius)
		Brush.Tool.BUILD:
			return terrain.build_sphere(centre, radius, brush.build_material)
		Brush.Tool.RAISE:
			return terrain.grow(centre, radius, RISE * brush.strength * radius)
		Brush.Tool.LOWER:
			return terrain.grow(centre, radius, -RISE * brush.strength * radius)
		Brush.Tool.SMOOTH:
			return terrain.smooth(centre, radius, brush.strength)
		Brush.Tool.FLATTEN:
			var normal := (
				start.normal if brush.follows_slope else terrain.global_basis.y.normalized()
			)
			return terrain.flatten(
				Plane(normal, start.position).project(centre), normal, radius, opacity
			)
		Brush.Tool.PAINT:
			return terrain.paint(centre, radius, brush.paint_material, opacity, brush.has_hard_rim)
		Brush.Tool.ERASE:
			return terrain.erase_paint(centre, radius, opacity, brush.has_hard_rim)
	return _set_blocks(target, brush, tool, hit)


## The cube that a tool for blocks acts on, in the terrain's own space.
static func cube_at(target: Target, tool: Brush.Tool, hit: Ground.Hit) -> AABB:
	var side := target.world.get_voxel_size()
	var outwards := 0.5 if tool == Brush.Tool.SET_BLOCKS else -0.5
	var inside := target.terrain.to_local(
		hit.position + hit.normal * outwards * target.voxel_size()
	)
	return AABB((inside / side).floor() * side, Vector3.ONE * side)


static func _set_blocks(target: Target, brush: Brush, tool: Brush.Tool, hit: Ground.Hit) -> Error:
	var terrain := target.terrain
	var cube := cube_at(target, tool, hit)
	var type := brush.block_type if tool == Brush.Tool.SET_BLOCKS else 0
	if brush.block_radius == 0:
		return terrain.set_block_type(terrain.to_global(cube.get_center()), 0.0, type)
	# A ball of blocks is measured between the cubes' lowest corners.
	var radius := brush.reach() * target.voxel_size()
	return terrain.set_block_type(terrain.to_global(cube.position), radius, type)
