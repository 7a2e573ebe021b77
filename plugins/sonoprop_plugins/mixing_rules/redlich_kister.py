"""The Redlich-Kister polynomial, with a ternary term, fitted by linear least squares."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Annotated, Literal

import numpy as np
from pydantic import Field, StringConstraints

from sonoprop.plugin import (
    OK,
    Array,
    CompositionFit,
    ExcessCorrelation,
    Mask,
    MixingRule,
    SonopropError,
    Table,
    hookimpl,
    text_column,
)
from sonoprop_plugins.least_squares import LinearFit, degree_by_f_test, has_full_rank

Degree = Annotated[int, Field(ge=0, le=12)] | Literal["auto"]
Pair = Annotated[str, StringConstraints(pattern="^[1-9][1-9]$")]

_BINARY = "Σ_{i<j} xᵢ xⱼ Σ_k Aij_k (xᵢ − xⱼ)^k"
_TERNARY = " + x₁ x₂ x₃ (B0 + B1 x₁ + B2 x₂ + B3 x₁² + B4 x₁ x₂ + B5 x₂² + …)"
_HIGHEST_AUTO = {2: 6, 3: 3}  # degree, by the number of components in the subsystem


def basis(x: Array, members: tuple[int, ...], degree: int) -> Array:
    """A column for each coefficient of a binary's or a ternary's term."""
    own = x[:, members]
    if len(members) == 2:
        powers = [(own[:, 0] - own[:, 1]) ** k for k in range(degree + 1)]
    else:
        # Muggianu's shift shares out any fourth component, and is zero in a ternary.
        a, b, _ = (own + (x.sum(axis=1) - own.sum(axis=1))[:, None] / 3).T
        powers = [a ** (n - k) * b**k for n in range(degree + 1) for k in range(n + 1)]
    return np.column_stack([own.prod(axis=1) * power for power in powers])


@dataclass(frozen=True, eq=False)
class _Term:
    members: tuple[int, ...]
    columns: Array
    fault: str  # why its coefficients cannot be found, if so

    def names(self, components: int) -> list[str]:
        digits = "".join(str(i + 1) for i in self.members)
        prefix = f"A{digits}_" if len(digits) == 2 else "B" if components == 3 else f"B{digits}_"
        return [f"{prefix}{k}" for k in range(self.columns.shape[1])]


class RedlichKister(ExcessCorrelation):
    """A polynomial for each binary and one for the ternary term, all fitted together."""

    name = "redlich-kister"
    citation = "O. Redlich, A. T. Kister, Ind. Eng. Chem. 40 (1948) 345-348."

    binary_degree: Degree | dict[Pair, Degree] = "auto"
    """The highest power of (xᵢ − xⱼ): for all binaries, or each as {12: 2, 13: 3, 23: auto}."""
    ternary_degree: Degree | Literal["none"] = "auto"
    """The degree of the ternary term's polynomial in x₁ and x₂."""

    def fit(self, x: Array, y: Array, components: Sequence[str]) -> CompositionFit:
        terms = self._terms(x, y)
        status = text_column(OK, len(y))
        for term in reversed([term for term in terms if term.fault]):
            status[_within(x, term.members)] = f"too few points of {_label(term, components)}"
        rows = status == OK
        design = _design(terms, len(y))
        solution = LinearFit.of(design[rows], y[rows])

        names = [(term, name) for term in terms for name in term.names(len(components))]
        value, error = np.full((2, len(names)), np.nan)
        found = [not term.fault for term, _ in names]
        value[found], error[found] = solution.coefficients, solution.standard_errors
        coefficients = {
            "subsystem": [_label(term, components) for term, _ in names],
            "name": [name for _, name in names],
            "value": value,
            "standard_error": error,
            "status": [term.fault or OK for term, _ in names],
        }
        order = ", ".join(f"{i + 1} = {name}" for i, name in enumerate(components))
        ternary = _TERNARY if any(len(term.members) == 3 for term in terms) else ""
        return CompositionFit(
            fitted=np.where(rows, design @ solution.coefficients, np.nan),
            status=status,
            coefficients=Table(coefficients),
            standard_deviation=solution.standard_deviation if any(found) else np.nan,
            convention=f"{_BINARY}{ternary}, with {order}",
        )

    def _terms(self, x: Array, y: Array) -> list[_Term]:
        count = x.shape[1]
        terms = []
        for pair, degree in self._binary_degrees(count).items():
            edge = _within(x, pair) & ((x > 0).sum(axis=1) == 2)
            terms.append(_term(x, y, pair, degree, edge, edge, []))
        if self.ternary_degree != "none":
            for triple in combinations(range(count), 3):
                usable = np.ones(len(y), bool)
                for term in terms:
                    usable &= ~(_within(x, term.members) & bool(term.fault))
                inside = usable & _within(x, triple)
                terms.append(_term(x, y, triple, self.ternary_degree, inside, usable, terms))
        return terms

    def _binary_degrees(self, count: int) -> dict[tuple[int, ...], Degree]:
        pairs = {f"{i + 1}{j + 1}": (i, j) for i, j in combinations(range(count), 2)}
        if not isinstance(self.binary_degree, dict):
            return dict.fromkeys(pairs.values(), self.binary_degree)
        if set(self.binary_degree) != set(pairs):
            raise SonopropError(
                f"binary_degree must have the keys {', '.join(pairs)}, "
                f"but has {', '.join(self.binary_degree) or 'none'}."
            )
        return {pair: self.binary_degree[key] for key, pair in pairs.items()}


def _term(
    x: Array,
    y: Array,
    members: tuple[int, ...],
    degree: Degree,
    own: Mask,
    rows: Mask,
    others: Sequence[_Term],
) -> _Term:
    """A subsystem's term, which its `own` points must fix in a fit with `others` on `rows`."""
    beside = _design(others, len(y))

    def design(degree: int) -> Array | None:
        columns = basis(x, members, degree)
        whole = np.hstack([beside, columns])[rows]
        return whole if own.sum() > columns.shape[1] and has_full_rank(whole) else None

    if degree == "auto":
        degree = degree_by_f_test(design, y[rows], _HIGHEST_AUTO[len(members)])
    columns = basis(x, members, degree)
    fault = f"{own.sum()} points cannot fix {columns.shape[1]} coefficients"
    return _Term(members, columns, fault if design(degree) is None else "")


def _design(terms: Sequence[_Term], rows: int) -> Array:
    return np.hstack([np.empty((rows, 0)), *(term.columns for term in terms if not term.fault)])


def _within(x: Array, members: tuple[int, ...]) -> Mask:
    """The rows in which all of these components are present."""
    return np.asarray((x[:, members] > 0).all(axis=1))


def _label(term: _Term, components: Sequence[str]) -> str:
    return " + ".join(components[i] for i in term.members)


@hookimpl
def register_mixing_rules() -> list[type[MixingRule]]:
    return [RedlichKister]
