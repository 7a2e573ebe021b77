"""Excess properties from measured densities and speeds of sound."""

from collections.abc import Sequence

import numpy as np
from pydantic import Field

from sonoprop.plugin import (
    EXTRAPOLATED,
    OK,
    Array,
    Chosen,
    Column,
    Component,
    Components,
    Context,
    Data,
    IdealMixture,
    PureLiquids,
    Quantity,
    Result,
    SonopropError,
    Table,
    Task,
    hookimpl,
    text_column,
)
from sonoprop_plugins.tasks.conditions import Condition, Tolerance
from sonoprop_plugins.tasks.fractions import Normalization, fraction_columns, normalized
from sonoprop_plugins.tasks.pure_values import PureValues

_ACOUSTIC = ("speed_of_sound", "thermal_expansion", "molar_cp")


class Excess(Task):
    """Isentropic compressibility, its excess, and the excess molar volume of mixtures."""

    name = "excess"

    data: Data
    """Composition, temperature, density and speed of sound."""
    components: Components = Field(default_factory=list)
    """The compounds that x1, x2, ... stand for, unless the data names them."""
    rule: Chosen[IdealMixture] = Field(default="kiyohara-benson", validate_default=True)
    """The ideal mixture."""
    normalize: Normalization = "proportional"
    """How mole fractions that miss 1 by rounding are mended."""
    tolerance: Tolerance = Tolerance()

    def run(self, context: Context) -> Result:
        table = context.read(self.data, self.components)
        if len(table.compounds) < 2:
            raise SonopropError("name the mixture's two or more compounds with `components:`.")
        table.require("temperature", "density")
        table = table.with_columns(fraction_columns(x := normalized(table, self.normalize)))
        components = [context.component(compound) for compound in table.compounds]
        conditions = self.tolerance.conditions(table)
        isothermal = np.ptp([c.temperature for c in conditions] or 0) <= self.tolerance.temperature
        pure = PureValues(table, components, context, isothermal=bool(isothermal))

        columns = {"status": text_column("no temperature", len(table))}
        for condition in conditions:
            for name, values in self._at(condition, table, components, pure).items():
                columns.setdefault(name, np.full(len(table), np.nan))[condition.rows] = values
        _require_results(columns["status"][(x > 0).sum(axis=1) > 1])
        if "speed_of_sound" not in table:
            context.warn("the data has no speed of sound, so only the excess volume is given.")
        return Result({"points": table.with_columns(columns)})

    def _at(
        self, condition: Condition, table: Table, components: Sequence[Component], pure: PureValues
    ) -> dict[str, Column]:
        table = table.take(condition.rows)
        x, rho = table.mole_fractions(), table["density"]
        status = text_column(OK, len(table))
        gaps = {}

        def of_pure(quantity: str) -> Array:
            values, extrapolated = pure.at(condition, quantity)
            status[(x[:, extrapolated] > 0).any(axis=1) & (status == OK)] = EXTRAPOLATED
            gaps[quantity] = (x[:, np.isnan(values)] > 0).any(axis=1)
            for i in np.flatnonzero(np.isnan(values)).tolist():
                status[x[:, i] > 0] = f"no {quantity} of pure {components[i].name} at {condition}"
            return np.nan_to_num(values, nan=1.0)  # rows that it would reach are blanked below

        M = np.array([component.constant("molar_mass") for component in components])
        rho0 = of_pure("density")
        excess_volume = (x * M * (1 / rho[:, None] - 1 / rho0)).sum(axis=1)
        columns = {"excess_molar_volume": np.where(gaps["density"], np.nan, excess_volume)}
        if "speed_of_sound" in table:
            u0, alpha, cp = map(of_pure, _ACOUSTIC)
            liquids = PureLiquids(condition.temperature, M / rho0, 1 / (rho0 * u0**2), alpha, cp)
            kappa = 1 / (rho * table["speed_of_sound"] ** 2)  # Newton-Laplace
            ideal = self.rule.isentropic_compressibility(x, liquids)
            ideal = np.where(np.any(list(gaps.values()), axis=0), np.nan, ideal)
            columns["isentropic_compressibility"] = kappa
            columns["ideal_isentropic_compressibility"] = ideal
            columns["excess_isentropic_compressibility"] = kappa - ideal
            status[np.isnan(table["speed_of_sound"])] = "no speed of sound"
        status[np.isnan(rho)] = "no density"
        status[np.isnan(x).any(axis=1)] = "no composition"
        return columns | {"status": status}


def _require_results(status: Column) -> None:
    """Where no mixture has all its values, the reason is an error and not only a status."""
    if status.size and not np.isin(status, [OK, EXTRAPOLATED]).any():
        reasons = "; ".join(list(dict.fromkeys(status))[:6])
        raise SonopropError(
            f"{reasons}. Pure values come from the data's rows of pure liquids, or from "
            "`compounds:`."
        )


@hookimpl
def register_tasks() -> list[type[Task]]:
    return [Excess]


@hookimpl
def register_quantities() -> list[Quantity]:
    return [Quantity("ideal_isentropic_compressibility", "κ_S^id", "1/Pa", "1/TPa")]
