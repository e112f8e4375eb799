#!/usr/bin/env python3
"""Writes koi.glb: a skinned fish with vertex colours, a morph target and two clips.

usage: make_koi.py [OUT.glb]

The fish is one metre long and faces +Z. Its clips have a key on every frame, as an exporter would
leave them, so that there is something to simplify.
"""
import json
import math
import struct
import sys
from dataclasses import dataclass, field
from pathlib import Path

Vector = tuple[float, ...]

JOINT_Z = [0.35, 0.2, 0.05, -0.1, -0.25, -0.4]
NOSE_Z, TAIL_Z = 0.5, -0.36
RINGS, SIDES = 36, 20
FPS = 30
WHITE, RED, INK, FIN = (0.9, 0.86, 0.8), (0.85, 0.12, 0.02), (0.01, 0.01, 0.015), (0.95, 0.6, 0.35)


@dataclass
class Geometry:
    positions: list[Vector] = field(default_factory=list)
    colors: list[Vector] = field(default_factory=list)
    triangles: list[tuple[int, int, int]] = field(default_factory=list)

    def add_grid(self, rows: list[list[tuple[Vector, Vector]]], wrap: bool) -> None:
        """Joins rows of (position, colour) with triangles."""
        first, width = len(self.positions), len(rows[0])
        for position, color in (vertex for row in rows for vertex in row):
            self.positions.append(position)
            self.colors.append(color)
        for row in range(len(rows) - 1):
            for column in range(width if wrap else width - 1):
                a = first + row * width + column
                b = first + row * width + (column + 1) % width
                self.triangles += [(a, a + width, b), (b, a + width, b + width)]

    def normals(self) -> list[Vector]:
        sums = [[0.0, 0.0, 0.0] for _ in self.positions]
        for corners in self.triangles:
            a, b, c = (self.positions[i] for i in corners)
            u, v = [b[k] - a[k] for k in range(3)], [c[k] - a[k] for k in range(3)]
            for i in corners:
                for k in range(3):
                    sums[i][k] += u[k - 2] * v[k - 1] - u[k - 1] * v[k - 2]
        return [tuple(x / math.hypot(*normal) for x in normal) for normal in sums]


def mix(a: Vector, b: Vector, share: float) -> Vector:
    share = min(max(share, 0.0), 1.0)
    return tuple(x + (y - x) * share for x, y in zip(a, b))


def body_vertex(along: float, angle: float) -> tuple[Vector, Vector]:
    girth = math.sin(math.pi * (0.0002 + 0.9996 * along) ** 0.62) ** 0.8 + 0.1 * along
    x, y = 0.1 * girth * math.cos(angle), 0.115 * girth * math.sin(angle)
    patches = math.sin(17 * along - 0.6) + 0.7 * math.sin(2 * angle + 9 * along) + 14 * y - 0.7
    return (x, y, NOSE_Z + (TAIL_Z - NOSE_Z) * along), mix(WHITE, RED, 0.5 + 2 * patches)


def add_fin(fish: Geometry, root: tuple[Vector, Vector], tips: list[Vector]) -> None:
    """A fan from a line on the body out to `tips`."""
    bases = [mix(*root, i / (len(tips) - 1)) for i in range(len(tips))]
    shares = [0, 1 / 3, 2 / 3, 1]
    rows = [[(mix(a, b, s), mix(WHITE, FIN, s)) for a, b in zip(bases, tips)] for s in shares]
    fish.add_grid(rows, wrap=False)


def add_eye(fish: Geometry, x: float) -> None:
    def vertex(down: float, angle: float) -> tuple[Vector, Vector]:
        ring = 0.013 * math.sin(down)
        z = 0.43 + 0.013 * math.cos(down)
        return (x + ring * math.cos(angle), 0.028 + ring * math.sin(angle), z), INK

    downs = [0.05, 0.8, 1.6, 2.4, 3.1]
    fish.add_grid([[vertex(d, math.tau * i / 8) for i in range(8)] for d in downs], wrap=True)


def make_fish() -> Geometry:
    fish = Geometry()
    angles = [math.tau * side / SIDES for side in range(SIDES)]
    rings = [(ring / RINGS) ** 1.4 for ring in range(RINGS + 1)]
    fish.add_grid([[body_vertex(along, angle) for angle in angles] for along in rings], wrap=True)
    tail = [(0.05, 0.16, -0.6), (0.02, 0.08, -0.56), (0, 0, -0.48)]
    tail += [(-x, -y, z) for x, y, z in reversed(tail[:2])]
    add_fin(fish, ((0, 0.02, -0.31), (0, -0.02, -0.31)), tail)
    back = [(0, 0.19, 0.1), (0, 0.17, 0), (0, 0.13, -0.09), (0, 0.08, -0.17)]
    add_fin(fish, ((0, 0.1, 0.2), (0, 0.05, -0.14)), back)
    for side in (-1, 1):
        tips = [(side * 0.24, -0.07, 0.24), (side * 0.23, -0.08, 0.17), (side * 0.16, -0.07, 0.13)]
        add_fin(fish, ((side * 0.08, -0.04, 0.32), (side * 0.08, -0.04, 0.25)), tips)
        add_eye(fish, side * 0.06)
    return fish


