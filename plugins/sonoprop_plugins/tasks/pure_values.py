"""The values of the pure components that an excess property is measured against."""

from collections.abc import Sequence

import numpy as np

from sonoprop.plugin import Array, Component, Constant, Context, Mask, SonopropError, Table
from sonoprop_plugins.tasks.conditions import Condition

# An excess is a small difference, so these must come from the user's own samples.
_MEASURED = ("density", "speed_of_sound")
_AGREEMENT = 1e-3  # relative; repeated pure rows that differ by more deserve a look


class PureValues:
    """Looks in the data's pure rows, and then asks the component."""

    def __init__(
        self, table: Table, components: Sequence[Component], context: Context, *, isothermal: bool
    ) -> None:
        self._table, self._components, self._context = table, components, context
        self._isothermal = isothermal
        present = table.mole_fractions() != 0
        self._pure = present & (present.sum(axis=1) == 1)[:, None]
        self._present = present
        self._first_use: dict[tuple[int, str], Condition] = {}

    def at(self, condition: Condition, quantity: str) -> tuple[Array, Mask]:
        """A value for each component (NaN if there is none), and which are extrapolated."""
        values = np.full(len(self._components), np.nan)
        extrapolated = np.zeros(len(values), bool)
        for i in np.flatnonzero(self._present[condition.rows].any(axis=0)).tolist():
            values[i] = self._from_rows(i, condition, quantity)
            if np.isnan(values[i]):
                values[i], extrapolated[i] = self._from_component(i, condition, quantity)
        return values, extrapolated

    def _from_rows(self, i: int, condition: Condition, quantity: str) -> float:
        if quantity not in self._table:
            return np.nan
        values = self._table[quantity][condition.rows[self._pure[condition.rows, i]]]
        if not (values := values[np.isfinite(values)]).size:
            return np.nan
        if np.ptp(values) > _AGREEMENT * abs(values.mean()):
            self._context.warn(
                f"the rows of pure {self._components[i].name} at {condition} differ in {quantity} "
                f"by {np.ptp(values) / values.mean():.2%}; their mean is used."
            )
        return float(values.mean())

    def _from_component(self, i: int, condition: Condition, quantity: str) -> tuple[float, bool]:
        component = self._components[i]
        value = component.find(quantity, own=quantity in _MEASURED)
        if value is None:
            return np.nan, False
        first = self._first_use.setdefault((i, quantity), condition)
        if quantity in _MEASURED and not _same(first, condition, isinstance(value, Constant)):
            raise SonopropError(
                f"the {quantity} of {component.name} from {value.source} cannot hold at both "
                f"{first} and {condition}. Add rows for the pure liquid to the data, or give a "
                "value for each temperature: {298.15 K: ..., 308.15 K: ...}."
            )
        if isinstance(value, Constant) and not self._isothermal:
            self._context.warn(
                f"one {quantity} of {component.name} is used at every temperature. Give a value "
                "for each: {298.15 K: ..., 308.15 K: ...}."
            )
            return value.value, True
        return float(value.at(condition.temperature)), not value.covers(condition.temperature)


def _same(a: Condition, b: Condition, in_temperature_too: bool) -> bool:
    if in_temperature_too:
        return a is b
    return abs((a.pressure or 1e5) - (b.pressure or 1e5)) < 1e5
