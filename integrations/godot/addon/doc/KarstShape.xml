<?xml version="1.0" encoding="UTF-8" ?>
<class name="KarstShape" inherits="Resource">
	<brief_description>
		A solid, with the way in which it changes a terrain.
	</brief_description>
	<description>
		Used by [KarstModifier], [method KarstTerrain.settle_shape] and [method KarstTerrain.add_shape]. It lies around its origin, and each [member kind] reads only its own sizes. It emits [signal Resource.changed] when a property does.
		[codeblock]
		var tunnel := KarstShape.new()
		tunnel.kind = KarstShape.KIND_TUBE
		tunnel.points = [Vector3(0, 0, 0), Vector3(20, -8, 5), Vector3(40, -10, -10)]
		tunnel.radius = 3.0
		tunnel.operation = KarstShape.OPERATION_SUBTRACTION
		$KarstTerrain.settle_shape(tunnel, global_transform)
		[/codeblock]
	</description>
	<tutorials>
	</tutorials>
	<members>
		<member name="height" type="float" setter="set_height" getter="get_height" default="12.0">
			The whole height of a cylinder, cone or capsule. A capsule's includes its caps, so it is never less than twice the radius.
		</member>
		<member name="kind" type="int" setter="set_kind" getter="get_kind" enum="KarstShape.Kind" default="0">
			Which solid it is.
		</member>
		<member name="material_index" type="int" setter="set_material_index" getter="get_material_index" default="-1">
			The material of the surface that the shape makes, or for cubes their block type. With [code]-1[/code] the surface shows the material that was there.
		</member>
		<member name="mesh" type="Mesh" setter="set_mesh" getter="get_mesh">
			The triangles of a [constant KIND_MESH], which should enclose a volume. They are baked into distances when the shape is first used.
		</member>
		<member name="minor_radius" type="float" setter="set_minor_radius" getter="get_minor_radius" default="1.0">
			Half the thickness of a torus.
		</member>
		<member name="operation" type="int" setter="set_operation" getter="get_operation" enum="KarstShape.Operation" default="0">
			Whether the shape adds, cuts or intersects.
		</member>
		<member name="points" type="PackedVector3Array" setter="set_points" getter="get_points" default="PackedVector3Array(0, 0, -6, 0, 0, 6)">
			The 2 to 256 points that a tube passes through.
		</member>
		<member name="radius" type="float" setter="set_radius" getter="get_radius" default="4.0">
			The radius of a sphere, cylinder, capsule or tube; of a cone's base; or of the circle through the middle of a torus.
		</member>
		<member name="resolution" type="int" setter="set_resolution" getter="get_resolution" default="64">
			The cells along the longest side of the baked [member mesh]. More keep finer detail, and take longer to bake.
		</member>
		<member name="size" type="Vector3" setter="set_size" getter="get_size" default="Vector3(8, 8, 8)">
			The whole size of a box, or of the box around a wedge.
		</member>
		<member name="smoothness" type="float" setter="set_smoothness" getter="get_smoothness" default="0.0">
			The width over which the shape blends with the terrain. With [code]0[/code] they meet in an edge. It is scaled with the shape.
		</member>
	</members>
	<constants>
		<constant name="KIND_SPHERE" value="0" enum="Kind">
			A sphere of [member radius].
		</constant>
		<constant name="KIND_BOX" value="1" enum="Kind">
			A box of [member size].
		</constant>
		<constant name="KIND_CYLINDER" value="2" enum="Kind">
			An upright cylinder of [member radius] and [member height].
		</constant>
		<constant name="KIND_CAPSULE" value="3" enum="Kind">
			An upright capsule of [member radius] and [member height].
		</constant>
		<constant name="KIND_TORUS" value="4" enum="Kind">
			A ring around the y axis, of [member radius] and [member minor_radius].
		</constant>
		<constant name="KIND_PLANE" value="5" enum="Kind">
			All that is below y = 0, without end.
		</constant>
		<constant name="KIND_MESH" value="6" enum="Kind">
			The inside of [member mesh].
		</constant>
		<constant name="KIND_CONE" value="7" enum="Kind">
			A cone of [member radius] and [member height], with its tip up.
		</constant>
		<constant name="KIND_WEDGE" value="8" enum="Kind">
			Half a box of [member size]: a ramp that rises towards +x.
		</constant>
		<constant name="KIND_TUBE" value="9" enum="Kind">
			All within [member radius] of a smooth curve through [member points].
		</constant>
		<constant name="OPERATION_UNION" value="0" enum="Operation">
			Adds the shape to the ground.
		</constant>
		<constant name="OPERATION_SUBTRACTION" value="1" enum="Operation">
			Cuts the shape out of the ground.
		</constant>
		<constant name="OPERATION_INTERSECTION" value="2" enum="Operation">
			Keeps only the ground that is inside the shape.
		</constant>
	</constants>
</class>
