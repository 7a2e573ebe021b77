"""A smooth curve through measurements along the saturation line, to take slopes from."""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial import Chebyshev

from sonoprop.plugin import Array

FEWEST_POINTS = 5  # different temperatures
_HIGHEST_DEGREE = 10


@dataclass(frozen=True)
class Curve:
    """ln y as a polynomial in (1 − T/Tc)^exponent, which takes up the critical singularity."""

    polynomial: Chebyshev
    Tc: float
    exponent: float

    @classmethod
    def fit(cls, T: Array, y: Array, Tc: float, exponent: float) -> "Curve":
        """The degree is the one that the noise allows, by Schwarz's information criterion."""
        x, n = (1 - T / Tc) ** exponent, len(T)

        def criterion(polynomial: Chebyshev) -> float:
            terms = len(polynomial)
            squares = np.sum((polynomial(x) - np.log(y)) ** 2) + n * 1e-18  # never quite zero
            return float(n * np.log(squares) + np.log(n) * terms * n / (n - terms - 1))

        highest = min(_HIGHEST_DEGREE, len(np.unique(T)) // 2)
        fits = [
            Chebyshev.fit(x, np.log(y), degree, full=True)[0] for degree in range(2, highest + 1)
        ]
        return cls(min(fits, key=criterion), Tc, exponent)

    def at(self, T: Array) -> Array:
        return np.asarray(np.exp(self.polynomial((1 - T / self.Tc) ** self.exponent)))

    def slope(self, T: Array) -> Array:
        t = 1 - T / self.Tc
        x_slope = -self.exponent * t ** (self.exponent - 1) / self.Tc
        return np.asarray(self.at(T) * self.polynomial.deriv()(t**self.exponent) * x_slope)
