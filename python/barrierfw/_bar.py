"""A progress bar. It measures in digits of the gap, since the iterations are not known ahead."""

import math
import sys

_PATIENCE = 2.0  # Seconds before a bar that was not asked for appears.
_WIDTH = 24


def _has_audience() -> bool:
    return "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())


class Bar:
    """One line of standard error, which is rewritten in place and erased at the end."""

    def __init__(self, job: str, tolerance: float, asked: bool) -> None:
        self._job, self._tolerance, self._asked = job, tolerance, asked
        self._first = 0.0
        self._length = 0

    def __call__(self, iteration: int, seconds: float, gap: float, theta: float) -> None:
        known = 0 < gap < math.inf and theta > 0
        if known:
            self._first = max(self._first, gap / theta)
        if not self._asked and (seconds < _PATIENCE or not _has_audience()):
            return
        done, state = 0.0, "preparing"
        if known:
            goal = max(float(self._tolerance), sys.float_info.epsilon)
            if self._first > goal:
                done = math.log(self._first * theta / gap) / math.log(self._first / goal)
            state = f"iteration {iteration}, gap {gap:.1e} of {goal * theta:.1e}"
        filled = round(_WIDTH * min(max(done, 0), 1))
        self._show(f"{self._job} [{'#' * filled:{_WIDTH}}] {state}, {seconds:.0f} s")

    def close(self) -> None:
        if self._length > 0:
            self._show("", end="\r")

    def _show(self, line: str, end: str = "") -> None:
        print(f"\r{line:{self._length}}", end=end, file=sys.stderr, flush=True)
        self._length = len(line)
