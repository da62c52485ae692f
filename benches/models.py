"""Writes large models for benchmarks.

python3 benches/models.py OUT.3mf TRIANGLES
"""

import math
import sys
import zipfile
from collections.abc import Iterator
from pathlib import Path

import numpy

PACKAGE = "http://schemas.openxmlformats.org/package/2006"
SCHEMAS = "http://schemas.microsoft.com/3dmanufacturing"
CONTENT_TYPES = f"""<?xml version="1.0" encoding="UTF-8"?>
<Types xmlns="{PACKAGE}/content-types">
 <Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
 <Default Extension="model" ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"/>
</Types>
"""
RELATIONSHIPS = f"""<?xml version="1.0" encoding="UTF-8"?>
<Relationships xmlns="{PACKAGE}/relationships">
 <Relationship Target="/3D/3dmodel.model" Id="rel0" Type="{SCHEMAS}/2013/01/3dmodel"/>
</Relationships>
"""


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


def vertex(ring: float, tube: float) -> str:
    """Gives the point of a rippled torus at two angles, with as many digits as slicers write."""
    radius = 20 + math.sin(20 * ring) * math.sin(12 * tube)
    out = 40 + radius * math.cos(tube)
    x, y, z = out * math.cos(ring), out * math.sin(ring), radius * math.sin(tube)
    return f'     <vertex x="{x:.9g}" y="{y:.9g}" z="{z:.9g}"/>\n'


def model(rings: int, steps: int) -> Iterator[str]:
    """Gives the XML of a torus of `rings` times `steps` quads, a ring at a time."""
    yield '<?xml version="1.0" encoding="UTF-8"?>\n'
    yield f'<model unit="millimeter" xmlns="{SCHEMAS}/core/2015/02">\n'
    yield ' <resources>\n  <object id="1" type="model">\n   <mesh>\n    <vertices>\n'
    for ring in range(rings):
        yield "".join(vertex(math.tau * ring / rings, math.tau * at / steps) for at in range(steps))
    yield "    </vertices>\n    <triangles>\n"
    for ring in range(rings):
        here, ahead = ring * steps, (ring + 1) % rings * steps
        sides = ((at, (at + 1) % steps) for at in range(steps))
        yield "".join(
            f'     <triangle v1="{here + a}" v2="{ahead + a}" v3="{ahead + b}"/>\n'
            f'     <triangle v1="{here + a}" v2="{ahead + b}" v3="{here + b}"/>\n'
            for a, b in sides
        )
    yield "    </triangles>\n   </mesh>\n  </object>\n </resources>\n"
    yield ' <build>\n  <item objectid="1"/>\n </build>\n</model>\n'


def write_3mf(path: Path, triangles: int) -> None:
    """Writes a rippled torus of about so many triangles."""
    steps = max(3, round(math.sqrt(triangles / 4)))
    rings = max(3, round(triangles / (2 * steps)))
    # Not every reader takes ZIP64, so it is used only where the XML may pass 2 GiB.
    is_huge = triangles > 20_000_000
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("[Content_Types].xml", CONTENT_TYPES)
        archive.writestr("_rels/.rels", RELATIONSHIPS)
        with archive.open("3D/3dmodel.model", "w", force_zip64=is_huge) as file:
            file.writelines(text.encode() for text in model(rings, steps))


if __name__ == "__main__":
    write_3mf(Path(sys.argv[1]), int(sys.argv[2]))
