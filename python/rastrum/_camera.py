"""Cameras."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _native
from ._errors import Error, warn
from ._values import array, finite, plain

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray

    from ._options import Path


class Camera:
    """How a scene is seen. `opencv` and `opengl` make exact cameras, which have `K`, `R` and `t`."""

    __slots__ = ("_keys", "_native")

    def __init__(self, **keys: Any) -> None:
        """Takes the keys of a scene's `camera`, such as `view`, `eye`, `target`, `up` and `fov`.

        What is left out is chosen so that the meshes fill the picture.
        """
        self._keys: dict[str, Any] | None = plain(keys)
        self._native = _native.Camera(self._keys)

    @classmethod
    def opencv(
        cls,
        K: ArrayLike,
        R: ArrayLike,
        t: ArrayLike,
        *,
        size: Sequence[int] | None = None,
        near: float | None = None,
        orthographic: bool = False,
    ) -> Camera:
        """A point p is at R·p + t, with x right, y down and z forward, and K takes that to pixels.

        Whole pixel coordinates are the centres of pixels. `size` is the width and the height that
        K is for. The picture takes it, unless it was given a size, over which K is then stretched.
        """
        K, R = finite(array(K, "K", (3, 3)), "K"), finite(array(R, "R", (3, 3)), "R")
        t = finite(array(t, "t", (3,), (3, 1), (1, 3)), "t").ravel()
        rows = {name: np.asarray(it, float).tolist() for name, it in zip("KRt", (K, R, t))}
        return cls(**rows, size=size, near=near, orthographic=orthographic)

    @classmethod
    def opengl(cls, projection: ArrayLike, view: ArrayLike, size: Sequence[int]) -> Camera:
        """From OpenGL's 4×4 matrices, which multiply columns, and the viewport's width and height.

        `view` is the inverse of what pyrender calls a pose. There is no far plane.
        """
        projection, view = array(projection, "projection", (4, 4)), array(view, "view", (4, 4))
        return cls(projection=projection, view=view, size=size)

    @classmethod
    def open_list(cls, path: Path, size: Sequence[int] | None = None) -> list[Camera]:
        """Reads what `--cameras` does: a JSON list, or a NeRF `transforms.json`.

        `size` is for a file that needs the picture's and does not state it.
        """
        cameras, warnings = _native.open_cameras(os.fsdecode(path), plain({"size": size}))
        warn(warnings)
        return [cls._of(camera) for camera in cameras]

    @staticmethod
    def save_list(cameras: Iterable[Camera], path: Path) -> None:
        """Writes exact cameras as `--save-cameras` does."""
        _native.save_cameras([native(camera) for camera in cameras], os.fsdecode(path))

    @property
    def K(self) -> NDArray[np.float64]:
        """The intrinsics, (3, 3)."""
        return np.array(self._exact()["K"])

    @property
    def R(self) -> NDArray[np.float64]:
        """The rotation from the scene to the camera, (3, 3)."""
        return np.array(self._exact()["R"])

    @property
    def t(self) -> NDArray[np.float64]:
        """What is added after the rotation, (3,)."""
        return np.array(self._exact()["t"])

    @property
    def size(self) -> tuple[int, int] | None:
        """The width and the height that K is for, if it is for any."""
        size = self._exact().get("size")
        return size and (size[0], size[1])

    @classmethod
    def _of(cls, native: _native.Camera) -> Camera:
        camera = cls.__new__(cls)
        camera._keys, camera._native = None, native
        return camera

    def _exact(self) -> dict[str, Any]:
        if (text := self._native.keys()) is None:
            raise Error("this camera is fitted to what it sees; a frame's `camera` has K, R and t")
        return dict(json.loads(text))

    def _all(self) -> dict[str, Any]:
        return self._exact() if self._keys is None or self._native.keys() else self._keys

    def __getstate__(self) -> tuple[dict[str, Any]]:
        return (self._all(),)

    def __setstate__(self, state: tuple[dict[str, Any]]) -> None:
        Camera.__init__(self, **state[0])

    def __eq__(self, other: object) -> bool:
        return self._all() == other._all() if isinstance(other, Camera) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._native.keys())

    def __repr__(self) -> str:
        return f"rastrum.Camera({', '.join(f'{key}={it!r}' for key, it in self._all().items())})"


def native(camera: object) -> _native.Camera:
    if not isinstance(camera, Camera):
        raise Error(f"a camera must be a rastrum.Camera, not a {type(camera).__name__}")
    return camera._native
