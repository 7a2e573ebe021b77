"""The values of the pure components that an excess property is measured against."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from sonoprop.plugin import (
    OK,
    Array,
    Column,
    Component,
    Constant,
    Context,
    Mask,
    PropertyModel,
    SonopropError,
    States,
    Value,
    text_column,
)
from sonoprop_plugins.tasks.conditions import AMBIENT, SAME_TEMPERATURE
from sonoprop_plugins.tasks.excess.measurements import OWN, Measurements

_AGREEMENT = 1e-3  # relative; repeated pure rows that differ by more deserve a look
_COMPRESSED = 5e5  # Pa: above it, a value for the saturated liquid no longer holds
_ROWS, _SLOPE = "the data", "the slope of the data's densities"


@dataclass(frozen=True)
class PureValues:
    """One quantity, as rows by components; NaN where there is no value or no need of one."""

    name: str
    values: Array
    origins: Column
    extrapolated: Mask

    def following(self, data: Measurements) -> Array:
        """The values for slightly changed measurements. Those from elsewhere count as exact."""
        values = np.where(
            self.origins == _ROWS, data.pure_at_own_temperature(self.name), self.values
        )
        if (from_slope := self.origins == _SLOPE).any():
            values[from_slope] = data.of_pure(data.expansion_from_slope)[from_slope]
        return values


Found = tuple[Array, str, Mask]  # values, their origin, and which are extrapolated


@dataclass(frozen=True)
class Finder:
    """Looks in the data's pure rows, in the job, at the data's slopes, and then in the sources."""

    data: Measurements
    components: Sequence[Component]
    pressure: Array
    model: PropertyModel | None  # for the liquid under pressure
    context: Context

    def find(self, name: str, needed: Mask) -> PureValues:
        """For the `needed` rows."""
        shape = self.data.x.shape
        values, extrapolated = np.full(shape, np.nan), np.zeros(shape, bool)
        origins = text_column("", values.size).reshape(shape)
        self._check_repeats(name)
        for i in range(shape[1]):
            for source in self._sources(i, name):
                wanted = needed & (self.data.x[:, i] > 0) & np.isfinite(self.data.T)
                if (rows := np.flatnonzero(wanted & np.isnan(values[:, i]))).size:
                    values[rows, i], origins[rows, i], extrapolated[rows, i] = source(rows)
        origins[np.isnan(values)] = ""
        return PureValues(name, values, origins, extrapolated & np.isfinite(values))

    def _sources(self, i: int, name: str) -> Iterator[Callable[[Column], Found]]:
        def from_data(values: Array, origin: str, rows: Column) -> Found:
            return values[rows, i], origin, np.zeros(len(rows), bool)

        component = self.components[i]
        yield partial(from_data, self.data.pure_at_own_temperature(name), _ROWS)
        yield lambda rows: self._from_value(component, name, component.find(name, own=True), rows)
        if name == "thermal_expansion":
            yield partial(from_data, self.data.of_pure(self.data.expansion_from_slope), _SLOPE)
        if name not in OWN and not any(component.candidates(name, own=True)):
            yield partial(self._from_model, component, name)
            yield lambda rows: self._from_value(component, name, component.find(name), rows)

    def _from_model(self, component: Component, name: str, rows: Column) -> Found:
        values, status = np.full(len(rows), np.nan), text_column(OK, len(rows))
        high = self.pressure[rows] > _COMPRESSED
        if not (self.model and high.any() and name in self.model.gives()):
            return values, "", status != OK
        T, p = self.data.T[rows[high]], self.pressure[rows[high]]
        states = States(T, p, np.ones((len(T), 1)), "liquid")
        try:
            found = self.context.evaluate(self.model, [component], states, [name])
            values[high], status[high] = found[name], found["status"]
        except SonopropError as error:
            self.context.note(f"The model has no {name} of {component.name}: {error}")
        return values, f"the model {self.model.name}", status != OK

    def _from_value(self, of: Component, name: str, value: Value | None, rows: Column) -> Found:
        T, p = self.data.T[rows], self.pressure[rows]
        if value is None:
            return T * np.nan, "", np.zeros(len(T), bool)
        varies = isinstance(value, Constant) and np.ptp(T) > 2 * SAME_TEMPERATURE
        by_temperature = "a value for each temperature: {298.15 K: ..., 308.15 K: ...}"
        if name in OWN:
            if varies or np.ptp(p) > AMBIENT:
                raise SonopropError(
                    f"the {name} of {of.name} from {value.source} cannot hold at several "
                    f"conditions. Add the pure liquid's rows to the data, or give {by_temperature}."
                )
            return value.at(T), value.source, ~value.covers(T)
        if varies:
            self.context.warn(f"one {name} of {of.name} is used throughout. Give {by_temperature}.")
        if (p > _COMPRESSED).any():
            self.context.warn(
                f"the {name} of {of.name} at low pressure is used under pressure too."
            )
        return value.at(T), value.source, ~value.covers(T) | varies | (p > _COMPRESSED)

    def _check_repeats(self, name: str) -> None:
        own = self.data.column(name)[:, None]
        off = np.abs(own / self.data.pure_at_own_temperature(name) - 1)
        for row, i in np.argwhere(self.data.is_pure & (off > _AGREEMENT / 2)):
            self.context.warn(
                f"the rows of pure {self.components[i].name} at "
                f"{self.data.conditions[self.data.condition[row]]} differ in {name} by over "
                f"{_AGREEMENT:.1%}; their mean is used."
            )
