"""Drawing scenes."""

from __future__ import annotations

import operator
import os
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _camera, _native, _sources
from ._camera import Camera
from ._errors import Error, warn
from ._image import Image
from ._values import array, packed, require

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, DTypeLike, NDArray
    from typing_extensions import Unpack

    from ._options import Backend, Options

OUTPUTS = ("image", "depth", "normals", "ids", "part_ids", "weights")
#: The keywords that a camera takes the place of.
PLACING = (
    "view",
    "azimuth",
    "elevation",
    "eye",
    "target",
    "fov",
    "orthographic",
    "view_height",
    "zoom",
    "pan",
)


class Frame:
    """One view. It has only the `outputs` that were asked for.

    The arrays describe the nearest triangle at each pixel's centre, top row first.
    """

    image: Image
    #: float32 (H, W): the distance along the view axis, or +inf.
    depth: NDArray[np.float32]
    #: float32 (H, W, 3): the face's unit normal in the scene's axes, toward the eye, or 0.
    normals: NDArray[np.float32]
    #: int32 (H, W): the triangle, or -1.
    ids: NDArray[np.int32]
    #: int32 (H, W): the part, or -1.
    part_ids: NDArray[np.int32]
    #: float32 (H, W, 3): the barycentric weights of the triangle's corners, or 0.
    weights: NDArray[np.float32]
    #: float32 (H, W) or (H, W, C): the vertices' `values`, mixed by those weights, or NaN.
    values: NDArray[np.float32]
    #: The exact camera of this view, if it shows meshes.
    camera: Camera

    def __init__(self, **found: Any) -> None:
        vars(self).update({name: value for name, value in found.items() if value is not None})

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any:
            names = ", ".join(vars(self))
            raise AttributeError(f"the frame has {names}, but no `{name}`; see `outputs`")

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        return self.image.__array__(dtype, copy)

    def __repr__(self) -> str:
        return f"<rastrum.Frame with {', '.join(vars(self))}>"

    def _repr_png_(self) -> bytes | None:
        return self.image.encode() if "image" in vars(self) else None


class Prepared:
    """A scene whose geometry is built once, from `prepare`.

    Threads may share one, and then take turns. In another process it is built again from its sources when it is
    first used, so it can be forked or pickled along with a dataset.
    """

    def __init__(self, *recipe: Any) -> None:
        self._recipe = recipe
        self._opened: tuple[int, _native.Prepared, list[int]] | None = None
        self._warned: set[str] = set()

    @property
    def size(self) -> tuple[int, int]:
        """The picture's width and height, unless a camera has its own."""
        width, height = self._open()[2]
        return width, height

    def render(
        self,
        camera: Camera | None = None,
        outputs: str | Iterable[str] = ("image",),
        *,
        values: ArrayLike | None = None,
        region: Sequence[int] | None = None,
    ) -> Frame:
        """Draws a view from `camera`, or from the scene's own.

        `outputs` are any of "image", "depth", "normals", "ids", "part_ids" and "weights". `values`
        has a number or a row for each vertex, to be interpolated. A `region` (x, y, width, height)
        is byte for byte as it is in the whole.
        """
        names: list[str] = [outputs] if isinstance(outputs, str) else list(outputs)
        for name in names:
            if name not in OUTPUTS:
                raise Error(f"unknown output `{name}`; expected one of {', '.join(OUTPUTS)}")
        if values is not None:
            values = packed(array(values, "values", (None,), (None, None)), np.float32)
        own = None if camera is None else _camera.native(camera)
        found, warnings = self._open()[1].render(own, names, _region(region), values)
        self._warn(warnings)
        found["image"] = None if found["image"] is None else Image._of(found["image"])
        found["camera"] = found["camera"] and Camera._of(found["camera"])
        return Frame(**found)

    def turntable(self, frames: int) -> list[Camera]:
        """Exact cameras for one turn in even steps, fitted so that nothing leaves the picture."""
        if not 0 < operator.index(frames) < 2**24:
            raise Error(f"a turntable has 1 to {2**24 - 1} frames, not {frames}")
        return [Camera._of(camera) for camera in self._open()[1].turntable(frames)]

    def _open(self) -> tuple[int, _native.Prepared, list[int]]:
        if self._opened is None or self._opened[0] != os.getpid():
            sources, options, camera, backend, adapter = self._recipe
            keywords = _sources.keywords(options)
            native, size, warnings = _native.Prepared.open(
                _sources.renderer(backend, adapter),
                [_sources.native(source, keywords) for source in sources],
                keywords,
                None if camera is None else _camera.native(camera),
            )
            self._opened = os.getpid(), native, size
            self._warn(warnings)
        return self._opened

    def _warn(self, messages: list[str]) -> None:
        """Each is given once, however many frames it holds for."""
        new = [message for message in messages if message not in self._warned]
        self._warned.update(new)
        warn(new)

    def __reduce__(self) -> tuple[Any, ...]:
        return Prepared, self._recipe

    def __repr__(self) -> str:
        return "<rastrum.Prepared {}x{}>".format(*self.size)


def _region(region: Sequence[int] | None) -> list[int] | None:
    if region is None:
        return None
    found = array(region, "region", (4,))
    holds = (found >= 0) & (found.astype(float) < 2**32) & (found == np.floor(found))
    require(holds, found, "region", "must be a whole number of pixels")
    return list(map(int, found))


def prepare(
    source: _sources.Source,
    *,
    camera: Camera | None = None,
    name: str | None = None,
    backend: Backend = "auto",
    adapter: str | None = None,
    **options: Unpack[Options],
) -> Prepared:
    """Builds a scene's geometry once, to draw many views of it. It takes what `render` does."""
    if "outputs" in options:
        raise Error("`outputs` is for the `render` of what `prepare` gives")
    for key in PLACING if camera is not None else ():
        if options.get(key) is not None and options.get(key) is not False:
            raise Error(f"give `{key}` or `camera`, not both")
    prepared = Prepared(_sources.settled(source, name), options, camera, backend, adapter)
    prepared._open()
    return prepared


def render(
    source: _sources.Source,
    *,
    camera: Camera | None = None,
    region: Sequence[int] | None = None,
    name: str | None = None,
    backend: Backend = "auto",
    adapter: str | None = None,
    **options: Unpack[Options],
) -> Image:
    """Draws what `rastrum render` does, byte for byte. Its flags are keywords.

    `source` is a path, bytes or an open file of any format, whose `name` may help to tell it; a
    `Mesh` or a trimesh object; a scene as a dict; a table; or a list of meshes or of tables.
    """
    prepared = prepare(
        source, camera=camera, name=name, backend=backend, adapter=adapter, **options
    )
    return prepared.render(region=region).image
