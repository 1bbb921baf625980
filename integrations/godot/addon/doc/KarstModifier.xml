<?xml version="1.0" encoding="UTF-8" ?>
<class name="KarstModifier" inherits="Node3D">
	<brief_description>
		A shape that is added to a [KarstTerrain] or cut from it, and can be moved at any time.
	</brief_description>
	<description>
		A modifier acts on the nearest [KarstTerrain] above it in the tree. Modifiers act in tree order, on the world and beneath all edits. They belong to the scene, and are not part of a save. Hiding one turns it off.
		In the editor, its outline is green if it adds, red if it cuts, and yellow if it intersects. Drag the handles to change its sizes.
		[codeblock]
		var crater := KarstModifier.new()
		crater.shape = KarstShape.new()
		crater.shape.radius = 12.0
		crater.shape.operation = KarstShape.OPERATION_SUBTRACTION
		$KarstTerrain.add_child(crater)
		[/codeblock]
	</description>
	<tutorials>
	</tutorials>
	<members>
		<member name="shape" type="KarstShape" setter="set_shape" getter="get_shape">
			What the modifier adds or cuts. The node's transform places, turns and scales it. A mesh cannot be mirrored.
		</member>
	</members>
</class>
