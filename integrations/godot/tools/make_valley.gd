extends SceneTree
## Makes the mask that places the demo's mountains: black in the valleys, and white where the peaks
## are highest. From the repository's root:
##
##     godot --headless --script integrations/godot/tools/make_valley.gd -- integrations/godot/demo/valley.png

const SIDE := 128


func _init() -> void:
	var image := Image.create_empty(SIDE, SIDE, false, Image.FORMAT_L8)
	for row: int in SIDE:
		for column: int in SIDE:
			var value := _mountains_at(Vector2(column, row) - Vector2(SIDE, SIDE) / 2.0)
			image.set_pixel(column, row, Color(value, value, value))
	quit(0 if image.save_png(OS.get_cmdline_user_args()[0]) == OK else 1)


## A basin in the middle, on a valley that winds from the top edge to the bottom one and so repeats.
func _mountains_at(pixel: Vector2) -> float:
	var from_valley := absf(pixel.x + 13.0 * sin(pixel.y * 2.0 * TAU / SIDE))
	return smoothstep(0.0, 22.0, from_valley) * smoothstep(4.0, 34.0, pixel.length())
