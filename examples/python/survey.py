#!/usr/bin/env python3
"""Karst through ctypes: digs a pit, finds it again in the save, and writes the world as a mesh."""

import argparse
import ctypes.util
import json
import os
import sys
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from ctypes import CDLL, POINTER, Structure, byref, string_at
from ctypes import c_char_p, c_double, c_int32, c_uint32, c_uint64, c_void_p

OUTPUT_SDF = 0


class Vec3(Structure):
    _fields_ = [("x", c_double), ("y", c_double), ("z", c_double)]


class Box(Structure):
    _fields_ = [("min", Vec3), ("max", Vec3)]


class Mesh(Structure):
    """The start of karst_mesh. Karst owns it, so the members that are not read can be left out."""

    _fields_ = [
        ("struct_size", c_uint32),
        ("block", c_int32 * 3),
        ("lod", c_int32),
        ("reserved", c_uint32),
        ("cell_size", c_double),
        ("origin", Vec3),
        ("vertex_count", c_uint32),
        ("index_count", c_uint32),
    ]


MeshList = POINTER(POINTER(Mesh))
Doubles = POINTER(c_double)
Out = POINTER(c_void_p)  # Where a new handle or buffer goes.

# The functions used here that return a status, without their prefix.
ARGUMENTS: dict[str, list[type]] = {
    "world_load": [c_char_p, c_char_p, Out, Out],
    "world_sample": [c_void_p, c_uint32, POINTER(Vec3), c_uint64, Doubles],
    "world_ground_height": [c_void_p, POINTER(Vec3), c_double, POINTER(c_uint32), Doubles],
    "sculptor_open": [c_void_p, c_char_p, c_void_p, Out],
    "sculptor_apply_json": [c_void_p, c_char_p, POINTER(c_uint64), Out],
    "sculptor_undo": [c_void_p, c_uint64, POINTER(c_uint64)],
    "sculptor_flush": [c_void_p],
    "sculptor_snapshot": [c_void_p, Out],
    "mesh_region": [c_void_p, POINTER(Box), c_void_p, c_void_p, Out],
    "meshes_get": [c_void_p, POINTER(MeshList), POINTER(c_uint64)],
    "meshes_save": [c_void_p, c_char_p, Out],
}


class KarstError(Exception):
    pass


class Karst:
    """The library, with statuses turned into exceptions and handles into `with` blocks."""

    def __init__(self, path: str) -> None:
        self._library = CDLL(path)
        self._library.karst_last_error.restype = c_char_p
        for name, arguments in ARGUMENTS.items():
            function = getattr(self._library, f"karst_{name}")
            function.argtypes, function.restype = arguments, c_int32

    def call(self, name: str, *arguments: object) -> None:
        if getattr(self._library, f"karst_{name}")(*arguments) != 0:
            raise KarstError(self._library.karst_last_error().decode(errors="replace"))

    def call_and_warn(self, name: str, *arguments: object) -> None:
        """For a function whose last argument is `warnings`."""
        with self.owned("free") as warnings:
            self.call(name, *arguments, byref(warnings))
            if warnings:
                print(string_at(warnings).decode(errors="replace"), file=sys.stderr)

    @contextmanager
    def owned(self, destructor: str) -> Iterator[c_void_p]:
        """A null pointer for a call to fill, which is destroyed at the end of the block."""
        destroy = getattr(self._library, f"karst_{destructor}")
        destroy.argtypes, destroy.restype = [c_void_p], None
        pointer = c_void_p()
        try:
            yield pointer
        finally:
            destroy(pointer)

    @contextmanager
    def made_by(self, name: str, kind: str, *arguments: object) -> Iterator[c_void_p]:
        """The handle from a function whose last argument receives one."""
        with self.owned(f"{kind}_destroy") as handle:
            self.call(name, *arguments, byref(handle))
            yield handle


def distances(karst: Karst, world: c_void_p, points: Sequence[Vec3]) -> list[float]:
    count = len(points)
    values = (c_double * count)()
    karst.call("world_sample", world, OUTPUT_SDF, (Vec3 * count)(*points), count, values)
    return list(values)


def ground_at_origin(karst: Karst, world: c_void_p) -> float:
    found, height = c_uint32(), c_double()
    karst.call("world_ground_height", world, Vec3(0, 1000, 0), 2000, byref(found), byref(height))
    if not found:
        raise KarstError("there is no ground at the origin")
    return height.value


def write_mesh(karst: Karst, world: c_void_p, height: float, path: str) -> int:
    """Meshes the region around the origin, and gives the number of triangles."""
    box = Box(Vec3(-64, height - 64, -64), Vec3(64, height + 64, 64))
    with karst.made_by("mesh_region", "meshes", world, box, None, None) as meshes:
        karst.call_and_warn("meshes_save", meshes, os.fsencode(path))
        items, count = MeshList(), c_uint64()
        karst.call("meshes_get", meshes, byref(items), byref(count))
        return sum(int(items[i].contents.index_count) // 3 for i in range(count.value))


def expect(condition: bool, failure: str) -> None:
    if not condition:
        raise KarstError(failure)


def survey(karst: Karst, world: c_void_p, save: bytes, mesh_path: str) -> None:
    height = ground_at_origin(karst, world)
    below = [Vec3(0, height - 1, 0)]
    print(f"the ground at the origin is at {height:.2f}")

    pit = {
        "shape": "Sphere",
        "radius": 8,
        "position": [0, height, 0],
        "operation": "Subtraction",
        "keep": False,  # It merges into the terrain: it can be undone, but has no id.
    }
    with karst.made_by("sculptor_open", "sculptor", world, save, None) as sculptor:
        karst.call_and_warn("sculptor_apply_json", sculptor, json.dumps(pit).encode(), None)
        karst.call("sculptor_flush", sculptor)

    with karst.made_by("sculptor_open", "sculptor", world, save, None) as sculptor:
        with karst.made_by("sculptor_snapshot", "world", sculptor) as dug:
            expect(distances(karst, dug, below)[0] > 0, "the pit is not in the save")
            triangles = write_mesh(karst, dug, height, mesh_path)
            expect(0 < triangles < os.path.getsize(mesh_path), "the mesh is empty")
            print(f"wrote {triangles} triangles, with the pit, to {mesh_path}")
        karst.call("sculptor_undo", sculptor, 1, None)
        with karst.made_by("sculptor_snapshot", "world", sculptor) as filled:
            is_as_before = distances(karst, filled, below) == distances(karst, world, below)
            expect(is_as_before, "undo did not fill the pit")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("world", help="a world file, or a Godot .tres or .tscn")
    parser.add_argument("mesh", help="the .glb, .obj, .ply or .stl to write")
    parser.add_argument("--library", help="by default $KARST_LIBRARY, or the installed one")
    options = parser.parse_args()
    path = options.library or os.environ.get("KARST_LIBRARY") or ctypes.util.find_library("karst")
    if not path:
        sys.exit("the karst library is not installed; name it with --library")
    try:
        karst = Karst(path)
        with tempfile.TemporaryDirectory() as folder, karst.owned("world_destroy") as world:
            karst.call_and_warn("world_load", os.fsencode(options.world), None, byref(world))
            survey(karst, world, os.fsencode(os.path.join(folder, "pit.karst")), options.mesh)
    except (KarstError, OSError) as error:
        sys.exit(str(error))


if __name__ == "__main__":
    main()