def influences(z: float) -> tuple[Vector, Vector]:
    """The two joints about a vertex, and their weights."""
    place = min(max((JOINT_Z[0] - z) / (JOINT_Z[0] - JOINT_Z[1]) - 0.5, 0), len(JOINT_Z) - 1)
    joint = min(int(place), len(JOINT_Z) - 2)
    share = round((place - joint) * 256) / 256
    return (joint if share < 1 else 0, joint + 1 if share > 0 else 0, 0, 0), (1 - share, share, 0, 0)


class Buffer:
    def __init__(self) -> None:
        self.data = b""
        self.views: list[dict] = []
        self.accessors: list[dict] = []

    def add(self, rows: list[Vector], code: str = "f", target: int | None = None) -> int:
        """Stores rows of numbers, in a `struct` format, and returns their accessor."""
        packed = b"".join(struct.pack(f"<{len(row)}{code}", *row) for row in rows)
        view = {"buffer": 0, "byteOffset": len(self.data), "byteLength": len(packed)}
        self.views.append(view | ({"target": target} if target else {}))
        self.data += packed + bytes(-len(packed) % 4)
        stored = list(struct.iter_unpack(f"<{len(rows[0])}{code}", packed))
        self.accessors.append({
            "bufferView": len(self.views) - 1,
            "componentType": {"f": 5126, "H": 5123, "B": 5121}[code],
            "type": {1: "SCALAR", 3: "VEC3", 4: "VEC4", 16: "MAT4"}[len(rows[0])],
            "count": len(rows),
            "min": [min(column) for column in zip(*stored)],
            "max": [max(column) for column in zip(*stored)],
        })
        return len(self.accessors) - 1


def make_primitive(buffer: Buffer) -> dict:
    fish = make_fish()
    vertices, indices = 34962, 34963
    joints, weights = zip(*(influences(z) for _, _, z in fish.positions))
    swell = [0.45 * math.exp(-(((z - 0.25) / 0.16) ** 2)) for _, _, z in fish.positions]
    puffed = [(x * s, y * s, 0) for (x, y, _), s in zip(fish.positions, swell)]
    return {
        "attributes": {
            "POSITION": buffer.add(fish.positions, "f", vertices),
            "NORMAL": buffer.add(fish.normals(), "f", vertices),
            "COLOR_0": buffer.add(fish.colors, "f", vertices),
            "JOINTS_0": buffer.add(list(joints), "B", vertices),
            "WEIGHTS_0": buffer.add(list(weights), "f", vertices),
        },
        "indices": buffer.add([(i,) for corners in fish.triangles for i in corners], "H", indices),
        "targets": [{"POSITION": buffer.add(puffed, "f", vertices)}],
        "material": 0,
    }


def make_clip(buffer: Buffer, name: str, seconds: int, sway: float, puff: float) -> dict:
    """A wave runs down the spine, `sway` degrees more at each joint, while the fish puffs up."""
    phases = [math.tau * frame / (seconds * FPS) for frame in range(seconds * FPS + 1)]
    times = buffer.add([(frame / FPS,) for frame in range(len(phases))])
    tracks = []
    for joint in range(len(JOINT_Z)):
        halves = [math.radians(sway * (joint + 1)) / 2 * math.sin(p - 0.8 * joint) for p in phases]
        tracks.append((joint + 1, "rotation", [(0, math.sin(h), 0, math.cos(h)) for h in halves]))
    if puff:
        tracks.append((0, "weights", [(puff * (1 - math.cos(p)) / 2,) for p in phases]))
    return {
        "name": name,
        "samplers": [{"input": times, "output": buffer.add(values)} for _, _, values in tracks],
        "channels": [
            {"sampler": index, "target": {"node": node, "path": path}}
            for index, (node, path, _) in enumerate(tracks)
        ],
    }


def make_glb() -> bytes:
    buffer = Buffer()
    nodes: list[dict] = [{"name": "Koi", "mesh": 0, "skin": 0}]
    for joint, z in enumerate(JOINT_Z):
        offset = round(z - (JOINT_Z[joint - 1] if joint else 0), 6)
        nodes.append({"name": f"Spine {joint}" if joint else "Head", "translation": [0, 0, offset]})
        if joint:
            nodes[joint]["children"] = [joint + 1]
    binds = [(1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, -z, 1) for z in JOINT_Z]
    scales = {"metallicFactor": 0, "roughnessFactor": 0.35}
    gltf = {
        "asset": {"version": "2.0", "generator": "make_koi.py"},
        "scene": 0,
        "scenes": [{"nodes": [0, 1]}],
        "nodes": nodes,
        "meshes": [{"primitives": [make_primitive(buffer)], "extras": {"targetNames": ["Puff"]}}],
        "materials": [{"name": "Scales", "doubleSided": True, "pbrMetallicRoughness": scales}],
        "skins": [{"joints": list(range(1, len(nodes))), "inverseBindMatrices": buffer.add(binds)}],
        "animations": [make_clip(buffer, "Swim", 1, 4, 0), make_clip(buffer, "Puff", 3, 1.5, 1)],
        "accessors": buffer.accessors,
        "bufferViews": buffer.views,
        "buffers": [{"byteLength": len(buffer.data)}],
    }
    text = json.dumps(gltf, separators=(",", ":")).encode()
    text += b" " * (-len(text) % 4)
    chunks = struct.pack("<I4s", len(text), b"JSON") + text
    chunks += struct.pack("<I4s", len(buffer.data), b"BIN\0") + buffer.data
    return struct.pack("<4sII", b"glTF", 2, 12 + len(chunks)) + chunks


if __name__ == "__main__":
    out = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).with_name("koi.glb")
    out.write_bytes(make_glb())
