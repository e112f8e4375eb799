#!/usr/bin/env python3
"""Compares followers on seeded random paths of every type with SciPy.

usage: scipy_paths.py KEYLINE [PATHS_OF_EACH_TYPE]

Positions at constant speed come from integrating d(parameter)/d(length), and the transported up
from its own differential equation, so nothing here shares a method with Keyline.
"""
import json
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from scipy.integrate import quad, solve_ivp
from scipy.interpolate import BPoly, BSpline, CubicHermiteSpline, CubicSpline, KroghInterpolator

TYPES = ["bspline", "bezier", "hermite", "catmull-rom", "natural", "lagrange"]
STEPS = 40
# Poses are floats, and the paths are about 20 units across.
TOLERANCE = {"position": 1e-5, "forward": 1e-5, "up": 1e-4}


def rational(curve):
    """The derivatives of a curve whose last coordinate is a weight."""

    def derivative(t, order):
        a = [curve(t, k) for k in range(3)]
        p = a[0][:3] / a[0][3]
        v = (a[1][:3] - a[1][3] * p) / a[0][3]
        return [p, v, (a[2][:3] - a[2][3] * p - 2 * a[1][3] * v) / a[0][3]][order]

    return derivative


def random_path(kind, rng):
    """Returns the path as a scene file has it, its derivatives by order, and its breaks."""
    count = int(rng.integers(6, 10))
    angles = np.linspace(0, 2 * np.pi, count, endpoint=False)
    points = np.c_[8 * np.cos(angles), 0 * angles, 8 * np.sin(angles)]
    points += rng.uniform(-2.5, 2.5, (count, 3))
    closed = kind not in ("bezier", "lagrange") and bool(rng.integers(2))
    path = {"type": kind, "points": points.tolist(), "closed": closed}
    weights = rng.uniform(0.5, 3, count)
    lifted = np.c_[points * weights[:, None], weights]
    if kind == "bspline":
        degree = int(rng.integers(2, 6))
        path |= {"degree": degree, "weights": weights.tolist()}
        if closed:
            knots = np.arange(-degree, count + degree + 1.0)
            lifted = np.r_[lifted, lifted[:degree]]
        else:
            knots = np.cumsum(rng.uniform(0.3, 2, count + degree + 1))
            path["knots"] = knots.tolist()
        return path, rational(BSpline(knots, lifted, degree)), knots[degree:-degree]
    if kind == "bezier":
        path |= {"degree": count - 1, "weights": weights.tolist()}
        return path, rational(BPoly(lifted[:, None, :], [0, 1])), np.array([0.0, 1.0])
    visited = np.r_[points, points[:1]] if closed else points
    if kind == "hermite":
        tangents = np.gradient(points, axis=0) + rng.uniform(-1, 1, (count, 3))
        path["tangents"] = tangents.tolist()
        times = np.arange(len(visited), dtype=float)
        return path, CubicHermiteSpline(times, visited, np.resize(tangents, visited.shape)), times
    path["alpha"] = float(rng.choice([0, 0.5, 1]))
    steps = np.linalg.norm(np.diff(visited, axis=0), axis=1) ** path["alpha"]
    times = np.r_[0, np.cumsum(steps)]
    if kind == "natural":
        return path, CubicSpline(times, visited, bc_type="periodic" if closed else "natural"), times
    if kind == "lagrange":
        return path, KroghInterpolator(times, visited).derivative, times
    slopes = np.gradient(visited, times, axis=0)
    if closed:
        around = np.gradient(points[[-1, 0, 1]], [-steps[-1], 0, steps[0]], axis=0)
        slopes[0] = slopes[-1] = around[1]
    return path, CubicHermiteSpline(times, visited, slopes), times


def unit(vector):
    return vector / np.linalg.norm(vector)


def expected_frames(curve, breaks, closed):
    def change(_, state):
        velocity, acceleration = curve(state[0], 1), curve(state[0], 2)
        speed = np.linalg.norm(velocity)
        return np.r_[1 / speed, -(state[1:] @ acceleration) * velocity / speed**3]

    length = sum(
        quad(lambda t: np.linalg.norm(curve(t, 1)), a, b, epsabs=1e-11, limit=200)[0]
        for a, b in zip(breaks, breaks[1:])
    )
    start = unit(curve(breaks[0], 1))
    level = unit(np.array([0, 1, 0]) - start * start[1])
    distances = np.linspace(0, length, STEPS + 1)
    states = solve_ivp(
        change, (0, length), np.r_[breaks[0], level], t_eval=distances, rtol=1e-10, atol=1e-11
    ).y.T
    last = states[-1, 1:]
    twist = np.arctan2(np.cross(last, level) @ start, last @ level) if closed else 0
    for step, (t, *up) in enumerate(states):
        forward = unit(curve(t, 1))
        angle = twist * step / STEPS
        up = np.cos(angle) * np.array(up) + np.sin(angle) * np.cross(forward, up)
        yield {"position": curve(t, 0), "forward": forward, "up": up}


def sampled_frames(keyline, path, file):
    follower = {"name": "eye", "follow": {"path": "rail", "up": "transport"}}
    nodes = [{"name": "rail", "path": path}, follower]
    file.write_text(json.dumps({"keyline": 1, "nodes": nodes, "clips": [{"duration": 1}]}))
    command = [keyline, "sample", str(file), "--steps", str(STEPS), "--node", "eye"]
    for sample in json.loads(subprocess.check_output(command))["samples"]:
        world = np.array(sample["nodes"][0]["world"])
        yield {"position": world[12:15], "forward": -world[8:11], "up": world[4:7]}


def main():
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    rng = np.random.default_rng(1)
    passed = True
    with tempfile.TemporaryDirectory() as folder:
        for kind in TYPES:
            worst = dict.fromkeys(TOLERANCE, 0.0)
            for _ in range(int(sys.argv[2]) if len(sys.argv) == 3 else 5):
                path, curve, breaks = random_path(kind, rng)
                ours = sampled_frames(sys.argv[1], path, Path(folder, "path.scene.json"))
                theirs = expected_frames(curve, breaks, path["closed"])
                for got, want in zip(ours, theirs, strict=True):
                    for field in worst:
                        worst[field] = max(worst[field], np.linalg.norm(got[field] - want[field]))
            print(f"{kind:12}", *(f"{field} {gap:.1e}" for field, gap in worst.items()), sep="  ")
            passed &= all(worst[field] <= TOLERANCE[field] for field in worst)
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
