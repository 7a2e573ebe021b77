"""Properties that a molecule's groups add up to. They fill gaps in the tables."""

import csv
from collections import Counter
from functools import cache
from pathlib import Path

CONTRIBUTIONS = Path(__file__).with_name("groups.csv")


def additive(counts: Counter[str], name: str) -> float:
    """The sum of a column of groups.csv over a molecule's groups."""
    return sum(row[name] * (counts | Counter(molecule=1))[group] for group, row in _table().items())


@cache
def _table() -> dict[str, dict[str, float]]:
    lines = CONTRIBUTIONS.read_text(encoding="utf-8").splitlines()
    rows = csv.DictReader(line for line in lines if not line.startswith("#"))
    return {row.pop("group"): {name: float(cell) for name, cell in row.items()} for row in rows}
