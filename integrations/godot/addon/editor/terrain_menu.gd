@tool
extends HBoxContainer
## The selected terrain's commands, in the bar above the 3D viewport.

const AddonFiles := preload("addon_files.gd")
const Messages := preload("messages.gd")
const OwnSave := preload("own_save.gd")
const SculptHistory := preload("sculpt/sculpt_history.gd")
const StarterWorlds := preload("worlds/starter_worlds.gd")
const Studio := preload("worlds/studio.gd")
const Target := preload("target.gd")

enum Item { NEW_WORLD, CLEAR_SCULPTING, DELETE_SAVE, HELP }

var _target: Target
var _menu := MenuButton.new()
var _studio := Button.new()


func _init(target: Target) -> void:
	name = "KarstMenu"
	_target = target
	_target.changed.connect(_refresh)
	_menu.name = "Menu"
	_menu.text = "Terrain"
	_menu.flat = false
	_menu.theme_type_variation = &"FlatMenuButton"
	_menu.switch_on_hover = true
	add_child(_menu)
	var popup := _menu.get_popup()
	popup.add_submenu_node_item("New World", StarterWorlds.new(target), Item.NEW_WORLD)
	popup.add_item("Clear Sculpting...", Item.CLEAR_SCULPTING)
	popup.add_item("Delete Save...", Item.DELETE_SAVE)
	popup.add_separator()
	popup.add_item("Open Documentation", Item.HELP)
	popup.id_pressed.connect(_on_item_pressed)
	_studio.name = "Studio"
	_studio.text = "Studio"
	_studio.tooltip_text = "Open the world's file in Karst Studio, to edit its graph."
	_studio.theme_type_variation = &"FlatButton"
	_studio.pressed.connect(func() -> void: Studio.open(_target.world))
	add_child(_studio)
	_refresh()


func _notification(what: int) -> void:
	if what == NOTIFICATION_THEME_CHANGED:
		var editor_theme := EditorInterface.get_editor_theme()
		_menu.icon = AddonFiles.tool_icon("../KarstTerrain")
		_studio.icon = editor_theme.get_icon(&"ExternalLink", &"EditorIcons")


func _refresh() -> void:
	_studio.disabled = _target.world == null or _target.world.file.is_empty()


func _on_item_pressed(item: Item) -> void:
	match item:
		Item.CLEAR_SCULPTING:
			var question := (
				"Remove all sculpting and paint from %s?\n" % _target.terrain.name
				+ "This cannot be undone, and it clears the scene's undo history."
			)
			var dialog := Messages.ask("Clear Sculpting", question, "Clear")
			dialog.confirmed.connect(SculptHistory.clear.bind(_target.terrain))
		Item.DELETE_SAVE:
			OwnSave.ask_to_delete(_target.terrain)
		Item.HELP:
			EditorInterface.set_main_screen_editor("Script")
			EditorInterface.get_script_editor().goto_help("class_name:KarstTerrain")
