@tool
extends EditorPlugin
## Runs each case that is named after -- on the command line, and then quits the editor.

const Expectations := preload("../../checks/expectations.gd")


func _ready() -> void:
	if OS.get_cmdline_user_args().is_empty():
		return
	# Drawing without a GPU would take most of the time, so only screenshots are drawn.
	RenderingServer.render_loop_enabled = false
	var files := EditorInterface.get_resource_filesystem()
	while files.is_scanning() or Engine.get_process_frames() < 5:
		await get_tree().process_frame
	Expectations.run_and_quit("res://cases", get_tree())
