<?xml version="1.0" encoding="UTF-8" ?>
<class name="KarstTerrain" inherits="Node3D">
	<brief_description>
		An endless voxel terrain that can be dug, built on and painted.
	</brief_description>
	<description>
		Draws a [KarstWorld] in levels of detail, gives it collisions, and keeps the edits that players make. It loads around each [KarstViewer], or around the viewport's camera if there is none. Every [RigidBody3D] and [CharacterBody3D] has ground under it from the first physics tick, so there is no need to wait for loading.
		The terrain is its world, then the [KarstModifier] nodes below it, then the edits in the order in which they were made. Queries and edits work anywhere, whether or not that place is loaded.
		[codeblock]
		@onready var terrain: KarstTerrain = $KarstTerrain
		@onready var camera: Camera3D = $Camera3D

		func dig() -&gt; void:
			var hit := terrain.raycast(camera.global_position, -camera.global_basis.z, 20.0)
			if hit:
				terrain.dig_sphere(hit.position, 2.0)
		[/codeblock]
		The node may be moved, turned and scaled. The positions, directions and lengths of its methods are global; voxels, and the distances among its properties, are in its own space. An edit that fails reports the cause as an error, returns an [enum Error], and changes nothing.
		Select the node to sculpt and paint it in the 3D viewport.
	</description>
	<tutorials>
	</tutorials>
	<methods>
		<method name="add_shape">
			<return type="int" />
			<param index="0" name="shape" type="KarstShape" />
			<param index="1" name="transform" type="Transform3D" />
			<description>
				Adds [param shape], placed by [param transform], as a kept shape: one that [method modify_shape] and [method remove_shape] can change at any later time. Returns its id, or [code]0[/code] on failure. The shape is copied, so later changes to the resource have no effect.
				[codeblock]
				var door := KarstShape.new()
				door.kind = KarstShape.KIND_BOX
				var id := terrain.add_shape(door, $Doorway.global_transform)
				# Later:
				terrain.remove_shape(id)
				[/codeblock]
			</description>
		</method>
		<method name="apply_edit">
			<return type="int" enum="Error" />
			<param index="0" name="edit" type="PackedByteArray" />
			<description>
				Makes the edit whose bytes came from [method get_last_edit]. Bytes that are not an edit are refused.
			</description>
		</method>
		<method name="apply_graph">
			<return type="int" enum="Error" />
			<param index="0" name="world" type="KarstWorld" />
			<param index="1" name="centre" type="Vector3" />
			<param index="2" name="radius" type="float" />
			<param index="3" name="strength" type="float" default="1.0" />
			<description>
				Runs the graph of [param world] as a brush, on the cube that reaches [param radius] from [param centre]. The graph's x, y and z run from -1 to 1 across the cube, and its [code]InputSDF[/code] is the distance so far, in that unit. The result is blended in by [param strength].
			</description>
		</method>
		<method name="begin_stroke">
			<return type="void" />
			<description>
				Makes all edits until [method end_stroke] one step of the history.
			</description>
		</method>
		<method name="build_sphere">
			<return type="int" enum="Error" />
			<param index="0" name="centre" type="Vector3" />
			<param index="1" name="radius" type="float" />
			<param index="2" name="material_index" type="int" default="-1" />
			<param index="3" name="smoothness" type="float" default="0.0" />
			<description>
				Adds a sphere of the material [param material_index], or with [code]-1[/code] of the one that is there. A [param smoothness] above zero blends it into the ground. The edit is settled, as by [method settle_shape].
			</description>
		</method>
		<method name="clear_history">
			<return type="void" />
			<description>
				Forgets what can be undone and redone. The terrain stays as it is.
			</description>
		</method>
		<method name="copy_voxels">
			<return type="PackedByteArray" />
			<param index="0" name="first" type="Vector3i" />
			<param index="1" name="size" type="Vector3i" />
			<description>
				Returns a copy of the box of [param size] voxels whose lowest corner is [param first], for [method paste_voxels]. It can be stored in a file.
			</description>
		</method>
		<method name="dig_sphere">
			<return type="int" enum="Error" />
			<param index="0" name="centre" type="Vector3" />
			<param index="1" name="radius" type="float" />
			<param index="2" name="smoothness" type="float" default="0.0" />
			<description>
				Cuts out a sphere. A [param smoothness] above zero rounds the rim over about that width. The edit is settled, as by [method settle_shape].
			</description>
		</method>
		<method name="end_stroke">
			<return type="void" />
			<description>
				Ends the step that [method begin_stroke] began.
			</description>
		</method>
		<method name="erase_paint">
			<return type="int" enum="Error" />
			<param index="0" name="centre" type="Vector3" />
			<param index="1" name="radius" type="float" />
			<param index="2" name="opacity" type="float" default="1.0" />
			<param index="3" name="hard_rim" type="bool" default="false" />
			<description>
				Takes off the share [param opacity] of the paint within [param radius] of [param centre]. It fades as [method paint] does.
			</description>
		</method>
		<method name="flatten">
			<return type="int" enum="Error" />
			<param index="0" name="centre" type="Vector3" />
			<param index="1" name="normal" type="Vector3" />
			<param index="2" name="radius" type="float" />
			<param index="3" name="strength" type="float" default="1.0" />
			<description>
				Blends the ground within [param radius] towards the plane through [param centre] that faces along [param normal]. [param strength] is from [code]0[/code] to [code]1[/code].
			</description>
		</method>
		<method name="flush">
			<return type="int" enum="Error" />
			<description>
				Writes all edits to the save, and waits until they are on the disk. Without a save it does nothing. Edits are also written in the background, and when the node leaves the tree.
			</description>
		</method>
		<method name="get_active_material">
			<return type="Material" />
			<description>
				Returns the material that is in use: [member material], or the terrain's own if that is [code]null[/code].
			</description>
		</method>
		<method name="get_added_volumes">
			<return type="Dictionary" />
			<description>
				Returns the volume that the last edit turned to ground, by material index. It counts whole voxels, so digging a wall away returns what building it cost.
			</description>
		</method>
		<method name="get_block_type">
			<return type="int" />
			<param index="0" name="position" type="Vector3" />
			<description>
				Returns the block type at [param position]. Type [code]0[/code] is air.
			</description>
		</method>
		<method name="get_error">
			<return type="String" />
			<description>
				Returns the last error that the terrain reported, or an empty string if there has been none.
			</description>
		</method>
		<method name="get_ground_height">
			<return type="float" />
			<param index="0" name="position" type="Vector3" />
			<param index="1" name="max_drop" type="float" default="100000.0" />
			<description>
				Returns the global height of the first ground straight below [param position], or [constant @GDScript.NAN] if there is none within [param max_drop].
				[codeblock]
				var height := terrain.get_ground_height(Vector3(x, 1000.0, z))
				if not is_nan(height):
					tree.global_position = Vector3(x, height, z)
				[/codeblock]
			</description>
		</method>
		<method name="get_last_edit">
			<return type="PackedByteArray" />
			<description>
				Returns the last edit as bytes for [method apply_edit], or no bytes if there has been none. Undoing, redoing and the ends of strokes count as edits. Players who apply the same edits in the same order get the same terrain.
				[codeblock]
				if terrain.dig_sphere(spot, 2.0) == OK:
					receive_edit.rpc(terrain.get_last_edit())
				[/codeblock]
			</description>
		</method>
		<method name="get_material_index">
			<return type="int" />
			<param index="0" name="position" type="Vector3" />
			<description>
				Returns the index of the strongest material at [param position]. See [method KarstWorld.get_materials].
			</description>
		</method>
		<method name="get_normal">
			<return type="Vector3" />
			<param index="0" name="position" type="Vector3" />
			<description>
				Returns the unit vector at [param position] that points away from the ground.
			</description>
		</method>
		<method name="get_range">
			<return type="Vector2" />
			<param index="0" name="area" type="AABB" />
			<description>
				Returns bounds on the signed distance throughout [param area], the lower in [code]x[/code] and the upper in [code]y[/code]. They may be loose, but never wrong: if [code]x[/code] is above zero, the area is all air.
			</description>
		</method>
		<method name="get_redo_steps">
			<return type="int" />
			<description>
				Returns how many steps [method redo] can repeat.
			</description>
		</method>
		<method name="get_region_hash">
			<return type="int" />
			<param index="0" name="area" type="AABB" />
			<description>
				Returns a number that is the same on every machine that has the same voxels in [param area]. Compare it to find out whether players have drifted apart.
			</description>
		</method>
		<method name="get_removed_volumes">
			<return type="Dictionary" />
			<description>
				Returns the volume that the last edit turned to air, by material index. It counts whole voxels.
				[codeblock]
				terrain.dig_sphere(spot, 2.0)
				gold += terrain.get_removed_volumes().get(terrain.world.find_material("gold"), 0.0)
				[/codeblock]
			</description>
		</method>
		<method name="get_shape">
			<return type="KarstShape" />
			<param index="0" name="id" type="int" />
			<description>
				Returns a copy of the kept shape [param id], or [code]null[/code] if there is none.
			</description>
		</method>
		<method name="get_shape_ids">
			<return type="PackedInt64Array" />
			<description>
				Returns the ids of all kept shapes. See [method add_shape].
			</description>
		</method>
		<method name="get_shape_transform">
			<return type="Transform3D" />
			<param index="0" name="id" type="int" />
			<description>
				Returns the global transform of the kept shape [param id].
			</description>
		</method>
		<method name="get_statistics">
			<return type="Dictionary" />
			<description>
				Returns counts for a debug display: [code]meshes[/code], [code]triangles[/code], [code]blocks_queued[/code], [code]detail_maps[/code], [code]collision_shapes[/code], [code]kept_shapes[/code] and [code]edited_chunks[/code].
			</description>
		</method>
		<method name="get_undo_steps">
			<return type="int" />
			<description>
				Returns how many steps [method undo] can take back.
			</description>
		</method>
		<method name="grow">
			<return type="int" enum="Error" />
			<param index="0" name="centre" type="Vector3" />
			<param index="1" name="radius" type="float" />
			<param index="2" name="strength" type="float" />
			<description>
				Moves the surface outwards by about [param strength] at [param centre], and by nothing at [param radius]. A negative strength moves it inwards. The radius may be up to 128 voxels.
				Like [method smooth] and [method flatten], it stores the voxels that it changes, so they no longer follow the world or its modifiers.
			</description>
		</method>
		<method name="import_voxel_tools_save">
			<return type="int" enum="Error" />
			<param index="0" name="path" type="String" />
			<description>
				Brings in the voxels of a Voxel Tools save: the file of a [code]VoxelStreamSQLite[/code], or the folder of a [code]VoxelStreamRegionFiles[/code]. That save is not changed. The world should be the one in which it was played, with a voxel size of 1. The import cannot be undone, and is written to [member save_path] before the call returns.
			</description>
		</method>
		<method name="is_area_ready">
			<return type="bool" />
			<param index="0" name="area" type="AABB" />
			<description>
				Returns [code]true[/code] if the meshes and collisions of [param area] are loaded at the finest level of detail, with all edits so far. That needs a viewer nearby.
			</description>
		</method>
		<method name="is_idle">
			<return type="bool" />
			<description>
				Returns [code]true[/code] if no mesh or collision shape is waiting to be made or shown. A terrain with no world, or outside the tree, is idle.
				[codeblock]
				if not terrain.is_idle():
					await terrain.loaded
				$LoadingScreen.hide()
				[/codeblock]
			</description>
		</method>
		<method name="is_saved">
			<return type="bool" />
			<description>
				Returns [code]true[/code] if a save is open and holds every edit so far.
			</description>
		</method>
		<method name="modify_shape">
			<return type="int" enum="Error" />
			<param index="0" name="id" type="int" />
			<param index="1" name="shape" type="KarstShape" />
			<param index="2" name="transform" type="Transform3D" />
			<description>
				Replaces the kept shape [param id]. It keeps its id, and its place in the order of edits.
			</description>
		</method>
		<method name="paint">
			<return type="int" enum="Error" />
			<param index="0" name="centre" type="Vector3" />
			<param index="1" name="radius" type="float" />
			<param index="2" name="material_index" type="int" />
			<param index="3" name="opacity" type="float" default="1.0" />
			<param index="4" name="hard_rim" type="bool" default="false" />
			<description>
				Lays a material on whatever surface is within [param radius] of [param centre], now or later. Faint dabs add up. It acts evenly out to half the radius and then fades, unless [param hard_rim] is [code]true[/code]. Cubes show no paint; use [method set_block_type].
			</description>
		</method>
		<method name="paste_voxels">
			<return type="int" enum="Error" />
			<param index="0" name="copy" type="PackedByteArray" />
			<param index="1" name="first" type="Vector3i" />
			<param index="2" name="mode" type="int" enum="KarstTerrain.PasteMode" default="0" />
			<description>
				Pastes the result of [method copy_voxels] with its lowest corner at the voxel [param first].
			</description>
		</method>
		<method name="raycast">
			<return type="Dictionary" />
			<param index="0" name="origin" type="Vector3" />
			<param index="1" name="direction" type="Vector3" />
			<param index="2" name="max_distance" type="float" default="1000.0" />
			<description>
				Returns where a ray first meets the ground, or an empty dictionary if it does not within [param max_distance]. It needs no collisions. The keys are [code]position[/code], [code]normal[/code], [code]distance[/code], [code]material_index[/code] and [code]block_type[/code].
			</description>
		</method>
		<method name="redo">
			<return type="int" />
			<param index="0" name="steps" type="int" default="1" />
			<description>
				Repeats the last [param steps] steps that were undone. Returns how many there were to repeat. A new edit forgets them.
			</description>
		</method>
		<method name="remove_shape">
			<return type="int" enum="Error" />
			<param index="0" name="id" type="int" />
			<description>
				Removes the kept shape [param id].
			</description>
		</method>
		<method name="sample">
			<return type="float" />
			<param index="0" name="position" type="Vector3" />
			<description>
				Returns the signed distance at [param position]: negative in the ground, and positive in the air. The sign is exact, but the size is only as true a distance as the world's generator makes it. A world of cubes gives half a voxel either way.
			</description>
		</method>
		<method name="sample_many">
			<return type="PackedFloat32Array" />
			<param index="0" name="positions" type="PackedVector3Array" />
			<description>
				Returns [method sample] for each of [param positions], much faster than separate calls.
			</description>
		</method>
		<method name="set_block_type">
			<return type="int" enum="Error" />
			<param index="0" name="centre" type="Vector3" />
			<param index="1" name="radius" type="float" />
			<param index="2" name="type" type="int" />
			<description>
				Gives [param type] to each cube whose lowest corner is within [param radius] of [param centre]; with a radius of [code]0[/code], to the one cube around [param centre]. Type [code]0[/code] is air.
				[codeblock]
				# Puts a block on the face that a ray has hit.
				terrain.set_block_type(hit.position + hit.normal * 0.5, 0.0, BRICK)
				[/codeblock]
			</description>
		</method>
		<method name="set_voxel">
			<return type="int" enum="Error" />
			<param index="0" name="voxel" type="Vector3i" />
			<param index="1" name="values" type="Dictionary" />
			<description>
				Writes one voxel. [param values] may have the keys [code]distance[/code], in the terrain's own units, [code]block_type[/code] and [code]material_index[/code]. What is left out stays as it is.
			</description>
		</method>
		<method name="settle_shape">
			<return type="int" enum="Error" />
			<param index="0" name="shape" type="KarstShape" />
			<param index="1" name="transform" type="Transform3D" />
			<description>
				Merges [param shape], placed by [param transform], into the terrain. A settled edit costs the same however many came before, so use it for drills and explosions. It can be undone, but not moved or removed later. Planes and intersections cannot settle; see [method add_shape].
			</description>
		</method>
		<method name="smooth">
			<return type="int" enum="Error" />
			<param index="0" name="centre" type="Vector3" />
			<param index="1" name="radius" type="float" />
			<param index="2" name="strength" type="float" default="1.0" />
			<description>
				Evens out the surface within [param radius] of [param centre]. [param strength] is from [code]0[/code] to [code]1[/code].
			</description>
		</method>
		<method name="undo">
			<return type="int" />
			<param index="0" name="steps" type="int" default="1" />
			<description>
				Takes back the last [param steps] edits or strokes. Returns how many there were to take back.
			</description>
		</method>
	</methods>
	<members>
		<member name="accepts_other_world" type="bool" setter="set_accepts_other_world" getter="get_accepts_other_world" default="false">
			If [code]true[/code], a save that was made for another generator is opened all the same, and its edits lie over the new terrain. Otherwise it is refused and left as it is.
		</member>
		<member name="block_size" type="int" setter="set_block_size" getter="get_block_size" default="16">
			The cells along a side of each mesh: 16 or 32. Larger meshes need fewer draw calls, and take longer to make again after an edit.
		</member>
		<member name="bounds" type="AABB" setter="set_bounds" getter="get_bounds" default="AABB(0, 0, 0, 0, 0, 0)">
			Limits meshes and collisions to the blocks that touch this box, in the terrain's own space. With a size of zero the terrain is endless. Queries and edits work outside it too.
		</member>
		<member name="cast_shadow" type="int" setter="set_cast_shadow" getter="get_cast_shadow" default="1">
			How the terrain casts shadows, as a [enum GeometryInstance3D.ShadowCastingSetting].
		</member>
		<member name="collision_distance" type="float" setter="set_collision_distance" getter="get_collision_distance" default="0.0">
			How far from a viewer there are collisions, for physics queries such as a [RayCast3D]. Bodies have ground beyond it too. [code]0[/code] means 40 voxels.
		</member>
		<member name="collision_enabled" type="bool" setter="set_collision_enabled" getter="get_collision_enabled" default="true">
			If [code]true[/code], the terrain has collisions around viewers and under bodies. It has none in the editor.
		</member>
		<member name="collision_layer" type="int" setter="set_collision_layer" getter="get_collision_layer" default="1">
			The physics layers that the terrain is in, as [member CollisionObject3D.collision_layer].
		</member>
		<member name="collision_mask" type="int" setter="set_collision_mask" getter="get_collision_mask" default="1">
			The physics layers that the terrain scans, as [member CollisionObject3D.collision_mask].
		</member>
		<member name="detail_maps" type="bool" setter="set_detail_maps" getter="get_detail_maps" default="false">
			If [code]true[/code], distant meshes get normal maps that show the detail which their triangles lack. That costs time and memory. The material must support it, as [KarstMaterial] does. Cubes have none.
		</member>
		<member name="fade_duration" type="float" setter="set_fade_duration" getter="get_fade_duration" default="0.0">
			The seconds over which one level of detail fades into another. With [code]0[/code] they switch at once. The material must support it, as [KarstMaterial] does.
		</member>
		<member name="flat_shading" type="bool" setter="set_flat_shading" getter="get_flat_shading" default="false">
			If [code]true[/code], each triangle has one normal, for a faceted look.
		</member>
		<member name="frame_budget_msec" type="float" setter="set_frame_budget_msec" getter="get_frame_budget_msec" default="1.0">
			The time in each frame that the main thread may spend on showing new meshes. The terrain takes more in slow frames, and while many meshes wait, as after a start or a teleport.
		</member>
		<member name="history_limit" type="int" setter="set_history_limit" getter="get_history_limit" default="100">
			How many steps [method undo] can go back. The editor has no limit.
		</member>
		<member name="level_edits" type="PackedByteArray" setter="set_level_edits" getter="get_level_edits" default="PackedByteArray()">
			The sculpting that was done in the editor, which is stored with the scene. A game starts from it, and so does a new save; a save that exists already does not get later changes. While no save is open, reading it gives the current edits, and setting it replaces them and clears the history.
		</member>
		<member name="lifts_buried_bodies" type="bool" setter="set_lifts_buried_bodies" getter="get_lifts_buried_bodies" default="true">
			If [code]true[/code], a body that finds itself inside the ground, as after building over it, is moved to the surface. Otherwise it falls, since collision meshes have no inside.
		</member>
		<member name="lod_distance" type="float" setter="set_lod_distance" getter="get_lod_distance" default="0.0">
			How far the finest level of detail reaches. Each coarser level reaches twice as far as the last. [code]0[/code] means 72 voxels.
		</member>
		<member name="material" type="Material" setter="set_material" getter="get_material">
			The material of all meshes. If [code]null[/code], the terrain makes a [KarstMaterial] of its own. Meshes have normals, but no UVs or tangents.
			If the material has a method [code]follow_world(world: KarstWorld)[/code], it is called when the material or the world is set, and when the world changes.
		</member>
		<member name="physics_material" type="PhysicsMaterial" setter="set_physics_material" getter="get_physics_material">
			The friction and bounce of the ground.
		</member>
		<member name="render_layers" type="int" setter="set_render_layers" getter="get_render_layers" default="1">
			The render layers that the terrain is drawn on, as [member VisualInstance3D.layers].
		</member>
		<member name="save_path" type="String" setter="set_save_path" getter="get_save_path" default="&quot;&quot;">
			The file that keeps the players' edits, such as [code]user://terrain.save[/code]. It is made if it is missing, and each edit is written to it in the background. If empty, edits last only as long as the node. The editor never opens it.
			If the file cannot be opened or written, the game goes on, and [signal save_failed] is emitted. Setting the same path again tries again to open it, and drops the edits that were made meanwhile.
			The save records the [member world] as it last was, with its seed and parameters.
		</member>
		<member name="view_distance" type="float" setter="set_view_distance" getter="get_view_distance" default="0.0">
			How far the terrain is drawn. [code]0[/code] means 8192 voxels, or 256 for a world of cubes.
		</member>
		<member name="worker_count" type="int" setter="set_worker_count" getter="get_worker_count" default="0">
			The threads that make meshes, up to 256. [code]0[/code] means half of the processor's threads, and at least one.
		</member>
		<member name="world" type="KarstWorld" setter="set_world" getter="get_world">
			What the terrain is made from. Edits stay when it is changed or replaced. A terrain that has edits or a save keeps its former world if the new one has another voxel size.
		</member>
	</members>
	<signals>
		<signal name="edited">
			<description>
				Emitted by each call that edits the terrain or its history, [method undo] and [method redo] included. Queries see the change at once; meshes follow.
			</description>
		</signal>
		<signal name="failed">
			<param index="0" name="message" type="String" />
			<description>
				Emitted, at the end of the frame, for each error that the terrain reports.
			</description>
		</signal>
		<signal name="loaded">
			<description>
				Emitted when the terrain becomes idle: everything in view is shown as it now is. That happens after the start, and again after movement or edits, even while the tree is paused. See [method is_idle].
			</description>
		</signal>
		<signal name="save_failed">
			<param index="0" name="message" type="String" />
			<description>
				Emitted when the save cannot be opened or written, or [member level_edits] cannot be read. Edits that could not be written wait in memory. Show [param message] to the player.
			</description>
		</signal>
	</signals>
	<constants>
		<constant name="PASTE_REPLACE" value="0" enum="PasteMode">
			The copy's voxels replace those that are there.
		</constant>
		<constant name="PASTE_ADD" value="1" enum="PasteMode">
			The copy's ground is added to what is there.
		</constant>
		<constant name="PASTE_SUBTRACT" value="2" enum="PasteMode">
			The copy's ground is cut out of what is there.
		</constant>
	</constants>
</class>
