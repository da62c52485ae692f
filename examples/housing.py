"""Makes housing.stl: a flanged housing for a 6205 ball bearing, in millimetres.

It needs manifold3d 4 and trimesh.
"""

from pathlib import Path

import trimesh
from manifold3d import CrossSection, JoinType, Manifold


def rod(diameter: float, start: float, end: float, steps: int = 32) -> Manifold:
    return Manifold.cylinder(end - start, diameter / 2, quality=steps).translate([0, 0, start])


flange = (
    CrossSection.square([72, 72], center=True).offset(12, JoinType.Round, quality=32).extrude(12)
)
# The boss has a fillet at its foot and a chamfer at its top.
fillet = CrossSection([[(0, 0), (37, 0), (37, 16), (0, 16)]]) - CrossSection.circle(
    4, 24
).translate([37, 16])
boss = fillet + CrossSection([[(0, 0), (33, 0), (33, 34), (31, 36), (0, 36)]])
# From below: the seal's seat, a shoulder, the bearing's seat, and a groove for its circlip.
bore = [
    (0, -1),
    (17.5, -1),
    (17.5, 7),
    (22.5, 7),
    (22.5, 14),
    (26, 14),
    (26, 29),
    (27.5, 29),
    (27.5, 31.15),
    (26, 31.15),
    (26, 35),
    (28, 37),
    (0, 37),
]
body = flange + boss.revolve(72) - CrossSection([bore]).revolve(72)
for x in -36, 36:
    for y in -36, 36:
        body -= (rod(9, -1, 13) + rod(15, 7, 13)).translate([x, y, 0])
# A hole for a grease nipple.
body -= (rod(3, 20, 40) + rod(6, 28, 40)).rotate([0, 90, 0]).translate([0, 0, 23])

mesh = body.simplify(1e-4).to_mesh()
trimesh.Trimesh(mesh.vert_properties, mesh.tri_verts).export(Path(__file__).with_suffix(".stl"))
