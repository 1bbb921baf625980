@tool
extends RefCounted
## Keeps a terrain's own history in step with its scene's. An action of the scene holds no voxels:
## it only moves the terrain back or forth by the steps of one stroke.


## Records that the terrain's last [param steps] were one action, which is already done.
static func record(terrain: KarstTerrain, title: String, steps: int) -> void:
	var history := EditorInterface.get_editor_undo_redo()
	history.create_action(title, UndoRedo.MERGE_DISABLE, terrain)
	history.add_do_method(terrain, &"redo", steps)
	history.add_undo_method(terrain, &"undo", steps)
	history.commit_action(false)


## Takes back steps that were never recorded.
static func discard(terrain: KarstTerrain, steps: int) -> void:
	terrain.undo(steps)
	# Making them cost the terrain whatever it could redo, so the scene must forget that too.
	# Only a new action makes it do so.
	var history := EditorInterface.get_editor_undo_redo()
	if history.get_history_undo_redo(history.get_object_history_id(terrain)).has_redo():
		record(terrain, "Cancelled Stroke (Terrain)", 0)


## Removes all sculpting, and with it the actions that refer to it.
static func clear(terrain: KarstTerrain) -> void:
	var history := EditorInterface.get_editor_undo_redo()
	terrain.level_edits = PackedByteArray()
	terrain.clear_history()
	history.clear_history(history.get_object_history_id(terrain))
	EditorInterface.mark_scene_as_unsaved()
