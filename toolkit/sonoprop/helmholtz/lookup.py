"""Finds each component's parameters: in the job, a set or a file, by a trend, or by a fit."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from typing import TYPE_CHECKING
from weakref import WeakKeyDictionary

import numpy as np

from sonoprop.compounds.component import Component
from sonoprop.context import Context
from sonoprop.errors import SonopropError, listing
from sonoprop.helmholtz import files
from sonoprop.helmholtz.fitted import fitted_record
from sonoprop.helmholtz.parameters import NO_SITES, Constants, ParameterSet, Record

if TYPE_CHECKING:
    from sonoprop.helmholtz.model import HelmholtzModel

FITTED = "fitted"
# By component and model, so that a step fits a compound once however often it evaluates it.
_FITS: WeakKeyDictionary[Component, dict[str, Record]] = WeakKeyDictionary()


@dataclass(frozen=True)
class Lookup:
    model: "HelmholtzModel"
    context: Context
    guess: bool  # whether starting values for a fit may stand in for what is not known

    def parameters(self, components: Sequence[Component]) -> ParameterSet:
        found = [self._find(component) for component in components]
        records = [
            self._completed(source.records[index], component, self.guess)
            for (source, index), component in zip(found, components, strict=True)
        ]
        k_ij = {
            (i, j): first.k_ij[pair]
            for (i, (first, a)), (j, (second, b)) in combinations(enumerate(found), 2)
            if first is second and (pair := (min(a, b), max(a, b))) in first.k_ij
        }
        constants = self._shared_constants([source for source, _ in found], components)
        return ParameterSet(records, k_ij | self._own_k_ij(components), constants)

    def _find(self, component: Component) -> tuple[ParameterSet, int]:
        """The set that holds the component's record, and its place there."""
        model = self.model
        source = model.default_set() if model.parameters is None else model.parameters
        if isinstance(source, Mapping):
            keys = (key for key in source if self._is_named(component, key))
            source = source.get(next(keys, None))
        if not isinstance(source, ParameterSet):
            constants = model.own_constants()
        elif (index := source.index(component.identity)) is not None:
            return source, index
        else:
            constants = source.constants
        record = source if isinstance(source, Record) else self._unlisted(component, source)
        return ParameterSet([record], constants=constants), 0

    def _unlisted(self, component: Component, source: ParameterSet | str | None) -> Record:
        model = self.model
        if not any(need.guess for need in model.needs):
            return Record(component.identity, {}, "its constants")
        blank = Record(component.identity, {}, "a guess", model.usual_sites(component))
        series = source if isinstance(source, ParameterSet) else ParameterSet([])
        if self.guess:
            return model.from_trends(series, component) or blank
        if source == FITTED:
            return self._fitted(blank, component)
        if model.parameters is None:
            try:
                return self._fitted(blank, component)
            except SonopropError as error:
                if record := model.from_trends(series, component):
                    return record
                raise SonopropError(
                    f"{self._missing(component, 'sonoprop')} Also, {error}"
                ) from None
        if record := model.from_trends(series, component):
            return record
        raise self._missing(component, series.name or "`parameters:`")

    def _fitted(self, blank: Record, component: Component) -> Record:
        fits, key = _FITS.setdefault(component, {}), repr(self.model)
        if key not in fits:
            record = self._completed(blank, component, guess=True)
            start = ParameterSet([record], constants=self.model.own_constants())
            fits[key] = fitted_record(self.model, start, component, self.context)
        return fits[key]

    def _missing(self, component: Component, place: str) -> SonopropError:
        having = [
            name
            for name, load in self.model.published.items()
            if load().index(component.identity) is not None
        ]
        keys = ", ".join(
            f"{p.name}: ..." for p in self.model.needs if p.guess and not p.association
        )
        entry = having[0] if having else f"{{{keys}}}"
        return SonopropError(
            f"{place} has no {self.model.name} parameters for {component.name}. "
            f"Give them as `parameters: {{{component.name}: {entry}}}`, or write `fitted` there."
        )

    def _completed(self, record: Record, component: Component, guess: bool) -> Record:
        if record.unusable:
            raise SonopropError(
                f"the parameters of {component.name} in {record.source} cannot be used: "
                f"{record.unusable}."
            )
        values = {}
        for need in self.model.needs:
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
                default = self.model.default_set()
                raise self._missing(component, default.name if default else "the job")
        compound = replace(component.identity, name=component.name)
        return replace(record, compound=compound, values=values)

    def _shared_constants(
        self, sources: Sequence[ParameterSet], components: Sequence[Component]
    ) -> Constants | None:
        if (own := self.model.own_constants()) is None:
            return None
        used = []
        for source in sources:
            if source.constants is None or source.constants.values.shape != own.values.shape:
                shape = " by ".join(map(str, own.values.shape))
                raise SonopropError(
                    f"{source.name} lacks the {shape} constants of {self.model.name}."
                )
            used.append(source.constants)
        if not all(each.is_same(used[0]) for each in used):
            whose = [f"{c.name} ({each.name})" for c, each in zip(components, used, strict=True)]
            raise SonopropError(
                "parameters that go with different universal constants cannot be mixed: "
                f"{listing(whose)}."
            )
        return used[0]

    def _own_k_ij(self, components: Sequence[Component]) -> dict[tuple[int, int], float]:
        k_ij = {}
        for *names, k in files.pairs(self.model.k_ij):
            places = [
                i
                for i, component in enumerate(components)
                if any(self._is_named(component, str(name)) for name in names)
            ]
            if len(places) == 2:
                k_ij[places[0], places[1]] = k
            elif len(components) > 1:
                self.context.warn(f"k_ij of {names[0]} with {names[1]} is not used: no such pair.")
        return k_ij

    def _is_named(self, component: Component, name: str) -> bool:
        """By the name itself if possible, since the databases are slow to open."""
        if name == component.name:
            return True
        return self.context.component(name).identity.is_same(component.identity)
