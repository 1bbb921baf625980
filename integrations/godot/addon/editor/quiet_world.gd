@tool
extends RefCounted
## Loads a world for a caller that reports a failure in its own way, or does not mind one.


## The result is never null, and may be invalid.
static func open(file: String, generator: String) -> KarstWorld:
	var world := KarstWorld.new()
	world.generator = generator
	world.file = file
	var was_printing := Engine.print_error_messages
	Engine.print_error_messages = false
	world.reload()
	Engine.print_error_messages = was_printing
	return world
