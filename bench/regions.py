#!/usr/bin/python3
"""Times `karst bench` on several worlds in several ways, and prints the table of docs/performance.md.

Each figure is the median over rounds. A round runs every variant once between two yardsticks, so a
machine whose speed drifts spoils no ratio.
"""

import argparse
import json
import math
import os
import statistics
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path
from typing import Optional

ROOT = Path(__file__).resolve().parent.parent
# Whether glibc returns a run's meshes to the system, and takes fresh pages for the next, hangs on the
# chance layout of its heap. This stops it, so that variants compare like with like.
KEEPING_MEMORY = {"MALLOC_TRIM_THRESHOLD_": str(1 << 30), "MALLOC_MMAP_THRESHOLD_": str(1 << 24)}
Box = tuple[int, int, int, int, int, int]


@dataclass
class Workload:
    name: str
    world: Path
    box: Box
    peer: Optional[float] = None  # Voxel Tools on the same terrain, in yardsticks.
    peer_at_best: Optional[float] = None
    triangles: int = 0
    figures: dict[str, list[float]] = field(default_factory=dict)

    def median(self, heading: str) -> float:
        return statistics.median(self.figures[heading])


def output_of(*command: object, keeps_memory: bool = False) -> str:
    return subprocess.run([str(word) for word in command], stdout=subprocess.PIPE, text=True, check=True,
                          env={**os.environ, **KEEPING_MEMORY} if keeps_memory else None).stdout


def bench(karst: Path, load: Workload, box: Box, *options: object, keeps_memory: bool = True) -> tuple[float, int]:
    """The best time in milliseconds, and the triangles."""
    report = json.loads(output_of(karst, "bench", load.world, "--box", ",".join(map(str, box)), *options,
                                  keeps_memory=keeps_memory))
    return report["best_ms"], report["triangles"]


def run_round(karst: Path, yardstick: Path, load: Workload, targets: list[str]) -> None:
    x0, y0, z0, x1, y1, z1 = load.box
    wide, deep = x1 - x0, z1 - z0
    larger = (x0 - 2 * wide, y0, z0 - deep // 2, x1 + 2 * wide, y1, z1 + deep // 2)
    coarse = (x0 - 7 * wide // 2, y0, z0 - 7 * deep // 2, x1 + 7 * wide // 2, y1, z1 + 7 * deep // 2)
    before = float(output_of(yardstick))
    as_it_comes, _ = bench(karst, load, load.box, "--threads", 1, keeps_memory=False)
    alone, load.triangles = bench(karst, load, load.box, "--threads", 1)
    on_targets = {simd: bench(karst, load, load.box, "--threads", 1, "--simd", simd)[0] for simd in targets}
    unit = (before + float(output_of(yardstick))) / 2

    def cost_of_a_triangle(box: Box, *options: object) -> float:
        time, triangles = bench(karst, load, box, "--threads", 1, "--runs", 3, *options)
        return (time / triangles) / (alone / load.triangles)

    def gain_of_two_processes() -> float:
        """What the machine itself gives: its two processors may share a core, or be shared."""
        with ThreadPoolExecutor(2) as pool:
            runs = [pool.submit(bench, karst, load, load.box, "--threads", 1) for _ in range(2)]
        return sum(alone / run.result()[0] for run in runs)

    found = {
        "One thread, ms": as_it_comes,
        "In Y": as_it_comes / unit,
        "Memory kept, in Y": alone / unit,
        **{f"On {simd}, in Y": time / unit for simd, time in on_targets.items()},
        "Gain of two threads": alone / bench(karst, load, load.box, "--threads", 2)[0],
        "Of two processes": gain_of_two_processes(),
        "Ten times the area": cost_of_a_triangle(larger),
        "LOD 3": cost_of_a_triangle(coarse, "--lod", 3),
    }
    for heading, figure in found.items():
        load.figures.setdefault(heading, []).append(figure)


def print_table(loads: list[Workload]) -> None:
    headings = list(loads[0].figures)
    print("| World | Triangles |", " | ".join(headings), "|")
    print("|---" * (len(headings) + 2) + "|")
    for load in loads:
        print(f"| {load.name} | {load.triangles:,} |", " | ".join(f"{load.median(h):.3g}" for h in headings), "|")


def chart(loads: list[Workload]) -> str:
    """Regions meshed in one yardstick, as bars that are scaled to Karst's for each world."""
    parts = []
    top = 14
    for load in loads:
        if load.peer is None:
            continue
        ours = load.median("In Y")
        parts.append(f'<text x="12" y="{top + 13}" font-weight="bold">{load.name}</text>')
        for label, time, colour in (("Karst", ours, "#1f7a5c"), ("Voxel Tools at its best", load.peer_at_best, "#8a94a0"),
                                    ("Voxel Tools, same terrain", load.peer, "#8a94a0")):
            if time is None:
                continue
            width = 340 * ours / time
            digits = max(0, 1 - math.floor(math.log10(time)))
            note = "" if time == ours else f", {time / ours:.0f} times as long"
            parts += [f'<text x="274" y="{top + 13}" text-anchor="end">{label}</text>',
                      f'<rect x="282" y="{top}" width="{width:.1f}" height="17" fill="{colour}"/>',
                      f'<text x="{288 + width:.0f}" y="{top + 13}">{time:.{digits}f} Y{note}</text>']
            top += 22
        top += 14
    parts.append(f'<text x="282" y="{top + 4}" fill="#57606a">Speed on one thread; longer is faster</text>')
    return (f'<svg xmlns="http://www.w3.org/2000/svg" width="690" height="{top + 18}" font-family="sans-serif" '
            'font-size="13">\n<rect width="100%" height="100%" fill="#fff"/>\n' + "\n".join(parts) + "\n</svg>\n")


def workloads(planet: Optional[Path]) -> list[Workload]:
    cube = (0, -128, 0, 256, 128, 256)
    loads = [Workload("Hills", ROOT / "bench/hills.json", cube, 12.2, 0.70),
             Workload("Overhangs", ROOT / "bench/overhangs.json", cube, 23.6, 2.03)]
    if planet:
        loads.append(Workload("Planet", planet, (-128, 1472, -128, 128, 1728, 128), 109))
    centred = (-128, -128, -128, 128, 128, 128)
    return loads + [Workload("Caves", ROOT / "examples/caves.json", centred),
                    Workload("Biomes", ROOT / "examples/biomes.json", centred)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("yardstick", type=Path, help="a program that prints the milliseconds of a fixed amount of work")
    parser.add_argument("--karst", type=Path, default=ROOT / "build/test/karst")
    parser.add_argument("--planet", type=Path, help="voxel_graph_planet_v4.tres, of Voxel Tools' solar system demo")
    parser.add_argument("--rounds", type=int, default=7)
    parser.add_argument("--also", action="append", default=[], metavar="SIMD", help="a further target to time, such as avx2")
    parser.add_argument("--chart", type=Path, help="an .svg file to write")
    arguments = parser.parse_args()
    loads = workloads(arguments.planet)
    for _ in range(arguments.rounds):
        for load in loads:
            run_round(arguments.karst.resolve(), arguments.yardstick.resolve(), load, arguments.also)
    print_table(loads)
    if arguments.chart:
        arguments.chart.write_text(chart(loads), encoding="utf-8")


if __name__ == "__main__":
    try:
        main()
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"error: {error}")
