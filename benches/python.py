"""Times the Python package beside pyrender and datashader, when all are warm.

    python3 benches/python.py

It needs the package, pandas, datashader and pyrender, which it runs on EGL with no display.
"""

import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from functools import partial

os.environ.setdefault("PYOPENGL_PLATFORM", "egl")
os.environ.setdefault("EGL_PLATFORM", "surfaceless")

import numpy as np
import pyrender
import rastrum
import trimesh
from tables import peers, tables

SIZE = 640, 480
POSES, ROUNDS = 24, 9


def race(
    name: str, peer: str, ours: Callable[[], object], theirs: Callable[[], object], count: int = 1
) -> None:
    """The two take turns, and each time is that of `count` things."""

    def timed(work: Callable[[], object]) -> float:
        start = time.perf_counter()
        work()
        return (time.perf_counter() - start) * 1e3 / count

    rounds = [(timed(ours), timed(theirs)) for _ in range(1 + ROUNDS)][1:]
    own, other = (statistics.median(times) for times in zip(*rounds))
    print(f"{name:20}{own:7.2f} ms, {peer}{other:7.1f} ms: {other / own:.1f}x")


def views(name: str, mesh: trimesh.Trimesh) -> None:
    prepared = rastrum.prepare(mesh, size=SIZE)
    cameras = [(it.K, it.R, it.t) for it in prepared.turntable(POSES)]
    (fx, _, cx), (_, fy, cy), _ = cameras[0][0]
    scene = pyrender.Scene(ambient_light=[0.2] * 3)
    scene.add(pyrender.Mesh.from_trimesh(mesh, smooth=True))
    eye = scene.add(pyrender.IntrinsicsCamera(fx, fy, cx + 0.5, cy + 0.5, 0.1, 1000))
    scene.add(pyrender.DirectionalLight(intensity=3), parent_node=eye)
    renderer = pyrender.OffscreenRenderer(*SIZE)

    def ours() -> object:
        for camera in cameras:
            frame = prepared.render(rastrum.Camera.opencv(*camera), ("image", "depth"))
        return frame.depth

    def theirs() -> object:
        for _, R, t in cameras:
            pose = np.eye(4)
            pose[:3] = np.column_stack([R.T * [1, -1, -1], -R.T @ t])
            scene.set_pose(eye, pose)
            _, depth = renderer.render(scene)
        return depth

    own, other = np.asarray(ours()), np.asarray(theirs())
    both = np.isfinite(own) & (other > 0)
    # pyrender's depth is that of one of its four samples, and it leaves back faces out.
    if (
        both.sum() < 0.95 * np.isfinite(own).sum()
        or np.median(abs(other[both] / own[both] - 1)) > 2e-3
    ):
        sys.exit(f"{name}: the depths differ")
    race(name, "pyrender", ours, theirs, POSES)
    renderer.delete()


def importing() -> None:
    script = "import numpy, time; t = time.perf_counter(); import rastrum; print(time.perf_counter() - t)"
    times = [float(subprocess.check_output([sys.executable, "-c", script])) for _ in range(ROUNDS)]
    print(f"{'import':20}{statistics.median(times) * 1e3:7.2f} ms beyond NumPy's")


def main() -> None:
    teapot = rastrum.Mesh.open("builtin:teapot")
    views("teapot", trimesh.Trimesh(teapot.vertices, teapot.triangles))
    views("225,000 triangles", trimesh.creation.torus(2, 0.8, 450, 250))
    points, series = tables()
    ours: dict[str, Callable[[], rastrum.Grid]] = {
        "table-count": partial(rastrum.aggregate, points, "x", "y"),
        "table-mean": partial(rastrum.aggregate, points, "x", "y", value="value"),
        "table-categories": partial(rastrum.aggregate, points, "x", "y", by="kind"),
        "table-series": partial(rastrum.aggregate, series, "x", "y", series="id"),
    }
    for name, peer in peers(points, series).items():
        race(name, "datashader", partial(lambda count: np.asarray(count()), ours[name]), peer)
    importing()


if __name__ == "__main__":
    main()
