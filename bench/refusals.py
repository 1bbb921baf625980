#!/usr/bin/env python3
"""Gives karst an input past each limit, with 4 GiB of address space, and times the refusal.

    bench/refusals.py build/release/karst

It prints CPU seconds and the end of each message, and fails if an input is not refused as expected.
"""

import json
import os
import resource
import struct
import subprocess
import sys
import tempfile
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

HUGE_BOX = "-1e9,-1e9,-1e9,1e9,1e9,1e9"
GODOT = '[gd_resource type="VoxelGeneratorGraph" format=3]\n[resource]\ngraph_data = '

# The words that the message must hold, karst's arguments, and its standard input.
Case = tuple[str, list[str], str]


def write(name: str, content: str | bytes, size: int = 0) -> str:
    """With a size, the file is extended sparsely."""
    Path(name).write_bytes(content.encode() if isinstance(content, str) else content)
    if size:
        os.truncate(name, size)
    return name


def check(words: str, world: Any) -> Case:
    return words, ["check", write("world.json", world if isinstance(world, str) else json.dumps(world))], os.devnull


def graph(nodes: dict[str, Any], sdf: str = "n0", functions: Any = None) -> Any:
    out = {"out": {"type": "OutputSDF", "sdf": sdf}}
    return {"generator": {"type": "Graph", "nodes": nodes | out, "functions": functions or {}}}


def call(level: int) -> Any:
    return {"type": "Function", "function": f"f{level}"}


def nested(depth: int, calls: int, innermost: str = "y") -> Any:
    names = [f"c{n}" for n in range(calls)]
    result = {"r": {"type": "CustomOutput", "value": "+".join(names)}}
    functions = {f"f{n}": {"nodes": dict.fromkeys(names, call(n + 1)) | result} for n in range(depth)}
    return functions | {f"f{depth}": {"nodes": {"r": {"type": "CustomOutput", "value": innermost}}}}


def texts() -> Iterator[Case]:
    yield "128 MiB", ["check", write("sparse.json", "{}", 1 << 40)], os.devnull
    yield "128 MiB", ["check", "/dev/zero"], os.devnull
    yield check("64 deep", "[" * 10_000_000)
    yield check("5000000 values", "[" + "0.12345678901234567890," * 5_500_000 + "]")
    yield check("100000 nodes", graph({f"n{n}": {"type": "InputX"} for n in range(1_000_000)}))
    for words, text in [
        ("64 deep", "[" * 10_000_000),
        ("5000000 values", "[" + "0," * 50_000_000),
        ("10000 nodes", '{"nodes": {' + "".join(f'"{n}": {{"type": "InputX"}},' for n in range(99_000)) + "}}"),
        ("100000 entries", '{"nodes": {' + "".join(f'"{n}": {{"type": "InputX"}},' for n in range(10**6)) + "}}"),
    ]:
        yield words, ["check", write("a.tres", GODOT + text)], os.devnull


def graphs() -> Iterator[Case]:
    yield check("200 levels", graph({}, "(" * 500_000))
    yield check("1 MiB", graph({}, "x+" * 20_000_000 + "y"))
    yield check("500000 nodes", graph({"n0": call(0)}, functions=nested(60, 2)))
    yield check("1000000 terms", graph({"n0": call(0)}, functions=nested(15, 2, "0+" * 100_000 + "y")))
    yield check("1000000 terms", graph({f"n{n}": {"type": "Abs", "x": "x+" * 400_000 + "y"} for n in range(20)}))
    yield check("64 deep", graph({"n0": call(0)}, functions=nested(20_000, 1)))
    yield check("64 deep", graph({f"n{n}": call(n) for n in range(20_000, -1, -1)}, functions=nested(20_000, 1)))
    links = {f"n{n}": {"type": "Sin", "x": f"n{n + 1} * {n} + x"} for n in range(60_000)}
    yield check("200000 instructions", graph(links | {"n60000": {"type": "InputY"}}))
    curve = {"type": "Curve", "curve": {"points": [[0, 0]], "bake_resolution": 65_536}}
    yield check("4000000", graph({f"n{n}": curve for n in range(10_000)}))
    yield check("1 to 32", {"generator": {"type": "Noise3D", "noise": {"fractal_octaves": 2_000_000_000}}})
    yield check("1 to 32", {"generator": {"type": "ErodedTerrain", "octaves": 2_000_000_000}})


