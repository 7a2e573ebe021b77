"""The base of every equation of state: it finds the parameters and derives the properties."""

from abc import abstractmethod
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any, ClassVar, Self

from pydantic import Field, ValidationInfo, field_validator

from sonoprop.compounds.component import Component
from sonoprop.compounds.compound import Compound
from sonoprop.context import Context
from sonoprop.errors import SonopropError, suggest
from sonoprop.helmholtz import evaluation, files
from sonoprop.helmholtz.isotherms import Residual
from sonoprop.helmholtz.lookup import FITTED, Lookup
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
from sonoprop.table import Column, Table


class HelmholtzModel(PropertyModel):
    """An equation of state. A subclass lists what it `needs` and writes its `residual`."""

    needs: ClassVar[Sequence[Parameter]]
    """The parameters of each compound."""
    published: ClassVar[Mapping[str, Callable[[], ParameterSet]]] = {}
    """The sets that `parameters:` can name. The first is the default."""

    parameters: Any = None
    """A set's name, a JSON file, `fitted`, or for each compound one of those or its values."""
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

    def usual_sites(self, component: Component) -> tuple[int, int]:
        """The electron donors and acceptors of a compound whose parameters are to be fitted."""
        return NO_SITES

    def trends(self, source: ParameterSet) -> Table | None:
        """Correlations of a set's parameters along a series of compounds, if it holds one."""
        return None

    def from_trends(self, source: ParameterSet, component: Component) -> Record | None:
        """The record of a compound that the set lacks, if it belongs to that series."""
        return None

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
        substance = self.substance(parameters, components, properties)
        return evaluation.evaluate(substance, states, properties)

    def substance(
        self, parameters: ParameterSet, components: Sequence[Component], properties: Sequence[str]
    ) -> evaluation.Substance:
        """The equation with a record for each component, and what else the properties need."""
        masses = [
            record.molar_mass
            if record.molar_mass and not component.find("molar_mass", own=True)
            else component.constant("molar_mass")
            for record, component in zip(parameters.records, components, strict=True)
        ]
        caloric = any(name in CALORIC for name in properties)
        heat_capacities = [each.value("ideal_gas_molar_cp") for each in components if caloric]
        return evaluation.Substance(partial(self.residual, parameters), masses, heat_capacities)

    def parameters_for(
        self, components: Sequence[Component], context: Context, *, guess: bool = False
    ) -> ParameterSet:
        """A record for each component. With `guess`, starting values fill what is not known."""
        return Lookup(self, context, guess).parameters(components)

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
    def _named_set(cls, name: Any, info: ValidationInfo) -> ParameterSet | str:
        if name == FITTED and any(need.guess for need in cls.needs):
            return FITTED
        if str(name) in cls.published:
            return cls.published[name]()
        if not isinstance(name, str | Path) or Path(name).suffix.casefold() != ".json":
            raise SonopropError(
                f"{name!r} is neither a parameter set of {cls.name} nor a .json file."
                + suggest(str(name), [*cls.published, FITTED])
            )
        path = input_file(Path(name), info)
        try:
            return cls.read_set(files.load_json(path), path.name)
        except SonopropError as error:
            raise SonopropError(f"{path.name}: {error}") from None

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
