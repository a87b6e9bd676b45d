"""The one judge: recomputes a contestant's objective from its x, with none of the library's code.

A slightly infeasible x, as conic solvers return, is first moved into the feasible set.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import scipy.optimize

from suite.models import Array, deblurring, load, pet_system, setting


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
    """x counts up to scale, since by (1.9) the best scale makes the means sum to θ."""
    system, counts = pet_system(folder), load(folder, "b")
    theta = float(counts.sum())
    means = system @ _shares(x)
    means *= theta / means.sum()
    ratios = np.where(counts > 0, counts / means, 0) @ system / system.sum(axis=0)
    objective = _poisson(means, counts)
    return Verdict(objective, theta, objective - theta * float(np.nanmax(ratios) - 1))


def _deblur(folder: Path, x: Array) -> Verdict:
    model = deblurring(folder)
    image = np.clip(x.ravel(), 0, model.brightest)
    variation = float(np.abs(model.differences @ image).sum())
    objective = _poisson(model.blur @ image, model.counts) + model.weight * variation
    return Verdict(objective, float(model.counts.sum()))


def _intensities(vectors: Array, x: Array) -> Array:
    """aⱼᴴ X aⱼ, for the positive semidefinite part of X."""
    values, basis = np.linalg.eigh((x + x.conj().T) / 2)
    means: Array = np.abs(vectors.conj() @ basis) ** 2 @ np.maximum(values, 0)
    return means


def _phase_retrieval(folder: Path, x: Array) -> Verdict:
    counts = load(folder, "b")
    return Verdict(_poisson(_intensities(load(folder, "a"), x), counts), float(counts.sum()))


def _analytic_center(folder: Path, x: Array) -> Verdict:
    slacks = load(folder, "b") - load(folder, "a") @ x
    return Verdict(-float(np.log(np.maximum(slacks, 0)).sum()), len(slacks))


_JOBS: dict[str, Callable[[Path, Array], Verdict]] = {
    "mixture": _proportions,
    "portfolio": _proportions,
    "limited_portfolio": _limited_portfolio,
    "design": _design,
    "ellipsoid": _ellipsoid,
    "pet": _pet,
    "deblur": _deblur,
    "phase_retrieval": _phase_retrieval,
    "analytic_center": _analytic_center,
}
