"""What every answer has."""

import textwrap
from dataclasses import dataclass, fields
from typing import Any, Literal, TypeAlias

import numpy as np

from barrierfw import _plots
from barrierfw._arrays import Array, is_series
from barrierfw._labels import Labelled

Status: TypeAlias = Literal["converged", "iteration_limit", "time_limit", "stopped", "stalled"]

_LISTED = 8  # The most entries of a vector that a repr shows.


def _summary(value: Any) -> str:
    """One line. Of a long vector that is mostly 0, it shows the largest entries."""
    if isinstance(value, float):
        return f"{value:.6g}"
    if not hasattr(value, "shape"):
        return textwrap.shorten(repr(value), 80, placeholder=" ...")
    array = np.asarray(value)
    if array.ndim != 1:
        return f"{' × '.join(map(str, array.shape))} array"
    whole = array.dtype.kind == "i"
    if not is_series(value) and (array.size <= _LISTED or whole):
        listed = [str(entry) if whole else f"{entry:.6g}" for entry in array[:_LISTED]]
        return f"[{', '.join(listed)}{f', ... of {array.size}' * (array.size > _LISTED)}]"
    used = np.flatnonzero(array)
    if len(used) > max(_LISTED, array.size / 2):
        return f"{array.size} values"
    largest = used[np.argsort(-abs(array[used]), kind="stable")[:_LISTED]]
    names = value.index if is_series(value) else range(array.size)
    entries = [f"{names[i]}: {array[i]:.6g}" for i in largest]
    if len(used) > _LISTED:
        entries.append(f"and {len(used) - _LISTED} more")
    return f"{{{', '.join(entries)}}}{f' of {array.size}' * (len(used) < array.size)}"


@dataclass(eq=False, repr=False, kw_only=True)
class Result:
    """An answer with its certificate: objective − gap − rounding ≤ F* ≤ objective + rounding.

    Attributes:
        x: The answer. It is feasible, whatever the status.
        status: "converged", "iteration_limit", "time_limit", "stopped" or "stalled".
        objective: F(x).
        gap: F(x) + d(y), an upper bound on the error of the objective.
        rounding: The allowance for rounding in those two.
        theta: θ: the sum of the log weights, or the order of the matrix.
        iterations: How many the solver took.
        seconds: The time of the C++ call.
        y: The dual point behind the gap.
    """

    x: Labelled
    status: Status
    objective: float
    gap: float
    rounding: float
    theta: float
    iterations: int
    seconds: float
    y: Array

    @property
    def converged(self) -> bool:
        """Whether gap ≤ tolerance · θ."""
        return self.status == "converged"

    @property
    def dual_objective(self) -> float:
        """d(y). Its negative is a lower bound on F*."""
        return self.gap - self.objective if self.gap < np.inf else self.gap

    def plot(self, ax: Any = None) -> Any:
        """Draws the answer with matplotlib, on new axes unless `ax` is given, and returns them."""
        ax = _plots.axes(ax)
        self._draw(ax)
        return ax

    def _draw(self, ax: Any) -> None:
        _plots.entries(ax, self.x, "x")

    def __repr__(self) -> str:
        own = [field.name for field in fields(self)[len(fields(Result)) :] if field.repr]
        rows = {"objective": f"{self.objective:.12g}, within {self.gap:.2g} of the optimum"}
        rows |= {name: _summary(getattr(self, name)) for name in ("x", *own)}
        width = max(map(len, rows))
        steps = f"{self.iterations} iteration{'s' * (self.iterations != 1)}"
        head = f"{type(self).__name__}: {self.status} after {steps} and {self.seconds:.2g} s"
        return "\n".join([head, *(f"  {name:{width}}  {text}" for name, text in rows.items())])
