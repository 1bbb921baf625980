#!/usr/bin/env python3
"""Times `karst check`, `sample` and `mesh` on graphs of 1,000 and of 10,000 nodes.

    bench/graph_scaling.py build/release/karst [SHAPE...]

It prints a Markdown table of CPU milliseconds, each the best of three runs on one thread.
"""

import json
import resource
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

SIZES = (1_000, 10_000)
POINTS = "".join(f"{n % 100} {n % 37 - 18} {n // 100}\n" for n in range(10_000))
BOX = "-16,-16,-16,16,16,16"

Nodes = dict[str, dict[str, Any]]


def world(nodes: Nodes, sdf: str, functions: Any = None, parameters: Any = None) -> str:
    graph = {
        "type": "Graph",
        "nodes": nodes | {"out": {"type": "OutputSDF", "sdf": sdf}},
        "functions": functions or {},
    }
    return json.dumps({"parameters": parameters or {}, "generator": graph})


def mean(terms: list[str]) -> str:
    """Ground that the mean of the terms moves by a few voxels, whatever their number."""
    return f"y - ({' + '.join(terms)}) * {4 / len(terms)}"


def chain(size: int) -> str:
    nodes: Nodes = {"n0": {"type": "Expression", "expression": "(x + y + z) / 16"}}
    for n in range(1, size):
        nodes[f"n{n}"] = {"type": "Mix", "a": f"n{n - 1}", "b": "z / 16", "ratio": 1 / (size + n)}
    return world(nodes, f"y - n{size - 1}")


def noises(size: int) -> str:
    nodes: Nodes = {
        f"n{n}": {"type": "Noise2D", "noise": {"seed": n, "fractal_octaves": 1}} for n in range(size)
    }
    return world(nodes, mean(list(nodes)))


def spheres(size: int) -> str:
    """A union of balls on a grid that grows with their number."""
    nodes: Nodes = {"n0": {"type": "InputY"}}
    for n in range(1, size // 2):
        nodes[f"s{n}"] = {"type": "SdfSphere", "x": f"x - {n % 20 * 8}", "z": f"z - {n // 20 * 8}", "radius": 3}
        nodes[f"n{n}"] = {"type": "Min", "a": f"n{n - 1}", "b": f"s{n}"}
    return world(nodes, f"n{size // 2 - 1}")


def parameters(size: int) -> str:
    nodes: Nodes = {f"n{n}": {"type": "Sin", "x": f"x * p{n}"} for n in range(size)}
    return world(nodes, mean(list(nodes)), parameters={f"p{n}": n / size for n in range(size)})


def functions(size: int) -> str:
    count = size // 3
    bodies = {
        f"f{n}": {"nodes": {"s": {"type": "Sin", "x": f"x * {n / count}"}, "r": {"type": "CustomOutput", "value": "s"}}}
        for n in range(count)
    }
    nodes: Nodes = {f"n{n}": {"type": "Function", "function": f"f{n}"} for n in range(count)}
    return world(nodes, mean(list(nodes)), bodies)


def ports(size: int) -> str:
    """One function with as many inputs as outputs."""
    count = size // 2
    body: Nodes = {f"i{n}": {"type": "CustomInput"} for n in range(count)}
    body |= {f"o{n}": {"type": "CustomOutput", "value": f"sin(x * i{n})"} for n in range(count)}
    call = {"type": "Function", "function": "f"} | {f"i{n}": n / count for n in range(count)}
    return world({"call": call}, mean([f"call.o{n}" for n in range(count)]), {"f": {"nodes": body}})


def godot_sum(terms: list[str], resources: str = "") -> str:
    """Adds the terms to y, one `Add` node for each."""
    nodes = ['"type": "InputY"']
    wires = []
    for term in terms:
        nodes += [term, '"type": "Add"']
        last = len(nodes) - 1
        wires += [[last - 2, 0, last, 0], [last - 1, 0, last, 1]]
    nodes.append('"type": "OutputSDF"')
    wires.append([len(nodes) - 2, 0, len(nodes) - 1, 0])
    entries = ",\n".join(f'"{n}": {{{node}}}' for n, node in enumerate(nodes))
    return (
        f'[gd_resource type="VoxelGeneratorGraph" format=3]\n{resources}\n[resource]\n'
        f'graph_data = {{"connections": {wires}, "nodes": {{\n{entries}}}, "version": 2}}\n'
    )


def godot_chain(size: int) -> str:
    count = size // 2 - 1
    return godot_sum([f'"type": "Constant", "name": "p{n}", "value": {n / count**2}' for n in range(count)])


def godot_noises(size: int) -> str:
    count = size // 2 - 1
    resources = "".join(
        f'[sub_resource type="FastNoise2" id="{n}"]\nseed = {n}\nremap_enabled = true\n'
        f"remap_output_min = {-4 / count}\nremap_output_max = {4 / count}\n"
        for n in range(count)
    )
    return godot_sum([f'"type": "FastNoise2_2D", "noise": SubResource("{n}")' for n in range(count)], resources)


def godot_functions(size: int) -> str:
    count = size // 4
    resources = "".join(
        f'[sub_resource type="VoxelGraphFunction" id="{n}"]\n'
        'input_definitions = [["x", "InputX", 0], ["y", "InputY", 0]]\n'
        'output_definitions = [["r", "CustomOutput", 0]]\n'
        'graph_data = {"connections": [[1, 0, 2, 0]], "version": 2, "nodes": {\n'
        f'"1": {{"type": "Smoothstep", "edge0": {-n - 1}, "edge1": {count}, "x": {-n - 0.9}}},\n'
        '"2": {"type": "CustomOutput", "name": "r"}}}\n'
        for n in range(count)
    )
    return godot_sum([f'"type": "Function", "_function": SubResource("{n}")' for n in range(count)], resources)


SHAPES: list[Callable[[int], str]] = [
    chain, noises, spheres, parameters, functions, ports, godot_chain, godot_noises, godot_functions,
]


def cpu_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def best_ms(command: list[str]) -> float:
    times = []
    for _ in range(3):
        start = cpu_seconds()
        done = subprocess.run([*command, "--threads", "1"], input=POINTS, text=True, capture_output=True)
        if done.returncode != 0:
            sys.exit(done.stderr)
        times.append(cpu_seconds() - start)
    return 1000 * min(times)


def measure(karst: str, text: str, folder: Path) -> list[float]:
    file = folder / ("world.tres" if text.startswith("[") else "world.json")
    file.write_text(text)
    options: dict[str, list[str]] = {
        "check": ["--box", BOX],
        "sample": [],
        "mesh": ["--box", BOX, "-o", str(folder / "out.stl")],
    }
    return [best_ms([karst, command, str(file), *rest]) for command, rest in options.items()]


def main() -> None:
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    karst, *wanted = sys.argv[1:]
    print("| Graph | `check` | `sample` | `mesh` |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for shape in SHAPES:
            if wanted and shape.__name__ not in wanted:
                continue
            small, large = (measure(karst, shape(size), Path(folder)) for size in SIZES)
            cells = [f"{a:,.0f} → {b:,.0f} ({b / a:.1f}x)" for a, b in zip(small, large)]
            print(f"| `{shape.__name__}` | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
