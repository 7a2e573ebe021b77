"""The contract of a property model."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from sonoprop.errors import SonopropError
from sonoprop.helmholtz import GAS_CONSTANT
from sonoprop.kinds import PropertyModel
from sonoprop.states import States
from sonoprop.table import EXTRAPOLATED, OK, Array, Table
from sonoprop.testing.basics import check_documented, check_rows, expect, expect_close, new_context

_Values = Mapping[str, Array]
# Each gives its quantity from others, which include the temperature T and the molar mass M.
_IDENTITIES: dict[str, Callable[[_Values], Array]] = {
    "density": lambda v: v["molar_density"] * v["M"],
    "molar_cp": lambda v: v["specific_cp"] * v["M"],
    "molar_cv": lambda v: v["specific_cv"] * v["M"],
    "heat_capacity_ratio": lambda v: v["molar_cp"] / v["molar_cv"],
    "specific_cv": lambda v: (
        v["specific_cp"] * v["isentropic_compressibility"] / v["isothermal_compressibility"]
    ),
    "isentropic_compressibility": lambda v: 1 / (v["density"] * v["speed_of_sound"] ** 2),
    "isothermal_compressibility": lambda v: (
        v["isentropic_compressibility"]
        + v["T"] * v["thermal_expansion"] ** 2 / (v["density"] * v["specific_cp"])
    ),
    "thermal_expansion": lambda v: (
        v["thermal_pressure_coefficient"] * v["isothermal_compressibility"]
    ),
}
_ABSURD = np.array([1.0, 1e4])  # K


def check_model(
    model: PropertyModel,
    fluid: str = "hexane",
    T: ArrayLike = (290, 300, 320),
    p: float | None = 101325,
    *,
    other: str = "decane",
) -> None:
    """Shapes, units, statuses, identities, and the limits of the ideal gas and the pure fluid.

    The model must have values for `fluid` at `T` (K) and `p` (Pa; None for saturation). If it takes
    mixtures, it must know `other` too.
    """
    check_documented(type(model))
    context, temperature = new_context(), np.asarray(T, float)
    component = context.component(fluid)
    for name in model.gives():
        expect(context.quantities.get(name), f"{name} is no registered quantity")

    def states_at(T: Array, p: float | None) -> States:
        return States(T, None if p is None else np.full(len(T), float(p)), np.ones((len(T), 1)))

    states = states_at(temperature, p)
    names = [n for n in model.usual_properties([component], states) if "fugacity" not in n]

    def evaluate(states: States, names: Sequence[str] = names) -> Table:
        columns = model.evaluate([component], states, names, context)
        for name in [*names, "status", *(["pressure"] if states.pressure is None else [])]:
            expect(
                np.shape(columns.get(name, 0)) == (len(states),),
                f"{name} lacks a value for each row",
            )
        check_rows(table := Table(columns), list(names))
        return table

    found = evaluate(states)
    expect(np.isin(found["status"], [OK, EXTRAPOLATED]).all(), f"no values: {found['status']}")
    for name in names:
        low, high = context.quantities[name].plausible or (-np.inf, np.inf)
        expect(((low <= found[name]) & (found[name] <= high)).all(), f"{name} is not in SI units")
    mass = np.array(component.constant("molar_mass"))
    values = {**{name: found[name] for name in names}, "T": temperature, "M": mass}
    for name, formula in _IDENTITIES.items():
        with suppress(KeyError):
            expect_close(values[name], formula(values), 1e-4, f"the identity for {name}")

    mixed_in = evaluate(states_at(np.concatenate([_ABSURD, temperature[::-1]]), p))
    for name in names:
        expect_close(mixed_in[name][:1:-1], found[name], 1e-7, f"{name} beside other rows")
    with suppress(SonopropError):  # a model of the liquid alone
        gas = evaluate(
            replace(states_at(temperature, 1e-3), phase="vapor"), ["density"] * ("density" in names)
        )
        if "density" in gas:
            rows = np.isfinite(gas["density"])
            ideal = 1e-3 * mass / (GAS_CONSTANT * temperature[rows])
            expect_close(gas["density"][rows], ideal, 1e-4, "the limit of the ideal gas")
    with suppress(SonopropError):  # a model of pure fluids alone
        both, pair = [component, context.component(other)], replace(states, x=states.x * [1, 0])
        shared = [name for name in model.usual_properties(both, pair) if name in names]
        alone = model.evaluate(both, pair, shared, context)
        for name in shared:
            expect_close(alone[name], found[name], 1e-7, f"{name} in the limit of the pure fluid")
