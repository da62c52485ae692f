"""Times whole commands in the studio look beside f3d, on files that it makes in FOLDER.

    python3 benches/studio.py PROGRAM FOLDER [MODEL...]

It needs hyperfine, Debian's f3d, xvfb-run and GNU time, and Python's numpy and f3d. The STL goes to
Debian's f3d, and the 3MF and each MODEL to Python's, which is newer and reads more.
"""

import sys
from pathlib import Path

from models import write_3mf, write_torus
from timing import measure

# The same effects as the flags -q -t -a: ambient occlusion, tone mapping and anti-aliasing.
F3D_SCRIPT = """
import sys, f3d
f3d.Engine.autoload_plugins()
engine = f3d.Engine.create(True)
engine.window.size = 1024, 768
engine.options["render.effect.ambient_occlusion"] = True
engine.options["render.effect.tone_mapping"] = True
engine.options["render.effect.antialiasing.mode"] = "fxaa"
engine.scene.add(sys.argv[1])
engine.window.render_to_image().save(sys.argv[2])
"""


def main(program: str, folder: Path, models: list[Path]) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    part, project, picture = folder / "200k.stl", folder / "1m.3mf", str(folder / "picture.png")
    if not part.exists():
        write_torus(part, 448)
    if not project.exists():
        write_3mf(project, 10**6)
    for source in part, project, *models:
        if source == part:
            peer = [
                "f3d",
                str(source),
                "-q",
                "-t",
                "-a",
                "--resolution=1024,768",
                "--output",
                picture,
            ]
        else:
            peer = [sys.executable, "-c", F3D_SCRIPT, str(source), picture]
        ours = measure([program, "render", str(source), "--look=studio", "-o", picture], folder)
        theirs = measure(peer, folder)
        print(f"{source.name}: {theirs.seconds / ours.seconds:.1f}x")
        for name, (seconds, cpu, megabytes) in ("rastrum", ours), ("f3d", theirs):
            print(f"  {name:8}{seconds * 1e3:6.0f} ms{cpu * 1e3:6.0f} ms of CPU{megabytes:6.0f} MB")


if __name__ == "__main__":
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    main(sys.argv[1], Path(sys.argv[2]).resolve(), [Path(name) for name in sys.argv[3:]])
