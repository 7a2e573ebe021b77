"""What the checks of all kinds of plugin share."""

import re
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from sonoprop.choice import Plugin
from sonoprop.compounds.roster import Roster
from sonoprop.context import Context
from sonoprop.help import field_help
from sonoprop.options import Scope
from sonoprop.registry import Registry
from sonoprop.table import EXTRAPOLATED, OK, Table


def expect(holds: object, reason: str) -> None:
    if not holds:
        raise AssertionError(reason)


def expect_close(found: ArrayLike, expected: ArrayLike, tolerance: float, what: str) -> None:
    """Within a share of the largest expected value."""
    size = np.max(np.abs(expected), initial=0) or 1.0
    miss = np.max(np.abs(np.subtract(found, expected)), initial=0) / size
    expect(miss <= tolerance, f"{what} fails by {miss:.3g} of the value")


def new_scope() -> Scope:
    return Scope(Registry.installed(), Path.cwd())


def new_context() -> Context:
    return Context(scope := new_scope(), Roster(scope, {}), {})


def check_documented(plugin: type[Plugin]) -> None:
    """It has a name that a job can write, a docstring, and one under each option."""
    expect(re.fullmatch("[a-z0-9]+(-[a-z0-9]+)*", plugin.name), "a name is written as my-name")
    expect(plugin.summary(), f"{plugin.name} has no docstring")
    bare = [name for name in plugin.model_fields if name not in field_help(plugin)]
    expect(not bare, f"these options of {plugin.name} have no docstring: {', '.join(bare)}")


def check_rows(table: Table, names: list[str]) -> None:
    """Each row has a status, and no value is missing without a reason."""
    expect("status" in table, "there is no column `status`")
    expect(all(isinstance(s, str) and s for s in table["status"]), "a status is no text")
    answered = table.take(np.isin(table["status"], [OK, EXTRAPOLATED]))
    for name in names:
        expect(table[name].dtype.kind == "f", f"{name} is not an array of floats")
        expect(
            np.isfinite(answered[name]).all(), f"{name} is missing in a row that gives no reason"
        )
