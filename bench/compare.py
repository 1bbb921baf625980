#!/usr/bin/python3
"""Times `karst bench` beside VTK's Flying Edges on the same field, and prints a Markdown table.

Karst's time covers generating the field and meshing it. VTK's covers meshing alone: it is handed
the dense grid that `karst sample` gives. With --region-bench, Karst's mesher is timed alone too,
from the values of every block. All make normals. Needs python3-vtk9 and python3-numpy.
"""

import argparse
import json
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Optional

import numpy as np
from numpy.typing import NDArray
from vtkmodules.util.numpy_support import numpy_to_vtk
from vtkmodules.vtkCommonCore import vtkSMPTools, vtkVersion
from vtkmodules.vtkCommonDataModel import vtkImageData
from vtkmodules.vtkFiltersCore import vtkFlyingEdges3D

BENCH = Path(__file__).resolve().parent
RUNS = 7


@dataclass(frozen=True)
class Timing:
    label: str
    best_ms: float
    triangles: int


def output_of(*command: object, given: str = "") -> str:
    words = [str(word) for word in command]
    return subprocess.run(words, input=given, stdout=subprocess.PIPE, text=True, check=True).stdout


def time_karst(karst: Path, world: Path, box: Optional[str], threads: int) -> tuple[Timing, list[float]]:
    """Also returns the box that was meshed."""
    options = ["--threads", threads, "--runs", RUNS, *(["--box", box] if box else [])]
    report = json.loads(output_of(karst, "bench", world, *options))
    label = f"Karst ({report['simd']}), field and meshing"
    return Timing(label, report["best_ms"], report["triangles"]), report["box"]


def time_mesher(program: Path, world: Path, box: list[float]) -> Timing:
    if any(box[axis + 3] - box[axis] != 256 for axis in range(3)):
        sys.exit("error: --region-bench needs a box of 256 cells a side")
    report = json.loads(output_of(program, world, *(int(low) for low in box[:3])))
    return Timing("Karst, meshing alone on one thread", report["mesher_ms"], report["triangles"])


def sample_grid(karst: Path, world: Path, box: list[float]) -> NDArray[np.float32]:
    """The SDF at every whole coordinate of the box, indexed by z, y, x."""
    xs, ys, zs = (range(int(np.floor(box[i])), int(np.ceil(box[i + 3])) + 1) for i in range(3))
    plane = "".join(f"{x} {y} Z\n" for y in ys for x in xs)
    slabs = []
    for first in range(0, len(zs), 16):
        points = "".join(plane.replace("Z", str(z)) for z in zs[first : first + 16])
        values = output_of(karst, "sample", world, given=points)
        slabs.append(np.fromstring(values, dtype=np.float32, sep="\n"))
    return np.concatenate(slabs).reshape(len(zs), len(ys), len(xs))


def time_flying_edges(grid: NDArray[np.float32]) -> Timing:
    image = vtkImageData()
    image.SetDimensions(*reversed(grid.shape))
    image.GetPointData().SetScalars(numpy_to_vtk(grid.ravel()))
    seconds = []
    for _ in range(RUNS):
        mesher = vtkFlyingEdges3D()
        mesher.SetInputData(image)
        mesher.SetValue(0, 0.0)
        mesher.ComputeNormalsOn()
        mesher.ComputeScalarsOff()
        start = time.perf_counter()
        mesher.Update()
        seconds.append(time.perf_counter() - start)
    label = f"VTK {vtkVersion.GetVTKVersion()} Flying Edges, meshing alone"
    return Timing(label, 1000 * min(seconds), mesher.GetOutput().GetNumberOfPolys())


def print_row(*cells: object) -> None:
    print("|", " | ".join(str(cell) for cell in cells), "|", flush=True)


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("worlds", nargs="*", type=Path,
                        default=[BENCH / "hills.json", BENCH / "overhangs.json"],
                        help="worlds with a voxel size of 1 (default: those in bench/)")
    parser.add_argument("--karst", type=Path, default=BENCH.parent / "scripts" / "run",
                        help="the karst command (default: scripts/run)")
    parser.add_argument("--region-bench", type=Path, help="karst_region_bench, which scripts/test builds")
    parser.add_argument("--box", help="as --box=x0,y0,z0,x1,y1,z1 (default: the world's bounds)")
    parser.add_argument("--threads", type=int, default=1, help="for both meshers (default: 1)")
    parser.add_argument("--yardstick", type=Path,
                        help="a program that prints the milliseconds of a fixed amount of work; "
                             "times are then also given as multiples of that")
    return parser.parse_args()


def main() -> None:
    arguments = parse_arguments()
    karst = arguments.karst.resolve()
    vtkSMPTools.Initialize(arguments.threads)
    heading = ["World", "Mesher", "Triangles", f"Best of {RUNS}, ms"]
    yardstick_ms = None
    if arguments.yardstick:
        yardstick_ms = float(output_of(arguments.yardstick.resolve()))
        heading.append(f"Yardsticks of {yardstick_ms:.1f} ms")
    print_row(*heading)
    print_row(*["---"] * len(heading))
    for world in arguments.worlds:
        ours, box = time_karst(karst, world, arguments.box, arguments.threads)
        timings = [ours, time_flying_edges(sample_grid(karst, world, box))]
        if arguments.region_bench:
            timings.append(time_mesher(arguments.region_bench.resolve(), world, box))
        for timing in timings:
            relative = [f"{timing.best_ms / yardstick_ms:.3f}"] if yardstick_ms else []
            print_row(world.stem, timing.label, f"{timing.triangles:,}", f"{timing.best_ms:.1f}",
                      *relative)


if __name__ == "__main__":
    try:
        main()
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"error: {error}")
