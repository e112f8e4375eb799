"""Exports a scene, plays it in Blender, and compares its camera with `keyline sample` of the scene.

    blender -b --factory-startup --python-exit-code 1 -P tests/peers/camera_blender.py -- \
        KEYLINE SCENE CAMERA [CONVERT_OPTION...]
"""
import json
import math
import subprocess
import sys
import tempfile
from pathlib import Path

import bpy
import numpy
from mathutils import Matrix, Vector

STEPS = 499  # a prime, so that the times fall at every place between the keys
MOST_MM, MOST_DEGREES = 1, 0.05
Y_UP_TO_Z_UP = Matrix.Rotation(math.pi / 2, 4, "X")


def degrees_between(a: Matrix, b: Matrix) -> float:
    """By the chord, as an arc cosine of Blender's floats cannot resolve a hundredth of a degree."""
    p, q = Vector(a.to_quaternion()), Vector(b.to_quaternion())
    return math.degrees(4 * math.asin(min((p - q).length, (p + q).length) / 2))


def main() -> None:
    keyline, source, name, *options = sys.argv[sys.argv.index("--") + 1 :]

    def run(*words: str) -> bytes:
        return subprocess.run([keyline, *words], check=True, capture_output=True).stdout

    numpy.bool = bool  # Blender 3.4's importer uses an alias that NumPy 1.24 dropped
    bpy.ops.wm.read_factory_settings(use_empty=True)
    with tempfile.TemporaryDirectory() as folder:
        model = str(Path(folder) / "out.glb")
        run("convert", source, model, *options)
        bpy.ops.import_scene.gltf(filepath=model, loglevel=40)

    scene = bpy.context.scene
    node = scene.objects[name]
    camera = next(item for item in (node, *node.children) if item.type == "CAMERA")
    mm = degrees = 0.0
    for sample in json.loads(run("sample", source, "--steps", str(STEPS), "--node", name))["samples"]:
        frame = sample["time"] * scene.render.fps
        scene.frame_set(int(frame), subframe=frame % 1)
        columns = numpy.reshape(sample["nodes"][0]["world"], (4, 4))
        ours, theirs = Y_UP_TO_Z_UP @ Matrix(columns.T), camera.matrix_world
        mm = max(mm, 1000 * (ours.translation - theirs.translation).length)
        degrees = max(degrees, degrees_between(ours, theirs))
    print(f"Blender {bpy.app.version_string}: at most {mm:.2f} mm and {degrees:.3f} degrees off")
    sys.exit(0 if mm <= MOST_MM and degrees <= MOST_DEGREES else 1)


main()
