"""How well the points of a fit fix its unknowns."""

from dataclasses import dataclass

import numpy as np

from sonoprop.helmholtz import Optimum
from sonoprop.plugin import Array, Mask

_NOISE = 1e-6  # a singular value this far below the largest is lost in the Jacobian's own error


@dataclass(frozen=True)
class Certainty:
    covariance: Array  # NaN for an unknown that has none
    identified: Mask

    @staticmethod
    def of(optimum: Optimum, free: Mask) -> "Certainty":
        """For the `free` unknowns, with the others held where they are."""
        valid = np.flatnonzero(~optimum.failed)
        restraints = np.arange(len(optimum.failed), len(optimum.jacobian))
        jacobian = optimum.jacobian[np.concatenate([valid, restraints])][:, free]
        lengths = np.linalg.norm(jacobian, axis=0)
        lengths[lengths == 0] = 1
        left, singular, right = np.linalg.svd(jacobian / lengths, full_matrices=False)
        seen = singular > _NOISE * singular.max(initial=0)
        identified = np.zeros(len(free), bool)
        identified[free] = (right[seen] ** 2).sum(axis=0) > 1 - 1e-4

        left = left[: len(valid), seen]
        variances = _variances(left, optimum.residuals[valid], optimum.properties[valid])
        response = (right[seen].T / singular[seen]) @ left.T / lengths[:, None]
        covariance = np.full((len(free), len(free)), np.nan)
        covariance[np.ix_(free, free)] = (response * variances) @ response.T
        covariance[~identified] = covariance[:, ~identified] = np.nan
        return Certainty(covariance, identified)

    @property
    def standard_errors(self) -> Array:
        return np.sqrt(np.diag(self.covariance))

    @property
    def correlations(self) -> Array:
        errors = np.where(self.standard_errors > 0, self.standard_errors, np.nan)
        return np.asarray(self.covariance / np.outer(errors, errors))


def _variances(left: Array, residuals: Array, properties: Array) -> Array:
    """The variance of each residual's property, so that the weights need not match the scatter.

    A fit spreads one property's noise over the residuals of the others. The expected sums of
    squares are linear in the variances, and are solved for them (Rao 1970).
    """
    from scipy.optimize import nnls

    if len(residuals) <= left.shape[1]:
        return np.full(len(residuals), np.nan)
    _, group, counts = np.unique(properties, return_inverse=True, return_counts=True)
    blocks = [left[group == k].T @ left[group == k] for k in range(len(counts))]
    expected = np.array([[np.sum(a * b) for b in blocks] for a in blocks])
    expected += np.diag(counts - 2 * np.array([np.trace(block) for block in blocks]))
    squares = np.bincount(group, residuals**2)
    scale = squares.max() or 1.0
    return np.asarray(scale * nnls(expected, squares / scale)[0][group])
