#!/usr/bin/python3
"""Times a mine that four drills dig, and prints the tables of docs/performance.md.

Each figure is the median over rounds. Every run is a process of its own, between two yardsticks.
"""

import argparse
import json
import statistics
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

BENCH = Path(__file__).resolve().parent
SPHERES = 216_000  # Fifteen minutes of four drills.
REGION = ("--box", "0,-128,0,256,128,256", "--threads", 1)
Figures = dict[str, float]


def output_of(*command: object) -> str:
    return subprocess.run([str(word) for word in command], stdout=subprocess.PIPE, text=True, check=True).stdout


@dataclass
class Timer:
    build: Path
    yardstick: Path
    rounds: int

    def run(self, *words: object) -> Figures:
        """One run of karst_digging_bench. For each `name_ms` it adds `name_y`, in yardsticks."""
        before = float(output_of(self.yardstick))
        found: Figures = json.loads(output_of(self.build / "karst_digging_bench", BENCH / "hills.json", *words))
        unit = (before + float(output_of(self.yardstick))) / 2
        return found | {name[:-2] + "y": time / unit for name, time in found.items() if name.endswith("_ms")}

    def median(self, *words: object) -> Figures:
        runs = [self.run(*words) for _ in range(self.rounds)]
        return {name: statistics.median(run[name] for run in runs) for name in runs[0]}

    def crater_ratio(self) -> float:
        def time(world: str) -> float:
            return float(json.loads(output_of(self.build / "karst", "bench", BENCH / world, *REGION))["best_ms"])

        return statistics.median(time("crater-modifier.json") / time("crater-node.json") for _ in range(self.rounds))


def both_units(figures: Figures, name: str) -> str:
    return f"{figures[name + '_ms']:,.3f} ms, {figures[name + '_y']:.3g} Y"


def print_frames(timer: Timer) -> None:
    print("| Spheres | First minute, median | Fifth minute, median | 99th percentile | Worst of all frames |")
    print("|---|---|---|---|---|")
    for kind in ("settled", "kept"):
        found = timer.median("frames", kind)
        print(f"| {kind} |", " | ".join(both_units(found, name) for name in ("first", "median", "p99", "worst")), "|")


def print_mines(timer: Timer, mines: list[tuple[str, int]]) -> None:
    print("| Spheres | Opening | Meshing | Triangles | Both, for a million | A ray | Save | Memory: digging, meshing |")
    print("|---|---|---|---|---|---|---|---|")
    for kind, spheres in mines:
        with tempfile.TemporaryDirectory() as folder:
            save = Path(folder) / "mine.karst"
            found = timer.run("dig", kind, spheres, save) | timer.median("open", save)
        each = (found["open_y"] + found["mesh_y"]) / found["triangles"] * 1e6
        print(f"| {spheres:,} {kind} | {both_units(found, 'open')} | {both_units(found, 'mesh')} |",
              f"{found['triangles']:,.0f} | {each:.3g} Y | {both_units(found, 'ray')} | {found['save_mb']:.1f} MB |",
              f"{found['dig_mb']:.0f}, {found['open_mb']:.0f} MB |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("yardstick", type=Path, help="a program that prints the milliseconds of a fixed amount of work")
    parser.add_argument("--build", type=Path, default=BENCH.parent / "build/test")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--ten-times", action="store_true", help="also dig ten times as long, which takes minutes")
    arguments = parser.parse_args()
    timer = Timer(arguments.build.resolve(), arguments.yardstick.resolve(), arguments.rounds)
    print(f"A crater as a modifier takes {timer.crater_ratio():.2f} times as long as one in the graph.\n")
    print_frames(timer)
    print()
    longer = [("settled", 10 * SPHERES)] if arguments.ten_times else []
    print_mines(timer, [("kept", SPHERES), ("settled", SPHERES), *longer])


if __name__ == "__main__":
    try:
        main()
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"error: {error}")
