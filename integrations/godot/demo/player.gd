class_name Player
extends CharacterBody3D
## An ordinary first-person walker. It knows nothing of Karst: the terrain gives collisions to every
## body, and the [KarstViewer] on its head says where the detail is wanted.

const WALK_SPEED := 5.0
const RUN_SPEED := 12.0
const JUMP_SPEED := 6.0
const RADIANS_PER_PIXEL := 0.0025

@onready var head: Camera3D = $Head


func _ready() -> void:
	Input.mouse_mode = Input.MOUSE_MODE_CAPTURED


func _unhandled_input(event: InputEvent) -> void:
	var motion := event as InputEventMouseMotion
	if motion:
		var turn := motion.screen_relative * RADIANS_PER_PIXEL
		rotate_y(-turn.x)
		head.rotation.x = clampf(head.rotation.x - turn.y, -1.55, 1.55)


func _physics_process(delta: float) -> void:
	var input := Input.get_vector("left", "right", "forward", "back")
	var speed := RUN_SPEED if Input.is_action_pressed("run") else WALK_SPEED
	velocity = basis * Vector3(input.x * speed, velocity.y, input.y * speed)
	if not is_on_floor():
		velocity += get_gravity() * delta
	elif Input.is_action_just_pressed("jump"):
		velocity.y = JUMP_SPEED
	move_and_slide()
