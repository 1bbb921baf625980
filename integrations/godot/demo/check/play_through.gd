extends Node
## Plays the game through input events, and exits with 1 if anything is amiss. The run "play" starts
## a new game, uses every control and quits. The run "return" expects to find what that one left.
## Their files are apart from a real player's.

const FOLDER := "user://check"
const EXPECTED_PATH := FOLDER + "/expected.cfg"
## Holds all the edits.
const SITE := AABB(Vector3(-16, -24, -24), Vector3(32, 32, 32))

var _run: String
var _has_failed := false
var _last_tick := 60 * 120
var _game: Node
var _terrain: KarstTerrain
var _player: Player
var _drill: Drill
## What the first run leaves for the second to compare.
var _expected := ConfigFile.new()


func _init(run: String) -> void:
	_run = run


func _enter_tree() -> void:
	_game = get_tree().current_scene
	_terrain = _game.get_node("Terrain")
	_player = _game.get_node("Player")
	_drill = _game.get_node("Player/Head/Drill")
	DirAccess.make_dir_recursive_absolute(FOLDER)
	if _run == "play":
		for file: String in DirAccess.get_files_at(FOLDER):
			DirAccess.remove_absolute(FOLDER.path_join(file))
	_terrain.save_path = FOLDER.path_join("terrain.karst")
	_game.set("progress_path", FOLDER.path_join("progress.cfg"))


func _ready() -> void:
	await _wait(30)
	_expect(_terrain.get_error() == "", "the terrain starts: " + _terrain.get_error())
	_expect(_player.is_on_floor(), "the player stands on the ground")
	# Only the image raises the land this high, so this shows that it was read.
	_expect(_terrain.get_ground_height(Vector3(1400, 2000, 0)) > 50.0, "there are mountains")
	match _run:
		"play":
			await _play()
		"return":
			_return()
		_:
			_expect(false, 'the check is "play" or "return"')
	if _has_failed:
		get_tree().quit(1)
		return
	print("The check '%s' passed." % _run)
	_last_tick = Engine.get_physics_frames() + 60
	_send("quit", true)


# A script error ends the play-through but not the game, which would then run for ever.
func _physics_process(_delta: float) -> void:
	if Engine.get_physics_frames() > _last_tick:
		_expect(false, "the game quits in time")
		get_tree().quit(1)


func _play() -> void:
	var untouched := _terrain.get_region_hash(SITE)
	await _walk()
	await _drop_crates()
	await _build_and_paint()
	await _mine()
	await _undo()
	await _wait_for(_player.is_on_floor, 120)
	_expect(_terrain.get_region_hash(SITE) != untouched, "the edits change the site's hash")
	_expected.set_value("left", "hash", _terrain.get_region_hash(SITE))
	_expected.set_value("left", "ore", _drill.ore)
	_expected.set_value("left", "head", _player.head.global_transform)
	_expect(_expected.save(EXPECTED_PATH) == OK, "the expectations are written")


func _return() -> void:
	if not _expect(_expected.load(EXPECTED_PATH) == OK, 'the check "play" ran first'):
		return
	var head: Transform3D = _expected.get_value("left", "head")
	_expect(_terrain.get_region_hash(SITE) == _expected.get_value("left", "hash"), "the edits are back")
	_expect(_material_at(_expected.get_value("left", "built")) == "clay", "the clay is back")
	_expect(_material_at(_expected.get_value("left", "painted")) == "paint", "the paint is back")
	_expect(is_equal_approx(_drill.ore, _expected.get_value("left", "ore")), "the ore is back")
	_expect(_player.head.global_position.distance_to(head.origin) < 0.2, "the player stands there again")
	_expect(_player.head.global_basis.z.dot(head.basis.z) > 0.999, "the player looks the same way")
	_expect_ore_on_screen()


func _walk() -> void:
	await _hold("forward", 30)
	_expect(_player.position.z < -2.0 and _player.is_on_floor(), "the player walks forward")
	await _hold("jump", 10)
	_expect(_player.position.y > 0.4, "the player jumps")
	await _wait_for(_player.is_on_floor, 120)


func _drop_crates() -> void:
	var crate: RigidBody3D = _game.get_node("Crates/Crate2")
	_expect(absf(crate.position.y - 0.4) < 0.3, "a crate rests on the meadow")
	for aside: float in [-0.7, 0.0, 0.7]:
		await _aim_at(crate.position + Vector3(aside, -0.5, 0.0))
		await _hold("drill", 30)
	await _wait_for(func() -> bool: return crate.position.y < -0.3, 180)
	_expect(crate.position.y < -0.3, "the crate falls into the hole")
	_expect(_terrain.sample(crate.position) > 0.0, "the crate stays out of the rock")


