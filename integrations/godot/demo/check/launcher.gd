extends Node
## No part of the game. It starts the play-through if the command line ends in
## [code]-- --check=play[/code] or [code]-- --check=return[/code].


# An autoload enters the tree before the game does, in time to point it at other save files.
func _enter_tree() -> void:
	for argument: String in OS.get_cmdline_user_args():
		if argument.begins_with("--check="):
			var script: GDScript = load("res://check/play_through.gd")
			add_child(script.new(argument.trim_prefix("--check=")))
