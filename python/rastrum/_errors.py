"""Errors and warnings."""

from __future__ import annotations

import re
import sys
import warnings
from collections.abc import Iterable
from types import FrameType

from . import _native


class Error(Exception):
    """Why something failed, and where. It prints as `file: place: cause`.

    `kind` is "input", "no-adapter", "device", "output" or "mismatch", and `limit` names the limit
    that the input passed, if that is why it was refused.
    """

    def __init__(
        self,
        cause: str,
        kind: str = "input",
        file: str | None = None,
        place: str | None = None,
        limit: str | None = None,
    ) -> None:
        super().__init__(cause, kind, file, place, limit)
        self.cause, self.kind, self.file, self.place, self.limit = cause, kind, file, place, limit

    def __str__(self) -> str:
        parts = ": ".join(part for part in (self.file, self.place, self.cause) if part)
        return parts + (f"; `limits={{{self.limit!r}: N}}` changes it" if self.limit else "")


class RenderWarning(UserWarning):
    """Something that was mended or ignored, or that may be wrong with a picture."""


def from_native(cause: str, kind: str, *where: str | None) -> Error:
    return Error(_in_keywords(cause), kind, *where)


def warn(messages: Iterable[str]) -> None:
    """Each points to the caller's own line."""
    for message in messages:
        frame: FrameType | None = sys._getframe()
        level = 1
        while frame and frame.f_globals.get("__package__") == __package__:
            frame, level = frame.f_back, level + 1
        warnings.warn(_in_keywords(message), RenderWarning, stacklevel=level)


def _in_keywords(message: str) -> str:
    """The library's messages name flags."""

    def keyword(flag: re.Match[str]) -> str:
        name = flag[1].replace("-", "_")
        return f"`{name}`" if name in _native.keywords() else flag[0]

    return re.sub(r"(?<!\S)--([a-z-]+)(?![\w./])", keyword, message)
