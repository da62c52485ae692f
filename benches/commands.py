"""Times whole commands beside f3d and datashader, on files that it makes in FOLDER.

    python3 benches/commands.py PROGRAM FOLDER

It needs hyperfine, f3d, xvfb-run and GNU time, and Python's numpy, pandas, datashader and pillow.
"""

import json
import shlex
import statistics
import subprocess
import sys
import time
from pathlib import Path

import datashader
import numpy
import pandas

RUNS = 9
TEAPOT = Path(__file__).resolve().parents[1] / "assets/teapot.stl"


def write_torus(path: Path, around: int) -> None:
    """Writes a rippled torus of about `around` squared triangles as a binary STL."""
    steps = [numpy.arange(count) * 2 * numpy.pi / count for count in (around, around // 2)]
    ring, tube = numpy.meshgrid(*steps, indexing="ij")
    radius = 1 + 0.05 * numpy.sin(20 * ring) * numpy.sin(12 * tube)
    out = 2 + radius * numpy.cos(tube)
    axes = [out * numpy.cos(ring), out * numpy.sin(ring), radius * numpy.sin(tube)]
    a = numpy.stack(axes, -1).astype("f4")
    b, d = numpy.roll(a, -1, 0), numpy.roll(a, -1, 1)
    c = numpy.roll(b, -1, 1)
    corners = numpy.stack([a, b, c, a, c, d], 2).reshape(-1, 3, 3)
    layout = numpy.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])
    records = numpy.zeros(len(corners), layout)
    records["corners"] = corners
    path.write_bytes(bytes(80) + len(records).to_bytes(4, "little") + records.tobytes())


def write_points(path: Path, count: int) -> None:
    points = numpy.random.default_rng(1).normal(size=(count, 2))
    pandas.DataFrame(points, columns=["x", "y"]).to_csv(path, index=False, float_format="%.6f")


def measure(command: list[str], folder: Path) -> tuple[float, float]:
    """Gives a command's median time in seconds, and its peak memory in MB. Xvfb is not counted."""
    times, memory = folder / "times.json", folder / "memory.txt"
    hyperfine = ["hyperfine", "-N", "-w1", f"-r{RUNS}", "--export-json", str(times)]
    for line in [*hyperfine, shlex.join(command)], ["time", "-f%M", "-o", str(memory), *command]:
        subprocess.run(["xvfb-run", "-a", *line], check=True, capture_output=True)
    median = json.loads(times.read_text())["results"][0]["median"]
    return median, int(memory.read_text()) * 1024 / 1e6


def time_datashader(source: Path, picture: Path) -> float:
    """Gives the median time in seconds, after a first run that compiles its kernels."""
    times = []
    for _ in range(1 + RUNS):
        started = time.perf_counter()
        counts = datashader.Canvas(1024, 768).points(pandas.read_csv(source), "x", "y")
        datashader.tf.shade(counts).to_pil().save(picture)
        times.append(time.perf_counter() - started)
    return statistics.median(times[1:])


def main(program: str, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for name, write, size in [
        ("1m.stl", write_torus, 1000),
        ("10m.stl", write_torus, 3162),
        ("1m.csv", write_points, 10**6),
        ("10m.csv", write_points, 10**7),
    ]:
        if not (folder / name).exists():
            write(folder / name, size)
    picture = folder / "picture.png"
    for source in TEAPOT, *(folder / name for name in ["1m.stl", "10m.stl", "1m.csv", "10m.csv"]):
        ours, memory = measure([program, "render", str(source), "-o", str(picture)], folder)
        line = f"{source.name:11}{ours * 1e3:6.0f} ms{memory:5.0f} MB"
        if source.name in ("teapot.stl", "1m.stl"):
            f3d = ["f3d", str(source), "--resolution=1024,768", f"--output={picture}"]
            theirs, memory = measure(f3d, folder)
            line += f"   f3d {theirs * 1e3:.0f} ms, {memory:.0f} MB: {theirs / ours:.1f}x"
        elif source.name == "10m.csv":
            theirs = time_datashader(source, picture)
            line += f"   datashader {theirs * 1e3:.0f} ms: {theirs / ours:.1f}x"
        print(line, flush=True)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(sys.argv[1], Path(sys.argv[2]).resolve())
