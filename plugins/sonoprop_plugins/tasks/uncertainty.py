"""Standard uncertainties of measurements, as a job or a data file states them."""

from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np
from pydantic import GetCoreSchemaHandler, ValidationInfo
from pydantic_core import CoreSchema, core_schema

from sonoprop.plugin import Array, Options, Scope, SonopropError, Table

COVERAGE_FACTOR = 2  # of an expanded uncertainty


@dataclass(frozen=True)
class Spread:
    """A standard uncertainty: an SI amount, or a share of the value."""

    amount: float
    is_relative: bool = False

    def of(self, values: Array) -> Array:
        return self.amount * (np.abs(values) if self.is_relative else np.ones_like(values))


@dataclass(frozen=True)
class SpreadOf:
    """Marks a Spread in a job, which is written as `0.5 m/s` or as `0.03 %`."""

    quantity: str

    def parse(self, value: Any, info: ValidationInfo) -> Spread:
        catalogue = Scope.of(info).registry.catalogue
        text = str(value).strip()
        if text.endswith("%"):
            spread = Spread(catalogue["x1"].parse(text.removesuffix("%")) / 100, is_relative=True)
        else:
            spread = Spread(catalogue[f"{self.quantity}_uncertainty"].parse(text))
        if spread.amount < 0:
            raise SonopropError("an uncertainty is not negative.")
        return spread

    def __get_pydantic_core_schema__(
        self, source: Any, handler: GetCoreSchemaHandler
    ) -> CoreSchema:
        written = core_schema.union_schema([core_schema.str_schema(), core_schema.float_schema()])
        return core_schema.with_info_plain_validator_function(
            self.parse, json_schema_input_schema=written
        )


def stated(table: Table, name: str) -> Array | None:
    """The standard uncertainty that a table has for a column; NaN in a row that has none."""
    standard = table.columns.get(f"{name}_uncertainty", np.nan)
    expanded = table.columns.get(f"{name}_expanded_uncertainty", np.nan)
    found = np.where(np.isnan(standard), expanded / COVERAGE_FACTOR, standard)
    return found if np.isfinite(found).any() else None


class Uncertainties(Options):
    """Standard uncertainties, each with its unit or in %. They win over those in the file."""

    temperature: Annotated[Spread, SpreadOf("temperature")] | None = None
    """Such as 0.01 K."""
    density: Annotated[Spread, SpreadOf("density")] | None = None
    """Such as 0.05 kg/m3."""
    speed_of_sound: Annotated[Spread, SpreadOf("speed_of_sound")] | None = None
    """Such as 0.03 %."""

    def of(self, table: Table, name: str, key: str = "") -> Array | None:
        """For a column, if it has any. A row that states none takes the largest stated."""
        given = getattr(self, key or name, None)
        if (found := given.of(table[name]) if given else stated(table, name)) is None:
            return None
        return np.asarray(np.nan_to_num(found, nan=float(np.nanmax(found))) + 0 * table[name])
