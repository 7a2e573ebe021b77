"""Which model is the best for a pure liquid."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from sonoprop.plugin import Component, PropertyModel
from sonoprop_plugins.compounds.structure import alkane_carbons
from sonoprop_plugins.property_models.coolprop import ReferenceEquation
from sonoprop_plugins.property_models.estimate import Estimate
from sonoprop_plugins.property_models.pc_saft import PcSaft, sets

_LONGEST_ALKANE = 20
_OWN_VALUES = ("density", "surface_tension")


@dataclass(frozen=True)
class Choice:
    model: PropertyModel
    label: str
    uncertainties: Mapping[str, float]  # relative and standard, where the model states none
    ignores_melting: bool = False


@cache
def reference_fluids() -> frozenset[str]:
    """The CAS numbers that CoolProp knows. Asking CoolProp itself would take seconds."""
    return frozenset(Path(__file__).with_name("reference_fluids.txt").read_text("ascii").split())


def choose(component: Component) -> Choice:
    """The uncertainties are those that docs/validation.md checks against measurements."""
    # Of the three, only the estimate can use what the job says of the liquid.
    if not any(component.find(name, own=True) for name in _OWN_VALUES):
        if component.identity.cas in reference_fluids():
            spreads = {"speed_of_sound": 0.005, "density": 0.002}
            return Choice(ReferenceEquation(), "its reference equation (coolprop)", spreads)
        if 0 < alkane_carbons(component) <= _LONGEST_ALKANE:
            spreads = {"speed_of_sound": 0.01, "density": 0.01}
            label = f"pc-saft with the set {sets.OWN}"
            return Choice(PcSaft(parameters=sets.OWN), label, spreads, ignores_melting=True)
    return Choice(Estimate(), "the model estimate", {})
