extends SceneTree
## Runs the checks that need no editor, which are named after -- on the command line.

const Expectations := preload("expectations.gd")


func _initialize() -> void:
	await process_frame
	Expectations.run_and_quit("res://checks", self)
