"""Meshes, from arrays, files and trimesh."""

from __future__ import annotations

import os
import zlib
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _native
from ._errors import Error, warn
from ._values import array, colors, finite, packed, plain, require

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray

    from ._sources import File


class Mesh:
    """Faces, lines and points in space. It copies its arrays, and never changes."""

    __slots__ = ("_native", "_recipe")

    def __init__(
        self,
        vertices: ArrayLike,
        faces: ArrayLike | Sequence[Sequence[int]] | None = None,
        *,
        lines: ArrayLike | None = None,
        vertex_colors: ArrayLike | None = None,
        face_colors: ArrayLike | None = None,
        normals: ArrayLike | None = None,
        uvs: ArrayLike | None = None,
        material: Mapping[str, Any] | None = None,
    ) -> None:
        """`vertices` is (N, 3), `faces` (F, 3) or any polygons, and `lines` (L, 2). With neither
        faces nor lines it is a point cloud.

        Colours are rows of three or four integers up to 255, or floats up to 1. `normals` (N, 3),
        `uvs` (N, 2, from a texture's top left) and a `material`, with the keys that it has in a
        scene, are for the studio look.
        """
        places = packed(finite(array(vertices, "vertices", (None, 3)), "vertices"), np.float64)
        corners, counts = _polygons([] if faces is None else faces, len(places))
        lines = array([] if lines is None else lines, "lines", (None, 2))
        arrays: dict[str, Any] = {
            "counts": counts,
            "lines": _indices(lines, "lines", len(places)),
            "material": plain(material),
        }
        for name, own in ("vertex_colors", vertex_colors), ("face_colors", face_colors):
            arrays[name] = None if own is None else colors(own, name).copy()
        for name, own, width in ("normals", normals, 3), ("uvs", uvs, 2):
            found = None if own is None else finite(array(own, name, (None, width)), name)
            arrays[name] = None if found is None else np.array(found, np.float32, order="C")
        self._native = _native.Mesh({"vertices": places, "corners": corners, **arrays})
        # What a pickle needs, beside what the native half can give back.
        self._recipe: Any = arrays if counts is None else {"corners": corners, **arrays}

    @classmethod
    def open(cls, source: File, *, name: str | None = None) -> Mesh:
        """Reads a model, as `render` does. Its vertices then match a frame's `ids` and `values`.

        A pickle of it holds the file's path, and reads that again.
        """
        from ._sources import file

        mesh, opened = cls.__new__(cls), file(source, name)
        mesh._native, warnings = _native.Mesh.open(opened, {})
        warn(warnings)
        is_path = isinstance(opened, str) and os.path.exists(opened)
        mesh._recipe = os.path.abspath(str(opened)) if is_path else opened
        return mesh

    @property
    def vertices(self) -> NDArray[np.float64]:
        """A copy of the positions, (N, 3)."""
        return self._native.vertices()

    @property
    def triangles(self) -> NDArray[np.uint32]:
        """A copy of the triangles that ids count, (T, 3). A face of n corners is n − 2 of them."""
        return self._native.triangles()

    @property
    def parts(self) -> list[str]:
        """The names of the parts that part ids count."""
        return self._native.parts()

    def __getstate__(self) -> Any:
        if not isinstance(self._recipe, dict):
            return self._recipe, self._checksum()
        return {"vertices": self.vertices, "corners": self.triangles.ravel(), **self._recipe}

    def __setstate__(self, state: Any) -> None:
        if isinstance(state, dict):
            self._native, self._recipe = _native.Mesh(state), state
            del state["vertices"]
            return
        self._recipe, checksum = state
        self._native, _ = _native.Mesh.open(self._recipe, {})
        if self._checksum() != checksum:
            raise Error("the file has changed since the mesh was opened", file=self._recipe)

    def _checksum(self) -> int:
        return zlib.crc32(self.vertices.data, zlib.crc32(self.triangles.tobytes()))

    def __repr__(self) -> str:
        return "<rastrum.Mesh of {:,} vertices and {:,} triangles>".format(*self._native.counts())


