"""Fits an excess property as a function of composition, on each isotherm."""

import numpy as np
from pydantic import Field

from sonoprop.plugin import (
    EXTRAPOLATED,
    OK,
    Array,
    Chosen,
    Column,
    Components,
    CompositionFit,
    Context,
    Data,
    ExcessCorrelation,
    QuantityName,
    Result,
    SonopropError,
    Table,
    Task,
    hookimpl,
    stack,
    text_column,
)
from sonoprop_plugins.tasks.conditions import Condition, Tolerance
from sonoprop_plugins.tasks.fractions import normalized

_SYMBOLS = {
    "fitted": "{} (fitted)",
    "residual": "residual",
    "value": "value",
    "standard_error": "standard error",
    "standard_deviation": "σ",
    "max_absolute_residual": "largest |residual|",
    "mean_absolute_residual": "mean |residual|",
}


class Correlate(Task):
    """Fits an equation in the mole fractions to an excess property, each isotherm apart."""

    name = "correlate"

    data: Data
    """Composition, temperature and the property."""
    property: QuantityName
    """The column to fit. It must be zero for the pure liquids."""
    components: Components = Field(default_factory=list)
    """The compounds that x1, x2, ... stand for."""
    rule: Chosen[ExcessCorrelation] = Field(default="redlich-kister", validate_default=True)
    """The equation."""
    tolerance: Tolerance = Tolerance()

    def run(self, context: Context) -> Result:
        table = context.read(self.data, self.components)
        table.require(self.property)
        x, y = normalized(table), table[self.property]
        names = table.components or [f"component {i + 1}" for i in range(x.shape[1])]
        if len(names) < 2:
            raise SonopropError(f"{table.name} holds no mixture.")
        self._check_pure_rows(table, x, context)
        status = _starting_status(table, np.isfinite(y) & np.isfinite(x).all(axis=1))
        usable = np.isin(status, [OK, EXTRAPOLATED])
        fitted = np.full(len(table), np.nan)
        coefficients, statistics = [], []
        for condition in self.tolerance.conditions(table):
            if not (rows := condition.rows[usable[condition.rows]]).size:
                continue
            fit = self.rule.fit(x[rows], y[rows], names)
            fitted[rows] = fit.fitted
            status[rows] = np.where(fit.status == OK, status[rows], fit.status)
            coefficients.append(_at(condition, fit.coefficients))
            statistics.append(_at(condition, _statistics(fit, y[rows])))
            context.note(f"{self.property} = {fit.convention}. A residual is measured − fitted.")
            unfixed = fit.coefficients.take(fit.coefficients["status"] != OK)
            for subsystem, reason in zip(unfixed["subsystem"], unfixed["status"], strict=True):
                context.warn(f"{subsystem} at {condition} is not fitted: {reason}.")
        if not coefficients:
            raise SonopropError(f"no row has a composition, a temperature and {self.property}.")

        quantity = context.quantities[self.property]
        units = {n: quantity.difference(n, s.format(quantity.symbol)) for n, s in _SYMBOLS.items()}
        tables = {
            "points": table.with_columns(
                {"fitted": fitted, "residual": y - fitted, "status": status}
            ),
            "coefficients": stack(coefficients),
            "statistics": stack(statistics),
        }
        return Result({name: each.with_columns({}, units) for name, each in tables.items()})

    def _check_pure_rows(self, table: Table, x: Array, context: Context) -> None:
        size = np.nan_to_num(np.abs(table[self.property]))
        if (rows := ((x > 0).sum(axis=1) == 1) & (size > 0.05 * size.max()) & (size > 0)).any():
            context.warn(
                f"{table.places_of(rows)}: {self.property} is not zero for a pure liquid, but the "
                "equation is. Is it an excess property?"
            )


def _starting_status(table: Table, has_value: Column) -> Column:
    """An earlier step's reason is kept for a row with no value, and so is `extrapolated`."""
    earlier = table.columns.get("status", text_column(OK, len(table)))
    reason = np.where(np.isin(earlier, [OK, EXTRAPOLATED, ""]), "no value to fit", earlier)
    status = np.where(has_value, np.where(earlier == EXTRAPOLATED, earlier, OK), reason)
    table.require("temperature")
    return np.where(np.isnan(table["temperature"]), "no temperature", status)


def _statistics(fit: CompositionFit, y: Array) -> Table:
    residuals = np.abs(y - fit.fitted)[fit.status == OK]
    found = bool(np.isfinite(fit.standard_deviation))
    return Table(
        {
            "points": [len(residuals)],
            "coefficients": [np.isfinite(fit.coefficients["value"]).sum()],
            "standard_deviation": [fit.standard_deviation],
            "max_absolute_residual": [residuals.max() if found else np.nan],
            "mean_absolute_residual": [residuals.mean() if found else np.nan],
            "status": [OK if found else "too few points"],
        }
    )


def _at(condition: Condition, table: Table) -> Table:
    state = {"temperature": condition.temperature, "pressure": condition.pressure}
    first = {name: np.full(len(table), value) for name, value in state.items() if value is not None}
    return Table(first | dict(table.columns))


@hookimpl
def register_tasks() -> list[type[Task]]:
    return [Correlate]
