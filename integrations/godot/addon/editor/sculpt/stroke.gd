@tool
extends RefCounted
## One drag of a tool. Dabs are laid by the distance that the pointer covers and by the time that
## passes, never by the frame, so a stroke comes out alike at any frame rate.

const Brush := preload("brush.gd")
const Dabs := preload("dabs.gd")
const Ground := preload("ground.gd")
const OwnSave := preload("../own_save.gd")
const SculptHistory := preload("sculpt_history.gd")
const Target := preload("../target.gd")

## The distance between dabs, as a share of the radius.
const SPACING := 0.25
## Of a gradual tool that is held still.
const DABS_A_SECOND := 15.0
## A longer frame counts as this long, so that slow dabs cannot call for ever more dabs.
const LONGEST_FRAME := 0.25
const MOST_STEPS_IN_SEGMENT := 512

var tool: Brush.Tool
## Where the tool is; null over the sky.
var hit: Ground.Hit

var _target: Target
var _terrain: KarstTerrain
var _brush: Brush
var _ground: Ground
var _start: Ground.Hit
## The pointer's positions that are still to be followed, after the last one that was.
var _path: PackedVector2Array
## The way to the next dab, which is due at 1.
var _progress := 0.0
var _steps_before: int
var _has_failed := false


## Lays the first dab at [param point], which must be over the ground.
func _init(target: Target, brush: Brush, which: Brush.Tool, ground: Ground, point: Vector2) -> void:
	tool = which
	_target = target
	_terrain = target.terrain
	_brush = brush
	_ground = ground
	_path = [point]
	hit = ground.at(point)
	_start = hit
	_steps_before = _terrain.get_undo_steps()
	_terrain.begin_stroke()
	_dab()


func move_to(point: Vector2) -> void:
	_path.append(point)


## Lays the dabs of the pointer's movement in the last [param seconds].
func advance(seconds: float) -> void:
	if _path.size() == 1:
		_path.append(_path[0])
	var segments := _path.size() - 1
	for index in segments:
		_follow(_path[index], _path[index + 1], minf(seconds, LONGEST_FRAME) / segments)
	_path = [_path[-1]]


## Ends the stroke, and records it in the scene's history.
func finish() -> void:
	var steps := _end()
	if steps > 0:
		SculptHistory.record(_terrain, "%s (Terrain)" % Brush.TITLES[tool], steps)
		OwnSave.remind_of(_terrain)


## Ends the stroke, and takes it back.
func cancel() -> void:
	var steps := _end()
	if steps > 0:
		SculptHistory.discard(_terrain, steps)


func _end() -> int:
	if not is_instance_valid(_terrain):
		return 0
	_terrain.end_stroke()
	return _terrain.get_undo_steps() - _steps_before


func _follow(from: Vector2, to: Vector2, seconds: float) -> void:
	var spacing := SPACING * _radius()
	var pixels := _ground.pixels_across(spacing, (hit if hit != null else _start).position)
	var count := clampi(
		ceili(from.distance_to(to) / maxf(pixels / 4.0, 1.0)), 1, MOST_STEPS_IN_SEGMENT
	)
	for step in range(1, count + 1):
		var before := hit
		hit = _ground.as_it_was_at(from.lerp(to, float(step) / count))
		if hit == null:
			continue
		if from != to:
			# A jump, as from a ridge to the valley behind it, is worth one dab.
			var covered := spacing if before == null else before.position.distance_to(hit.position)
			_progress += minf(covered / spacing, 1.0)
		if Brush.is_gradual(tool):
			_progress += DABS_A_SECOND * seconds / count
		while _progress >= 1.0:
			_progress -= 1.0
			_dab()


func _dab() -> void:
	# The terrain has reported the cause once, and would do so for every dab.
	if _has_failed:
		return
	if not Brush.is_gradual(tool):
		var margin := _target.voxel_size()
		_ground.remember(hit.position, _radius() + margin)
	_has_failed = Dabs.apply(_target, _brush, tool, hit, _start) != OK


func _radius() -> float:
	return _brush.reach() * _target.voxel_size()
