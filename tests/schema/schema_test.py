"""Holds schema/world.schema.json against the `karst` program, whose path is the argument."""

import json
import re
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from typing import Any

from jsonschema import Draft7Validator

ROOT = Path(__file__).resolve().parents[2]
SCHEMA = json.loads((ROOT / "schema/world.schema.json").read_text(encoding="utf-8"))
PIXELS = {"width": 1, "height": 1, "pixels": [0.5]}
NEEDS = {"image": PIXELS, "curve": [[0, 0], [1, 1]]}


def read_world(file: Path) -> Any:
    text = file.read_text(encoding="utf-8")
    for extension in (r"//[^\n]*|/\*.*?\*/", r",(?=\s*[]}])"):
        text = re.sub(r'("(?:\\.|[^"\\])*")|' + extension, r"\1", text, flags=re.DOTALL)
    return json.loads(text)


def faults(world: Any) -> list[str]:
    return [error.message for error in Draft7Validator(SCHEMA).iter_errors(world)]


def refusal(world: Any) -> str:
    """What karst has against the world; empty if nothing."""
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "map.r8").write_bytes(b"ab")
        file = Path(folder) / "world.json"
        file.write_text(json.dumps(world))
        done = subprocess.run([sys.argv[1], "sample", file], input="", capture_output=True, text=True)
    return f"status {done.returncode}: {done.stderr}" if done.returncode != 0 else ""


def with_node(**node: Any) -> Any:
    nodes = {"n": node, "out": {"type": "OutputSDF", "sdf": "n"}}
    return {"generator": {"type": "Graph", "nodes": nodes}}


def with_noise(**noise: Any) -> Any:
    return with_node(type="Noise3D", noise=noise)


def defaults(schema: Any) -> dict[str, Any]:
    return {key: rule["default"] for key, rule in schema["properties"].items() if "default" in rule}


def kinds(definition: str, key: str) -> list[dict[str, Any]]:
    """An object of each kind, with all that an editor would fill in."""
    return [
        {key: name} | defaults(case["then"]) | {need: NEEDS.get(need) for need in case["then"].get("required", [])}
        for case in SCHEMA["definitions"][definition]["allOf"]
        for name in case["if"]["properties"][key]["enum"]
    ]


class WorldSchema(unittest.TestCase):
    def assert_both_accept(self, world: Any) -> None:
        self.assertEqual(faults(world), [])
        self.assertEqual(refusal(world), "")

    def test_is_a_schema_whose_references_resolve(self) -> None:
        Draft7Validator.check_schema(SCHEMA)
        used = set(re.findall(r"#/definitions/(\w+)", json.dumps(SCHEMA)))
        self.assertEqual(used, set(SCHEMA["definitions"]))

    def test_accepts_every_example(self) -> None:
        files = [*ROOT.glob("examples/*.json"), *ROOT.glob("bench/*.json")]
        self.assertGreater(len(files), 10)
        for file in files:
            self.assertEqual(faults(read_world(file)), [], file)

    def test_both_accept_every_default(self) -> None:
        parts = SCHEMA["definitions"]
        nodes = [node for node in kinds("node", "type") if not re.match("Output|Custom|Function", node["type"])]
        self.assertGreater(len(nodes), 50)
        world = with_node(type="InputY") | defaults(SCHEMA)
        world["generator"]["nodes"] |= {f"n{index}": node for index, node in enumerate(nodes)}
        world["modifiers"] = [shape for shape in kinds("shape", "shape") if shape["shape"] != "Mesh"]
        world["materials"] = [defaults(parts["material"]), None]
        world["optimizations"] = defaults(parts["optimizations"])
        self.assert_both_accept(world)
        for generator in kinds("generator", "type")[1:]:
            self.assert_both_accept({"generator": generator})
        self.assert_both_accept(with_noise(**defaults(parts["fast_noise_lite"])))
        self.assert_both_accept(with_noise(warp_noise=defaults(parts["warp"])))
        self.assert_both_accept(with_noise(type="FastNoise2", **defaults(parts["fast_noise2"])))
        self.assert_both_accept(with_noise(type="OpenSimplexNoise", **defaults(parts["open_simplex_noise"])))

    def test_both_accept_the_other_forms(self) -> None:
        volume = {"size": [2, 2, 2], "origin": [0, 0, 0], "spacing": 1, "distances": [1] * 8}
        caller = with_node(type="Function", function="f", y="y - 1")
        caller["generator"]["functions"] = {"f": {"nodes": {"r": {"type": "CustomOutput", "value": "y"}}}}
        for world in [
            {"$schema": "world.schema.json", "version": 1, "generator": None},
            {"bounds": {"min": [0, 0, 0], "max": [1, 1, 1]}},
            {"modifiers": [{"shape": "Mesh", "volume": volume}, {"shape": "Mesh", "volume": 0, "material": 2}]},
            caller,
            with_node(type="Expression", expression="a * 2", a="x", gui_position=[1, 2]),
            with_node(type="Curve", curve=[[0, 0], [0.5, 1, 2, 2], {"x": 1, "y": 1}]),
            with_node(type="Curve", curve={"points": [[0, 0]], "bake_resolution": 65536}),
            with_node(type="Image", image={"file": "map.r8", "width": 2, "height": 1, "byte_order": "big"}),
            with_node(type="FastNoise2_2D", noise={"terrace_enabled": True}),
            with_noise(frequency=0.01, fractal_octaves=32),
        ]:
            with self.subTest(world):
                self.assert_both_accept(world)

    def test_both_refuse_typical_mistakes(self) -> None:
        for world in [
            {"voxelsize": 1},
            {"seed": 1.5},
            {"version": 2},
            {"precision": "half"},
            {"bounds": [0, 0, 0, 1, 1]},
            {"parameters": {"height": "60"}},
            {"generator": {"type": "Wave"}},
            {"generator": {"type": "Graph"}},
            {"generator": {"type": "Image"}},
            {"generator": {"type": "Flat", "pattern_size": [1, 1]}},
            {"materials": [{"base_color": [255, 128, 0]}]},
            {"materials": [{"base_colour": [1, 1, 1]}]},
            {"modifiers": [{"radius": 1}]},
            {"modifiers": [{"shape": "Box", "radius": 1}]},
            {"modifiers": [{"shape": "Sphere", "operation": "Subtract"}]},
            {"modifiers": [{"shape": "Sphere", "rotation": [0, 90, 0]}]},
            with_node(radius=1),
            with_node(type="FastNoize2D"),
            with_node(type="SdfSphere", raduis=1),
            with_node(type="Add", a=[1]),
            with_node(type="Function"),
            with_node(type="Image", image=PIXELS, filter="Linear"),
            with_node(type="Curve", curve=[[0, 0, 1]]),
            with_noise(octaves=3),
            with_noise(type="Perlin"),
            with_noise(fractal_octaves=33),
            with_noise(type="OpenSimplexNoise", octaves=10),
            with_noise(period=0),
            with_noise(period=1, frequency=1),
            with_noise(terrace_enabled=True),
        ]:
            with self.subTest(world):
                self.assertNotEqual(faults(world), [])
                self.assertIn("status 1", refusal(world))


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
