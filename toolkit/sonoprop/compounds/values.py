"""A property of a pure compound, with its source and the temperatures that it is stated for."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from sonoprop.table import Array, Mask

SAME_TEMPERATURE = 0.05  # K: what a thermostat's set point and its reading may differ by


@dataclass(frozen=True, kw_only=True)
class Value(ABC):
    """A property as a function of temperature, in SI."""

    source: str
    limits: tuple[float, float] | None = None  # K; None if no range is stated

    @abstractmethod
    def at(self, temperature: ArrayLike) -> Array:
        """The value at each temperature, also outside the limits; NaN where there is none."""

    def covers(self, temperature: ArrayLike) -> Mask:
        """Whether each temperature is within the limits."""
        low, high = self.limits or (0, np.inf)
        given = np.asarray(temperature, float)
        return (given >= low - SAME_TEMPERATURE) & (given <= high + SAME_TEMPERATURE)


@dataclass(frozen=True)
class Constant(Value):
    """One number, with no temperature stated."""

    value: float

    def at(self, temperature: ArrayLike) -> Array:
        return np.full(np.shape(temperature), self.value)


@dataclass(frozen=True)
class Tabulated(Value):
    """Numbers for single temperatures. There is no value between them."""

    by_temperature: Mapping[float, float]

    def at(self, temperature: ArrayLike) -> Array:
        listed, values = np.array(list(self.by_temperature.items())).T
        distance = np.abs(np.asarray(temperature, float)[..., None] - listed)
        nearest = values[distance.argmin(axis=-1)]
        return np.where(distance.min(axis=-1) <= SAME_TEMPERATURE, nearest, np.nan)
