"""The sorts of mixing rule."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass

from sonoprop.compounds.component import Component
from sonoprop.context import Context
from sonoprop.kinds import MixingRule
from sonoprop.table import Array, Column, Table


@dataclass(frozen=True)
class PureLiquids:
    """The components at one temperature and pressure: an SI value for each of them."""

    temperature: float
    molar_volume: Array
    isentropic_compressibility: Array
    thermal_expansion: Array
    molar_cp: Array


class IdealMixture(MixingRule):
    """The mixture against which excess properties are measured."""

    @abstractmethod
    def isentropic_compressibility(self, x: Array, pure: PureLiquids) -> Array:
        """The ideal value for each row of mole fractions."""


@dataclass(frozen=True)
class CompositionFit:
    """An excess property as a function of composition, on one isotherm."""

    fitted: Array  # for each point; NaN where `status` gives a reason
    status: Column
    coefficients: Table  # name, value, standard_error, subsystem, status
    standard_deviation: float
    convention: str  # the equation, so that the signs of the coefficients can be read


class ExcessCorrelation(MixingRule):
    """An equation that is fitted to an excess property."""

    @abstractmethod
    def fit(self, x: Array, y: Array, components: Sequence[str]) -> CompositionFit:
        """Fit the values `y` at the rows of mole fractions `x`. All are finite."""


class IsobarRule(MixingRule):
    """The density and heat capacity of a liquid at one pressure, from its composition."""

    @abstractmethod
    def isobar(
        self, components: Sequence[Component], x: Array, temperature: Array, context: Context
    ) -> Table:
        """For each temperature: `pressure`, `density`, `specific_cp` and `status`.

        `density_uncertainty` and `specific_cp_uncertainty`, if given, are taken as systematic.
        """
