"""The keywords that every job and solver takes."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, TypedDict

from barrierfw._arrays import Array, Data


@dataclass(frozen=True, eq=False)
class Progress:
    """One iterate, as an observer sees it. The arrays are its own, so it may be kept.

    Attributes:
        iteration: 0 at the start.
        seconds: Since the call began.
        objective: F(x).
        gap: An upper bound on F(x) − F*.
        theta: θ, the scale of the tolerance.
        x: The primal point, in the shape of the result's.
        y: The dual point.
        interim: True if this is no new iterate, but a report from within a long phase.
    """

    iteration: int
    seconds: float
    objective: float
    gap: float
    theta: float
    x: Array
    y: Array
    interim: bool

    @property
    def dual_objective(self) -> float:
        """d(y). Its negative is a lower bound on F*."""
        return self.gap - self.objective if self.gap < float("inf") else self.gap


class Options(TypedDict, total=False):
    """The keywords that every job and solver takes. None means the default.

    Attributes:
        tolerance: The run has converged when gap ≤ tolerance · θ. The default is 1e-8, and 1e-6
            for deblurring.
        max_iterations: By default 100,000.
        time_limit: In seconds, for the whole call.
        start: A warm start, in the form of the result's x.
        method: "fast", or one of the paper's plain methods: "adaptive", "exact" or "mirror".
        observer: It is called with the `Progress` of every iterate. If it returns False, the run
            stops. An exception that it raises comes out of the call.
        callback: SciPy's name for `observer`.
        threads: By default as many as OpenMP chooses.
        progress: Whether to draw a progress bar on standard error. By default one appears in a
            terminal or a notebook, after two seconds.
        ranks: An mpi4py communicator, whose ranks all make this call, each with its own rows. It is
            for mixtures, portfolios, PET, designs, ellipsoids and composed problems.
        comm: mpi4py's name for `ranks`.
    """

    tolerance: float | None
    max_iterations: int | None
    time_limit: float | None
    start: Data
    method: Literal["fast", "adaptive", "exact", "mirror"] | None
    observer: Callable[[Progress], object] | None
    callback: Callable[[Progress], object] | None
    threads: int | None
    progress: bool | None
    ranks: object
    comm: object
