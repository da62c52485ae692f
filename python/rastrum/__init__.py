"""Draws models, drawings and tables, with the same bytes on every GPU and CPU.

    image = rastrum.render("part.stl", size=(640, 480))

`prepare` is for many views of one scene, and `aggregate` for a table's counts or means.
"""

from ._camera import Camera
from ._errors import Error, RenderWarning
from ._grid import Grid, aggregate
from ._image import Image
from ._mesh import Mesh
from ._native import VERSION as __version__
from ._prepared import Frame, Prepared, prepare, render
from ._sources import info

__all__ = [
    "Camera",
    "Error",
    "Frame",
    "Grid",
    "Image",
    "Mesh",
    "Prepared",
    "RenderWarning",
    "__version__",
    "aggregate",
    "info",
    "prepare",
    "render",
]

# Tracebacks and pickles then have the public names, which will not move.
for _public in Camera, Error, Frame, Grid, Image, Mesh, Prepared, RenderWarning:
    _public.__module__ = __name__
