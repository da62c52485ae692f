from collections.abc import Mapping, Sequence
from typing import Any, final

import numpy as np
from numpy.typing import NDArray

from ._tables import Column

__all__ = [
    "VERSION",
    "Camera",
    "Grid",
    "Mesh",
    "Prepared",
    "Renderer",
    "Table",
    "check_golden",
    "encode",
    "facts",
    "keywords",
    "open_cameras",
    "open_image",
    "save",
    "save_cameras",
]

VERSION: str

@final
class Renderer:
    def __new__(cls, backend: str, adapter: str | None) -> Renderer: ...

@final
class Camera:
    def __new__(cls, keys: Mapping[str, Any] | None) -> Camera: ...
    def keys(self) -> str | None: ...

@final
class Mesh:
    def __new__(cls, arrays: Mapping[str, Any]) -> Mesh: ...
    @staticmethod
    def open(source: Any, keywords: Mapping[str, Any]) -> tuple[Mesh, list[str]]: ...
    def vertices(self) -> NDArray[np.float64]: ...
    def triangles(self) -> NDArray[np.uint32]: ...
    def parts(self) -> list[str]: ...
    def counts(self) -> tuple[int, int]: ...

@final
class Table:
    def __new__(cls, columns: Sequence[Column]) -> Table: ...
    @staticmethod
    def from_stream(capsule: object, wanted: Sequence[str]) -> Table: ...

@final
class Prepared:
    @staticmethod
    def open(
        renderer: Renderer,
        sources: Sequence[Any],
        keywords: Mapping[str, Any],
        camera: Camera | None,
    ) -> tuple[Prepared, list[int], list[str]]: ...
    def render(
        self,
        camera: Camera | None,
        outputs: Sequence[str],
        region: Sequence[int] | None,
        values: NDArray[np.float32] | None,
    ) -> tuple[dict[str, Any], list[str]]: ...
    def turntable(self, frames: int) -> list[Camera]: ...

@final
class Grid:
    @staticmethod
    def count(
        renderer: Renderer, sources: Sequence[Any], keywords: Mapping[str, Any]
    ) -> tuple[Grid, list[str]]: ...
    def facts(self) -> tuple[list[int], list[list[float]], list[str], bool]: ...
    def counts(self) -> NDArray[np.uint32]: ...
    def values(self) -> NDArray[np.float64]: ...
    def shade(self, keywords: Mapping[str, Any]) -> NDArray[np.uint8]: ...

def check_golden(pixels: NDArray[np.uint8], path: str) -> None: ...
def encode(pixels: NDArray[np.uint8], name: str) -> bytes: ...
def facts(source: Any, keywords: Mapping[str, Any]) -> str: ...
def keywords() -> list[str]: ...
def open_cameras(path: str, keywords: Mapping[str, Any]) -> tuple[list[Camera], list[str]]: ...
def open_image(path: str) -> NDArray[np.uint8]: ...
def save(pixels: NDArray[np.uint8], path: str, name: str | None) -> None: ...
def save_cameras(cameras: Sequence[Camera], path: str) -> None: ...
