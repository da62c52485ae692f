"""From what Python's users have to the few types that the native half takes."""

from __future__ import annotations

import datetime
import numbers
import os
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from ._errors import Error

if TYPE_CHECKING:
    from numpy.typing import NDArray

Number = TypeVar("Number", bound=np.generic)

#: The keys whose numbers are one colour, and those whose rows are colours.
COLOR_KEYS = frozenset({"background", "color", "emissive", "fill", "stroke"})
COLORS_KEYS = frozenset({"colors", "vertex_colors"})
#: An array with no more numbers, such as a matrix, is read as lists.
FEW = 16
DEEPEST = 200


def array(value: Any, name: str, *shapes: tuple[int | None, ...]) -> NDArray[Any]:
    """Real numbers in one of the `shapes`, in which None is any length. What is masked is NaN."""
    try:
        found = np.asarray(value)
        if found.dtype.kind == "O":
            found = found.astype(float)
    except (TypeError, ValueError, RuntimeError) as error:
        raise Error(f"`{name}` must be an array of numbers: {error}") from None
    if found.dtype.kind not in "biuf":
        raise Error(f"`{name}` must hold real numbers, not {found.dtype}")
    if hasattr(value, "filled") and np.any(value.mask):
        found = np.where(value.mask, np.nan, found)
    for shape in shapes:
        if found.shape == (0,) and shape[0] is None:
            return found.reshape([side or 0 for side in shape])
        if len(shape) == found.ndim and all(a in (None, b) for a, b in zip(shape, found.shape)):
            return found
    wanted = " or ".join(str(shape).replace("None", "N") for shape in shapes)
    raise Error(f"`{name}` must have the shape {wanted}, not {found.shape}")


def packed(found: NDArray[Any], dtype: type[Number]) -> NDArray[Number]:
    """It is copied only if it has another type, or is not contiguous and aligned."""
    return np.require(found, dtype, ["C", "A", "E"])


def require(holds: NDArray[Any], found: NDArray[Any], name: str, cause: str) -> None:
    """Names the first of `found` for which something does not hold."""
    if not holds.all():
        at = np.unravel_index(np.argmin(holds), holds.shape)
        raise Error(f"`{name}[{', '.join(map(str, at))}]` is {found[at]}, but {cause}")


def finite(found: NDArray[Any], name: str) -> NDArray[Any]:
    require(np.isfinite(found), found, name, "must be finite")
    return found


def rgba(found: NDArray[Any], name: str) -> NDArray[np.uint8]:
    """Integers run to 255 and floats to 1. The last axis has three channels, or four."""
    if found.dtype != np.uint8:
        is_float = found.dtype.kind == "f"
        most, kind = (1, "floats") if is_float else (255, "integers")
        cause = f"colours that are {kind} run from 0 to {most}"
        require((found >= 0) & (found <= most), found, name, cause)
        found = (found.astype(float) * 255 + 0.5 if is_float else found).astype(np.uint8)
    if found.shape[-1] == 3:
        found = np.concatenate([found, np.full((*found.shape[:-1], 1), 255, np.uint8)], axis=-1)
    return packed(found, np.uint8)


def colors(value: Any, name: str) -> NDArray[np.uint8]:
    return rgba(array(value, name, (None, 3), (None, 4)), name)


def pixels(value: Any, name: str) -> NDArray[np.uint8]:
    """From an array or a Pillow image."""
    if hasattr(value, "convert"):
        value = value.convert("RGBA")
    found = rgba(array(value, name, (None, None, 3), (None, None, 4)), name)
    if found.size == 0:
        raise Error(f"`{name}` has no pixels")
    return found


def plain(value: Any, key: str = "", depth: int = 0) -> Any:
    """What JSON has, with every number a float, and beside that arrays and meshes."""
    if value is None or isinstance(value, (bool, str)):
        return value
    if isinstance(value, float):
        return float(value)
    if depth > DEEPEST:
        raise Error("lists and dicts are nested too deeply, or hold themselves")
    if isinstance(value, Mapping):
        return {str(name): plain(item, str(name), depth + 1) for name, item in value.items()}
    if isinstance(value, (list, tuple)) and not _are_colors(value, key):
        return [plain(item, "color" if key in COLORS_KEYS else "", depth + 1) for item in value]
    if isinstance(value, np.bool_):
        return bool(value)
    if isinstance(value, numbers.Real) and not isinstance(value, np.timedelta64):
        return (
            float("inf") if isinstance(value, int) and value.bit_length() > 1023 else float(value)
        )
    if isinstance(value, (datetime.timedelta, np.timedelta64)):
        return float(np.timedelta64(value) / np.timedelta64(1, "s"))
    if isinstance(value, np.datetime64):
        return str(value.astype("M8[us]"))
    if isinstance(value, (datetime.date, datetime.time)):
        return value.isoformat()
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    return _held(value, key, depth)


def _are_colors(items: list[Any] | tuple[Any, ...], key: str) -> bool:
    return key in COLOR_KEYS and all(isinstance(item, numbers.Real) for item in items)


def _held(value: Any, key: str, depth: int) -> Any:
    from ._mesh import as_mesh

    if hasattr(value, "to_mesh") and hasattr(value, "graph"):
        value = value.to_mesh()
    if (mesh := as_mesh(value)) is not None:
        return mesh._native
    if key in COLOR_KEYS:
        found = array(value, key, (3,), (4,))
        if found.dtype.kind != "f" and found.max() == 1:
            raise Error(f"`{key}` is integers, which run to 255; write 1.0 for full strength")
        return rgba(found, key)
    if not any(hasattr(value, name) for name in ("__array__", "__array_interface__")):
        raise Error(f"{f'`{key}`' if key else 'a value'} cannot be a {type(value).__name__}")
    found = np.asarray(value)
    if key.endswith("_map") or key in ("source", "image"):
        return pixels(value, key)
    if key in COLORS_KEYS and found.dtype.kind not in "UO":
        return colors(value, key)
    if found.ndim == 2 and found.size > FEW:
        return packed(array(value, key, (None, None)), np.float64)
    return plain(list(found) if found.ndim else found[()], key, depth + 1)
