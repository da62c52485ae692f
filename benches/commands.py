"""Times whole commands beside f3d and datashader, on files that it makes in FOLDER.

    python3 benches/commands.py PROGRAM FOLDER

It needs hyperfine, f3d, xvfb-run and GNU time, and Python's numpy, pandas, datashader and pillow.
"""

import statistics
import sys
import time
from pathlib import Path

import datashader
import numpy
import pandas
from models import write_torus
from timing import RUNS, measure

TEAPOT = Path(__file__).resolve().parents[1] / "assets/teapot.stl"


def write_points(path: Path, count: int) -> None:
    points = numpy.random.default_rng(1).normal(size=(count, 2))
    pandas.DataFrame(points, columns=["x", "y"]).to_csv(path, index=False, float_format="%.6f")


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
        ours, _, memory = measure([program, "render", str(source), "-o", str(picture)], folder)
        line = f"{source.name:11}{ours * 1e3:6.0f} ms{memory:5.0f} MB"
        if source.name in ("teapot.stl", "1m.stl"):
            f3d = ["f3d", str(source), "--resolution=1024,768", f"--output={picture}"]
            theirs, _, memory = measure(f3d, folder)
            line += f"   f3d {theirs * 1e3:.0f} ms, {memory:.0f} MB: {theirs / ours:.1f}x"
        elif source.name == "10m.csv":
            theirs = time_datashader(source, picture)
            line += f"   datashader {theirs * 1e3:.0f} ms: {theirs / ours:.1f}x"
        print(line, flush=True)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(sys.argv[1], Path(sys.argv[2]).resolve())
