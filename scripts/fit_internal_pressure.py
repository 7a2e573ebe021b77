"""Fit the default amplitude of the model `dippr`, and write it into dippr/scaling.py.

The data are the speeds of sound of pentane to dodecane from their reference equations, for the
saturated liquid from 0 °C up to 100 °C or the boiling point. No measurement that
docs/validation.md tests the model on is used.
"""

import re
from pathlib import Path
from unittest.mock import patch

import numpy as np
from CoolProp.CoolProp import PropsSI
from scipy.optimize import least_squares

import sonoprop
from sonoprop_plugins.property_models.dippr import scaling

ALKANES = ("Pentane", "Hexane", "Heptane", "Octane", "Nonane", "Decane", "Undecane", "Dodecane")


def reference(alkane: str) -> tuple[np.ndarray, np.ndarray]:
    boiling = PropsSI("T", "P", 101325, "Q", 0, f"n-{alkane}")
    T = np.linspace(273.15, min(boiling, 373.15), 11)
    return T, PropsSI("A", "T", T, "Q", 0, f"n-{alkane}")


def fit() -> tuple[float, float]:
    data = {alkane: reference(alkane) for alkane in ALKANES}

    def deviations(coefficients: np.ndarray) -> np.ndarray:
        with patch.object(scaling, "REFITTED", tuple(coefficients)):
            return np.concatenate(
                [
                    sonoprop.evaluate(alkane, T, model="dippr")["speed_of_sound"] / u - 1
                    for alkane, (T, u) in data.items()
                ]
            )

    solution = least_squares(deviations, [5.0, 0.1], diff_step=1e-6)
    if not solution.success:
        raise SystemExit(solution.message)
    a, b = solution.x
    return round(float(a), 3), round(float(b), 5)


if __name__ == "__main__":
    line = f"REFITTED = {fit()}"
    module = Path(scaling.__file__)
    module.write_text(re.sub("(?m)^REFITTED = .*", line, module.read_text("utf-8")), "utf-8")
    print(line)
