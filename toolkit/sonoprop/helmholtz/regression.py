"""Least squares on relative deviations: Eq. 18 of Liang et al. (2012)."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import TYPE_CHECKING, Literal

import numpy as np

from sonoprop.helmholtz.critical import critical_point
from sonoprop.helmholtz.evaluation import Substance
from sonoprop.helmholtz.isotherms import EquationOfState
from sonoprop.helmholtz.loops import spurious_loops
from sonoprop.helmholtz.observations import Observations, Solution
from sonoprop.helmholtz.parameters import ParameterSet
from sonoprop.helmholtz.unknowns import Unknown, with_unknowns
from sonoprop.table import Array, Column

if TYPE_CHECKING:
    from sonoprop.helmholtz.model import HelmholtzModel

Loss = Literal["squares", "soft-l1", "cauchy"]
_LOSSES: dict[Loss, Callable[[Array], Array]] = {  # of a squared deviation over the loss's scale
    "soft-l1": lambda z: 2 * z / (np.sqrt(1 + z) + 1),
    "cauchy": np.log1p,
}
FAILED = 3.0  # the deviation that a point counts with where the model has no value
_LOOP_MARGIN = 0.5
_NUDGE = 1e-7  # relative


@dataclass(frozen=True)
class _Stage:
    """One run of the solver. It ends when a step gains less than `tolerance` of the objective."""

    tolerance: float
    is_rough: bool = False  # on logarithms, which tame a vapor pressure that is powers of ten off
    loop_weight: float = 0.0


_ROUGH, _FINE = _Stage(1e-3, is_rough=True), _Stage(1e-7)
# Constants and parameters trade off along a valley in which the fit barely improves. Loops weigh
# little at first, since the start may have some, and curing those first leads to a poor minimum.
_WITH_CONSTANTS = (
    _Stage(0.05, is_rough=True, loop_weight=0.002),
    _Stage(0.02, loop_weight=0.02),
    _Stage(0.02, loop_weight=0.08),
)


@dataclass(frozen=True, eq=False)
class Optimum:
    """Where a fit ended. The arrays have a row for each measured value with a weight."""

    parameters: ParameterSet
    residuals: Array
    jacobian: Array  # by the unknowns, with further rows for restraints and loops
    properties: Column  # the name that goes with each residual
    failed: Column
    converged: bool
    looped: Sequence[int]  # the records for which new constants give a second loop

    @property
    def cost(self) -> float:
        return float(self.residuals @ self.residuals)


@dataclass(frozen=True, eq=False)
class Regression:
    """A model, what is varied in it, and the measurements to come close to."""

    model: "HelmholtzModel"
    start: ParameterSet
    unknowns: Sequence[Unknown]
    observations: Sequence[Observations]
    weights: Mapping[str, float]
    loss: Loss = "squares"
    loss_scale: float = 0.01
    _solved: dict[bytes, list[Solution]] = field(default_factory=dict, init=False)

    def solve(self, most_steps: int = 100, advance: Callable[[], None] = lambda: None) -> Optimum:
        """From the start; and from the model's own guess too, if that ends badly."""
        with np.errstate(all="ignore"):
            best = self._descend(self._origin, most_steps, advance)
            if best.failed.any() or not best.converged or best.cost > 0.01 * len(best.residuals):
                guess = self._guess()
                if not np.array_equal(guess, self._origin) and not self._restraints.any():
                    other = self._descend(guess, most_steps, lambda: None)
                    return min(best, other, key=lambda optimum: optimum.cost)
        return best

    @cached_property
    def _bounds(self) -> Array:
        return np.array([unknown.bounds for unknown in self.unknowns]).T

    @cached_property
    def _origin(self) -> Array:
        return np.clip([unknown.value_in(self.start) for unknown in self.unknowns], *self._bounds)

    @cached_property
    def _scale(self) -> Array:
        """The size of each unknown, in which the search takes its steps."""
        least = [0.0 if unknown.kind == "parameter" else 1.0 for unknown in self.unknowns]
        size = np.maximum(np.abs(self._origin), least)
        return np.where(size > 0, size, 1.0)

    @cached_property
    def _restraints(self) -> Array:
        rows = np.diag([unknown.restraint for unknown in self.unknowns])
        return np.asarray(rows[rows.any(axis=1)])

    @cached_property
    def _substances(self) -> list[Substance]:
        return [
            self.model.substance(self.start.subset(o.records), o.components, list(o.measured))
            for o in self.observations
        ]

    @cached_property
    def _critical_temperatures(self) -> list[float]:
        """Of each record at the start; none unless universal constants are varied."""
        if all(unknown.kind != "constant" for unknown in self.unknowns):
            return []
        equations = (self._equation(self.start, [i]) for i in range(len(self.start.records)))
        return [critical_point(each, np.ones((1, 1))).temperature[0] for each in equations]

    def _loop(self, index: int, parameters: ParameterSet, margin: float = _LOOP_MARGIN) -> Array:
        """Residuals that keep the constants from adding loops where a record has no points."""
        equation, Tc = self._equation(parameters, [index]), self._critical_temperatures[index]
        return np.nan_to_num(spurious_loops(equation, Tc, margin))

    def _loops(self, parameters: ParameterSet, margin: float = _LOOP_MARGIN) -> list[Array]:
        return [self._loop(i, parameters, margin) for i in range(len(self._critical_temperatures))]

    def _equation(self, parameters: ParameterSet, records: Sequence[int]) -> EquationOfState:
        return partial(self.model.residual, parameters.subset(records))

    def _guess(self) -> Array:
        guesses = {need.name: need.guess for need in self.model.needs}
        components = {
            i: c for o in self.observations for i, c in zip(o.records, o.components, strict=True)
        }
        values = self._origin.copy()
        for index, unknown in enumerate(self.unknowns):
            if unknown.kind == "parameter" and (guess := guesses[unknown.name]):
                try:
                    values[index] = guess(components[unknown.place[0]])
                except ValueError:  # the compound's constants are not known
                    continue
        return np.asarray(np.clip(values, *self._bounds))

    def _descend(self, values: Array, most_steps: int, advance: Callable[[], None]) -> Optimum:
        from scipy.optimize import least_squares

        def residuals(scaled: Array, stage: _Stage) -> Array:
            values = scaled * self._scale
            deviations = self._deviations(values, stage.is_rough)
            deviations[~np.isfinite(deviations)] = FAILED
            loops = self._loops(with_unknowns(self.start, self.unknowns, values))
            restraints = self._restraints @ (values - self._origin)
            return np.concatenate([self._objective(deviations, loops, stage), restraints])

        def jacobian(scaled: Array, stage: _Stage) -> Array:
            advance()
            return np.asarray(self._jacobian(scaled * self._scale, stage) * self._scale)

        is_far = not (np.abs(self._deviations(values, rough=True)) < 0.5).all()
        stages = _WITH_CONSTANTS if self._critical_temperatures else (_ROUGH,) * is_far + (_FINE,)
        for stage in stages:
            found = least_squares(
                residuals,
                values / self._scale,
                jacobian,
                bounds=self._bounds / self._scale,
                ftol=stage.tolerance,
                xtol=1e-10,
                gtol=None,
                max_nfev=most_steps,
                args=(stage,),
            )
            values = found.x * self._scale
        names = [np.full(rows.sum(), name) for _, name, rows in self._terms]
        failed = ~np.isfinite(self._deviations(values, rough=False))
        parameters = with_unknowns(self.start, self.unknowns, values)
        return Optimum(
            parameters,
            found.fun[: len(failed)],
            found.jac / self._scale,
            np.concatenate(names),
            failed,
            converged=found.status > 0,
            looped=[i for i, each in enumerate(self._loops(parameters, margin=0)) if each.any()],
        )

    @cached_property
    def _terms(self) -> list[tuple[int, str, Column]]:
        """The objective's sums: a fluid's place, a property, and the rows that have it."""
        return [
            (index, name, np.isfinite(measured))
            for index, fluid in enumerate(self.observations)
            for name, measured in fluid.measured.items()
            if self.weights[name]
        ]

    @cached_property
    def _root_weights(self) -> Array:
        return np.concatenate([np.full(r.sum(), self.weights[n] ** 0.5) for _, n, r in self._terms])

    def _objective(self, deviations: Array, loops: Sequence[Array], stage: _Stage) -> Array:
        if self.loss != "squares" and not stage.is_rough:
            loss = _LOSSES[self.loss]((deviations / self.loss_scale) ** 2)
            deviations = np.sign(deviations) * self.loss_scale * np.sqrt(loss)
        penalties = (stage.loop_weight * each for each in loops)
        return np.concatenate([self._root_weights * deviations, *penalties])

    def _substance(self, index: int, parameters: ParameterSet) -> Substance:
        equation = self._equation(parameters, self.observations[index].records)
        return replace(self._substances[index], equation=equation)

    def _solutions(self, values: Array) -> list[Solution]:
        if (key := values.tobytes()) not in self._solved:
            parameters = with_unknowns(self.start, self.unknowns, values)
            self._solved.clear()
            self._solved[key] = [
                fluid.solve(self._substance(index, parameters))
                for index, fluid in enumerate(self.observations)
            ]
        return self._solved[key]

    def _ratios(self, index: int, parameters: ParameterSet, near: Solution) -> Array:
        """Computed over measured, for one fluid's part of the objective."""
        fluid = self.observations[index]
        computed = fluid.values(self._substance(index, parameters), near)
        parts = [
            (computed[n] / fluid.measured[n])[rows] for i, n, rows in self._terms if i == index
        ]
        return np.concatenate([*parts, []])

    def _all_ratios(self, values: Array) -> list[Array]:
        parameters = with_unknowns(self.start, self.unknowns, values)
        return [self._ratios(i, parameters, near) for i, near in enumerate(self._solutions(values))]

    def _deviations(self, values: Array, rough: bool) -> Array:
        return _deviation(self._all_ratios(values), rough)

    def _jacobian(self, values: Array, stage: _Stage) -> Array:
        """By forward differences. A point without a value has no slope."""
        parameters = with_unknowns(self.start, self.unknowns, values)
        ratios, solutions = self._all_ratios(values), self._solutions(values)
        loops, columns = self._loops(parameters), []
        base = self._objective(_deviation(ratios, stage.is_rough), loops, stage)
        for unknown, value, step in zip(self.unknowns, values, _NUDGE * self._scale, strict=True):
            nudged = with_unknowns(parameters, [unknown], [value + step])
            new_ratios = [
                self._ratios(i, nudged, solutions[i]) if unknown.acts_on(o.records) else ratios[i]
                for i, o in enumerate(self.observations)
            ]
            new_loops = [
                self._loop(i, nudged) if own.any() and unknown.acts_on([i]) else own
                for i, own in enumerate(loops)
            ]
            shifted = self._objective(_deviation(new_ratios, stage.is_rough), new_loops, stage)
            columns.append((shifted - base) / step)
        slopes = np.column_stack(columns)
        return np.vstack([np.where(np.isfinite(slopes), slopes, 0), self._restraints])


def _deviation(ratios: Sequence[Array], rough: bool) -> Array:
    ratio = np.concatenate(ratios)
    return np.log(ratio) if rough else ratio - 1
