#!/usr/bin/python3
"""Bakes bench/hills.json over 4,096 x 4,096 voxels and over ten times that area, and prints a
Markdown table. The larger bake needs about 20 GB in --scratch; each is deleted once it is measured.
Needs GNU time, since a child of Python would start with Python's memory on its record.
"""

import argparse
import subprocess
import tempfile
from pathlib import Path

BENCH = Path(__file__).resolve().parent
SIZES = [(4096, 4096), (20480, 8192)]


def measure(karst: Path, scratch: Path, width: int, depth: int, options: list[str]) -> str:
    with tempfile.TemporaryDirectory(dir=scratch) as name:
        folder, usage = Path(name) / "bake", Path(name) / "usage"
        command = ["time", "-f", "%e %U %S %M", "-o", str(usage), str(karst), "bake"]
        command += [str(BENCH / "hills.json"), "-o", str(folder)]
        subprocess.run([*command, "--box", f"0,-128,0,{width},128,{depth}", *options], check=True)
        wall, user, system, peak_kib = map(float, usage.read_text().split())
        sizes = [tile.stat().st_size for tile in folder.rglob("*.glb")]
        root = (folder / "tileset.json").stat().st_size
    return (
        f"| {width:,} x {depth:,} | {len(sizes):,} | {sum(sizes) / 1e9:.2f} GB | {root / 1e3:.1f} kB "
        f"| {user:.1f} + {system:.1f} s | {wall:.1f} s | {peak_kib / 1024:.1f} MiB |"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, epilog="Other options go to karst bake.")
    parser.add_argument("--karst", type=Path, default=BENCH.parent / "build/release/karst")
    parser.add_argument("--scratch", type=Path, default=Path(tempfile.gettempdir()))
    parser.add_argument("--small", action="store_true", help="leave out the larger bake")
    arguments, options = parser.parse_known_args()
    print("| Voxels | Tiles | Size | `tileset.json` | CPU, user + system | Wall | Peak memory |")
    print("|---|---|---|---|---|---|---|")
    for width, depth in SIZES[: 1 if arguments.small else None]:
        print(measure(arguments.karst, arguments.scratch, width, depth, options), flush=True)


if __name__ == "__main__":
    main()
