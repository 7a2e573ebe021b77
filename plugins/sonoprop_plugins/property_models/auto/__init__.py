"""The best model that there is for a liquid, with the uncertainty of its speed of sound."""

from collections.abc import Mapping, Sequence

from sonoprop.plugin import (
    EXTRAPOLATED,
    OK,
    Column,
    Component,
    Context,
    PropertyModel,
    SonopropError,
    States,
    hookimpl,
)
from sonoprop_plugins.property_models.auto import mixtures
from sonoprop_plugins.property_models.auto.anchor import ANCHORED, AnchorFile, AnchorPoint, anchored
from sonoprop_plugins.property_models.auto.choice import choose
from sonoprop_plugins.property_models.coolprop import ReferenceEquation


class Auto(PropertyModel):
    """The best available: a reference equation, else a model for the family, else `estimate`.

    A mixture gets a mixing rule over those. The choice depends on the compounds alone.
    """

    name = "auto"
    validity = "Any liquid. Poor for aqueous mixtures, salts and ionic liquids."

    anchor: AnchorPoint | list[AnchorPoint] | AnchorFile | None = None
    """Measured speeds of sound to rescale the model to: one point, a list, or {data: ...}."""

    def gives(self) -> Sequence[str]:
        names = ANCHORED if self.anchor else ReferenceEquation().gives()
        return (*names, *(f"{name}_uncertainty" for name in mixtures.UNCERTAIN))

    def usual_properties(self, components: Sequence[Component], states: States) -> Sequence[str]:
        usual = mixtures.GIVES
        if len(components) == 1:
            usual = tuple(choose(components[0]).model.usual_properties(components, states))
        first = ("speed_of_sound", "speed_of_sound_uncertainty", "density")
        return [*first, *(n for n in usual if n in self.gives() and "uncertainty" not in n)]

    def evaluate(
        self,
        components: Sequence[Component],
        states: States,
        properties: Sequence[str],
        context: Context,
    ) -> Mapping[str, Column]:
        def unanchored(states: States, names: Sequence[str]) -> dict[str, Column]:
            if len(components) > 1:
                return mixtures.evaluate(Auto(), components, states, names, context)
            return _pure(components[0], states, names, context)

        if not self.anchor:
            return unanchored(states, properties)
        return anchored(self.anchor, unanchored, components, states, properties, context)


def _pure(
    component: Component, states: States, names: Sequence[str], context: Context
) -> dict[str, Column]:
    choice = choose(component)
    context.note(f"For {component.name}, `auto` takes {choice.label}.")
    nominal = {f"{name}_uncertainty": name for name in choice.uncertainties}
    wanted = [nominal.get(name, name) for name in names]
    if lacking := [name for name in wanted if name not in choice.model.gives()]:
        raise SonopropError(f"{choice.label}, which `auto` takes, gives no {lacking[0]}.")
    found = context.evaluate(choice.model, [component], states, wanted)
    columns = {
        name: found[own] * (choice.uncertainties[own] if name in nominal else 1)
        for name, own in zip(names, wanted, strict=True)
    }
    status = found["status"].copy()
    if choice.ignores_melting and (melting := component.find("melting_temperature")):
        is_supercooled = states.temperature < melting.at(states.temperature) - 1
        status[is_supercooled & (status == OK)] = EXTRAPOLATED
    return columns | {"pressure": found["pressure"], "status": status}


@hookimpl
def register_property_models() -> list[type[PropertyModel]]:
    return [Auto]