def png(width: int, height: int) -> bytes:
    """It declares 16-bit RGBA, and holds no rows."""
    chunks = [b"IHDR" + struct.pack(">IIBBBBB", width, height, 16, 6, 0, 0, 0), b"IDAT" + zlib.compress(b"")]
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk)) for chunk in chunks
    )


def images_and_meshes() -> Iterator[Case]:
    for words, image in [
        ("limit", write("a.png", png(100_000, 100_000))),
        ("a side", write("b.png", png(2_000_000_000, 1))),
        ("damaged", write("c.png", png(16_385, 16_385))),
        ("limit", write("a.tga", b"\0\0\3" + bytes(9) + b"\xff\xff\xff\xff\x08\0")),
        ("limit", write("a.r8", "", 32_768**2)),
        ("1024 MiB", write("d.png", "", 1 << 40)),
        ("128 MiB", "/dev/zero"),
    ]:
        yield check(words, {"generator": {"type": "Image", "image": image}})
    meshes: list[tuple[str, dict[str, Any]]] = [
        ("1024 MiB", {"file": write("a.obj", "", 1 << 40)}),
        ("triangles", {"file": write("b.obj", "v 0 0 0\n" + "f 1 1 1\n" * 10_000_001)}),
        ("triangles", {"file": write("a.stl", bytes(80) + struct.pack("<I", 10_000_001), 84 + 50 * 10_000_001)}),
        ("512", {"file": write("c.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3"), "resolution": 100_000}),
    ]
    for words, mesh in meshes:
        yield check(words, {"modifiers": [{"shape": "Mesh"} | mesh]})


def commands() -> Iterator[Case]:
    flat = write("flat.json", '{"generator": {"type": "Flat"}}')
    yield "limit", ["mesh", flat, "-o", "a.glb", "--box", HUGE_BOX], os.devnull
    yield "triangles", ["mesh", flat, "-o", "a.glb", "--box", "-1e4,-1e4,-1e4,1e4,1e4,1e4"], os.devnull
    yield "limit", ["bake", flat, "-o", "tiles", "--box", HUGE_BOX], os.devnull
    yield "limit", ["bench", flat, "--box", HUGE_BOX], os.devnull
    yield "limit", ["hash", flat, "--box", HUGE_BOX], os.devnull
    for distance in ("--view-distance", "--lod-distance"):
        yield "blocks", ["mesh", flat, "-o", "a.glb", "--viewer", "0,0,0", distance, "1e9"], os.devnull
    yield "1 MiB", ["sample", flat], "/dev/zero"
    yield "1 MiB", ["edit", flat, "--save", "a.save"], "/dev/zero"
    yield "128", ["edit", flat, "--save", "a.save"], write("a.txt", '{"brush": "Grow", "radius": 1e6}')


def cpu_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def is_refused(karst: str, case: Case) -> bool:
    words, arguments, source = case
    command = ["sh", "-c", 'ulimit -v 4194304 && exec "$@"', "sh", karst, *arguments]
    start = cpu_seconds()
    with open(source, "rb") as stream:
        done = subprocess.run(command, stdin=stream, capture_output=True, text=True, timeout=120)
    is_right = done.returncode == 1 and words in done.stderr
    verdict = "" if is_right else f"WRONG (status {done.returncode}) "
    print(f"{cpu_seconds() - start:5.2f} s  {verdict}{done.stderr.strip()[-110:]}", flush=True)
    return is_right


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    karst = os.path.abspath(sys.argv[1])
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        groups = (texts, graphs, images_and_meshes, commands)
        results = [is_refused(karst, case) for cases in groups for case in cases()]
    sys.exit(0 if all(results) else 1)


if __name__ == "__main__":
    main()
