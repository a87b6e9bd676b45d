"""The analytic center."""

from pathlib import Path

import numpy as np
import scipy.linalg

from peers.methods.common import Enough, Solve
from suite.models import load


def newton(folder: Path) -> Solve:
    """Newton's method, with a line search by Newton's method. It is given an interior point."""
    a, b, inside = (np.array(load(folder, name)) for name in "abc")

    def solve(enough: Enough) -> None:
        x, slacks, scaled = inside, b - a @ inside, np.empty_like(a)
        while not enough(x.copy):
            np.multiply(a, (1 / slacks)[:, None], out=scaled)
            factor = scipy.linalg.cho_factor(scaled.T @ scaled, check_finite=False)
            direction = -scipy.linalg.cho_solve(factor, 1 / slacks @ a, check_finite=False)
            rates, step = a @ direction, 0.0
            for _ in range(4):
                shares = rates / (slacks - step * rates)
                change = -shares.sum() / (shares @ shares)
                step += change / max(1, (change * shares).max() / 0.9)
            x, slacks = x + step * direction, slacks - step * rates

    return solve
