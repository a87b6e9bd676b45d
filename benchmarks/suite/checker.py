"""The one judge: recomputes a contestant's objective from its x, with none of the library's code.

A slightly infeasible x, as conic solvers return, is first moved into the feasible set.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import scipy.linalg
import scipy.optimize

from suite.models import (
    Array,
    deblurring,
    load,
    pet_prior,
    polariser_vectors,
    setting,
    sparse_matrix,
)


@dataclass(frozen=True)
class Verdict:
    objective: float
    theta: float
    lower_bound: float | None = None
    """On the optimum, where x alone proves one."""


def check(job: str, folder: Path, x: Array) -> Verdict:
    with np.errstate(divide="ignore", invalid="ignore"):
        return _JOBS[job](folder, x)


def _shares(x: Array) -> Array:
    positive: Array = np.maximum(x.ravel(), 0)
    return positive / float(positive.sum())


def _poisson(means: Array, counts: Array) -> float:
    seen = counts > 0
    return float(means.sum() - counts[seen] @ np.log(np.maximum(means[seen], 0)))


def _proportions(folder: Path, x: Array) -> Verdict:
    a = load(folder, "a")
    means = a @ _shares(x)
    objective = -float(np.log(means).sum())
    return Verdict(objective, len(a), objective - float((1 / means @ a).max() - len(a)))


def _sparse_mixture(folder: Path, x: Array) -> Verdict:
    a, weights = sparse_matrix(folder), load(folder, "b")
    means, theta = a @ _shares(x), float(weights.sum())
    objective = -float(weights @ np.log(means))
    return Verdict(objective, theta, objective - float((weights / means @ a).max() - theta))


def _limited_portfolio(folder: Path, x: Array) -> Verdict:
    """Equal shares lie strictly within the limits, so x moves towards them until it does too."""
    a, rules, cap = load(folder, "a"), load(folder, "b"), setting(folder, "max_share")
    assets = a.shape[1]
    g, b = np.vstack([rules[:, :-1], np.eye(assets)]), np.append(rules[:, -1], np.full(assets, cap))
    x, even = _shares(x), np.full(assets, 1 / assets)
    excess = np.maximum(g @ x - b, 0)
    x = x + (even - x) * float((excess / (excess + b - g @ even)).max())
    objective, gains = -float(np.log(a @ x).sum()), 1 / (a @ x) @ a - len(a)
    # Any nonnegative prices on the limits give a bound. HiGHS finds the best ones.
    program = scipy.optimize.linprog(-gains, g, b, np.ones((1, assets)), [1])
    prices = np.maximum(-program.ineqlin.marginals, 0)
    return Verdict(objective, len(a), objective - float((gains - prices @ g).max() + prices @ b))


def _factor(rows: Array, weights: Array) -> Array:
    """The R with RᵀR = Σ wᵢ aᵢaᵢᵀ."""
    used = weights > 0
    return np.asarray(np.linalg.qr(rows[used] * np.sqrt(weights[used, None]), mode="r"))


def _farthest(rows: Array, factor: Array) -> float:
    """max aᵢᵀ (RᵀR)⁻¹ aᵢ."""
    white = rows @ np.linalg.inv(factor)
    return float(np.einsum("ij,ij->i", white, white).max())


def _log_determinant(factor: Array) -> float:
    return float(np.log(np.abs(np.diag(factor))).sum())


def _design(folder: Path, x: Array) -> Verdict:
    a = load(folder, "a")
    factor = _factor(a, _shares(x))
    objective, order = -2 * _log_determinant(factor), a.shape[1]
    return Verdict(objective, order, objective - (_farthest(a, factor) - order))


def _ellipsoid(folder: Path, x: Array) -> Verdict:
    """ln (volume / volume of the unit ball), once the ellipsoid just holds every point.

    x is a weight for each point, or the rows of [E; eᵀ] for the level sets of pᵀEp + pᵀe.
    """
    points = load(folder, "a")
    d = points.shape[1]
    if x.ndim == 1:
        centred = points - _shares(x) @ points
        factor = _factor(centred, _shares(x))
        # No enclosing ellipsoid is smaller than the covariance ellipsoid of radius √d.
        bound = _log_determinant(factor) + d / 2 * math.log(d)
    else:
        centred = points + np.linalg.solve(x[:d], x[d]) / 2
        factor, bound = np.linalg.cholesky(np.linalg.inv(x[:d])).T, -math.inf
    volume = _log_determinant(factor) + d / 2 * math.log(_farthest(centred, factor))
    return Verdict(volume, d + 1, bound)


def _pet(folder: Path, x: Array) -> Verdict:
    """With the sensitivity s, the optimum has ⟨s, x⟩ ≤ θ, and the tangent is least at a corner."""
    system, counts, prior = sparse_matrix(folder), load(folder, "b"), pet_prior(folder)
    theta, sensitivity, x = float(counts.sum()), system.sum(axis=0), np.maximum(x.ravel(), 0)
    if prior is None:  # By (1.9), this is the best scale.
        x *= theta / (sensitivity @ x)
    means = system @ x
    penalty, slope = prior(x) if prior else (0, 0)
    gradient = sensitivity - np.where(counts > 0, counts / means, 0) @ system + slope
    gap = float(gradient @ x) + theta * max(0, float(np.nanmax(-gradient / sensitivity)))
    objective = _poisson(means, counts) + penalty
    return Verdict(objective, theta, objective - gap)


def _deblur(folder: Path, x: Array) -> Verdict:
    model = deblurring(folder)
    image = np.clip(x.ravel(), 0, model.brightest)
    variation = float(np.abs(model.differences @ image).sum())
    objective = _poisson(model.blur @ image, model.counts) + model.weight * variation
    return Verdict(objective, float(model.counts.sum()))


def _intensities(vectors: Array, counts: Array, x: Array) -> Verdict:
    """For the means aⱼᴴ X aⱼ, at the best multiple of the positive semidefinite part of X."""
    values, basis = np.linalg.eigh((x + x.conj().T) / 2)
    means = np.abs(vectors.conj() @ basis) ** 2 @ np.maximum(values, 0)
    theta = float(counts.sum())
    means *= theta / means.sum()
    pull = (vectors.T * np.where(counts > 0, counts / means, 0)) @ vectors.conj()
    largest = scipy.linalg.eigvalsh(pull, vectors.T @ vectors.conj())[-1]
    objective = _poisson(means, counts)
    return Verdict(objective, theta, objective - theta * float(largest - 1))


def _phase_retrieval(folder: Path, x: Array) -> Verdict:
    return _intensities(load(folder, "a"), load(folder, "b"), x)


def _tomography(folder: Path, x: Array) -> Verdict:
    return _intensities(polariser_vectors(folder), load(folder, "b"), x)


def _analytic_center(folder: Path, x: Array) -> Verdict:
    """A Newton decrement λ < 1 proves that F − F* ≤ −λ − ln(1 − λ)."""
    a = load(folder, "a")
    slacks = load(folder, "b") - a @ x
    if slacks.min() <= 0:
        return Verdict(math.inf, len(a))
    objective, scaled = -float(np.log(slacks).sum()), a / slacks[:, None]
    gradient = scaled.sum(axis=0)
    decrement = math.sqrt(gradient @ np.linalg.solve(scaled.T @ scaled, gradient))
    bound = objective + decrement + math.log1p(-decrement) if decrement < 1 else None
    return Verdict(objective, len(a), bound)


_JOBS: dict[str, Callable[[Path, Array], Verdict]] = {
    "mixture": _proportions,
    "sparse_mixture": _sparse_mixture,
    "portfolio": _proportions,
    "limited_portfolio": _limited_portfolio,
    "design": _design,
    "ellipsoid": _ellipsoid,
    "pet": _pet,
    "deblur": _deblur,
    "phase_retrieval": _phase_retrieval,
    "tomography": _tomography,
    "analytic_center": _analytic_center,
}
