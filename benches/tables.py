"""Times aggregation beside datashader, when that is warm, on tables that it makes in FOLDER.

    python3 benches/tables.py PROGRAM FOLDER

Run it in a checkout, since it calls `cargo bench` for the columns in memory, which are drawn from
the same distributions. It needs hyperfine, xvfb-run, GNU time, datashader, pandas and pyarrow.
"""

import json
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path

import datashader
import numpy as np
import pandas as pd
from timing import RUNS, measure

POINTS = 10**7
LINES, LENGTH = 2000, 1000
CANVAS = datashader.Canvas(1024, 768)


def warm_seconds(work: Callable[[], object]) -> float:
    times = []
    for _ in range(1 + RUNS):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times[1:])


def in_memory(workload: str, folder: Path) -> float:
    results = folder / "results.json"
    flags = [workload, "--exact", "--only", "cpu", "--json", str(results)]
    subprocess.run(["cargo", "bench", "--bench", "compare", "--", *flags], check=True, capture_output=True)
    return float(json.loads(results.read_text())[0]["median_ms"]) / 1e3


def report(name: str, ours: float, theirs: float) -> None:
    print(f"{name:20}{ours * 1e3:6.0f} ms, datashader{theirs * 1e3:6.0f} ms: {theirs / ours:.1f}x")


def tables() -> tuple[pd.DataFrame, pd.DataFrame]:
    random = np.random.default_rng(18)
    points = pd.DataFrame({name: random.normal(size=POINTS) for name in ("x", "y", "value")})
    points["kind"] = pd.Categorical.from_codes(random.integers(5, size=POINTS), list("abcde"))
    walks = random.normal(size=(LINES, LENGTH)).cumsum(axis=1)
    steps, numbers = np.tile(np.arange(LENGTH), LINES), np.arange(LINES).repeat(LENGTH)
    series = pd.DataFrame({"x": steps, "y": walks.ravel(), "id": numbers})
    return points, series


def parted(table: pd.DataFrame) -> pd.DataFrame:
    """datashader lifts the pen at a row of NaN."""
    starts = np.flatnonzero(np.diff(table["id"].to_numpy())) + 1
    columns = {name: table[name].to_numpy(float) for name in "xy"}
    return pd.DataFrame({name: np.insert(own, starts, np.nan) for name, own in columns.items()})


def peers(points: pd.DataFrame, series: pd.DataFrame) -> dict[str, Callable[[], object]]:
    lines = parted(series)
    return {
        "table-count": lambda: CANVAS.points(points, "x", "y"),
        "table-mean": lambda: CANVAS.points(points, "x", "y", datashader.mean("value")),
        "table-categories": lambda: CANVAS.points(points, "x", "y", datashader.by("kind")),
        "table-series": lambda: CANVAS.line(lines, "x", "y", datashader.count()),
    }


def main(program: str, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    points, series = tables()
    for workload, peer in peers(points, series).items():
        report(workload, in_memory(workload, folder), warm_seconds(peer))

    parquet, csv, picture = (folder / name for name in ("points.parquet", "series.csv", "out.png"))
    points.to_parquet(parquet)
    series.to_csv(csv, index=False, float_format="%.6f")

    def save(grid: object) -> None:
        datashader.transfer_functions.shade(grid).to_pil().save(picture)

    def from_parquet() -> None:
        save(CANVAS.points(pd.read_parquet(parquet, columns=["x", "y"]), "x", "y"))

    def from_csv() -> None:
        save(CANVAS.line(parted(pd.read_csv(csv)), "x", "y", datashader.count()))

    for source, flags, peer in (parquet, [], from_parquet), (csv, ["--series=id"], from_csv):
        cost = measure([program, "render", str(source), *flags, "-o", str(picture)], folder)
        report(source.name, cost.seconds, warm_seconds(peer))


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(sys.argv[1], Path(sys.argv[2]).resolve())
