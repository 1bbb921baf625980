## The base of a file of tests: run it with `godot --script`. Each method named `test_*` gets an
## empty scene, and fails on a false check or on any error that it did not expect.
## `-- NAME` runs only the tests whose names contain NAME.
extends SceneTree


class ErrorLog extends Logger:
	var messages: PackedStringArray
	var mutex := Mutex.new()

	func _log_error(_function, _file, _line, code, rationale, _notify, type, _traces):
		if type == ERROR_TYPE_WARNING:
			return
		mutex.lock()
		messages.append(code + " " + rationale)
		mutex.unlock()


const SCRATCH = "user://scratch"

var scene: Node3D
var _log := ErrorLog.new()
var _failures := 0


func _initialize():
	OS.add_logger(_log)
	await process_frame
	var only = "".join(OS.get_cmdline_user_args())
	var passed = 0
	var failed = 0
	for method in get_method_list():
		if method.name.begins_with("test_") and (only == "" or only in method.name):
			if await _run(method.name):
				passed += 1
			else:
				failed += 1
	OS.remove_logger(_log)
	print("%d passed, %d failed" % [passed, failed])
	quit(0 if failed == 0 and passed > 0 else 1)


func _run(test):
	DirAccess.make_dir_recursive_absolute(SCRATCH)
	for file in DirAccess.get_files_at(SCRATCH):
		DirAccess.remove_absolute(SCRATCH.path_join(file))
	_failures = 0
	scene = Node3D.new()
	root.add_child(scene)
	await call(test)
	scene.free()
	await process_frame
	check(_log.messages.is_empty(), "unexpected errors: %s" % _log.messages)
	_log.messages.clear()
	print("ok      " if _failures == 0 else "FAILED  ", test)
	return _failures == 0


func check(condition, what = ""):
	if condition:
		return
	_failures += 1
	var callers = get_stack().filter(func(frame): return not frame.source.ends_with("suite.gd"))
	print("  line %s: %s" % [callers[0].line if callers else "?", what])


func check_equal(actual, expected):
	check(actual == expected, "got %s, not %s" % [actual, expected])


func check_near(actual, expected, tolerance = 0.001):
	var gap = absf(actual - expected) if actual is float else actual.distance_to(expected)
	check(gap <= tolerance, "got %s, not %s" % [actual, expected])


## Exactly one error must have been printed since the last call, and hold these words.
func check_error(words):
	check(
		_log.messages.size() == 1 and words in _log.messages[0],
		"expected one error with '%s', got %s" % [words, _log.messages]
	)
	_log.messages.clear()


func add_terrain(world = "plain", properties = {}):
	var terrain = KarstTerrain.new()
	terrain.world = KarstWorld.load_file("res://worlds/%s.json" % world)
	terrain.view_distance = 128
	for property in properties:
		terrain.set(property, properties[property])
	scene.add_child(terrain)
	return terrain


func add_viewer(position = Vector3.ZERO):
	var viewer = KarstViewer.new()
	viewer.position = position
	scene.add_child(viewer)
	return viewer


func make_shape(properties):
	var shape = KarstShape.new()
	for property in properties:
		shape.set(property, properties[property])
	return shape


func write_file(name, text):
	var path = SCRATCH.path_join(name)
	write_bytes(path, text.to_utf8_buffer())
	return path


func write_bytes(path, bytes):
	var file = FileAccess.open(path, FileAccess.WRITE)
	file.store_buffer(bytes)
	file.close()


func frames(count):
	for i in count:
		await process_frame


func until(condition):
	var deadline = Time.get_ticks_msec() + 60_000
	while not condition.call():
		if Time.get_ticks_msec() > deadline:
			check(false, "waited in vain")
			return
		OS.delay_usec(200)
		await process_frame
