#!/usr/bin/env python3
"""Runs Keyline beside three.js, F3D and Blender, and prints each ratio with its target.

parts:
  poses    playing, scrubbing and loading the crowds, beside three.js (--node-modules)
  blender  playing a crowd of 1,000 nodes, beside Blender
  growth   dragging a key, memory, and 100,000 nodes beside 10,000
  window   each demo in the viewer, beside a bare window (--bare-window)
  picture  from a model to its first picture, beside F3D (--model)
  video    from a model to an MP4, beside Blender (--model)

With no parts named it runs all that it has the arguments for. The status is 1 if a target is missed.
"""
import argparse
import contextlib
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

HERE = Path(__file__).resolve().parent
WINDOW_FRAMES = 90
VIDEO_FRAMES = 96
PICTURE_RUNS = 5


def rounded(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


class Bench:
    def __init__(self, args: argparse.Namespace, work: Path) -> None:
        self.args, self.work, self.missed = args, work, 0
        # The viewer must neither read the user's settings nor write to them.
        folders = {f"XDG_{kind}_HOME": str(work / kind.lower()) for kind in ("CONFIG", "STATE")}
        # Blender takes its modules from the first Python on the path, which has to be the system's.
        self.environment = {**os.environ, **folders, "PATH": f"{os.defpath}:{os.environ['PATH']}"}

    def run(self, *command: object) -> str:
        words = [str(word) for word in command]
        done = subprocess.run(words, capture_output=True, text=True, env=self.environment)
        if done.returncode != 0:
            sys.exit(f"{' '.join(words)} exited with {done.returncode}:\n{(done.stdout + done.stderr)[-2000:]}")
        return done.stdout

    def seconds(self, *command: object) -> float:
        start = time.perf_counter()
        self.run(*command)
        return time.perf_counter() - start

    @contextlib.contextmanager
    def display(self):
        """Runs what is inside on an X server of its own."""
        command = ["Xvfb", "-displayfd", "1", "-screen", "0", "1280x720x24", "-noreset"]
        with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as server:
            try:
                self.environment["DISPLAY"] = f":{int(server.stdout.readline())}"
                self.environment.pop("WAYLAND_DISPLAY", None)
                yield
            finally:
                server.terminate()

    def crowd(self, nodes: int = 10_000, *flags: str) -> Path:
        file = self.work / f"crowd-{nodes}{''.join(flags)}.glb"
        if not file.exists():
            unfinished = file.with_suffix(".part")
            self.run(sys.executable, HERE / "make_crowd.py", unfinished, "--nodes", nodes, *flags)
            unfinished.rename(file)
        return file

    def scene_of_curves(self, nodes: int = 1000) -> Path:
        """A scene file with a cubic curve on each of the nine numbers of each node."""
        numbers = [f"{part}.{axis}" for part in ("translation", "rotation", "scale") for axis in "xyz"]
        channels = [{"node": f"n{node}", "property": number,
                     "keys": [[key / 4, 1 + (node + key) % 3] for key in range(9)]}
                    for node in range(nodes) for number in numbers]
        file = self.work / "curves.scene.json"
        file.write_text(json.dumps({"keyline": 1, "nodes": [{"name": f"n{i}"} for i in range(nodes)],
                                    "clips": [{"channels": channels}]}))
        return file

    def ours(self, file: Path, threads: int = 1, runs: int = 3) -> dict:
        """The median of each figure of `keyline bench` over some runs."""
        command = [self.args.keyline, "bench", file, "--threads", threads, "--json"]
        results = [json.loads(self.run(*command)) for _ in range(runs)]
        return {name: statistics.median_low(r[name] for r in results) for name in results[0]}

    def blender_figures(self, job: str, file: Path) -> dict:
        output = self.work / f"blender-{job}.json"
        self.run("blender", "-b", "--factory-startup", "--python-exit-code", 1,
                 "-P", HERE / "blender_times.py", "--", job, file, output)
        return json.loads(output.read_text())

    def row(self, what: str, ours: float, beside: str, theirs: float, *, faster: bool = False,
            least: float | None = None, most: float | None = None) -> None:
        """The ratio is ours over theirs, or with `faster` theirs over ours."""
        ratio = theirs / ours if faster else ours / theirs
        target = f"at least {least}" if least else f"at most {most}" if most else ""
        if (least and ratio < least) or (most and ratio > most):
            target += " **missed**"
            self.missed += 1
        print(f"| {what} | {rounded(ours)} | {beside}: {rounded(theirs)} | {rounded(ratio)} | {target} |",
              flush=True)

    def poses(self) -> None:
        for flags, play, scrub in (((), 150, 110), (("--cubic",), 50, 50), (("--ragged",), 50, 50)):
            file = self.crowd(10_000, *flags)
            ours = self.ours(file)
            three = json.loads(self.run("node", HERE / "three_pose.mjs", self.args.node_modules, file))
            name = f"the {flags[0].lstrip('-')} crowd" if flags else "the crowd"
            rows = [(f"playing {name}, ns a node", "play_ns_per_node", play),
                    (f"scrubbing {name}, ns a node", "scrub_ns_per_node", scrub)]
            for what, figure, least in rows + ([] if flags else [(f"loading {name}, ms", "load_ms", 8)]):
                self.row(what, ours[figure], f"three.js {three['version']}", three[figure],
                         faster=True, least=least)

    def blender(self) -> None:
        file, figure = self.crowd(1000), "play_ns_per_node"
        theirs = self.blender_figures("pose", file)
        self.row("playing 1,000 nodes, ns a node", self.ours(file)[figure],
                 f"Blender {theirs['version']}", theirs[figure], faster=True)

    def growth(self) -> None:
        empty_file = self.work / "empty.scene.json"
        empty_file.write_text('{"keyline": 1}')
        empty = self.ours(empty_file, runs=1)["peak_mb"]
        small, large = self.ours(self.crowd()), self.ours(self.crowd(100_000))
        self.row("dragging a key in the crowd, µs", 1e3 * small["drag_ms"], "one pose",
                 1e3 * small["pose_ms"], most=1)
        for what, figure in (("playing", "play_ns_per_node"), ("scrubbing", "scrub_ns_per_node")):
            self.row(f"{what} 100,000 nodes, ns a node", large[figure], "10,000 nodes",
                     small[figure], most=2.5)
        self.row("loading 100,000 nodes, ms", large["load_ms"], "ten times 10,000",
                 10 * small["load_ms"])
        for nodes, figures in ((10_000, small), (100_000, large)):
            self.row(f"peak memory for {nodes:,} nodes, less {empty:.0f} when empty, MB",
                     figures["peak_mb"] - empty, "the file", self.crowd(nodes).stat().st_size / 1e6,
                     most=6)
        self.row("playing a scene file's curves, ns a node",
                 self.ours(self.scene_of_curves())["play_ns_per_node"], "the crowd",
                 small["play_ns_per_node"])
        shared = self.ours(self.crowd(100_000), threads=os.cpu_count(), runs=1)
        self.row(f"playing 100,000 nodes on {shared['threads']:.0f} threads, ns a node",
                 shared["play_ns_per_node"], "one thread", large["play_ns_per_node"], faster=True)

    def window(self) -> None:
        with self.display():
            for demo in sorted((HERE.parent.parent / "scenes").glob("*.scene.json")):
                bare = json.loads(self.run(self.args.bare_window))["median_ms"]
                ours = json.loads(self.run(self.args.keyline, demo, "--time-frames", WINDOW_FRAMES))
                self.row(f"a frame of `{demo.name.split('.')[0]}` in the viewer, ms",
                         ours["median_ms"], "bare window", bare, most=9)

    def picture(self) -> None:
        model, output = self.args.model, self.work / "picture.png"
        commands = ([self.args.keyline, "render", model, "-o", output, "--size", "1280x720"],
                    ["f3d", model, "--output", output, "--resolution", "1280,720"])
        with self.display():
            # In turns, after a round that fills the file and shader caches of both.
            rounds = [[self.seconds(*command) for command in commands] for _ in range(PICTURE_RUNS + 1)]
            version = self.run("f3d", "--version").split()[1]
        ours, theirs = (1e3 * statistics.median(times) for times in zip(*rounds[1:]))
        self.row(f"{model.stem} to a picture, ms", ours, f"F3D {version}", theirs, most=0.6)

    def video(self) -> None:
        model = self.args.model
        with self.display():
            theirs = self.blender_figures("video", model)
        seconds = self.seconds(self.args.keyline, "render", model, "-o", self.work / "video.mp4",
                               "--size", "1280x720", "--fps", 48, "--frames", f"1:{VIDEO_FRAMES}")
        self.row(f"{model.stem} to an MP4, frames a second", VIDEO_FRAMES / seconds,
                 f"Blender {theirs['version']}", theirs["fps"], least=10)


def main() -> int:
    needs = {"poses": "node_modules", "blender": "keyline", "growth": "keyline",
             "window": "bare_window", "picture": "model", "video": "model"}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("keyline", type=Path, help="a release build of the program")
    parser.add_argument("parts", nargs="*", metavar="part")
    parser.add_argument("--node-modules", type=Path, help="a folder that holds the npm package three")
    parser.add_argument("--bare-window", type=Path, help="the program of the CMake target bare_window")
    parser.add_argument("--model", type=Path, help="a .glb with a clip of about two seconds")
    parser.add_argument("--work", type=Path, help="a folder in which to keep the crowds between runs")
    args = parser.parse_intermixed_args()
    for part in args.parts:
        if part not in needs:
            parser.error(f"the parts are {', '.join(needs)}")
        if getattr(args, needs[part]) is None:
            parser.error(f"{part} needs --{needs[part].replace('_', '-')}")

    with tempfile.TemporaryDirectory() as temporary:
        work = (args.work or Path(temporary)).resolve()
        work.mkdir(parents=True, exist_ok=True)
        bench = Bench(args, work)
        print("| | Keyline | beside | ratio | target |\n| --- | --- | --- | --- | --- |")
        for part in args.parts or [part for part in needs if getattr(args, needs[part])]:
            try:
                getattr(bench, part)()
            except FileNotFoundError as error:
                sys.exit(f"{part} needs {error.filename}, which was not found")
    return 1 if bench.missed else 0


if __name__ == "__main__":
    sys.exit(main())
