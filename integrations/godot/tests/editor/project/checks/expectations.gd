@tool
extends RefCounted
## Runs the methods of a script whose names start with test_, and counts what fails.

var failures := 0

var _test: String


## Runs the scripts of [param folder] that are named after -- on the command line, and quits.
static func run_and_quit(folder: String, tree: SceneTree) -> void:
	var total := 0
	for script_name in OS.get_cmdline_user_args():
		var script: GDScript = load(folder.path_join(script_name + ".gd"))
		if script == null or not script.can_instantiate():
			total += 1
			continue
		var suite: Object = script.new()
		await suite.call(&"run_all")
		total += suite.get(&"failures")
	print("Failures: %d" % total)
	tree.quit(1 if total > 0 else 0)


func run_all() -> void:
	for method in get_method_list():
		_test = method["name"]
		if _test.begins_with("test_"):
			print(_test)
			await call(_test)


func expect(is_true: bool, what: String) -> bool:
	if not is_true:
		failures += 1
		printerr("FAILED %s: %s" % [_test, what])
	return is_true


func expect_equal(actual: Variant, wanted: Variant, what: String) -> void:
	expect(actual == wanted, "%s is %s, not %s" % [what, actual, wanted])


func expect_near(actual: float, wanted: float, tolerance: float, what: String) -> void:
	expect(absf(actual - wanted) <= tolerance, "%s is %s, not %s" % [what, actual, wanted])


func expect_text(text: String, part: String) -> void:
	expect(text.contains(part), '"%s" is not in: %s' % [part, text])


static func write(path: String, text: String) -> void:
	FileAccess.open(path, FileAccess.WRITE).store_string(text)
