"""Whether a mixture would split into two phases: the tangent-plane test of Michelsen (1982)."""

import numpy as np

from sonoprop.helmholtz.density import liquid_roots, vapor_roots
from sonoprop.helmholtz.isotherms import Isotherms
from sonoprop.table import Array, Mask

MAX_STEPS = 300
BELOW_PLANE = -1e-9  # in RT; clear of rounding error


def phase_split(fluid: Isotherms, pressure: Array, density: Array) -> tuple[Mask, Mask]:
    """The rows that would split, and those for which the test did not converge.

    The trial phases are a vapor, and a liquid that starts from each pure component.
    """
    feed = np.broadcast_to(fluid.x, (len(fluid), fluid.x.shape[1]))
    plane = fluid.log_fugacity_coefficients(density, pressure)
    mixed = np.isfinite(density) & (np.count_nonzero(feed, axis=1) > 1)
    splits, undecided = np.zeros((2, len(fluid)), bool)
    trials = [(_composition(feed, plane), mixed, False)]  # first as an ideal gas
    for pure, present in zip(np.eye(feed.shape[1]), feed.T > 0, strict=True):
        trials.append((np.broadcast_to(pure, feed.shape), mixed & present, True))
    for start, wanted, liquid in trials:
        if (rows := np.flatnonzero(wanted & ~splits)).size:
            trial = Isotherms(fluid.equation, fluid.temperature[rows], start[rows])
            splits[rows], failed = _descend(trial, pressure[rows], feed[rows], plane[rows], liquid)
            undecided[rows] |= failed
    return splits, undecided & ~splits


def _descend(
    trial: Isotherms, pressure: Array, feed: Array, plane: Array, liquid: bool
) -> tuple[Mask, Mask]:
    """Move a trial phase downhill until it is below the feed's tangent plane, or at rest.

    This is successive substitution in ln K = ln(w/z), with Barzilai and Borwein's step length.
    """
    splits, failed = np.zeros(len(trial), bool), np.ones(len(trial), bool)
    rows = np.arange(len(trial))
    log_k = plane - _log_fugacity_coefficients(trial, pressure, liquid)
    previous, length = np.zeros_like(log_k), np.ones(len(rows))
    for _ in range(MAX_STEPS):
        w = _composition(feed, log_k)
        trial = Isotherms(trial.equation, trial.temperature, w)
        step = plane - _log_fugacity_coefficients(trial, pressure, liquid) - log_k
        log_ratio = np.log(np.where(w > 0, w / feed, 1))
        distance = np.sum(w * (log_ratio - log_k - step), axis=1)
        step -= np.sum(w * step, axis=1, keepdims=True)  # a shift of every ln K changes nothing

        splits[rows] = below = distance < BELOW_PLANE
        # Well above the plane, a rough minimum is enough to tell that it is not below.
        at_rest = np.sum(w * step**2, axis=1) < 1e-13 + 1e-7 * np.minimum(distance, 1) ** 2
        at_rest &= np.abs(step * (feed > 0)).max(axis=1) < 1e-2
        failed[rows] = ~(below | at_rest)
        keep = failed[rows] & np.isfinite(distance)
        if not keep.any():
            break
        secant = np.sum(w * previous**2, axis=1) / np.sum(w * previous * (previous - step), axis=1)
        length = np.where(secant > 0, length * secant, 1)
        length = np.minimum(length, np.maximum(1, 0.3 / np.abs(step * (feed > 0)).max(axis=1)))
        log_k = log_k + length[:, None] * step
        trial = trial.take(keep)
        rows, pressure, feed, plane, log_k, previous, length = (
            values[keep] for values in (rows, pressure, feed, plane, log_k, step, length)
        )
    return splits, failed


def _composition(feed: Array, log_k: Array) -> Array:
    log_amount = np.log(feed) + log_k
    amount = np.exp(log_amount - log_amount.max(axis=1, keepdims=True))
    return np.asarray(amount / amount.sum(axis=1, keepdims=True))


def _log_fugacity_coefficients(trial: Isotherms, pressure: Array, liquid: bool) -> Array:
    """Of the trial's own kind of phase, or of the other where it has no root."""
    own, other = (liquid_roots, vapor_roots) if liquid else (vapor_roots, liquid_roots)
    density = own(trial, pressure).density
    if (rows := np.flatnonzero(np.isnan(density))).size:
        density[rows] = other(trial.take(rows), pressure[rows]).density
    return trial.log_fugacity_coefficients(density, pressure)
