"""A model's compressibility of a mixture, shifted by its errors on the pure liquids."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from sonoprop.plugin import (
    EXTRAPOLATED,
    OK,
    Array,
    Chosen,
    Column,
    Component,
    Constant,
    Context,
    Data,
    PropertyModel,
    SonopropError,
    States,
    Table,
    hookimpl,
)
from sonoprop_plugins.tasks.conditions import AMBIENT, Tolerance

_MEASURED = ("density", "speed_of_sound")


class KhammarShaw(PropertyModel):
    """Another model, with its κ_S corrected by the mole-fraction average of its pure-liquid errors.

    It needs the measured density and speed of sound of each pure liquid at each state: as rows of
    `data`, or, for atmospheric pressure, under `compounds:`. The density is the model's own.
    """

    name = "khammar-shaw"
    citation = "M. Khammar and J. M. Shaw, Fluid Phase Equilib. 288 (2010) 145"

    model: Chosen[PropertyModel]
    """The model to correct."""
    data: Data | None = None
    """Measurements that include the pure liquids. Rows of mixtures are not used."""
    tolerance: Tolerance = Tolerance()
    """How far a measurement may be from the state that it is used for."""

    def gives(self) -> Sequence[str]:
        return ("density", "speed_of_sound", "isentropic_compressibility")

    def evaluate(
        self,
        components: Sequence[Component],
        states: States,
        properties: Sequence[str],
        context: Context,
    ) -> Mapping[str, Column]:
        if states.pressure is None or states.phase == "vapor":
            raise SonopropError("khammar-shaw is for liquids at a given pressure.")
        table = context.read(self.data, components) if self.data else None
        mixture = context.evaluate(self.model, components, states, _MEASURED)
        compressibility, status = _compressibility(mixture), mixture["status"].copy()

        for i, component in enumerate(components):  # Eq. 5 of Liang et al. (2012)
            rows = np.flatnonzero((states.x[:, i] > 0) & np.isfinite(compressibility))
            alone = replace(states.take(rows), x=np.ones((len(rows), 1)), phase="liquid")
            pure = context.evaluate(self.model, [component], alone, _MEASURED)
            measured, extrapolated = self._measured(component, i, table, alone)
            modelled = _compressibility(pure)
            compressibility[rows] += states.x[rows, i] * (measured - modelled)
            status[rows[extrapolated | (pure["status"] != OK)]] = EXTRAPOLATED
            lost = np.isnan(modelled)
            status[rows[lost]] = f"pure {component.name}: " + pure["status"][lost]
            status[rows[np.isnan(measured)]] = f"pure {component.name} is not measured here"

        if states.phase == "stable":
            liquid = replace(states, phase="liquid")
            density = context.evaluate(self.model, components, liquid, ["density"])["density"]
            gas = np.isfinite(compressibility) & ~np.isclose(density, mixture["density"])
            status[gas], compressibility[gas] = "not a liquid", np.nan
        impossible = compressibility <= 0
        status[impossible] = "the corrected compressibility is negative"
        compressibility[impossible] = np.nan
        columns = {
            "density": np.where(np.isnan(compressibility), np.nan, mixture["density"]),
            "speed_of_sound": (mixture["density"] * compressibility) ** -0.5,  # Eq. 6
            "isentropic_compressibility": compressibility,
        }
        return {name: columns[name] for name in properties} | {"status": status}

    def _measured(
        self, component: Component, index: int, table: Table | None, states: States
    ) -> tuple[Array, Column]:
        """κ_S of a pure liquid at each state, or NaN; and where it is extrapolated."""
        T, p = states.temperature, np.asarray(states.pressure)
        ambient = np.abs(p - AMBIENT) <= self.tolerance.pressure
        values, extrapolated = {}, np.zeros(len(T), bool)
        for name in _MEASURED:
            found = self._from_rows(table, index, name, T, p)
            own = component.find(name, own=True) if np.isnan(found).any() else None
            if own and (gaps := np.isnan(found) & ambient).any():
                if isinstance(own, Constant) and np.ptp(T[gaps]) > self.tolerance.temperature:
                    raise SonopropError(
                        f"one {name} of {component.name} cannot hold at several temperatures. "
                        "Give a value for each: {298.15 K: ..., 308.15 K: ...}."
                    )
                found[gaps] = own.at(T[gaps])
                extrapolated |= gaps & ~own.covers(T)
            elif len(T) and not own and (table is None or name not in table):
                raise SonopropError(
                    f"khammar-shaw needs the measured {name} of {component.name}. Give it in "
                    "the model's `data:`, or under `compounds:`."
                )
            values[name] = found
        return _compressibility(values), extrapolated

    def _from_rows(self, table: Table | None, index: int, name: str, T: Array, p: Array) -> Array:
        """The mean of the pure liquid's measurements at each state. No pressure means 1 atm."""
        total, count = np.zeros((2, len(T)))
        if table is not None and name in table:
            table.require("temperature")
            pure = table.take((table.mole_fractions()[:, index] == 1) & np.isfinite(table[name]))
            pressures = pure.columns.get("pressure", np.full(len(pure), np.nan))
            rows = pure["temperature"], np.nan_to_num(pressures, nan=AMBIENT), pure[name]
            for temperature, pressure, value in zip(*rows, strict=True):
                near = np.abs(T - temperature) <= self.tolerance.temperature
                near &= np.abs(p - pressure) <= self.tolerance.pressure
                total += near * value
                count += near
        return np.asarray(total / np.where(count, count, np.nan))


def _compressibility(values: Table | Mapping[str, Array]) -> Array:
    return np.asarray(1 / (values["density"] * values["speed_of_sound"] ** 2))


@hookimpl
def register_property_models() -> list[type[PropertyModel]]:
    return [KhammarShaw]
