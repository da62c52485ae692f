"""Images."""

from __future__ import annotations

import os
from typing import IO, TYPE_CHECKING, Any

import numpy as np

from . import _native, _values

if TYPE_CHECKING:
    import PIL.Image
    from numpy.typing import ArrayLike, DTypeLike, NDArray

    from ._options import Path


class Image:
    """RGBA pixels with straight alpha, top row first. `np.asarray` gives them as uint8 (H, W, 4).

    Two images are equal if all their pixels are. A notebook shows one as a picture.
    """

    __slots__ = ("_pixels",)

    def __init__(self, pixels: ArrayLike | PIL.Image.Image) -> None:
        """Takes a Pillow image, or an array of the shape (H, W, 3) or (H, W, 4)."""
        self._pixels = _values.pixels(pixels, "pixels").copy()

    @classmethod
    def _of(cls, pixels: NDArray[np.uint8]) -> Image:
        image = cls.__new__(cls)
        image._pixels = pixels
        return image

    @classmethod
    def open(cls, path: Path) -> Image:
        """Reads an image file."""
        return cls._of(_native.open_image(os.fsdecode(path)))

    @property
    def size(self) -> tuple[int, int]:
        """The width and the height."""
        return self._pixels.shape[1], self._pixels.shape[0]

    def save(self, path: Path | IO[bytes], format: str | None = None) -> None:
        """Writes a PNG, JPEG, WebP, BMP, PPM or GIF, by its extension unless `format` is given."""
        if isinstance(path, (str, os.PathLike)):
            _native.save(self._pixels, os.fsdecode(path), format)
        else:
            path.write(self.encode(format or "png"))

    def encode(self, format: str = "png") -> bytes:
        """The bytes that `save` would write."""
        return _native.encode(self._pixels, format)

    def to_pil(self) -> PIL.Image.Image:
        """The same picture in Pillow, which must be installed."""
        import PIL.Image

        return PIL.Image.fromarray(self._pixels)

    def check_golden(self, path: Path) -> None:
        """Raises `rastrum.Error` unless the PNG at `path` has these very pixels.

        `NAME.actual.png` and `NAME.diff.png` beside it then show how it differs. With the
        environment variable `RASTRUM_UPDATE_GOLDEN=1`, this image is stored in its place.
        """
        __tracebackhide__ = True
        _native.check_golden(self._pixels, os.fsdecode(path))

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        return as_asked(self._pixels, dtype, copy)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Image):
            return NotImplemented
        return np.array_equal(self._pixels, other._pixels)

    def __reduce__(self) -> tuple[Any, ...]:
        return Image, (self._pixels,)

    def __repr__(self) -> str:
        return "<rastrum.Image {}x{}>".format(*self.size)

    def _repr_png_(self) -> bytes:
        return self.encode()


def as_asked(own: NDArray[Any], dtype: DTypeLike | None, copy: bool | None) -> NDArray[Any]:
    """What NumPy expects of `__array__`."""
    found = np.asarray(own, dtype)
    if copy is False and found is not own:
        raise ValueError(f"{own.dtype} cannot become {found.dtype} without a copy")
    return found.copy() if copy and found is own else found
