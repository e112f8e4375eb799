"""Times Blender on a GLB, leaving out its start and the import, and writes the figures as JSON.

    blender -b --factory-startup -P blender_times.py -- pose|video FILE.glb OUT.json
"""
import json
import statistics
import sys
import time
from pathlib import Path

import bpy
import numpy
from mathutils import Vector

VIDEO_FRAMES = 16


def time_poses(scene) -> dict:
    seconds = []
    for frame in range(48):
        start = time.perf_counter()
        scene.frame_set(frame)
        seconds.append(time.perf_counter() - start)
    return {"play_ns_per_node": statistics.median(seconds) * 1e9 / len(scene.objects)}


def frame_meshes(scene) -> None:
    """Adds a camera that looks at all the meshes from the front right and a little above."""
    graph = bpy.context.evaluated_depsgraph_get()
    meshes = [item.evaluated_get(graph) for item in scene.objects if item.type == "MESH"]
    corners = [mesh.matrix_world @ Vector(corner) for mesh in meshes for corner in mesh.bound_box]
    scene.camera = bpy.data.objects.new("Camera", bpy.data.cameras.new("Camera"))
    scene.collection.objects.link(scene.camera)
    scene.camera.rotation_euler = (1.2, 0, 0.6)
    bpy.context.view_layer.update()
    numbers = [number for corner in corners for number in corner]
    scene.camera.location = scene.camera.camera_fit_coords(graph, numbers)[0]


def time_video(scene, output: Path) -> dict:
    frame_meshes(scene)
    scene.display.render_aa = "FXAA"
    scene.display.shading.color_type = "TEXTURE"
    render = scene.render
    render.engine = "BLENDER_WORKBENCH"
    render.resolution_x, render.resolution_y, render.resolution_percentage = 1280, 720, 100
    render.image_settings.file_format = "FFMPEG"
    render.ffmpeg.format, render.ffmpeg.codec = "MPEG4", "H264"
    render.filepath = str(output)
    bpy.ops.render.render()  # compiles the shaders
    scene.frame_start, scene.frame_end = 1, VIDEO_FRAMES
    start = time.perf_counter()
    bpy.ops.render.render(animation=True)
    return {"fps": VIDEO_FRAMES / (time.perf_counter() - start)}


def main() -> None:
    job, model, output = sys.argv[sys.argv.index("--") + 1 :]
    numpy.bool = bool  # Blender 3.4's importer uses an alias that NumPy 1.24 dropped
    bpy.ops.wm.read_factory_settings(use_empty=True)
    bpy.ops.import_scene.gltf(filepath=model)
    scene, figures = bpy.context.scene, Path(output)
    result = time_poses(scene) if job == "pose" else time_video(scene, figures.with_suffix(".mp4"))
    figures.write_text(json.dumps({"version": bpy.app.version_string, **result}))


main()
