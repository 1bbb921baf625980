// The C API, in the shared library `karst`. C99, and valid C++. See docs/c-api.md.
//
// Errors.     A function that can fail returns a status, and karst_last_error() gives the cause.
//             A failed call sets the handles and buffers that it would have made to null; its other
//             outputs are unspecified. It changes no object, except that after KARST_OUT_OF_MEMORY
//             or KARST_INTERNAL_ERROR a sculptor or terrain may only be destroyed.
// Pointers.   None may be null unless it is called optional, or is an array of no elements. Karst
//             keeps no pointer that it is given, except callbacks and their `user`.
// Ownership.  A function that gives a handle gives it to the caller, who destroys it once. Objects
//             keep what they need of each other, so they may be destroyed in any order.
// Threads.    Each handle states its rule. No other call may be using a handle that is destroyed.
//             A callback must not throw, jump out, or use the terrain that calls it.
// Structs.    One that starts with `struct_size` may gain members: have its _defaults function fill
//             it, then set what you need. A function that fills such a struct takes its `size`.
//             All other structs are final.
// Units.      World units and seconds. Y is up, negative distances are solid. Text is UTF-8.

#ifndef KARST_KARST_H
#define KARST_KARST_H

#include <stdint.h>

#if defined(_WIN32) || defined(__CYGWIN__)
#ifdef KARST_BUILDING_C_API
#define KARST_API __declspec(dllexport)
#else
#define KARST_API __declspec(dllimport)
#endif
#elif defined(__GNUC__)
#define KARST_API __attribute__((visibility("default")))
#else
#define KARST_API
#endif

