"""What can be drawn, and the back ends that draw it."""

from __future__ import annotations

import json
import os
from collections.abc import Mapping
from typing import IO, TYPE_CHECKING, Any, TypeAlias

from . import _native
from ._errors import Error, warn
from ._mesh import as_mesh
from ._tables import COLUMN_KEYS, as_table
from ._values import plain

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ._options import Opening

File: TypeAlias = "str | os.PathLike[str] | bytes | bytearray | memoryview | IO[bytes]"
#: A file, a mesh, a scene as a dict, a table, or a list of meshes or of tables.
Source: TypeAlias = Any

_renderers: dict[tuple[int, str, str | None], _native.Renderer] = {}


def renderer(backend: str, adapter: str | None) -> _native.Renderer:
    """Opening a GPU takes time, so each process keeps what it has opened."""
    key = process, *_ = os.getpid(), str(backend).lower(), adapter
    if key not in _renderers:
        # A driver that was loaded before a fork may hang after it.
        inherited = [(name, text) for owner, name, text in _renderers if owner != process]
        if key[1] == "auto" and not adapter and inherited:
            backend = "cpu"
        elif (key[1] == "gpu" or adapter) and any(it[0] == "gpu" or it[1] for it in inherited):
            cause = 'a GPU cannot be used after a fork; use the start method "spawn", or the CPU'
            raise Error(cause, "device")
        _renderers[key] = _native.Renderer(str(backend), adapter)
    return _renderers[key]


def keywords(options: Mapping[str, Any]) -> dict[str, Any]:
    """A column is known by the text of its label."""
    found = dict(options)
    for key in COLUMN_KEYS:
        given = found.get(key)
        if isinstance(given, (list, tuple)) or type(given).__name__ == "Index":
            found[key] = list(map(str, found[key]))
        elif hasattr(given, "__len__") and not isinstance(given, str):
            raise Error(
                f"`{key}` names a column; give arrays as a table, such as {{'x': x, 'y': y}}"
            )
        elif given is not None:
            found[key] = str(given)
    if isinstance(found.get("colormap"), (list, tuple)):
        found["colormap"] = ",".join(map(str, found["colormap"]))
    return dict(plain(found))


def file(source: File, name: str | None) -> str | tuple[bytes, str]:
    """A path, or bytes with the name that may tell their format."""
    if isinstance(source, (str, os.PathLike)):
        return os.fsdecode(source)
    if isinstance(source, (bytes, bytearray, memoryview)):
        return bytes(source), name or "the bytes"
    if not hasattr(source, "read"):
        kind = f"{type(source).__module__}.{type(source).__name__}".removeprefix("builtins.")
        raise Error(f"cannot read this {kind}; a file is a path, bytes or an open file")
    content: bytes | str = getattr(source, "buffer", source).read()
    content = content.encode() if isinstance(content, str) else content
    return content, name or str(getattr(source, "name", "the bytes"))


def settled(source: Source, name: str | None) -> list[Any]:
    """Each of the sources in a form that can be opened again: streams are read, and meshes copied."""
    if hasattr(type(source), "dump") and hasattr(source, "graph"):
        source = list(source.dump())

    if isinstance(source, (list, tuple)) and any(
        getattr(it, "ndim", 0) and not hasattr(it, "columns") for it in source
    ):
        raise Error(
            "these are arrays, not sources; make them a `rastrum.Mesh`, or a dict of columns"
        )
    if (
        isinstance(source, list)
        and source
        and isinstance(source[0], Mapping)
        and _is_scene(source[0])
    ):
        raise Error("a list cannot hold scenes or rows; a table is a dict of columns")

    def one(source: Source) -> Any:
        if isinstance(source, (str, os.PathLike, bytes, bytearray, memoryview)):
            return file(source, name)
        if hasattr(type(source), "read"):
            return file(source, name)
        if isinstance(source, (list, tuple)):
            raise Error("a list of sources cannot hold lists; make numbers a Mesh or a table")
        return as_mesh(source) or source

    return [one(it) for it in (source if isinstance(source, (list, tuple)) else [source])]


def native(source: Any, keywords: Mapping[str, Any]) -> Any:
    """`source` must be `settled`."""
    if isinstance(source, (str, tuple)):
        return source
    is_table = keywords.get("x") and keywords.get("y")
    if _is_scene(source) and not is_table or as_mesh(source):
        return plain(source)
    return as_table(source, keywords) or file(source, None)


def _is_scene(source: Any) -> bool:
    def is_column(value: Any) -> bool:
        if isinstance(value, (list, tuple)):
            return not (value and isinstance(value[0], Mapping))
        return hasattr(value, "__len__") and not isinstance(value, (str, Mapping))

    if not isinstance(source, Mapping):
        return False
    return (
        "shapes" in source
        or "size" in source
        and len(source) == 1
        or not all(map(is_column, source.values()))
    )


def info(source: Source, *, name: str | None = None, **options: Unpack[Opening]) -> dict[str, Any]:
    """What `rastrum info --json` says: a mesh's counts, bounds and parts, or a table's columns."""
    source = source.to_mesh() if hasattr(source, "to_mesh") and hasattr(source, "graph") else source
    given, sources = keywords(options), settled(source, name)
    if len(sources) != 1:
        raise Error(f"`info` takes one source, not {len(sources)}")
    facts: dict[str, Any] = json.loads(_native.facts(native(sources[0], given), given))
    warn(facts["warnings"])
    return facts
