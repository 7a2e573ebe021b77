"""The composition triangle: its frame, and the values on it. One side has the length 1."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from sonoprop.plugin import Array, Step, TriangleMap
from sonoprop_plugins.exporters.display import Shown

CORNERS = np.array([[0.5, 0.75**0.5], [0, 0], [1, 0]])
EXTENT = (-0.2, 1.2), (-0.17, 0.97)
_SUBSCRIPTS = "₁₂₃"


@dataclass(frozen=True)
class Triangle:
    x: Array
    value: Shown
    names: Sequence[str]

    @staticmethod
    def of(figure: TriangleMap, step: Step) -> "Triangle":
        table = step[figure.table]
        table = table if figure.rows is None else table.take(figure.rows)
        table = table.take(np.isfinite(table[figure.value]))
        return Triangle(
            table.mole_fractions(), Shown.of(table, figure.value), table.components or [""] * 3
        )

    @property
    def has_contours(self) -> bool:
        return (
            len(self.x) > 3 and np.ptp(self.value.values) > 0 and np.linalg.matrix_rank(self.x) == 3
        )

    def lines(self) -> Iterator[tuple[Array, bool]]:
        """Each with its two ends, and whether it is a side."""
        for i, j, k in ((0, 1, 2), (1, 2, 0), (2, 0, 1)):
            yield CORNERS[[i, j]], True
            for share in (0.2, 0.4, 0.6, 0.8):
                yield share * CORNERS[j] + (1 - share) * CORNERS[[i, k]], False

    def labels(self) -> Iterator[tuple[Array, str, float]]:
        """Each with its centre and relative size. A side counts the component it runs toward."""
        for i, j, k in ((0, 1, 2), (1, 2, 0), (2, 0, 1)):
            middle = (CORNERS[i] + CORNERS[j]) / 2
            outward = middle - CORNERS[k]
            below = np.array([0, -0.11 if i else 0.05])
            yield CORNERS[i] + below, f"{self.names[i][:24]} ({i + 1})", 1
            yield middle + 0.14 * outward, f"x{_SUBSCRIPTS[j]}", 1
            for share in (0.2, 0.4, 0.6, 0.8):
                yield (
                    share * CORNERS[j] + (1 - share) * CORNERS[i] + 0.055 * outward,
                    str(share),
                    0.8,
                )


def round_levels(values: Array, most: int) -> Array:
    """Evenly spaced round numbers that enclose the values, which must differ."""
    rough = np.ptp(values) / most
    power = 10.0 ** math.floor(math.log10(rough))
    unit = next(n * power for n in (1, 2, 5, 10) if n * power >= rough)
    return np.asarray(
        unit
        * np.arange(
            math.floor(values.min() / unit + 1e-6), math.ceil(values.max() / unit - 1e-6) + 1
        )
    )
