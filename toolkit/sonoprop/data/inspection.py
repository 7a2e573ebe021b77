"""What was understood of a data file, as text."""

from collections.abc import Sequence

from sonoprop.table import Table


def describe(tables: Sequence[Table]) -> str:
    return "\n".join(map(repr, tables))