def _indices(found: NDArray[Any], name: str, count: int) -> NDArray[np.uint32]:
    if found.size and (found.dtype.kind not in "iu" or found.min() < 0 or found.max() >= count):
        if found.dtype.kind == "b":
            raise Error(f"`{name}` must hold indices, not booleans")
        holds = (found >= 0) & (found < count) & (found == np.floor(found))
        require(holds, found, name, f"there are {count} vertices, counted from 0")
    return np.array(found, np.uint32, order="C")


def _polygons(faces: Any, count: int) -> tuple[NDArray[np.uint32], NDArray[np.uint32] | None]:
    """All the corners, and how many each face has unless all are triangles."""
    if isinstance(faces, (list, tuple)) and all(hasattr(face, "__len__") for face in faces):
        counts = np.array([len(face) for face in faces], np.uint32)
        if len(set(counts)) > 1:
            own = [array(face, f"faces[{at}]", (None,)) for at, face in enumerate(faces)]
            own = [_indices(face, f"faces[{at}]", count) for at, face in enumerate(own)]
            return np.concatenate(own), counts
    found = array(faces, "faces", (None, 3), (None, None))
    if len(found) == 3 and found.shape[1] > 16:
        raise Error(f"`faces` has the shape {found.shape}, and a row for each face is wanted")
    corners = _indices(found, "faces", count).ravel()
    return corners, None if found.shape[1] == 3 else np.full(len(found), found.shape[1], np.uint32)


def as_mesh(value: Any) -> Mesh | None:
    """A mesh as it is, or one made from trimesh's meshes and clouds."""
    if isinstance(value, Mesh):
        return value
    if not hasattr(type(value), "vertices") and "vertices" not in getattr(value, "__dict__", ()):
        return None
    visual, faces = getattr(value, "visual", None), getattr(value, "faces", None)
    kind = getattr(visual, "kind", None)
    extras: dict[str, Any] = {}
    if visual is not None and kind == "texture":
        uvs = None if visual.uv is None else np.asarray(visual.uv) * [1, -1] + [0, 1]
        tints = getattr(visual, "vertex_attributes", {}).get("color")
        extras = {"uvs": uvs, "material": _material(visual.material), "vertex_colors": _srgb(tints)}
    elif kind in ("vertex", "face") and len(own := getattr(visual, f"{kind}_colors")):
        extras = {f"{kind}_colors": own}
    if hasattr(value, "entities"):
        extras["lines"] = value.vertex_nodes
    vertices = np.asarray(value.vertices)
    if vertices.shape[1:] == (2,):
        vertices = np.pad(vertices, [(0, 0), (0, 1)])
    return Mesh(vertices, faces, **extras)


def _material(own: Any) -> dict[str, Any]:
    if not hasattr(own, "baseColorFactor"):
        image = getattr(own, "image", None)
        return {"color": getattr(own, "diffuse", None), "color_map": image}
    # What is left out has glTF's default.
    return {
        "color": _srgb(own.baseColorFactor),
        "color_map": own.baseColorTexture,
        "metallic": 1 if own.metallicFactor is None else own.metallicFactor,
        "roughness": 1 if own.roughnessFactor is None else own.roughnessFactor,
        "metallic_roughness_map": own.metallicRoughnessTexture,
        "normal_map": own.normalTexture,
        "occlusion_map": own.occlusionTexture,
        "emissive": "black" if own.emissiveFactor is None else _srgb(own.emissiveFactor),
        "emissive_map": own.emissiveTexture,
        "alpha_mode": own.alphaMode or "opaque",
        "alpha_cutoff": own.alphaCutoff,
    }


def _srgb(linear: Any) -> NDArray[np.float64] | None:
    """glTF's colours are in linear light."""
    if linear is None:
        return None
    found = np.asarray(linear)
    shares = np.clip(found / (np.iinfo(found.dtype).max if found.dtype.kind == "u" else 1.0), 0, 1)
    light = shares[..., :3]
    shares[..., :3] = np.where(light > 0.0031308, 1.055 * light ** (1 / 2.4) - 0.055, 12.92 * light)
    return np.asarray(shares, np.float64)
