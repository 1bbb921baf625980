## Times the addon in a headless game at 60 frames a second, with one worker and collisions.
## Its arguments are `start`, `flight` or `drills`, and the yardstick in milliseconds. It prints one
## line of JSON, with times in yardsticks.
extends Node

const FRAME_USEC: int = 16_667
const FLIGHT_FRAMES: int = 1200
const FLIGHT_STEP: float = 100.0 / 60.0
const DRILL_FRAMES: int = 5000
const DRILL_FRAMES_TIMED: int = 500
const DRILL_STEP: float = 0.25
const DRILL_RADIUS: float = 1.5
const MINE_CENTRE: Vector3 = Vector3(0, -60, 0)
const MINE_HALF_WIDTH: float = 48

var _terrain: KarstTerrain = KarstTerrain.new()
var _viewer: KarstViewer = KarstViewer.new()
var _yardstick_usec: float = 1
var _woke_at: int = 0
var _next_frame_at: int = 0


func _ready() -> void:
	# The pacing is done here, so that a frame's time is all of the main loop but the sleep.
	OS.low_processor_usage_mode_sleep_usec = 0
	await get_tree().process_frame
	var workload: String = OS.get_cmdline_user_args()[0]
	_yardstick_usec = OS.get_cmdline_user_args()[1].to_float() * 1000
	var own_memory: float = _megabytes("status", "", "VmRSS") - _megabytes("smaps", "karst_godot", "Rss")
	var result: Dictionary = await _start(Vector3(0, -40 if workload == "drills" else 30, 0))
	if workload == "flight":
		result.merge(await _fly())
	elif workload == "drills":
		result.merge(await _drill())
	result["megabytes"] = _megabytes("status", "", "VmHWM") - own_memory
	print(JSON.stringify(result))
	get_tree().quit()


func _start(position: Vector3) -> Dictionary:
	var started_at: int = Time.get_ticks_usec()
	_next_frame_at = started_at
	_terrain.world = KarstWorld.load_file("res://hills.json")
	_terrain.view_distance = 8192
	_terrain.worker_count = 1
	_viewer.position = position
	add_child(_terrain)
	add_child(_viewer)
	while not _terrain.is_idle():
		await _frame()
	var time: float = (Time.get_ticks_usec() - started_at) / _yardstick_usec
	return {"start": time, "triangles": _terrain.get_statistics()["triangles"]}


func _fly() -> Dictionary:
	var times: PackedFloat64Array = []
	await _frame()
	for frame: int in FLIGHT_FRAMES:
		_viewer.position.x += FLIGHT_STEP
		times.append(await _frame())
	return _summary(times).merged({"frames_behind": await _frames_to_idle()})


func _drill() -> Dictionary:
	seed(1)
	var places: PackedVector3Array = [Vector3.ZERO, Vector3.ZERO, Vector3.ZERO, Vector3.ZERO]
	var headings: PackedVector3Array = places.duplicate()
	var times: PackedFloat64Array = []
	for frame: int in DRILL_FRAMES:
		for drill: int in 4:
			headings[drill] = _steered(headings[drill], places[drill])
			places[drill] += headings[drill] * DRILL_STEP
			_terrain.dig_sphere(MINE_CENTRE + places[drill], DRILL_RADIUS, drill % 2)
		times.append(await _frame())
	return _summary(times.slice(-DRILL_FRAMES_TIMED)).merged({"frames_behind": await _frames_to_idle()})


## Shows that the frames were not kept short by putting work off.
func _frames_to_idle() -> int:
	var frames: int = 0
	while not _terrain.is_idle():
		frames += 1
		await _frame()
	return frames


## Lets the engine run a frame, sleeps until the next is due, and gives the time that was not slept.
func _frame() -> float:
	await get_tree().process_frame
	var now: int = Time.get_ticks_usec()
	var busy: float = (now - _woke_at) / _yardstick_usec
	_next_frame_at = maxi(_next_frame_at + FRAME_USEC, now)
	OS.delay_usec(_next_frame_at - now)
	_woke_at = Time.get_ticks_usec()
	return busy


func _summary(times: PackedFloat64Array) -> Dictionary:
	times.sort()
	return {"median": times[int(times.size() * 0.5)], "p99": times[int(times.size() * 0.99)]}


## A drill wanders, and turns back at the sides of the mine.
func _steered(heading: Vector3, place: Vector3) -> Vector3:
	for axis: int in 3:
		heading[axis] += randf_range(-0.15, 0.15)
		if absf(place[axis]) > MINE_HALF_WIDTH:
			heading[axis] -= place[axis] / 200
	return heading.normalized()


## The sum of a file's figures of one name, each the first after a line that holds `heading`.
func _megabytes(file: String, heading: String, figure: String) -> float:
	var lines: FileAccess = FileAccess.open("/proc/self/" + file, FileAccess.READ)
	var kilobytes: int = 0
	var is_wanted: bool = heading.is_empty()
	while not lines.eof_reached():
		var line: String = lines.get_line()
		is_wanted = is_wanted or line.contains(heading)
		if is_wanted and line.begins_with(figure + ":"):
			kilobytes += line.to_int()
			is_wanted = false
	return kilobytes / 1024.0
