"""Computes docs/validation.md. Each module has a `section()` that returns its Markdown."""

from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parents[1]
SHARED = ROOT.parent / "shared"
THERMOML = SHARED / "data" / "thermoml"


def aad(ours: np.ndarray, theirs: np.ndarray) -> float:
    """In %. It is NaN if any value is missing."""
    return float(100 * np.mean(np.abs(ours / theirs - 1)))


def markdown_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)
