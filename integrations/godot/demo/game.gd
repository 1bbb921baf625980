extends Node3D
## Keeps the player's progress, shows it, and darkens the caves.
##
## The terrain needs no code to be saved: it has a [member KarstTerrain.save_path], so it stores
## every edit by itself and finds them again at the next start.

## Where the rest is kept: the ore, and where the player stood.
@export var progress_path := "user://progress.cfg"

var _daylight := 1.0

@onready var _terrain: KarstTerrain = $Terrain
@onready var _player: Player = $Player
@onready var _drill: Drill = $Player/Head/Drill
@onready var _lamp: Light3D = $Player/Head/Lamp
@onready var _ore_label: Label = $Hud/Ore
@onready var _message_label: Label = $Hud/Message
@onready var _environment: Environment = ($WorldEnvironment as WorldEnvironment).environment


func _ready() -> void:
	_terrain.failed.connect(_show_message)
	_terrain.save_failed.connect(_show_message)
	_show_message(_terrain.get_error())
	_drill.finished.connect(_save_progress)
	_load_progress()
	if RenderingServer.get_current_rendering_method() == "gl_compatibility":
		# This renderer draws a light that has shadows much brighter than the others do.
		($Sun as Light3D).light_energy *= 0.3


func _process(delta: float) -> void:
	_ore_label.text = "Ore  %.1f m³" % _drill.ore
	# The sky's light passes through walls, so trade it for lamplight when there is rock overhead.
	var roof := _terrain.raycast(_player.head.global_position, Vector3.UP, 100.0)
	_daylight = move_toward(_daylight, 1.0 if roof.is_empty() else 0.0, delta)
	_environment.ambient_light_sky_contribution = lerpf(0.12, 1.0, _daylight)
	_lamp.light_energy = lerpf(10.0, 1.5, _daylight)


func _unhandled_input(event: InputEvent) -> void:
	if event.is_action_pressed("quit"):
		_save_progress()
		get_tree().quit()


func _notification(what: int) -> void:
	if what == NOTIFICATION_WM_CLOSE_REQUEST:
		_save_progress()


func _save_progress() -> void:
	var progress := ConfigFile.new()
	progress.set_value("player", "transform", _player.transform)
	progress.set_value("player", "pitch", _player.head.rotation.x)
	progress.set_value("player", "ore", _drill.ore)
	var error := progress.save(progress_path)
	if error != OK:
		_show_message("Cannot save %s: %s" % [progress_path, error_string(error)])


func _load_progress() -> void:
	var progress := ConfigFile.new()
	if progress.load(progress_path) != OK:
		return
	# There is no need to wait for the terrain: a body has ground under it from the first tick.
	_player.transform = progress.get_value("player", "transform", _player.transform)
	_player.head.rotation.x = progress.get_value("player", "pitch", 0.0)
	_drill.ore = progress.get_value("player", "ore", 0.0)


func _show_message(message: String) -> void:
	_message_label.text = message
