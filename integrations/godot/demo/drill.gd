class_name Drill
extends Node3D
## Digs, builds and paints where it points, and counts the ore that it has dug.

## A button was let go, or an edit was undone.
signal finished

const REACH := 8.0
const RADIUS := 1.4
## How far each bite goes into the ground, or each lump stands out of it.
const STEP := 0.45
const SECONDS_PER_STEP := 0.08
## Building any nearer would bury the player.
const ELBOW_ROOM := 2.5

@export var terrain: KarstTerrain

## In cubic metres.
var ore := 0.0

var _is_in_use := false
var _cooldown := 0.0
## The ore before each step of the terrain's history, so that an undo takes it back.
var _ore_before_step: Dictionary[int, float] = {}

# Materials are named in world.json. Edits and queries go by their indices.
@onready var _ore_index := terrain.world.find_material("ore")
@onready var _clay_index := terrain.world.find_material("clay")
@onready var _paint_index := terrain.world.find_material("paint")


func _ready() -> void:
	# A save keeps the history too, but this game does not save the ore of each step.
	terrain.clear_history()


func _physics_process(delta: float) -> void:
	_set_in_use(["drill", "build", "paint"].any(Input.is_action_pressed))
	_cooldown -= delta
	if _is_in_use and _cooldown <= 0.0:
		_cooldown = SECONDS_PER_STEP
		_edit()


func _unhandled_input(event: InputEvent) -> void:
	if event.is_action_pressed("undo") and not _is_in_use and terrain.undo() > 0:
		ore = _ore_before_step.get(terrain.get_undo_steps(), ore)
		finished.emit()


# All the edits of one press are a stroke, which is undone as a whole.
func _set_in_use(is_in_use: bool) -> void:
	if is_in_use and not _is_in_use:
		if terrain.get_undo_steps() == terrain.history_limit:
			terrain.clear_history() # Dropping the oldest step would renumber the rest.
		_ore_before_step[terrain.get_undo_steps()] = ore
		terrain.begin_stroke()
	elif _is_in_use and not is_in_use:
		terrain.end_stroke()
		finished.emit()
	_is_in_use = is_in_use


func _edit() -> void:
	# This ray meets the terrain itself, not its colliders, so it sees the last edit at once.
	var forward := -global_basis.z
	var hit := terrain.raycast(global_position, forward, REACH)
	if hit.is_empty():
		return
	var point: Vector3 = hit["position"]
	if Input.is_action_pressed("drill"):
		if terrain.dig_sphere(point - forward * (RADIUS - STEP), RADIUS) == OK:
			ore += terrain.get_removed_volumes().get(_ore_index, 0.0)
	elif Input.is_action_pressed("paint"):
		terrain.paint(point, 0.6 * RADIUS, _paint_index)
	elif hit["distance"] > ELBOW_ROOM:
		terrain.build_sphere(point + forward * (RADIUS - STEP), RADIUS, _clay_index)
