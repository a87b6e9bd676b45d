"""PET and deblurring."""

from pathlib import Path

import numpy as np
import scipy.linalg

from peers.methods.common import Enough, Solve, lbfgs
from suite.models import Array, deblurring, load, pet_prior, sparse_matrix


def root_lbfgs(folder: Path) -> Solve:
    """L-BFGS-B on z = √(s x) for the sensitivity s, which needs no bounds and evens the curvature.

    It starts with a few EM steps. Bins without counts only add to s, and the deviance stands in for
    the objective, because it keeps more digits.
    """
    system, prior, seen = sparse_matrix(folder), pet_prior(folder), load(folder, "b") > 0
    a, counts = system[seen], load(folder, "b")[seen]
    transposed, sensitivity = a.T.tocsr(), system.sum(axis=0)
    unseen = sensitivity - a.sum(axis=0)

    def objective(z: Array) -> tuple[float, Array]:
        x = z * z / sensitivity
        means = a @ x
        ratios = counts / means
        value = (means - counts).sum() + counts @ np.log(ratios) + unseen @ x
        gradient = sensitivity - transposed @ ratios
        if prior:
            penalty, slope = prior(x)
            value, gradient = value + penalty, gradient + slope
        return value, 2 * z * gradient / sensitivity

    def solve(enough: Enough) -> None:
        x = np.ones(len(sensitivity))
        for _ in range(10):
            x *= transposed @ (counts / (a @ x)) / sensitivity
        lbfgs(objective, np.sqrt(sensitivity * x), lambda z: z * z / sensitivity, enough)

    return solve


def primal_dual(folder: Path) -> Solve:
    """Chambolle and Pock's method, over-relaxed, with a dual step for each of its two terms.

    The kernel is separable, so the blur is two products with circulant matrices.
    """
    model, counts, kernel = deblurring(folder), load(folder, "a"), load(folder, "b")

    def circulant(taps: Array, size: int) -> Array:
        column = np.roll(np.pad(taps, (0, size - len(taps))), -(len(taps) // 2))
        return np.asarray(scipy.linalg.circulant(column))

    down, across = (circulant(kernel.sum(axis=1 - k), counts.shape[k]) for k in (0, 1))
    differences, sums = model.differences.tocsr(), model.differences.T.tocsr()
    # Convergence needs tau (sigma + 8 sigma_tv) ≤ 1. These were the fastest that were tried.
    tau, relaxation = 20, 1.8
    sigma, sigma_tv = 0.9 / tau, 0.1 / 8 / tau

    def solve(enough: Enough) -> None:
        x = new = np.clip(counts, 0, model.brightest)
        p, q = np.zeros_like(x), np.zeros(differences.shape[0])
        while not enough(new.copy):
            pull = down.T @ p @ across + (sums @ q).reshape(x.shape)
            new = np.clip(x - tau * pull, 0, model.brightest)
            ahead = 2 * new - x
            v = p + sigma * (down @ ahead @ across.T)
            p += relaxation * ((1 + v - np.sqrt((v - 1) ** 2 + 4 * sigma * counts)) / 2 - p)
            w = q + sigma_tv * (differences @ ahead.ravel())
            q += relaxation * (np.clip(w, -model.weight, model.weight) - q)
            x = x + relaxation * (new - x)

    return solve
