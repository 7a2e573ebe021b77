"""A mixing rule over the best pure liquids, and how far a real mixture may be from it."""

from collections.abc import Sequence

import numpy as np

from sonoprop.plugin import (
    EXTRAPOLATED,
    OK,
    Array,
    Column,
    Component,
    Context,
    PropertyModel,
    SonopropError,
    States,
)
from sonoprop_plugins.compounds.chemicals.identity import is_alkane
from sonoprop_plugins.compounds.structure import groups
from sonoprop_plugins.property_models.from_pure_liquids import IdealSpeed, Nomoto

GIVES: tuple[str, ...] = (
    "speed_of_sound",
    "density",
    "isentropic_compressibility",
    "isothermal_compressibility",
    "thermal_expansion",
    "molar_cp",
    "specific_cp",
)
UNCERTAIN = ("speed_of_sound", "density")
# The standard deviation of u from the rule, at equal volumes. The density has a quarter of it.
_HYDROCARBONS, _OTHERS, _POOR = 0.01, 0.02, 0.15


def evaluate(
    pure_model: PropertyModel,
    components: Sequence[Component],
    states: States,
    names: Sequence[str],
    context: Context,
) -> dict[str, Column]:
    spreads = [f"{name}_uncertainty" for name in UNCERTAIN]
    if lacking := [name for name in names if name not in (*GIVES, *spreads)]:
        raise SonopropError(
            f"`auto` gives no {lacking[0]} of a mixture. Name an equation of state."
        )
    nomoto, x = Nomoto(pure=pure_model), states.x
    are_alkanes = all(is_alkane(each.identity.formula) for each in components)
    rule = nomoto if are_alkanes else IdealSpeed(pure=pure_model)
    context.note(f"For the mixture, `auto` takes the rule {rule.name} over its pure liquids.")
    context.cite(rule.citation)
    pure, status = rule.pure_liquids(components, states, [*IdealSpeed.needs, *spreads], context)
    columns: dict[str, Column] = dict(rule.mixed(components, states, pure))

    masses = np.array([each.constant("molar_mass") for each in components])
    volumes = x * masses / pure["density"]
    phi = volumes / volumes.sum(axis=1, keepdims=True)
    alpha = columns["thermal_expansion"] = np.vecdot(phi, pure["thermal_expansion"])
    cp = columns["molar_cp"] = np.vecdot(x, pure["molar_cp"]) + 0 * alpha
    thermal = states.temperature * volumes.sum(axis=1) * alpha**2 / cp
    columns["isothermal_compressibility"] = columns["isentropic_compressibility"] + thermal
    columns["specific_cp"] = cp / (x @ masses)

    present = [
        each if is_there else None
        for each, is_there in zip(components, x.max(axis=0) > 0, strict=True)
    ]
    pairs = np.array([[_spread(a, b, context) if a and b else 0 for b in present] for a in present])
    # Where the liquids are unlike, two rules part, and neither is to be trusted more closely.
    parting = (
        nomoto.mixed(components, states, pure)["speed_of_sound"] / columns["speed_of_sound"] - 1
    )
    unlike = np.hypot(2 * np.vecdot(phi @ pairs, phi), parting)
    for name, spread, share in zip(UNCERTAIN, spreads, (1, 0.25), strict=True):
        of_pure: Array = np.vecdot(phi, pure[spread] / pure[name])
        columns[spread] = columns[name] * np.hypot(of_pure, share * unlike)
    status[(np.vecdot(x @ (pairs == _POOR), x) > 0) & (status == OK)] = EXTRAPOLATED
    return {name: columns[name] for name in names} | {"status": status}


def _spread(a: Component, b: Component, context: Context) -> float:
    smiles = a.identity.smiles, b.identity.smiles
    if a is b:
        return 0.0
    if "O" in smiles or any(groups(each)["ion"] for each in smiles):
        kind = "aqueous mixtures" if "O" in smiles else "salts and ionic liquids"
        context.warn(
            f"`auto` is poor for {kind}: it can be off by 20 % or more, and it does not know "
            "whether the liquids mix. Fit measurements with `correlate`, or give an `anchor:`."
        )
        return _POOR
    is_hydrocarbon = all(set(each) <= set("Cc()=#/\\[]@H0123456789") and each for each in smiles)
    return _HYDROCARBONS if is_hydrocarbon else _OTHERS
