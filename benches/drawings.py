"""Times SVG to PNG beside the resvg program, which must be on the path.

    python3 benches/drawings.py PROGRAM FOLDER

It takes each SVG in FOLDER, which `cargo bench --bench compare -- --write-svg FOLDER` fills. It
needs hyperfine, xvfb-run and GNU time.
"""

import sys
from pathlib import Path

from timing import measure


def main(program: str, folder: Path) -> None:
    picture = str(folder / "picture.png")
    for source in sorted(folder.glob("*.svg")):
        ours = measure([program, "render", str(source), "-o", picture], folder)
        theirs = measure(["resvg", "--skip-system-fonts", str(source), picture], folder)
        print(f"{source.name}: {theirs.seconds / ours.seconds:.1f}x")
        for name, (seconds, cpu, megabytes) in ("rastrum", ours), ("resvg", theirs):
            print(f"  {name:8}{seconds * 1e3:6.0f} ms{cpu * 1e3:6.0f} ms of CPU{megabytes:6.0f} MB")


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(sys.argv[1], Path(sys.argv[2]).resolve())
