"""Counting tables into grids."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from . import _native, _sources
from ._errors import Error, warn
from ._image import Image, as_asked
from ._options import Binning, Shading

if TYPE_CHECKING:
    import numpy as np
    import PIL.Image
    from numpy.typing import DTypeLike, NDArray
    from typing_extensions import Unpack

    from ._options import Backend, Column


class Grid:
    """What each pixel holds of a table, from `aggregate`. The top row comes first.

    `np.asarray` gives its `values` if it reduces a column, and else its `counts`.
    """

    def __init__(self, native: _native.Grid) -> None:
        size, (x_range, y_range), categories, self._holds_counts = native.facts()
        # Not `cached_property`, whose lock a forked child may inherit while it is held.
        self._native, self._arrays = native, dict[str, Any]()
        #: The width and the height.
        self.size: tuple[int, int] = size[0], size[1]
        #: The values at the left and right edges. Dates are seconds since 1970.
        self.x_range: tuple[float, float] = x_range[0], x_range[1]
        #: Those at the bottom and top edges.
        self.y_range: tuple[float, float] = y_range[0], y_range[1]
        #: The names of the last axis of `counts`, if rows were counted `by` category.
        self.categories: list[str] = categories

    @property
    def counts(self) -> NDArray[np.uint32]:
        """How many rows hit each pixel: (H, W), or (H, W, categories)."""
        return self._kept("counts")

    @property
    def values(self) -> NDArray[np.float64]:
        """What each pixel holds, (H, W), or NaN where no row fell."""
        return self._kept("values")

    def _kept(self, name: str) -> NDArray[Any]:
        if name not in self._arrays:
            self._arrays[name] = getattr(self._native, name)()
        found: NDArray[Any] = self._arrays[name]
        return found

    def shade(self, **options: Unpack[Shading]) -> Image:
        """Its picture. With `axes` or a title it is a figure, as much larger as those need."""
        _allow(options, Shading, "shade")
        return Image._of(self._native.shade(_sources.keywords(options)))

    def to_pil(self) -> PIL.Image.Image:
        """Its picture in the default colours, in Pillow."""
        return self.shade().to_pil()

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        return as_asked(self.counts if self._holds_counts else self.values, dtype, copy)

    def __repr__(self) -> str:
        width, height = self.size
        return f"<rastrum.Grid {width}x{height} of x in {self.x_range} and y in {self.y_range}>"

    def _repr_png_(self) -> bytes:
        return self.shade().encode()


def aggregate(
    table: _sources.Source,
    x: Column | list[Any] | tuple[Any, ...] | None = None,
    y: Column | list[Any] | tuple[Any, ...] | None = None,
    *,
    name: str | None = None,
    backend: Backend = "auto",
    adapter: str | None = None,
    **options: Unpack[Binning],
) -> Grid:
    """Counts a table's rows in each pixel, or reduces their `value`.

    `table` is from pandas, polars or pyarrow, or is a dict of arrays, a file, or a list of those.
    Columns of plain numbers are not copied. The flags of tables are keywords, and `--as` is `kind`.
    """
    _allow(options, Binning, "aggregate")
    keywords = _sources.keywords({"x": x, "y": y, **options})
    sources = [_sources.native(source, keywords) for source in _sources.settled(table, name)]
    native, warnings = _native.Grid.count(_sources.renderer(backend, adapter), sources, keywords)
    warn(warnings)
    return Grid(native)


def _allow(options: Mapping[str, Any], allowed: Any, function: str) -> None:
    known = [key for key in _native.keywords() if key in allowed.__annotations__]
    for key in options.keys() - set(known):
        raise Error(f"`{function}` has no use for `{key}`; it takes {', '.join(known)}")
