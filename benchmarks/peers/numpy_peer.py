"""numpy_peer METHOD JOB TOLERANCE GOAL FOLDER OUTPUT LIMIT: a specialist's method, in NumPy.

The checker stops it, off the clock, when its x either proves the tolerance or has an objective as
low as the goal, which is barrierfw's. So it pays for no stopping rule, and no proof.
"""

import itertools
import json
import statistics
import sys
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np

from peers.methods import center, imaging, proportions, states
from peers.methods.common import Solve
from suite.checker import check
from suite.models import Array

METHODS: dict[str, Callable[[Path], Solve]] = {
    method.__name__: method
    for method in (
        proportions.squarem,
        proportions.slsqp,
        imaging.root_lbfgs,
        imaging.primal_dual,
        states.projected_gradient,
        states.factored_lbfgs,
        center.newton,
    )
}


class Referee:
    """Stops a method when it is accurate or out of time, and keeps the time without its own."""

    def __init__(self, is_accurate: Callable[[Array], bool], limit: float) -> None:
        self._is_accurate, self._limit = is_accurate, limit
        self.status, self.iterations, self.seconds = "stalled", 0, 0.0
        self.x: Array | None = None
        self._next_look, self._resumed = 0.0, time.perf_counter()

    def __call__(self, current: Callable[[], Array]) -> bool:
        self.seconds += time.perf_counter() - self._resumed
        self.iterations += 1
        if self.iterations >= self._next_look:
            self._next_look, self.x = 1.01 * self.iterations, current()
            if self._is_accurate(self.x):
                self.status = "converged"
            elif self.seconds > self._limit:
                self.status = "time_limit"
        self._resumed = time.perf_counter()
        return self.status != "stalled"


def _undisturbed(solve: Solve, iterations: int) -> float:
    """The time of so many iterations, with no checker to evict their data from the caches."""
    count, start = itertools.count(1), time.perf_counter()
    solve(lambda _: next(count) >= iterations)
    return time.perf_counter() - start


def main(
    method: str, job: str, tolerance: str, goal: str, folder: str, output: str, limit: str
) -> dict[str, str | float]:
    def is_accurate(x: Array) -> bool:
        verdict = check(job, Path(folder), x)
        gap = np.inf if verdict.lower_bound is None else verdict.objective - verdict.lower_bound
        return verdict.objective <= float(goal) or gap <= float(tolerance) * verdict.theta

    solve = METHODS[method](Path(folder))
    solve(referee := Referee(is_accurate, float(limit)))
    if referee.x is None:
        return {"status": "failed"}
    np.save(output, referee.x)
    times: list[float] = []
    while referee.seconds < 3 and sum(times) < 0.5:
        times.append(_undisturbed(solve, referee.iterations))
    seconds = min(referee.seconds, statistics.median(times or [np.inf]))
    return {"status": referee.status, "seconds": seconds, "iterations": referee.iterations}


if __name__ == "__main__":
    print(json.dumps(main(*sys.argv[1:])))
