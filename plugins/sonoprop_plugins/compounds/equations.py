"""The DIPPR equations, and ChemSep's 16. T is in kelvin; A, B, ... are the coefficients."""

from typing import Any, ClassVar

import numpy as np
from pydantic import field_validator

from sonoprop.plugin import Equation, SonopropError, Temperature, hookimpl


class Lettered(Equation):
    """An equation whose coefficients are A, B, C, ..."""

    counts: ClassVar[tuple[int, int]]
    """The fewest and the most coefficients."""

    coefficients: tuple[float, ...]
    """A, B, C, ... in order. Zeros at the end may be left out."""

    @field_validator("coefficients")
    @classmethod
    def _counted(cls, coefficients: tuple[float, ...]) -> tuple[float, ...]:
        fewest, most = cls.counts
        if not fewest <= len(coefficients) <= most:
            wanted = most if fewest == most else f"{fewest} to {most}"
            raise SonopropError(f"{cls.name} takes {wanted} coefficients, not {len(coefficients)}.")
        return coefficients

    @property
    def padded(self) -> tuple[float, ...]:
        """All the coefficients, with the zeros that were left out."""
        return self.coefficients + (0.0,) * (self.counts[1] - len(self.coefficients))


class Reduced(Lettered):
    """An equation in t = 1 − T/Tc."""

    critical_temperature: Temperature
    """The Tc that the coefficients were fitted with."""

    def distance(self, T: Any) -> Any:
        """t, and NaN above the critical temperature."""
        t = 1 - T / self.critical_temperature
        return np.where(np.real(t) >= 0, t, np.nan)


class Dippr100(Lettered):
    """A + B T + C T² + D T³ + E T⁴ + F T⁵ + G T⁶"""

    name = "dippr-100"
    counts = (1, 7)

    def __call__(self, T: Any) -> Any:
        return np.polyval(self.coefficients[::-1], T)


class Dippr101(Lettered):
    """exp(A + B/T + C ln T + D T^E)"""

    name = "dippr-101"
    counts = (2, 5)

    def __call__(self, T: Any) -> Any:
        A, B, C, D, E = self.padded
        return np.exp(A + B / T + C * np.log(T) + D * T**E)


class Dippr102(Lettered):
    """A T^B / (1 + C/T + D/T²)"""

    name = "dippr-102"
    counts = (2, 4)

    def __call__(self, T: Any) -> Any:
        A, B, C, D = self.padded
        return A * T**B / (1 + C / T + D / T**2)


class Dippr104(Lettered):
    """A + B/T + C/T³ + D/T⁸ + E/T⁹"""

    name = "dippr-104"
    counts = (2, 5)

    def __call__(self, T: Any) -> Any:
        A, B, C, D, E = self.padded
        return A + B / T + C / T**3 + D / T**8 + E / T**9


class Dippr105(Lettered):
    """A / B^(1 + (1 − T/C)^D)"""

    name = "dippr-105"
    counts = (4, 4)

    def __call__(self, T: Any) -> Any:
        A, B, C, D = self.padded
        return A / B ** (1 + (1 - T / C) ** D)


class Dippr106(Reduced):
    """A t^(B + C Tr + D Tr² + E Tr³), with Tr = T/Tc and t = 1 − Tr"""

    name = "dippr-106"
    counts = (2, 5)

    def __call__(self, T: Any) -> Any:
        A, *exponent = self.coefficients
        t = self.distance(T)
        return A * t ** np.polyval(exponent[::-1], 1 - t)


class Dippr107(Lettered):
    """A + B [(C/T) / sinh(C/T)]² + D [(E/T) / cosh(E/T)]²"""

    name = "dippr-107"
    counts = (3, 5)

    def __call__(self, T: Any) -> Any:
        A, B, C, D, E = self.padded
        return A + B * _einstein(2 * C, T) + D * (E / T / np.cosh(E / T)) ** 2


class Dippr114(Reduced):
    """A²/t + B − 2AC t − AD t² − C² t³/3 − CD t⁴/2 − D² t⁵/5, with t = 1 − T/Tc"""

    name = "dippr-114"
    counts = (2, 4)

    def __call__(self, T: Any) -> Any:
        A, B, C, D = self.padded
        t = self.distance(T)
        return A**2 / t + B - t * np.polyval([D**2 / 5, C * D / 2, C**2 / 3, A * D, 2 * A * C], t)


class Dippr116(Reduced):
    """A + B t^0.35 + C t^(2/3) + D t + E t^(4/3), with t = 1 − T/Tc"""

    name = "dippr-116"
    counts = (2, 5)

    def __call__(self, T: Any) -> Any:
        A, B, C, D, E = self.padded
        t = self.distance(T)
        return A + B * t**0.35 + C * t ** (2 / 3) + D * t + E * t ** (4 / 3)


class Dippr127(Lettered):
    """A + B f(C/T) + D f(E/T) + F f(G/T), with f(x) = x² eˣ / (eˣ − 1)²"""

    name = "dippr-127"
    counts = (3, 7)

    def __call__(self, T: Any) -> Any:
        A, B, C, D, E, F, G = self.padded
        return A + B * _einstein(C, T) + D * _einstein(E, T) + F * _einstein(G, T)


class ChemSep16(Lettered):
    """A + exp(B/T + C + D T + E T²)"""

    name = "chemsep-16"
    counts = (3, 5)

    def __call__(self, T: Any) -> Any:
        A, B, C, D, E = self.padded
        return A + np.exp(B / T + C + D * T + E * T**2)


def _einstein(theta: float, T: Any) -> Any:
    """The heat capacity of a harmonic oscillator, over R. Its limit at θ = 0 is 1."""
    half = theta / (2 * T)
    return (half / np.sinh(half)) ** 2 if theta else np.ones_like(T)


EQUATIONS = (
    *(Dippr100, Dippr101, Dippr102, Dippr104, Dippr105, Dippr106, Dippr107),
    *(Dippr114, Dippr116, Dippr127, ChemSep16),
)


@hookimpl
def register_equations() -> tuple[type[Equation], ...]:
    return EQUATIONS
