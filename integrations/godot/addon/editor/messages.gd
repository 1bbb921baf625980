@tool
extends RefCounted
## Dialogs that free themselves once they are closed.


## Shows [param text], and returns the dialog.
static func tell(title: String, text: String) -> AcceptDialog:
	return _show(AcceptDialog.new(), title, text)


## Asks whether to do what the button [param action] says. Connect to the result's confirmed signal.
static func ask(title: String, text: String, action: String) -> AcceptDialog:
	var dialog := ConfirmationDialog.new()
	dialog.ok_button_text = action
	return _show(dialog, title, text)


## As [method ask], for a text of any length, which can be scrolled and copied.
static func report(title: String, text: String, action: String) -> AcceptDialog:
	var dialog := AcceptDialog.new()
	dialog.ok_button_text = action
	dialog.add_cancel_button("Close")
	var page := RichTextLabel.new()
	page.text = text
	page.selection_enabled = true
	page.custom_minimum_size = Vector2(620, 240) * EditorInterface.get_editor_scale()
	dialog.add_child(page)
	return _show(dialog, title, "")


static func _show(dialog: AcceptDialog, title: String, text: String) -> AcceptDialog:
	dialog.title = title
	dialog.dialog_text = text
	dialog.dialog_autowrap = true
	dialog.get_label().custom_minimum_size.x = 480 * EditorInterface.get_editor_scale()
	dialog.confirmed.connect(dialog.queue_free)
	dialog.canceled.connect(dialog.queue_free)
	EditorInterface.popup_dialog_centered(dialog)
	return dialog
