"""The base of every equation of state: it finds the parameters and derives the properties."""

from abc import abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import combinations
from pathlib import Path
from typing import Any, ClassVar, Self

import numpy as np
from pydantic import Field, ValidationInfo, field_validator

from sonoprop.compounds.component import Component
from sonoprop.compounds.compound import Compound
from sonoprop.context import Context
from sonoprop.errors import SonopropError, listing, suggest
from sonoprop.helmholtz import evaluation, files
from sonoprop.helmholtz.isotherms import Residual
from sonoprop.helmholtz.parameters import (
    NO_SITES,
    Constants,
    Parameter,
    ParameterSet,
    Record,
    parse_record,
    written_record,
)
from sonoprop.helmholtz.properties import CALORIC, FORMULAS
from sonoprop.helmholtz.taylor import Number
from sonoprop.kinds import PropertyModel
from sonoprop.options import input_file
from sonoprop.states import States
from sonoprop.table import Column


class HelmholtzModel(PropertyModel):
    """An equation of state. A subclass lists what it `needs` and writes its `residual`."""

    needs: ClassVar[Sequence[Parameter]]
    """The parameters of each compound."""
    published: ClassVar[Mapping[str, Callable[[], ParameterSet]]] = {}
    """The sets that `parameters:` can name. The first is the default."""

    parameters: Any = None
    """A set's name, a JSON file, or a mapping of each compound to one of those or to its values."""
    k_ij: files.Interactions = Field(default_factory=dict)
    """Binary interaction parameters, such as {octane: {toluene: 0.01}}. Zero where not given."""

    @abstractmethod
    def residual(self, parameters: ParameterSet, T: Number, x: Sequence[Number]) -> Residual:
        """The residual Helmholtz energy at these temperatures and mole fractions."""

    @classmethod
    def read_set(cls, content: Any, name: str) -> ParameterSet:
        """The set in a JSON file. Override this to take another program's files too."""
        return files.read_set(content, name, cls.name, cls.needs)

    def own_constants(self) -> Constants | None:
        """The universal constants for values that come with none, if the model has any."""
        return None

    def default_set(self) -> ParameterSet | None:
        """The set that is used when `parameters:` is omitted."""
        return next((load() for load in self.published.values()), None)

    def unlisted(self, component: Component, context: Context) -> Record:
        """The record of a compound that the default set lacks. Its own constants fill it in."""
        return Record(component.identity, {}, "the compound's constants")

    def gives(self) -> Sequence[str]:
        return evaluation.PROPERTIES

    def usual_properties(self, components: Sequence[Component], states: States) -> Sequence[str]:
        at_saturation = ["vapor_pressure"] if states.pressure is None else []
        return [*at_saturation, *FORMULAS, evaluation.FUGACITY]

    def evaluate(
        self,
        components: Sequence[Component],
        states: States,
        properties: Sequence[str],
        context: Context,
    ) -> Mapping[str, Column]:
        parameters = self.parameters_for(components, context)
        self._report(parameters, context)
        return self.evaluate_with(parameters, components, states, properties)

    def evaluate_with(
        self,
        parameters: ParameterSet,
        components: Sequence[Component],
        states: States,
        properties: Sequence[str],
    ) -> Mapping[str, Column]:
        """As `evaluate`, with a record for each component in hand: what a fit calls."""
        masses = [
            record.molar_mass
            if record.molar_mass and not component.find("molar_mass", own=True)
            else component.constant("molar_mass")
            for record, component in zip(parameters.records, components, strict=True)
        ]
        caloric = any(name in CALORIC for name in properties)
        heat_capacities = [each.value("ideal_gas_molar_cp") for each in components if caloric]
        substance = evaluation.Substance(
            partial(self.residual, parameters), masses, heat_capacities
        )
        return evaluation.evaluate(substance, states, properties)

    def parameters_for(
        self, components: Sequence[Component], context: Context, *, guess: bool = False
    ) -> ParameterSet:
        """A record for each component. With `guess`, starting values fill what is not known."""
        found = [self._find(component, context, guess) for component in components]
        records = [
            self._completed(source.records[index], component, guess)
            for (source, index), component in zip(found, components, strict=True)
        ]
        k_ij = {
            (i, j): first.k_ij[pair]
            for (i, (first, a)), (j, (second, b)) in combinations(enumerate(found), 2)
            if first is second and (pair := (min(a, b), max(a, b))) in first.k_ij
        }
        constants = self._shared_constants([source for source, _ in found], components)
        return ParameterSet(records, k_ij | self._own_k_ij(components, context), constants)

    def with_parameters(self, parameters: ParameterSet) -> Self:
        """The same model with these records, k_ij and constants in place of its own."""
        return self.model_copy(update={"parameters": parameters, "k_ij": {}})

    def file_text(self, parameters: ParameterSet) -> str:
        """The content of a JSON file that `parameters:` can name."""
        return files.file_text(parameters, self.name, self.needs)

    @field_validator(
        "parameters",
        mode="plain",
        json_schema_input_type=str | dict[str, str | dict[str, str | float | list[int]]],
    )
    @classmethod
    def _read_parameters(cls, value: Any, info: ValidationInfo) -> Any:
        if value is None or isinstance(value, ParameterSet):
            return value
        if not isinstance(value, Mapping):
            return cls._named_set(value, info)
        sets = {
            name: cls._named_set(name, info) for name in value.values() if isinstance(name, str)
        }
        return {
            str(name): parse_record(Compound(str(name)), entry, cls.needs, "the job")
            if isinstance(entry, Mapping)
            else sets.get(str(entry)) or cls._named_set(entry, info)
            for name, entry in value.items()
        }

    @field_validator("k_ij")
    @classmethod
    def _check_pairs(cls, k_ij: files.Interactions) -> files.Interactions:
        list(files.pairs(k_ij))
        return k_ij

    @classmethod
    def _named_set(cls, name: Any, info: ValidationInfo) -> ParameterSet:
        if str(name) in cls.published:
            return cls.published[name]()
        if not isinstance(name, str | Path) or Path(name).suffix.casefold() != ".json":
            raise SonopropError(
                f"{name!r} is neither a parameter set of {cls.name} nor a .json file."
                + suggest(str(name), cls.published)
            )
        path = input_file(Path(name), info)
        try:
            return cls.read_set(files.load_json(path), path.name)
        except SonopropError as error:
            raise SonopropError(f"{path.name}: {error}") from None

    def _find(
        self, component: Component, context: Context, guess: bool
    ) -> tuple[ParameterSet, int]:
        """The set that holds the component's record, and its place there."""
        source = self.default_set() if self.parameters is None else self.parameters
        if isinstance(source, Mapping):
            keys = (key for key in source if _is_named(component, key, context))
            source = source.get(next(keys, None))
        if isinstance(source, ParameterSet):
            if (index := source.index(component.identity)) is not None:
                return source, index
        elif isinstance(source, Record):
            return ParameterSet([source], constants=self.own_constants()), 0
        if guess or (self.parameters is not None and all(not p.guess for p in self.needs)):
            record = Record(component.identity, {}, "a guess" if guess else "its constants")
        elif self.parameters is None:
            record = self.unlisted(component, context)
        else:
            raise self._missing(component, source.name if source else "`parameters:`")
        constants = source.constants if source else self.own_constants()
        return ParameterSet([record], constants=constants), 0

    def _missing(self, component: Component, place: str) -> SonopropError:
        having = [
            name
            for name, load in self.published.items()
            if load().index(component.identity) is not None
        ]
        keys = ", ".join(f"{p.name}: ..." for p in self.needs if p.guess and not p.association)
        entry = having[0] if having else f"{{{keys}}}"
        return SonopropError(
            f"{place} has no {self.name} parameters for {component.name}. "
            f"Give them as `parameters: {{{component.name}: {entry}}}`."
        )

    def _completed(self, record: Record, component: Component, guess: bool) -> Record:
        if record.unusable:
            raise SonopropError(
                f"the parameters of {component.name} in {record.source} cannot be used: "
                f"{record.unusable}."
            )
        values = {}
        for need in self.needs:
            if need.name in record.values:
                values[need.name] = record.values[need.name]
            elif need.association and record.sites == NO_SITES:
                continue
            elif need.guess is None:
                values[need.name] = component.constant(need.name)
            elif guess:
                values[need.name] = float(np.clip(need.guess(component), *need.bounds))
            elif record.values or record.sites != NO_SITES:
                raise SonopropError(f"{record.source} gives no {need.name} for {component.name}.")
            else:
                default = self.default_set()
                raise self._missing(component, default.name if default else "the job")
        compound = replace(component.identity, name=component.name)
        return replace(record, compound=compound, values=values)

    def _shared_constants(
        self, sources: Sequence[ParameterSet], components: Sequence[Component]
    ) -> Constants | None:
        if (own := self.own_constants()) is None:
            return None
        used = []
        for source in sources:
            if source.constants is None or source.constants.values.shape != own.values.shape:
                shape = " by ".join(map(str, own.values.shape))
                raise SonopropError(f"{source.name} lacks the {shape} constants of {self.name}.")
            used.append(source.constants)
        if not all(each.is_same(used[0]) for each in used):
            whose = [f"{c.name} ({each.name})" for c, each in zip(components, used, strict=True)]
            raise SonopropError(
                "parameters that go with different universal constants cannot be mixed: "
                f"{listing(whose)}."
            )
        return used[0]

    def _own_k_ij(
        self, components: Sequence[Component], context: Context
    ) -> dict[tuple[int, int], float]:
        k_ij = {}
        for *names, k in files.pairs(self.k_ij):
            places = [
                i
                for i, component in enumerate(components)
                if any(_is_named(component, str(name), context) for name in names)
            ]
            if len(places) == 2:
                k_ij[places[0], places[1]] = k
            elif len(components) > 1:
                context.warn(f"k_ij of {names[0]} with {names[1]} is not used: no such pair.")
        return k_ij

    def _report(self, parameters: ParameterSet, context: Context) -> None:
        names = [record.compound.name for record in parameters.records]
        for name, record in zip(names, parameters.records, strict=True):
            written = written_record(record, self.needs, digits=7)
            values = ", ".join(f"{key} = {value}" for key, value in written.items())
            context.note(f"{self.name} parameters of {name}, from {record.source}: {values}.")
        if len(names) > 1:
            given = [f"{k:g} for {names[i]} + {names[j]}" for (i, j), k in parameters.k_ij.items()]
            rest = "0 for any other pair" if given else "0 for every pair"
            context.note(f"{self.name}: k_ij is {', '.join([*given, rest])}.")
        if parameters.constants:
            context.cite(parameters.constants.source)


def _is_named(component: Component, name: str, context: Context) -> bool:
    """By the name itself if possible, since the databases are slow to open."""
    return name == component.name or context.component(name).identity.is_same(component.identity)
