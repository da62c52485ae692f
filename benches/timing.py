"""Times a command with hyperfine and GNU time."""

import json
import shlex
import subprocess
from pathlib import Path
from typing import NamedTuple

RUNS = 9


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float
    megabytes: float


def measure(command: list[str], folder: Path) -> Cost:
    """Gives a command's median time, mean CPU time and peak memory. Xvfb is not counted."""
    times, memory = folder / "times.json", folder / "memory.txt"
    hyperfine = ["hyperfine", "-N", "-w1", f"-r{RUNS}", "--export-json", str(times)]
    for line in [*hyperfine, shlex.join(command)], ["time", "-f%M", "-o", str(memory), *command]:
        subprocess.run(["xvfb-run", "-a", *line], check=True, capture_output=True)
    found = json.loads(times.read_text())["results"][0]
    megabytes = int(memory.read_text()) * 1024 / 1e6
    return Cost(found["median"], found["user"] + found["system"], megabytes)
