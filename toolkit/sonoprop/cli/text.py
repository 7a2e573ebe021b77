"""Text for people at a terminal."""

from collections.abc import Sequence

import numpy as np

from sonoprop.kinds import KINDS
from sonoprop.registry import Registry
from sonoprop.table import Table
from sonoprop.units import typeset


def plugin_list(registry: Registry) -> str:
    """Every plugin with the first line of its help, by kind."""
    sections = []
    for kind in KINDS:
        rows = [["", plugin.name, plugin.summary()] for plugin in registry.plugins(kind)]
        if rows:
            sections.append(f"{kind.kind.capitalize()}s\n{_aligned(rows)}")
    return "\n\n".join(sections)


def states_side_by_side(table: Table) -> str:
    """A line for each quantity, in its display unit, and a column for each row of the table."""
    rows = []
    for name in table:
        if quantity := table.quantities.get(name):
            values = quantity.conversion().from_si(table[name])
            unit = "" if quantity.shown_unit == "1" else typeset(quantity.shown_unit)
            cells = ["-" if np.isnan(value) else f"{value:.6g}" for value in values]
            rows.append([quantity.label, unit, *cells])
        else:
            rows.append([name.replace("_", " "), "", *map(str, table[name])])
    return _aligned(rows)


def _aligned(rows: Sequence[Sequence[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)
