"""The keywords that the functions share, for type checkers. Each is the flag that has its name."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal, TypeAlias, TypedDict

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

Path: TypeAlias = "str | os.PathLike[str]"
#: A CSS colour, or three or four numbers: integers up to 255, or floats up to 1.
Color: TypeAlias = "str | ArrayLike"
Column: TypeAlias = "str | int"
Backend: TypeAlias = Literal["auto", "gpu", "cpu", "reference"]


class Reading(TypedDict, total=False):
    kind: Literal["points", "segments", "polyline"] | None
    value: Column | None
    by: Column | None
    series: Column | None
    delimiter: str | None
    decimal: str | None
    header: bool | None
    quote: Literal["double", "none"] | None
    date_format: str | None
    limits: Mapping[str, float | None] | None
    confine: Path | None


class Axes(TypedDict, total=False):
    x: Column | Sequence[Column] | None
    y: Column | Sequence[Column] | None


class Opening(Reading, Axes, total=False):
    pass


class Binning(Reading, total=False):
    size: int | Sequence[int] | None
    x_range: Iterable[Any] | None
    y_range: Iterable[Any] | None
    reduce: Literal["count", "sum", "mean", "min", "max"] | None
    aspect: Literal["fill", "equal", "mercator"] | None


class Shading(TypedDict, total=False):
    colormap: str | Sequence[str] | None
    scale: str | None
    color: Color | None
    background: Color | None
    point_size: float | None
    width: float | None
    axes: bool | None
    title: str | None
    x_label: str | None
    y_label: str | None


class Options(Axes, Binning, Shading, total=False):
    aa: Literal[1, 2, 4, 8, "exact"] | None
    pixel_ratio: float | None
    seed: int | None
    look: Literal["classic", "studio"] | None
    mode: str | None
    edges: Literal["none", "all", "outline"] | None
    stroke: Color | None
    crease: float | None
    shadow: bool | None
    grid: bool | None
    depth_of: Literal["triangles", "all"] | None
    part: str | Sequence[str] | None
    hide: str | Sequence[str] | None
    explode: float | None
    section: str | ArrayLike | None
    hidden: Literal["dashed", "none"] | None
    views: str | Sequence[str] | None
    first_angle: bool | None
    dimensions: bool | None
    measure: ArrayLike | None
    view: str | None
    up: str | ArrayLike | None
    azimuth: float | None
    elevation: float | None
    fit: Literal["all", "bulk"] | None
    zoom: float | None
    pan: ArrayLike | None
    orthographic: bool | None
    eye: ArrayLike | None
    target: ArrayLike | None
    fov: float | None
    view_height: float | None
    near: float | None
    font_dir: Path | Sequence[Path] | None
    font: Mapping[str, str] | None
    system_fonts: bool | None
