<?xml version="1.0" encoding="UTF-8" ?>
<class name="KarstViewer" inherits="Node3D">
	<brief_description>
		A place around which terrains are loaded.
	</brief_description>
	<description>
		Every [KarstTerrain] in the same [World3D] loads meshes and collisions around each viewer. It needs no set-up: add one to each player.
		Without any viewer, a terrain follows its viewport's camera. So viewers are for split screens, for servers, and for loading a place before the camera gets there. In the editor, terrains follow the editor's camera instead.
		[codeblock]
		# On a server, which draws nothing.
		var viewer := KarstViewer.new()
		viewer.needs_visuals = false
		player.add_child(viewer)
		[/codeblock]
	</description>
	<tutorials>
	</tutorials>
	<members>
		<member name="needs_collisions" type="bool" setter="set_needs_collisions" getter="get_needs_collisions" default="true">
			If [code]true[/code], there are collisions around this viewer, out to [member KarstTerrain.collision_distance]. Bodies have ground under them either way.
		</member>
		<member name="needs_visuals" type="bool" setter="set_needs_visuals" getter="get_needs_visuals" default="true">
			If [code]true[/code], meshes are drawn around this viewer.
		</member>
		<member name="view_distance" type="float" setter="set_view_distance" getter="get_view_distance" default="0.0">
			How far terrain is loaded for this viewer, in global units. [code]0[/code] means the terrain's own [member KarstTerrain.view_distance], beyond which no viewer sees.
		</member>
	</members>
</class>