func _build_and_paint() -> void:
	await _aim_at(_player.position + Vector3(5, 0, 0))
	var ground := _aimed_point()
	await _hold("build", 15)
	_expect(_terrain.sample(ground + Vector3(0, 0.4, 0)) < 0.0, "building raises the ground")
	_expect(_material_at(_aimed_point()) == "clay", "what is built is clay")
	_expected.set_value("left", "built", _aimed_point())

	await _aim_at(_player.position + Vector3(0, 0, 4))
	_expect(_material_at(_aimed_point()) == "grass", "the meadow is grass")
	await _hold("paint", 10)
	_expect(_material_at(_aimed_point()) == "paint", "painting colours the grass")
	_expected.set_value("left", "painted", _aimed_point())


## Drills straight down, until the player is well under the meadow and has struck ore.
func _mine() -> void:
	await _aim_at(_player.position + Vector3(0, -10, -0.1))
	_send("drill", true)
	await _wait_for(func() -> bool: return _drill.ore > 0.0 and _player.position.y < -4.0, 600)
	_send("drill", false)
	await _wait(60)
	await _wait_for(_player.is_on_floor, 240)
	_expect(_player.position.y < -4.0, "the player drops down the shaft")
	_expect(_terrain.sample(_player.position + Vector3.UP) > 0.0, "the player stays out of the rock")
	_expect(_drill.ore > 0.0, "drilling yields ore")
	_expect_ore_on_screen()


func _undo() -> void:
	var hash_before := _terrain.get_region_hash(SITE)
	var ore_before := _drill.ore
	await _aim_at(_nearest_ore())
	await _hold("drill", 40)
	_expect(_drill.ore > ore_before, "drilling at a vein yields more ore")
	await _hold("undo", 2)
	_expect(_terrain.get_region_hash(SITE) == hash_before, "one undo takes back the whole press")
	_expect(_drill.ore == ore_before, "undo takes the ore back")


## A point in a vein, at about the height of the player's head, so that the floor is left alone.
func _nearest_ore() -> Vector3:
	var head := _player.head.global_position
	for distance: int in range(2, 8):
		for degrees: int in range(0, 360, 10):
			var point := head + Vector3(distance, 0.5, 0).rotated(Vector3.UP, deg_to_rad(degrees))
			if _terrain.sample(point) < 0.0 and _material_at(point) == "ore":
				return point
	_expect(false, "there is a vein near the shaft")
	return head + Vector3.FORWARD


func _expect_ore_on_screen() -> void:
	var label: Label = _game.get_node("Hud/Ore")
	_expect(label.text.contains("%.1f" % _drill.ore), "the screen shows the ore: " + label.text)


func _material_at(point: Vector3) -> String:
	return _terrain.world.get_materials()[_terrain.get_material_index(point)]["name"]


func _aimed_point() -> Vector3:
	var hit := _terrain.raycast(_drill.global_position, -_drill.global_basis.z)
	return hit.get("position", Vector3.ZERO)


## Moves the mouse by as much as turns the head to [param point].
func _aim_at(point: Vector3) -> void:
	var to_point := _player.to_local(point) - _player.head.position
	var yaw := atan2(to_point.x, -to_point.z)
	var pitch := _player.head.rotation.x - asin(to_point.normalized().y)
	var motion := InputEventMouseMotion.new()
	motion.screen_relative = Vector2(yaw, pitch) / Player.RADIANS_PER_PIXEL
	Input.parse_input_event(motion)
	Input.flush_buffered_events()
	await _wait(2)


func _hold(action: String, ticks: int) -> void:
	_send(action, true)
	await _wait(ticks)
	_send(action, false)
	await _wait(2)


## Presses or releases the key or button that the project binds to [param action].
func _send(action: String, is_pressed: bool) -> void:
	var event: InputEvent = InputMap.action_get_events(action)[0].duplicate()
	event.device = 0
	event.set("pressed", is_pressed)
	Input.parse_input_event(event)
	Input.flush_buffered_events()


func _wait(ticks: int) -> void:
	for tick: int in ticks:
		await get_tree().physics_frame


func _wait_for(condition: Callable, most_ticks: int) -> void:
	for tick: int in most_ticks:
		if condition.call():
			return
		await get_tree().physics_frame


func _expect(holds: bool, claim: String) -> bool:
	if not holds:
		_has_failed = true
		printerr("FAILED: ", claim)
	return holds
