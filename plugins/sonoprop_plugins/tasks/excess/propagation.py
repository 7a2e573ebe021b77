"""The uncertainties of the measurements, carried to first order into every derived column."""

from collections.abc import Callable, Iterator, Mapping
from typing import Annotated

import numpy as np

from sonoprop.plugin import Array, Mask, Table
from sonoprop_plugins.tasks.excess.measurements import Measurements
from sonoprop_plugins.tasks.uncertainty import Spread, SpreadOf, Uncertainties

_NUDGE = 1e-3  # of an uncertainty
_MOST_GROUPS = 24


class MixtureUncertainties(Uncertainties):
    """Standard uncertainties, each with its unit or in %. They win over those in the file."""

    x: Annotated[Spread, SpreadOf("x1")] | None = None
    """Of each mole fraction."""
    molar_cp: Annotated[Spread, SpreadOf("molar_cp")] | None = None
    """Of a measured heat capacity."""

    def of_inputs(self, table: Table, data: Measurements) -> dict[str, Array]:
        found = {name: self.of(table, name) for name in data.inputs}
        found |= {f"x{i}": self.of(table, f"x{i}", "x") for i in range(1, data.x.shape[1])}
        return {name: spread for name, spread in found.items() if spread is not None}


def propagated(
    formulas: Callable[[Measurements], Mapping[str, Array]],
    data: Measurements,
    spreads: Mapping[str, Array],
) -> dict[str, Array]:
    """The standard uncertainty of each result, for errors that are independent of each other."""
    base = formulas(data)
    variances = {name: 0 * values for name, values in base.items()}
    signs = np.random.default_rng(0).choice([-1, 1], len(data.x))
    for name, spread in spreads.items():
        # An error in a sample's composition is the same in all its rows.
        groups = [signs * rows for rows in _unrelated(data)] if name in data.inputs else [1]
        for group in groups:
            results = formulas(_nudged(data, name, _NUDGE * np.nan_to_num(spread) * group))
            for result, values in results.items():
                variances[result] += np.nan_to_num((values - base[result]) / _NUDGE) ** 2
    return {name: np.sqrt(variance) for name, variance in variances.items()}


def _unrelated(data: Measurements) -> Iterator[Mask]:
    """Groups of rows of which no result depends on two, so that they can be nudged together.

    A result rests on its own sample's series, and on those of the pure liquids. In a very long
    series rows do share a group, and there the random signs keep their errors apart on average.
    """
    order = np.argsort(data.series, kind="stable")
    rank = np.empty(len(order), int)
    rank[order] = np.arange(len(order)) - np.searchsorted(data.series[order], data.series[order])
    kind = data.is_pure @ np.arange(1, data.x.shape[1] + 1)
    group = kind * _MOST_GROUPS + rank % _MOST_GROUPS
    return (group == each for each in np.unique(group))


def _nudged(data: Measurements, name: str, change: Array) -> Measurements:
    if name in data.inputs:
        return data.changed(data.x, {name: data.inputs[name] + change})
    # The last component that is present makes up the sum.
    x, i = data.x.copy(), int(name[1:]) - 1
    last = x.shape[1] - 1 - (x[:, ::-1] > 0).argmax(axis=1)
    rows = np.flatnonzero((x[:, i] > 0) & (last > i))
    x[rows, i] += change[rows]
    x[rows, last[rows]] -= change[rows]
    return data.changed(x, {})
