@tool
extends ConfirmationDialog
## Asks which Voxel Tools scene to convert, converts it, opens the result and shows the report.

const Converter := preload("converter.gd")
const Messages := preload("../messages.gd")

var _source := LineEdit.new()
var _output := LineEdit.new()
var _imports_saves := CheckBox.new()
var _problem := Label.new()


func _init() -> void:
	name = "KarstConvertDialog"
	title = "Convert Voxel Tools Scene to Karst"
	ok_button_text = "Convert"
	dialog_hide_on_ok = false
	confirmed.connect(_convert)
	canceled.connect(queue_free)
	var rows := VBoxContainer.new()
	add_child(rows)
	rows.add_child(_make_paths())
	_imports_saves.name = "ImportSaves"
	_imports_saves.text = "Start the level from the voxels that its stream has saved"
	_imports_saves.tooltip_text = (
		"They are stored in the new scene. The save itself is not changed."
	)
	rows.add_child(_imports_saves)
	_problem.text = "The original is not changed, and Voxel Tools need not be installed."
	_problem.autowrap_mode = TextServer.AUTOWRAP_WORD_SMART
	_problem.custom_minimum_size.x = 520 * EditorInterface.get_editor_scale()
	rows.add_child(_problem)
	var selected := EditorInterface.get_current_path()
	if selected.get_extension() == "tscn":
		_choose(selected)


func _make_paths() -> Control:
	var grid := GridContainer.new()
	grid.columns = 3
	var browse := Button.new()
	browse.icon = EditorInterface.get_editor_theme().get_icon(&"Folder", &"EditorIcons")
	browse.tooltip_text = "Choose the scene."
	browse.pressed.connect(_browse)
	_source.name = "Source"
	_source.text_changed.connect(
		func(path: String) -> void: _output.text = Converter.default_output(path)
	)
	_output.name = "Output"
	for cell: Control in [_label("Scene:"), _source, browse, _label("New Scene:"), _output]:
		grid.add_child(cell)
	for field: LineEdit in [_source, _output]:
		field.size_flags_horizontal = Control.SIZE_EXPAND_FILL
		register_text_enter(field)
	return grid


func _browse() -> void:
	var files := EditorFileDialog.new()
	files.file_mode = EditorFileDialog.FILE_MODE_OPEN_FILE
	files.add_filter("*.tscn", "Text Scene")
	files.file_selected.connect(_choose)
	files.file_selected.connect(files.queue_free.unbind(1))
	files.canceled.connect(files.queue_free)
	add_child(files)
	files.popup_file_dialog()


func _choose(source: String) -> void:
	_source.text = source
	_output.text = Converter.default_output(source)


func _convert() -> void:
	var source := ProjectSettings.localize_path(_source.text)
	var output := ProjectSettings.localize_path(_output.text)
	var result := Converter.new(source, output, _imports_saves.button_pressed)
	if not result.error.is_empty():
		_problem.text = result.error
		_problem.add_theme_color_override(&"font_color", get_theme_color(&"error_color", &"Editor"))
		return
	hide()
	queue_free()
	for file in result.written:
		EditorInterface.get_resource_filesystem().update_file(file)
	var report := "Wrote %s.\n" % ", ".join(result.written)
	for note in result.notes:
		report += "\n• " + note
	print(report)
	Messages.report("Scene Converted", report, "Open Scene").confirmed.connect(
		EditorInterface.open_scene_from_path.bind(output), CONNECT_DEFERRED
	)


static func _label(text: String) -> Label:
	var label := Label.new()
	label.text = text
	return label
