<?xml version="1.0" encoding="UTF-8" ?>
<class name="KarstWorld" inherits="Resource">
	<brief_description>
		The generator and the materials of a [KarstTerrain], read from a file.
	</brief_description>
	<description>
		A world is a Karst world file ([code].json[/code]), or a generator that Voxel Tools saved in a [code].tres[/code] or [code].tscn[/code]. Voxel Tools need not be installed.
		The inspector shows the world's [code]seed[/code], and a slider for each of its parameters. In the editor, a terrain reads the file again whenever it changes. The resource emits [signal Resource.changed] when the world does.
		[codeblock]
		var world := KarstWorld.load_file("res://hills.json")
		world.set("seed", randi() % 1000)
		world.set_parameter("hill_height", 80.0)
		$KarstTerrain.world = world
		[/codeblock]
		An export includes the file and all that it reads.
	</description>
	<tutorials>
	</tutorials>
	<methods>
		<method name="find_material">
			<return type="int" />
			<param index="0" name="name" type="String" />
			<description>
				Returns the index of the material called [param name], or [code]-1[/code] if there is none.
			</description>
		</method>
		<method name="get_error">
			<return type="String" />
			<description>
				Returns why the file did not load the last time that it was read, or an empty string if it did.
			</description>
		</method>
		<method name="get_files">
			<return type="PackedStringArray" />
			<description>
				Returns all files that were read: the world's own, and then its images, meshes and resources. The textures of materials are not among them; see [method get_materials].
			</description>
		</method>
		<method name="get_materials">
			<return type="Array" />
			<description>
				Returns a dictionary for each material, by index, which for cubes is the block type. The keys are:
				- [code]name[/code];
				- [code]base_color[/code] and [code]emissive[/code], which are linear: call [method Color.linear_to_srgb] to show them;
				- [code]roughness[/code] and [code]metallic[/code];
				- [code]base_color_texture[/code], [code]normal_texture[/code] and [code]occlusion_texture[/code]: paths, or empty strings;
				- [code]texture_size[/code]: the length that one repeat of a texture covers.
			</description>
		</method>
		<method name="get_parameter">
			<return type="float" />
			<param index="0" name="name" type="String" />
			<description>
				Returns the value of a parameter, overridden or not. A name that the world lacks is an error.
			</description>
		</method>
		<method name="get_parameter_names">
			<return type="PackedStringArray" />
			<description>
				Returns the names of the world's parameters.
			</description>
		</method>
		<method name="get_voxel_size">
			<return type="float" />
			<description>
				Returns the distance between voxels, in a terrain's own units.
			</description>
		</method>
		<method name="get_warnings">
			<return type="PackedStringArray" />
			<description>
				Returns what was doubtful in the file, or was left out of a Voxel Tools generator.
			</description>
		</method>
		<method name="has_materials">
			<return type="bool" />
			<description>
				Returns [code]true[/code] if the generator says which material is where. Without that, the ground has material [code]0[/code] until it is painted.
			</description>
		</method>
		<method name="is_blocky">
			<return type="bool" />
			<description>
				Returns [code]true[/code] if the world is made of cubes: its generator gives block types, and no distance.
			</description>
		</method>
		<method name="is_valid">
			<return type="bool" />
			<description>
				Returns [code]true[/code] if there is a world to use. That is still so after a [method reload] that failed.
			</description>
		</method>
		<method name="load_file" qualifiers="static">
			<return type="KarstWorld" />
			<param index="0" name="path" type="String" />
			<description>
				Reads the world at [param path]. If that fails, it reports the cause as an error and returns [code]null[/code].
			</description>
		</method>
		<method name="reload">
			<return type="int" enum="Error" />
			<description>
				Reads the file again. If that fails, the last world that loaded stays in use, and [method get_error] gives the cause.
			</description>
		</method>
		<method name="save_file">
			<return type="int" enum="Error" />
			<param index="0" name="path" type="String" />
			<description>
				Writes the world, with its overrides, as a Karst world file. This also converts a Voxel Tools generator.
			</description>
		</method>
		<method name="set_parameter">
			<return type="int" enum="Error" />
			<param index="0" name="name" type="String" />
			<param index="1" name="value" type="float" />
			<description>
				Overrides a parameter, and terrains follow. The file is not changed. A name that the world lacks is an error.
			</description>
		</method>
	</methods>
	<members>
		<member name="file" type="String" setter="set_file" getter="get_file" default="&quot;&quot;">
			The world's file. It is read when it is first needed.
		</member>
		<member name="generator" type="String" setter="set_generator" getter="get_generator" default="&quot;&quot;">
			Which generator to take from a Voxel Tools scene that holds several: the name or path of its terrain node, or the id of its resource.
		</member>
		<member name="overrides" type="Dictionary" setter="set_overrides" getter="get_overrides" default="{}">
			The values that differ from the file's, by the keys [code]"seed"[/code] and [code]"parameters/name"[/code]. The sliders and [method set_parameter] write it. A parameter that the file does not have is passed over.
		</member>
	</members>
</class>
