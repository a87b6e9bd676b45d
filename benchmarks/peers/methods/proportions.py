"""Mixtures and portfolios."""

from pathlib import Path

import numpy as np
import scipy.optimize

from peers.methods.common import Enough, Solve
from suite.models import Array, load, sparse_matrix

_FLOOR = 1e-100  # Smaller shares would lead to subnormal numbers, which are slow.


def squarem(folder: Path) -> Solve:
    """Varadhan and Roland's extrapolation of EM, with their third step length and its growing cap.

    A share that the extrapolation would make negative keeps its EM value, so that it does not hold
    back the others.
    """
    a, weights = sparse_matrix(folder), load(folder, "b") / load(folder, "b").sum()
    transposed = a.T.tocsr()

    def em(x: Array, means: Array) -> Array:
        return np.asarray(np.maximum(x * (transposed @ (weights / means)), _FLOOR))

    def solve(enough: Enough) -> None:
        x, cap = np.full(a.shape[1], 1 / a.shape[1]), 1.0
        means = a @ x
        best = weights @ np.log(means)
        while not enough(x.copy):
            once = em(x, means)
            twice = em(once, a @ once)
            r = once - x
            v = twice - once - r
            step = min(max(np.sqrt((r @ r) / (v @ v)), 1), cap)
            leap = x + 2 * step * r + step**2 * v
            leap = np.where(leap > 0, leap, twice)
            x = em(leap, a @ leap)
            means = a @ x
            if (likelihood := weights @ np.log(means)) >= best:
                best, cap = likelihood, 4 * cap if step == cap else cap
            else:
                x, means, cap = twice, a @ twice, max(cap / 4, 1) if step == cap else cap

    return solve


def slsqp(folder: Path) -> Solve:
    """SciPy's SLSQP, with the exact gradient of a scaled objective."""
    a = np.asfortranarray(load(folder, "a"))
    count = a.shape[1]
    total = {"type": "eq", "fun": lambda x: x.sum() - 1, "jac": lambda _: np.ones(count)}

    def solve(enough: Enough) -> None:
        start = np.full(count, 1 / count)
        # Its first Hessian is the identity, so the curvature at the start is scaled to suit it.
        sample = a[:: len(a) // 200 + 1]
        scale = 10 / len(a) / (sample / sample.mean(axis=1, keepdims=True)).var()

        def objective(x: Array) -> tuple[float, Array]:
            means = np.maximum(a @ x, _FLOOR)
            return -scale * np.log(means).sum(), scale * (len(a) - (1 / means) @ a)

        def callback(at: Array) -> None:
            if enough(at.copy):
                raise StopIteration

        scipy.optimize.minimize(
            objective,
            start,
            jac=True,
            method="SLSQP",
            bounds=[(0, None)] * count,
            constraints=total,
            callback=callback,
            options={"ftol": 1e-16, "maxiter": 10**6},
        )

    return solve