#ifdef __cplusplus
extern "C" {
#endif

// NOLINTBEGIN(modernize-use-using, readability-identifier-naming)

// ---- Basics -------------------------------------------------------------------------------------

/// Of this header: major * 1,000,000 + minor * 1,000 + patch.
#define KARST_VERSION 2000

/// Of the library. One that is at least KARST_VERSION has all that this header declares.
KARST_API uint32_t karst_version(void);

/// Later releases may add codes; all but KARST_OK are failures.
typedef int32_t karst_status;
#define KARST_OK 0
#define KARST_FAILED 1        ///< A bad file, name or value, or an operation that did not succeed.
#define KARST_INVALID_CALL 2  ///< A null pointer, an unknown constant, a bad index or struct size.
#define KARST_OUT_OF_MEMORY 3
#define KARST_CANCELLED 4       ///< By a progress callback.
#define KARST_INTERNAL_ERROR 5  ///< A fault in Karst.

/// Why the last call that failed on this thread did, ready to show; "" if none has. The text
/// belongs to Karst, and stays until this thread's next failure.
KARST_API const char* karst_last_error(void);

/// Frees text or bytes that a function gave as `char**` or `uint8_t**`. Null is ignored.
KARST_API void karst_free(void* buffer);

/// 0 is false. Karst gives 1 for true, and takes any other number.
typedef uint32_t karst_bool;

typedef struct karst_vec3 {
    double x, y, z;
} karst_vec3;

/// A rotation; of any length but zero.
typedef struct karst_quaternion {
    double x, y, z, w;
} karst_quaternion;

/// Its faces are included.
typedef struct karst_box {
    karst_vec3 min, max;
} karst_box;

// ---- Threads ------------------------------------------------------------------------------------

/// The threads that Karst works on. Safe on any number of threads at once. Wherever one is taken,
/// null does the work on the calling thread.
typedef struct karst_executor karst_executor;
typedef struct karst_task karst_task;

/// Must see to it that karst_task_run(task) is called exactly once, at any time and on any thread,
/// this one included. It is called on any thread, on several at once, and from within tasks.
typedef void (*karst_submit_fn)(void* user, karst_task* task);

/// With `threads` threads of its own; 0 is one for each processor.
KARST_API karst_status karst_executor_create_pool(int32_t threads, karst_executor** executor);

/// Over the host's job system, of which Karst uses up to `concurrency` threads, at least 1.
/// `submit` is called until this executor and every terrain that was given it are destroyed.
KARST_API karst_status karst_executor_create_custom(karst_submit_fn submit, void* user,
                                                    int32_t concurrency, karst_executor** executor);

/// A pool's threads end once no terrain uses it either. Like every _destroy, it ignores null.
KARST_API void karst_executor_destroy(karst_executor* executor);

/// Runs a task and frees it. A task never waits for one that has not started. One whose job or
/// terrain is gone returns at once, but must still be run. Null is ignored.
KARST_API void karst_task_run(karst_task* task);

// ---- Worlds -------------------------------------------------------------------------------------

/// A compiled world, with a sculptor's edits if it is a snapshot. It never changes, and is safe on
/// any number of threads at once.
typedef struct karst_world karst_world;

/// Reads a world file, or a Godot .tres or .tscn. The optional `generator` picks one of several in
/// a scene, by its terrain node or resource id. The optional `warnings`, here and elsewhere, gets
/// lines that are ready to show, to free with karst_free; or null if there are none.
KARST_API karst_status karst_world_load(const char* path, const char* generator,
                                        karst_world** world, char** warnings);

/// Gives the `size` bytes of the file at `path`, or returns 0 if there is none. They must stay
/// valid until it is called again, or the load returns.
typedef karst_bool (*karst_read_fn)(void* user, const char* path, const uint8_t** bytes,
                                    uint64_t* size);

/// As karst_world_load, but if the optional `read` is given, every file comes from it and the disk
/// is never touched. The optional `files` gets the path of each file that went into the world, one
/// a line and its own first, to free with karst_free.
KARST_API karst_status karst_world_load_from(const char* path, const char* generator,
                                             karst_read_fn read, void* user, karst_world** world,
                                             char** warnings, char** files);

/// Reads the `size` bytes of a world file. Relative paths in it start from the optional `folder`.
KARST_API karst_status karst_world_parse(const char* json, uint64_t size, const char* folder,
                                         karst_world** world, char** warnings);

/// Each gives a new world with one change, and leaves the first as it is.
KARST_API karst_status karst_world_with_parameter(const karst_world* world, const char* name,
                                                  double value, karst_world** changed);
KARST_API karst_status karst_world_with_seed(const karst_world* world, int32_t seed,
                                             karst_world** changed);

KARST_API void karst_world_destroy(karst_world* world);

typedef struct karst_world_info {
    uint32_t struct_size;
    int32_t seed;
    double voxel_size;
    karst_box bounds;  ///< The region of interest, if `has_bounds`.
    karst_bool has_bounds;
    karst_bool has_sdf;
    karst_bool has_types;
    karst_bool has_materials;
    uint32_t parameter_count;
    uint32_t material_count;  ///< At least 1.
} karst_world_info;

KARST_API karst_status karst_world_get_info(const karst_world* world, karst_world_info* info,
                                            uint32_t size);

/// In the order of their names. The name belongs to the world.
KARST_API karst_status karst_world_get_parameter(const karst_world* world, uint32_t index,
                                                 const char** name, double* value);

/// Colours are linear. The text belongs to the world, and is "" for what the material lacks.
typedef struct karst_material {
    uint32_t struct_size;
    uint32_t index;
    const char* name;
    const char* base_color_texture;  ///< The path of a PNG or JPEG file, like the next two.
    const char* normal_texture;
    const char* occlusion_texture;
    karst_vec3 base_color;
    karst_vec3 emissive;
    double roughness;
    double metallic;
    double texture_size;  ///< World units that one repeat covers.
} karst_material;

/// Any index up to 65,535; from `material_count` on, that is the default material.
KARST_API karst_status karst_world_get_material(const karst_world* world, uint32_t index,
                                                karst_material* material, uint32_t size);

// ---- Queries: they need nothing loaded ----------------------------------------------------------

#define KARST_OUTPUT_SDF 0       ///< Signed distance: above zero is air.
#define KARST_OUTPUT_TYPE 1      ///< Block type, from 0 (air) to 65,535.
#define KARST_OUTPUT_MATERIAL 2  ///< The index of the material with the most weight.

/// Writes `count` values. A batch costs far less than its points one by one.
KARST_API karst_status karst_world_sample(const karst_world* world, uint32_t output,
                                          const karst_vec3* positions, uint64_t count,
                                          double* values);

/// Writes `count` unit directions in which the distance rises; zero where it is level.
KARST_API karst_status karst_world_normals(const karst_world* world, const karst_vec3* positions,
                                           uint64_t count, karst_vec3* normals);

/// Bounds that hold every sample in the box.
KARST_API karst_status karst_world_range(const karst_world* world, uint32_t output,
                                         const karst_box* box, double* low, double* high);

/// The height of the first ground at most `max_drop` below `position`; 0 if none is `found`.
KARST_API karst_status karst_world_ground_height(const karst_world* world,
                                                 const karst_vec3* position, double max_drop,
                                                 karst_bool* found, double* height);

typedef struct karst_ray {
    karst_vec3 origin;
    karst_vec3 direction;  ///< Of any length but zero.
    double max_distance;
} karst_ray;

typedef struct karst_hit {
    uint32_t struct_size;
    karst_bool found;  ///< If not, the rest is zero.
    double distance;   ///< 0 for a ray that starts in the ground.
    karst_vec3 position;
    karst_vec3 normal;
    uint32_t material;
    uint32_t type;
} karst_hit;

/// Writes the first solid point of each of `count` rays. `size` is that of one hit.
KARST_API karst_status karst_world_raycast(const karst_world* world, const karst_ray* rays,
                                           uint64_t count, karst_hit* hits, uint32_t size);

/// Of the voxels in the box; the same on every machine, to tell when players' worlds differ.
KARST_API karst_status karst_world_hash(const karst_world* world, const karst_box* box,
                                        uint64_t* hash);

// ---- Meshes -------------------------------------------------------------------------------------

/// Four distinct material indices, and their weights, which add up to 255.
typedef struct karst_material_blend {
    uint8_t indices[4];
    uint8_t weights[4];
} karst_material_blend;

/// What a shader needs to join a vertex to coarser neighbours; see docs/streaming.md.
typedef struct karst_seam_vertex {
    float secondary[3];
    uint32_t bits;
} karst_seam_vertex;

/// The triangles of one block, counter-clockwise when seen from the air. Karst makes and owns it.
typedef struct karst_mesh {
    uint32_t struct_size;
    int32_t block[3];  ///< On the lattice of blocks at this LOD.
    int32_t lod;
    uint32_t reserved;
    double cell_size;
    karst_vec3 origin;  ///< The block's lowest corner.
    uint32_t vertex_count;
    uint32_t index_count;    ///< Three for each triangle.
    const float* positions;  ///< Three for each vertex, relative to `origin`.
    const float* normals;    ///< Three for each vertex.
    const uint32_t* indices;
    // Each of these has one element for each vertex, or is null.
    const karst_material_blend* materials;  ///< Smooth meshes of a world with materials.
    const uint16_t* types;                  ///< Blocky meshes: also the material's index.
    const uint8_t* occlusion;               ///< Blocky meshes: 0 in the open to 3 in a corner.
    const karst_seam_vertex* seams;         ///< With KARST_SEAMS_SHADER.
} karst_mesh;

/// Writes `vertex_count` positions in the world. Unlike `origin` plus `positions`, a vertex that
/// two blocks share comes out identical in both. Safe on any thread.
KARST_API karst_status karst_mesh_world_positions(const karst_mesh* mesh, karst_vec3* positions);

#define KARST_MESHER_AUTO 0  ///< Blocky for a world with block types and no distances.
#define KARST_MESHER_SMOOTH 1
#define KARST_MESHER_BLOCKY 2

typedef struct karst_mesh_options {
    uint32_t struct_size;
    int32_t lod;         ///< 0 to 23. A terrain does not read it.
    int32_t block_size;  ///< 16 or 32 cells. By default 0: 32 for a region, 16 for a terrain.
    uint32_t mesher;
    karst_bool flat_shading;       ///< Smooth: each triangle has its own vertices and normal.
    karst_bool merge_faces;        ///< Blocky; on by default, like the next two.
    karst_bool ambient_occlusion;  ///< Blocky.
    karst_bool avoid_t_junctions;  ///< Blocky.
} karst_mesh_options;

KARST_API karst_status karst_mesh_options_defaults(karst_mesh_options* options, uint32_t size);

/// Told the finished fraction, 0 to 1, on any thread but one at a time. False cancels the job.
typedef karst_bool (*karst_progress_fn)(void* user, double fraction);

/// How a long job runs. Nothing here changes its result.
typedef struct karst_job_options {
    uint32_t struct_size;
    uint32_t reserved;           ///< Zero, like every `reserved`.
    karst_executor* executor;    ///< Optional. The calling thread works too.
    karst_progress_fn progress;  ///< Optional.
    void* user;
} karst_job_options;

KARST_API karst_status karst_job_options_defaults(karst_job_options* options, uint32_t size);

/// Meshes, with their world's materials. They never change, and are safe on any number of threads.
typedef struct karst_meshes karst_meshes;

/// Meshes every cell that overlaps the box, or without one the world's bounds. `options` and `job`
/// are optional too.
KARST_API karst_status karst_mesh_region(const karst_world* world, const karst_box* box,
                                         const karst_mesh_options* options,
                                         const karst_job_options* job, karst_meshes** meshes);

/// Gives `count` pointers, one for each block with triangles. All of it belongs to `meshes`.
KARST_API karst_status karst_meshes_get(const karst_meshes* meshes, const karst_mesh* const** items,
                                        uint64_t* count);

/// Writes a .glb, .obj, .ply or .stl. A failure leaves the file as it was.
KARST_API karst_status karst_meshes_save(const karst_meshes* meshes, const char* path,
                                         char** warnings);

KARST_API void karst_meshes_destroy(karst_meshes* meshes);

// ---- Shapes and brushes -------------------------------------------------------------------------

/// The solid that triangles enclose. It never changes, and is safe on any number of threads.
typedef struct karst_mesh_shape karst_mesh_shape;

/// Reads an .obj, .stl, .gltf or .glb. `resolution` is the cells along its longest side, 4 to 512,
/// or 0 for 64. `executor` is optional.
KARST_API karst_status karst_mesh_shape_load(const char* path, int32_t resolution,
                                             karst_executor* executor, karst_mesh_shape** shape);

/// The same from memory, with three indices for each triangle.
KARST_API karst_status karst_mesh_shape_bake(const karst_vec3* positions, uint32_t vertex_count,
                                             const uint32_t* indices, uint32_t index_count,
                                             int32_t resolution, karst_executor* executor,
                                             karst_mesh_shape** shape);

KARST_API void karst_mesh_shape_destroy(karst_mesh_shape* shape);

// Each lies around the origin with its axis along y, and reads the members named here.
#define KARST_SHAPE_SPHERE 0    ///< radius
#define KARST_SHAPE_BOX 1       ///< half_extents
#define KARST_SHAPE_CYLINDER 2  ///< radius, half_height
#define KARST_SHAPE_CAPSULE 3   ///< radius, half_height to the centre of a cap
#define KARST_SHAPE_TORUS 4     ///< major_radius, minor_radius
#define KARST_SHAPE_PLANE 5     ///< normal, offset: solid up to that far along the normal
#define KARST_SHAPE_MESH 6      ///< mesh
#define KARST_SHAPE_CONE 7      ///< radius of the base, half_height; its tip points up
#define KARST_SHAPE_WEDGE 8     ///< half_extents: half of that box, a ramp that rises towards +x
#define KARST_SHAPE_TUBE 9      ///< points, radius: around a smooth curve through the points

#define KARST_OPERATION_UNION 0
#define KARST_OPERATION_SUBTRACTION 1
#define KARST_OPERATION_INTERSECTION 2

#define KARST_NO_MATERIAL (-1)

/// Scaled, then rotated, then moved. By default it adds a sphere of radius 1 at the origin.
typedef struct karst_shape {
    uint32_t struct_size;
    uint32_t type;
    uint32_t operation;
    /// For the surface that it makes, and the block type of what it adds. With KARST_NO_MATERIAL,
    /// the default, that surface has the material that was there.
    int32_t material;
    karst_vec3 position;
    karst_quaternion rotation;
    double scale;
    double smoothness;  ///< The width of the blend; at 0 the edge is hard.
    double radius;
    double half_height;
    double major_radius;
    double minor_radius;
    karst_vec3 half_extents;
    karst_vec3 normal;
    double offset;
    const karst_mesh_shape* mesh;
    /// A further scale for each of its own axes, each above zero; 1, 1, 1 by default. With all
    /// three at zero it is not given: a new shape takes the default, a modified one keeps its own.
    karst_vec3 axis_scale;
    uint64_t point_count;  ///< 2 to 256.
    const karst_vec3* points;
} karst_shape;

KARST_API karst_status karst_shape_defaults(karst_shape* shape, uint32_t size);

#define KARST_BRUSH_GROW 0      ///< Moves the surface out by `strength`, or in if that is negative.
#define KARST_BRUSH_SMOOTH 1    ///< Blends by `strength`, 0 to 1, to the mean in `blur_radius`.
#define KARST_BRUSH_FLATTEN 2   ///< Blends by `strength`, 0 to 1, to the plane with `normal`.
#define KARST_BRUSH_PAINT 3     ///< Lays on `material` with the opacity `strength`, 0 to 1.
#define KARST_BRUSH_SET_TYPE 4  ///< Sets the block type `material`; at radius 0, of one cube.
#define KARST_BRUSH_ERASE 5     ///< Takes off the share `strength`, 0 to 1, of the paint.

/// Rewrites the voxels within `radius`, which may be 128 voxels. By default it grows by 1.
typedef struct karst_brush {
    uint32_t struct_size;
    uint32_t type;
    uint32_t material;
    int32_t blur_radius;  ///< In voxels, 1 to 8.
    karst_vec3 position;
    double radius;
    double strength;
    karst_vec3 normal;
    /// Paint and the eraser act evenly out to the radius. Otherwise they fade from half of it on.
    karst_bool has_hard_rim;
    uint32_t reserved;
} karst_brush;

KARST_API karst_status karst_brush_defaults(karst_brush* brush, uint32_t size);

// ---- Edits, undo and saves ----------------------------------------------------------------------

/// The player's edits to a world, with their history and their save. Use it on one thread at a
/// time, except that _flush and _get_save_status are safe on any, at any time.
typedef struct karst_sculptor karst_sculptor;

/// With no save. It starts with no edits, even if `world` is a snapshot.
KARST_API karst_status karst_sculptor_create(const karst_world* world, karst_sculptor** sculptor);

typedef struct karst_save_options {
    uint32_t struct_size;
    karst_bool read_only;  ///< Refuses edits, and may be used beside a writer.
    /// On by default: a thread of the sculptor's own saves each edit soon. Otherwise _flush does.
    karst_bool saves_in_background;
    karst_bool accepts_other_generator;  ///< Opens a save that was made for other terrain.
    /// Bytes of stored voxels to keep in memory; 256 MiB by default. UINT64_MAX loads them all.
    uint64_t voxel_budget;
} karst_save_options;

KARST_API karst_status karst_save_options_defaults(karst_save_options* options, uint32_t size);

/// Starts with the edits in a save file, which is made if it is missing. Fails, leaving the file as
/// it was, if it is damaged, in use or made for another generator. `options` is optional. The file
/// stays open for reading while any snapshot of the sculptor is in use.
KARST_API karst_status karst_sculptor_open(const karst_world* world, const char* path,
                                           const karst_save_options* options,
                                           karst_sculptor** sculptor);

/// Tries once more to save. To learn of a failure, call _flush first.
KARST_API void karst_sculptor_destroy(karst_sculptor* sculptor);

/// Gives the world with all edits so far, for queries and karst_terrain_set_world. It is cheap.
KARST_API karst_status karst_sculptor_snapshot(const karst_sculptor* sculptor, karst_world** world);

/// Puts another world beneath the edits. The voxel size must stay.
KARST_API karst_status karst_sculptor_set_world(karst_sculptor* sculptor, const karst_world* world);

#define KARST_HISTORY_RECORD 0
#define KARST_HISTORY_BYPASS 1  ///< It cannot be undone, and leaves the history as it is.

/// Merges a shape into the terrain: the edit for drills, shovels and explosions. It costs the same
/// however many follow, and can be undone, but has no id. Fails for a plane, an intersection or a
/// vast shape.
KARST_API karst_status karst_sculptor_settle_shape(karst_sculptor* sculptor,
                                                   const karst_shape* shape, uint32_t history);

/// Adds a kept shape, which can be modified or removed at any later time. The optional `id` names
/// it for as long as its save lives, and is never 0.
KARST_API karst_status karst_sculptor_add_shape(karst_sculptor* sculptor, const karst_shape* shape,
                                                uint32_t history, uint64_t* id);

/// The shape keeps its place in the order of edits. It also keeps its `mesh`, its `points` and its
/// `axis_scale` where those are null or zero, or lie beyond `struct_size`.
KARST_API karst_status karst_sculptor_modify_shape(karst_sculptor* sculptor, uint64_t id,
                                                   const karst_shape* shape, uint32_t history);

KARST_API karst_status karst_sculptor_remove_shape(karst_sculptor* sculptor, uint64_t id,
                                                   uint32_t history);

/// Its `mesh` and `points` are null and its `point_count` is 0, so it points to nothing that could
/// expire. Given to _modify_shape as it is, it leaves the shape as it was.
KARST_API karst_status karst_sculptor_get_shape(const karst_sculptor* sculptor, uint64_t id,
                                                karst_shape* shape, uint32_t size);

/// Gives the number of a kept tube's points, and copies the first `capacity`. Other shapes have 0.
KARST_API karst_status karst_sculptor_get_shape_points(const karst_sculptor* sculptor, uint64_t id,
                                                       karst_vec3* points, uint64_t capacity,
                                                       uint64_t* count);

/// Gives the number of kept shapes, and the ids of the first `capacity` in their order.
KARST_API karst_status karst_sculptor_list_shapes(const karst_sculptor* sculptor, uint64_t* ids,
                                                  uint64_t capacity, uint64_t* count);

KARST_API karst_status karst_sculptor_brush(karst_sculptor* sculptor, const karst_brush* brush,
                                            uint32_t history);

/// Applies any line of docs/edit-files.md; relative paths start from the working directory. The
/// optional `id` is that of the kept shape that it added, or 0.
KARST_API karst_status karst_sculptor_apply_json(karst_sculptor* sculptor, const char* line,
                                                 uint64_t* id, char** warnings);

/// Turns a line into bytes for other players, to free with karst_free, without applying it.
KARST_API karst_status karst_sculptor_encode_json(karst_sculptor* sculptor, const char* line,
                                                  uint8_t** bytes, uint64_t* size, char** warnings);

/// Applies such bytes. Unlike a line, they never make Karst read a file. `id` is as above.
KARST_API karst_status karst_sculptor_apply_bytes(karst_sculptor* sculptor, const uint8_t* bytes,
                                                  uint64_t size, uint64_t* id);

/// The edits between these are one step. Undo, redo and another stroke end the one that is open.
KARST_API karst_status karst_sculptor_begin_stroke(karst_sculptor* sculptor);
KARST_API karst_status karst_sculptor_end_stroke(karst_sculptor* sculptor);

/// Each takes as many steps as there are, up to `steps`, and tells the optional `taken`.
KARST_API karst_status karst_sculptor_undo(karst_sculptor* sculptor, uint64_t steps,
                                           uint64_t* taken);
KARST_API karst_status karst_sculptor_redo(karst_sculptor* sculptor, uint64_t steps,
                                           uint64_t* taken);

KARST_API karst_status karst_sculptor_clear_history(karst_sculptor* sculptor);
/// 100 steps at first; it is saved with the history.
KARST_API karst_status karst_sculptor_set_history_limit(karst_sculptor* sculptor, uint64_t steps);

typedef struct karst_sculptor_info {
    uint32_t struct_size;
    uint32_t reserved;
    uint64_t revision;  ///< How many edits, of any kind, this object has applied.
    uint64_t undo_steps;
    uint64_t redo_steps;
    uint64_t history_limit;
    uint64_t shapes;       ///< Those that are kept.
    uint64_t chunks;       ///< Of 8 voxels a side, with settled shapes, paint or brush work.
    uint64_t voxel_bytes;  ///< Of those that are in memory, the history's included.
    uint64_t chunks_paged_in;
} karst_sculptor_info;

KARST_API karst_status karst_sculptor_get_info(const karst_sculptor* sculptor,
                                               karst_sculptor_info* info, uint32_t size);

/// Returns once every edit so far is durable. After a failure nothing is lost; call it again.
KARST_API karst_status karst_sculptor_flush(karst_sculptor* sculptor);

/// Brings in a save of Voxel Tools, which is left as it is: an SQLite file, or a folder of region
/// files. What differs from the terrain becomes edits that cannot be undone. The optional counts
/// are of the blocks that were read and of the voxels that were stored. Fails if the library was
/// built without LZ4. See docs/voxel-tools-saves.md.
KARST_API karst_status karst_sculptor_import_voxel_tools(karst_sculptor* sculptor,
                                                         const char* old_save, uint64_t* blocks,
                                                         uint64_t* changed_voxels, char** warnings);

/// Gives the highest revision that is durable. The optional `error` gets why the last commit
/// failed, to free with karst_free, or null if it did not.
KARST_API karst_status karst_sculptor_get_save_status(const karst_sculptor* sculptor,
                                                      uint64_t* saved_revision, char** error);

// ---- Streaming terrain --------------------------------------------------------------------------

/// Endless terrain with level of detail around any number of viewers. Use it on one thread at a
/// time. The ids of its viewers, meshes and regions are never 0, and never used twice.
typedef struct karst_terrain karst_terrain;

#define KARST_SEAMS_RESOLVED 0  ///< Plain triangles, replaced when a neighbour changes its LOD.
#define KARST_SEAMS_SHADER 1    ///< With `seams`. A neighbour only changes the transition mask.

/// Runs on workers, several at once, with plain triangles that are valid during the call. It sets
/// `collider`, or leaves it null to skip the mesh. If it does not return KARST_OK, `collider` is
/// ignored, an update fails, and the terrain does not advance until a later try succeeds.
typedef karst_status (*karst_build_collider_fn)(void* user, const karst_mesh* mesh,
                                                void** collider);
/// Frees, on any thread, a collider that was built but will never be handed out.
typedef void (*karst_discard_collider_fn)(void* user, void* collider);

/// Distances are from a viewer to the nearest point of a block.
typedef struct karst_terrain_options {
    uint32_t struct_size;
    int32_t lod_count;     ///< 1 to 24; 8 by default. Blocky worlds always have one.
    double lod_distance;   ///< The reach of LOD 0, doubled by each further one. 0 is 64 voxels.
    double view_distance;  ///< 0 is 8,192 voxels, or less with few LODs.
    double fade_duration;  ///< For which old and new blocks are both drawn when the LOD changes.
    uint32_t seams;
    int32_t collision_lod_count;  ///< Blocks of a lower LOD get colliders; 1 by default.
    int32_t max_workers;          ///< The most tasks at once; 0 is as many as the executor takes.
    uint32_t reserved;
    const karst_box* bounds;                     ///< Optional. Only blocks that overlap it load.
    const karst_mesh_options* mesh;              ///< Optional.
    karst_build_collider_fn build_collider;      ///< Optional.
    karst_discard_collider_fn discard_collider;  ///< Optional, if colliders need no freeing.
    void* user;
    /// Saves most of the terrain's memory: it keeps no mesh after the update that hands it out.
    karst_bool forgets_meshes;
    uint32_t padding;
} karst_terrain_options;

KARST_API karst_status karst_terrain_options_defaults(karst_terrain_options* options,
                                                      uint32_t size);

/// `options` is optional. So is `executor`: without one, updates do the work in time slices.
KARST_API karst_status karst_terrain_create(const karst_world* world,
                                            const karst_terrain_options* options,
                                            karst_executor* executor, karst_terrain** terrain);

/// Waits for the blocks being built just now; none of its callbacks runs afterwards.
KARST_API void karst_terrain_destroy(karst_terrain* terrain);

/// After edits, remeshes the blocks that they change; otherwise all. Either way the old meshes stay
/// until all of the new ones have been added.
KARST_API karst_status karst_terrain_set_world(karst_terrain* terrain, const karst_world* world);

/// Changes those two options, for a quality setting. Both must be above zero.
KARST_API karst_status karst_terrain_set_distances(karst_terrain* terrain, double lod_distance,
                                                   double view_distance);

typedef struct karst_viewer {
    uint32_t struct_size;
    /// On by default. Without it, as on a server, LOD 0 is loaded throughout the view distance.
    karst_bool needs_visuals;
    karst_bool needs_collisions;  ///< On by default.
    uint32_t reserved;
    karst_vec3 position;
    double view_distance;  ///< 0 is the terrain's, or its `lod_distance` without visuals.
} karst_viewer;

KARST_API karst_status karst_viewer_defaults(karst_viewer* viewer, uint32_t size);

KARST_API karst_status karst_terrain_add_viewer(karst_terrain* terrain, const karst_viewer* viewer,
                                                uint64_t* id);
KARST_API karst_status karst_terrain_set_viewer(karst_terrain* terrain, uint64_t id,
                                                const karst_viewer* viewer);
KARST_API karst_status karst_terrain_move_viewer(karst_terrain* terrain, uint64_t id,
                                                 const karst_vec3* position);
KARST_API karst_status karst_terrain_remove_viewer(karst_terrain* terrain, uint64_t id);

typedef struct karst_update_budget {
    uint32_t struct_size;
    uint32_t additions;  ///< At least 1; 64 by default, like the next.
    uint32_t removals;
    uint32_t reserved;
    /// Without an executor: how long an update works, 0.002 by default. It takes at least one step.
    double work_seconds;
} karst_update_budget;

KARST_API karst_status karst_update_budget_defaults(karst_update_budget* budget, uint32_t size);

typedef struct karst_added_mesh {
    uint64_t id;
    uint64_t replaces;  ///< The mesh of the same block whose place it will take, or 0.
    const karst_mesh* mesh;
    void* collider;        ///< From `build_collider`, or null. The caller owns it from now on.
    karst_bool is_visual;  ///< False if only viewers without visuals need it.
    uint32_t reserved;
} karst_added_mesh;

typedef struct karst_shown_mesh {
    uint64_t id;
    uint32_t transition_mask;  ///< Bits 0 to 5: a coarser neighbour at -x, +x, -y, +y, -z, +z.
    uint32_t reserved;
} karst_shown_mesh;

typedef struct karst_fading_mesh {
    uint64_t id;
    float progress;  ///< Rises to exactly 1, in the last report of a fade.
    karst_bool fades_in;
} karst_fading_mesh;

/// What the host does in one frame, in this order. Afterwards the meshes that are shown are closed
/// everywhere but at the edge of the loaded terrain. Karst makes and owns it.
typedef struct karst_changes {
    uint32_t struct_size;
    uint32_t added_count;
    uint32_t hidden_count;
    uint32_t shown_count;
    uint32_t fading_count;
    uint32_t removed_count;
    uint32_t ready_count;
    uint32_t reserved;
    const karst_added_mesh* added;    ///< Upload these, but leave them switched off.
    const uint64_t* hidden;           ///< Switch these off, colliders included.
    const karst_shown_mesh* shown;    ///< Switch these on, or give them a new mask.
    const karst_fading_mesh* fading;  ///< Draw these dithered in this frame, even if hidden.
    const uint64_t* removed;          ///< Free these.
    const uint64_t* ready;            ///< Watched regions that are now at full detail.
} karst_changes;

/// Call it once a frame; it never waits for a worker. `budget` is optional. The changes and their
/// meshes are valid until the terrain is next updated, or destroyed. KARST_FAILED loses no changes.
KARST_API karst_status karst_terrain_update(karst_terrain* terrain, double elapsed_seconds,
                                            const karst_update_budget* budget,
                                            const karst_changes** changes);

/// Whether all that the viewers need is shown, and nothing is left to hand out.
KARST_API karst_status karst_terrain_is_idle(const karst_terrain* terrain, karst_bool* is_idle);

/// Whether a region is shown at LOD 0 from the current world, with any colliders, and will stay so.
/// Only a viewer nearby makes that happen.
KARST_API karst_status karst_terrain_is_ready(const karst_terrain* terrain, const karst_box* region,
                                              karst_bool* is_ready);

/// Has an update list the region's `id` in `ready`, once, when it is.
KARST_API karst_status karst_terrain_watch(karst_terrain* terrain, const karst_box* region,
                                           uint64_t* id);
/// An id that is not being watched is ignored.
KARST_API karst_status karst_terrain_unwatch(karst_terrain* terrain, uint64_t id);

typedef struct karst_terrain_statistics {
    uint32_t struct_size;
    uint32_t reserved;
    uint64_t blocks;  ///< That are shown, with a surface or without.
    uint64_t meshes;
    uint64_t triangles;
    uint64_t mesh_bytes;
    uint64_t blocks_queued;      ///< Waiting for a worker.
    uint64_t additions_waiting;  ///< Held back by the budget, like the next.
    uint64_t removals_waiting;
    uint64_t blocks_built;  ///< Since the start, like the next.
    uint64_t blocks_cancelled;
} karst_terrain_statistics;

KARST_API karst_status karst_terrain_get_statistics(const karst_terrain* terrain,
                                                    karst_terrain_statistics* statistics,
                                                    uint32_t size);

/// In one go, the meshes that a terrain with one viewer ends up showing. `options` and `job` are
/// optional. No colliders are built.
KARST_API karst_status karst_mesh_view(const karst_world* world, const karst_vec3* viewer,
                                       const karst_terrain_options* options,
                                       const karst_job_options* job, karst_meshes** meshes);

// NOLINTEND(modernize-use-using, readability-identifier-naming)

#ifdef __cplusplus
}
#endif

#endif
