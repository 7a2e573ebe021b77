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
_LOOP_WEIGHT, _LOOP_MARGIN = 0.05, 0.5
_NUDGE = 1e-7  # relative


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

    def _loops(self, parameters: ParameterSet, margin: float = _LOOP_MARGIN) -> list[Array]:
        """Residuals that keep the constants from adding loops where there are no points."""
        return [
            _LOOP_WEIGHT
            * np.nan_to_num(spurious_loops(self._equation(parameters, [i]), Tc, margin))
            for i, Tc in enumerate(self._critical_temperatures)
        ]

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

        def residuals(scaled: Array, rough: bool) -> Array:
            values = scaled * self._scale
            deviations = self._deviations(values, rough)
            weighted = self._weighted(np.where(np.isfinite(deviations), deviations, FAILED), rough)
            loops = self._loops(with_unknowns(self.start, self.unknowns, values))
            return np.concatenate([weighted, *loops, self._restraints @ (values - self._origin)])

        def jacobian(scaled: Array, rough: bool) -> Array:
            advance()
            return np.asarray(self._jacobian(scaled * self._scale, rough) * self._scale)

        # Constants and parameters trade off along a valley in which the fit barely improves.
        tolerance = 1e-2 if self._critical_temperatures else 1e-7
        # Far from the optimum a vapor pressure is off by powers of ten, which only logarithms tame.
        is_far = not (np.abs(self._deviations(values, rough=True)) < 0.5).all()
        for rough in [True, False] if is_far else [False]:
            found = least_squares(
                residuals,
                values / self._scale,
                jacobian,
                bounds=self._bounds / self._scale,
                ftol=max(tolerance, 1e-3 * rough),
                xtol=1e-10,
                gtol=None,
                max_nfev=most_steps,
                args=(rough,),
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

    def _weighted(self, deviations: Array, rough: bool) -> Array:
        if self.loss != "squares" and not rough:
            loss = _LOSSES[self.loss]((deviations / self.loss_scale) ** 2)
            deviations = np.sign(deviations) * self.loss_scale * np.sqrt(loss)
        return self._root_weights * deviations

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

    def _jacobian(self, values: Array, rough: bool) -> Array:
        """By forward differences. A point without a value has no slope."""
        parameters = with_unknowns(self.start, self.unknowns, values)
        ratios, solutions = self._all_ratios(values), self._solutions(values)

        def terms(ratios: Sequence[Array], loops: Sequence[Array]) -> Array:
            return np.concatenate([self._weighted(_deviation(ratios, rough), rough), *loops])

        loops = self._loops(parameters)
        is_near_a_loop = any(each.any() for each in loops)
        base, columns = terms(ratios, loops), []
        for unknown, value, step in zip(self.unknowns, values, _NUDGE * self._scale, strict=True):
            nudged = with_unknowns(parameters, [unknown], [value + step])
            changed = [
                self._ratios(i, nudged, solutions[i]) if unknown.acts_on(o.records) else ratios[i]
                for i, o in enumerate(self.observations)
            ]
            shifted = terms(changed, self._loops(nudged) if is_near_a_loop else loops)
            columns.append((shifted - base) / step)
        slopes = np.column_stack(columns)
        return np.vstack([np.where(np.isfinite(slopes), slopes, 0), self._restraints])


def _deviation(ratios: Sequence[Array], rough: bool) -> Array:
    ratio = np.concatenate(ratios)
    return np.log(ratio) if rough else ratio - 1
