@tool
extends RefCounted
## The save that the developer's own runs of the game have left. A run goes on from it, and so
## shows nothing that was sculpted since.

const Messages := preload("messages.gd")

## The save itself, and what SQLite keeps beside it.
const SUFFIXES: Array[String] = ["", "-wal", "-shm"]
const REMINDED := &"_karst_reminded_of_save"


static func exists(terrain: KarstTerrain) -> bool:
	return not terrain.save_path.is_empty() and FileAccess.file_exists(terrain.save_path)


## Says once, for each opening of the editor, why the game will not show the sculpting.
static func remind_of(terrain: KarstTerrain) -> void:
	if not exists(terrain) or EditorInterface.has_meta(REMINDED):
		return
	EditorInterface.set_meta(REMINDED, true)
	EditorInterface.get_editor_toaster().push_toast(
		"The game goes on from %s, and will not show this sculpting. " % terrain.save_path
		+ "To start anew, choose Terrain > Delete Save."
	)


static func ask_to_delete(terrain: KarstTerrain) -> void:
	if not exists(terrain):
		Messages.tell("Delete Save", "There is no save. The game starts from the scene as it is.")
		return
	var question := "Move %s to the trash? The game then starts from the scene." % terrain.save_path
	var path := terrain.save_path
	Messages.ask("Delete Save", question, "Delete").confirmed.connect(func() -> void: delete(path))


static func delete(save_path: String) -> void:
	for suffix in SUFFIXES:
		var file := ProjectSettings.globalize_path(save_path + suffix)
		if FileAccess.file_exists(file) and OS.move_to_trash(file) != OK:
			push_error("Karst: cannot move %s to the trash." % file)
			return
