"""What passes between a reader and the core."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Sheet:
    """Rows of cells as they stand in a file."""

    name: str
    rows: Sequence[Sequence[Any]]


@dataclass(frozen=True)
class Hints:
    """What a reader may use to find the cells."""

    encoding: str | None = None
