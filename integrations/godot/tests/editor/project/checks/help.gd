@tool
extends "expectations.gd"
## Compares the help pages with the classes that the library registers.


func test_each_class_has_an_icon_and_a_true_page() -> void:
	var classes := Array(ClassDB.get_class_list()).filter(_is_public)
	expect(classes.size() >= 5, "the classes are registered")
	expect_equal(
		DirAccess.get_files_at("res://addons/karst/doc").size(), classes.size(), "the pages"
	)
	for type: String in classes:
		expect(
			FileAccess.file_exists("res://addons/karst/icons/%s.svg" % type), type + " has an icon"
		)
		var documented := _read_page(type)
		var registered := _members_of(type)
		for member in registered:
			expect(documented.has(member), "%s lacks: %s" % [type, member])
		for member: String in documented:
			expect(member in registered, "%s has a stale entry: %s" % [type, member])
			expect(documented[member] != "", "%s does not describe: %s" % [type, member])


func test_links_lead_somewhere() -> void:
	var link := RegEx.create_from_string(r"\[(method|member|signal|constant) (?:(\w+)\.)?(\w+)\]")
	for file in DirAccess.get_files_at("res://addons/karst/doc"):
		var page := FileAccess.get_file_as_string("res://addons/karst/doc/" + file)
		for found in link.search_all(page):
			var type := found.get_string(2) if found.get_string(2) != "" else file.get_basename()
			if ClassDB.class_exists(type):
				var exists := _has(type, found.get_string(1), found.get_string(3))
				expect(exists, file + " links to " + found.get_string())


static func _is_public(type: String) -> bool:
	return type.begins_with("Karst") and not ClassDB.is_parent_class(type, "EditorPlugin")


static func _has(type: String, kind: String, member: String) -> bool:
	match kind:
		"method":
			return ClassDB.class_has_method(type, member)
		"signal":
			return ClassDB.class_has_signal(type, member)
		"constant":
			return ClassDB.class_has_integer_constant(type, member)
	return ClassDB.class_get_property_getter(type, member) != &""


## Each member as one line: its kind, name and all that a page states as fact.
static func _members_of(type: String) -> PackedStringArray:
	var members := PackedStringArray(["class " + ClassDB.get_parent_class(type)])
	var accessors: Array[StringName] = []
	for property in ClassDB.class_get_property_list(type, true):
		var name: String = property["name"]
		if property["type"] == TYPE_NIL or name.begins_with("_"):
			continue
		accessors.append(ClassDB.class_get_property_getter(type, name))
		accessors.append(ClassDB.class_get_property_setter(type, name))
		var default := _spelled(ClassDB.class_get_property_default_value(type, name))
		members.append("member %s %s %s" % [name, _type_of(property), default])
	for method in ClassDB.class_get_method_list(type, true):
		if method["name"] not in accessors and not str(method["name"]).begins_with("_"):
			members.append(
				"method %s %s%s" % [method["name"], _type_of(method["return"]), _parameters(method)]
			)
	for entry in ClassDB.class_get_signal_list(type, true):
		members.append("signal %s%s" % [entry["name"], _parameters(entry)])
	for name in ClassDB.class_get_integer_constant_list(type, true):
		members.append("constant %s %d" % [name, ClassDB.class_get_integer_constant(type, name)])
	return members


static func _parameters(method: Dictionary) -> String:
	var arguments: Array = method["args"]
	var defaults: Array = method["default_args"]
	var text := ""
	for index in arguments.size():
		var argument: Dictionary = arguments[index]
		text += " %s:%s" % [argument["name"], _type_of(argument)]
		if arguments.size() - index <= defaults.size():
			text += "=" + _spelled(defaults[index - arguments.size()])
	return text


static func _type_of(value: Dictionary) -> String:
	if value["type"] == TYPE_OBJECT:
		return value["class_name"]
	if value["type"] == TYPE_NIL:
		return "Variant" if value["usage"] & PROPERTY_USAGE_NIL_IS_VARIANT else "void"
	return type_string(value["type"])


static func _spelled(value: Variant) -> String:
	return "" if value == null else var_to_str(value).replace("\n", "")


## The description of each entry, by the line that [method _members_of] would give for it.
static func _read_page(type: String) -> Dictionary[String, String]:
	const ENTRIES := ["class", "member", "method", "signal", "constant"]
	var entries: Array[PackedStringArray] = []
	var xml := XMLParser.new()
	xml.open("res://addons/karst/doc/%s.xml" % type)
	while xml.read() == OK:
		if xml.get_node_type() == XMLParser.NODE_TEXT and not entries.is_empty():
			entries[-1][1] += xml.get_node_data().strip_edges()
		elif xml.get_node_type() == XMLParser.NODE_ELEMENT:
			if xml.get_node_name() in ENTRIES:
				entries.append(PackedStringArray(["", ""]))
			entries[-1][0] += _facts_of(xml)
	var page: Dictionary[String, String] = {}
	for entry in entries:
		page[entry[0]] = entry[1]
	return page


static func _facts_of(xml: XMLParser) -> String:
	var name := xml.get_named_attribute_value_safe("name")
	var type := xml.get_named_attribute_value_safe("type")
	var default := xml.get_named_attribute_value_safe("default")
	if type.ends_with("[]"):
		type = "Array"
	match xml.get_node_name():
		"class":
			return "class " + xml.get_named_attribute_value("inherits")
		"member":
			return "member %s %s %s" % [name, type, default]
		"method", "signal":
			return "%s %s" % [xml.get_node_name(), name]
		"constant":
			return "constant %s %s" % [name, xml.get_named_attribute_value("value")]
		"return":
			return " " + type
		"param":
			return " %s:%s%s" % [name, type, "=" + default if default != "" else ""]
	return ""
