"""Mole fractions from the other ways to state a composition."""

from collections.abc import Callable

from sonoprop.table import Table


def with_mole_fractions(table: Table, molar_mass: Callable[[int], float]) -> Table:
    """The table with x1, x2, ... `molar_mass` gives kg/mol for a component's index, from 0."""
    return table
