"""What a method is, and SciPy's L-BFGS-B in that form."""

from collections.abc import Callable
from typing import Any, TypeAlias

import scipy.optimize

from suite.models import Array

Enough: TypeAlias = Callable[[Callable[[], Array]], bool]
"""Whether to stop. It is asked after each iteration, and given a function that returns the x."""

Solve: TypeAlias = Callable[[Enough], None]
"""The timed part of a method, which iterates until it is enough. The data is loaded before."""


def lbfgs(
    objective: Callable[[Array], tuple[float, Array]],
    z: Array,
    x_of: Callable[[Array], Array],
    enough: Enough,
) -> None:
    """Without its own stopping rules, and restarted for as long as that makes progress."""
    done = False

    def callback(at: Array) -> None:
        nonlocal done
        if done := enough(lambda: x_of(at)):
            raise StopIteration

    options: Any = {"ftol": 0, "gtol": 0, "maxiter": 10**9, "maxfun": 10**9}
    least = float("inf")
    while not done:
        found = scipy.optimize.minimize(
            objective, z, jac=True, method="L-BFGS-B", callback=callback, options=options
        )
        if not found.fun < least:
            return
        z, least = found.x, found.fun
