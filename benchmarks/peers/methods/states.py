"""Tomography and phase retrieval."""

import functools
import math
from pathlib import Path

import numpy as np

from peers.methods.common import Enough, Solve, lbfgs
from suite.models import POLARISATIONS, Array, load

_RANK = 8  # Of the factor. Below 6 it cannot reach the optimum of the race.


class Polarisers:
    """All 6ⁿ settings in order. They are a Kronecker product, of which two halves are stored."""

    def __init__(self, photons: int) -> None:
        self.order, self._sides = 2**photons, (2 ** (photons // 2), 2 ** (photons - photons // 2))
        halves = []
        for side in self._sides:
            vectors = functools.reduce(np.kron, [POLARISATIONS / 3**0.5] * int(math.log2(side)))
            halves.append((vectors[:, :, None] * vectors[:, None].conj()).reshape(len(vectors), -1))
        self._first, self._second = halves[0], np.ascontiguousarray(halves[1]).view(float)

    def chances(self, rho: Array) -> Array:
        m, n = self._sides
        split = rho.reshape(m, n, m, n).swapaxes(1, 2).reshape(m * m, n * n)
        return np.asarray((self._first.conj() @ split).view(float) @ self._second.T).ravel()

    def adjoint(self, weights: Array) -> Array:
        m, n = self._sides
        split = self._first.T @ (weights.reshape(len(self._first), -1) @ self._second).view(complex)
        return np.asarray(split.reshape(m, m, n, n).swapaxes(1, 2).reshape(m * n, m * n))


def _project(matrix: Array) -> Array:
    """The nearest state."""
    values, basis = np.linalg.eigh(matrix)
    shift = ((np.cumsum(values[::-1]) - 1) / np.arange(1, len(values) + 1)).max()
    return np.asarray((basis * np.maximum(values - shift, 0)) @ basis.conj().T)


def projected_gradient(folder: Path) -> Solve:
    """Accelerated projected gradient, with backtracking, a growing step and adaptive restarts."""
    shares = load(folder, "b") / load(folder, "b").sum()
    polarisers = Polarisers(load(folder, "a").shape[1])
    order = polarisers.order

    def solve(enough: Enough) -> None:
        rho = ahead = np.eye(order, dtype=complex) / order
        chances = chances_ahead = polarisers.chances(rho)
        step, momentum = 1 / order, 1.0
        while not enough(rho.copy):
            ascent = polarisers.adjoint(shares / chances_ahead)
            while True:
                new = _project(ahead + step * ascent)
                new_chances, move = polarisers.chances(new), new - ahead
                # How far the objective lies above its tangent, without cancellation.
                rise = new_chances / chances_ahead - 1
                above = shares @ (rise - np.log1p(rise)) if rise.min() > -1 else math.inf
                if 2 * step * above <= np.vdot(move, move).real:
                    break
                step /= 2
            if np.vdot(move, new - rho).real < 0:
                momentum = 1
            before, momentum = momentum, (1 + math.hypot(1, 2 * momentum)) / 2
            push = (before - 1) / momentum
            ahead = new + push * (new - rho)
            chances_ahead = new_chances + push * (new_chances - chances)
            if chances_ahead.min() <= 0:
                ahead, chances_ahead, momentum = new, new_chances, 1
            rho, chances, step = new, new_chances, 1.1 * step

    return solve


def factored_lbfgs(folder: Path) -> Solve:
    """L-BFGS-B on a factor V of X = VVᴴ, for whitened vectors, from the spectral start."""
    vectors, counts = load(folder, "a"), load(folder, "b")

    def solve(enough: Enough) -> None:
        whitener = np.linalg.inv(np.linalg.cholesky(vectors.T @ vectors.conj())).conj().T
        a = vectors.conj() @ whitener
        adjoint = a.conj().T

        def factor(z: Array) -> Array:
            return z.view(complex).reshape(-1, _RANK)

        def objective(z: Array) -> tuple[float, Array]:
            amplitudes = a @ factor(z)
            parts = amplitudes.view(float)
            means = np.einsum("ij,ij->i", parts, parts)
            gradient = 2 * (factor(z) - adjoint @ (amplitudes * (counts / means)[:, None]))
            return z @ z - counts @ np.log(means), gradient.view(float).ravel()

        def matrix(z: Array) -> Array:
            v = whitener @ factor(z)
            return np.asarray(v @ v.conj().T)

        leading = np.linalg.eigh((adjoint * counts) @ a)[1][:, : -_RANK - 1 : -1]
        start = leading * np.sqrt(counts.sum() * np.append(1, np.full(_RANK - 1, 0.01)))
        lbfgs(objective, start.ravel().view(float), matrix, enough)

    return solve
