"""What a user gets: first calls in fresh processes, over several seeds, in the slower order."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from statistics import median

from suite.contestants import Contestant, Outcome, runner
from suite.instance import Instance
from suite.report import Figure, number, seconds

_ONE_ORDER = ("deblur", "tomography", "sparse_center")  # They borrow no matrix of the caller's.
SLOW = 5  # Seconds. After a call that takes longer, the further seeds are left out.


@dataclass(frozen=True)
class FirstCalls:
    outcomes: dict[Instance, Outcome]
    """For each seed, in the storage order whose median time is the longer."""
    rows_over_columns: float

    @property
    def seconds(self) -> float:
        return _median(self.outcomes.values())

    @property
    def converged(self) -> bool:
        return all(outcome.converged for outcome in self.outcomes.values())

    @property
    def time(self) -> Figure:
        return seconds(self.seconds).at_least(not self.converged)

    @property
    def range(self) -> str:
        """In the unit of `time`."""
        if len(self.outcomes) == 1:
            return "–"
        scale = 1000 if self.seconds < 1 else 1
        times = [scale * outcome["seconds"] for outcome in self.outcomes.values()]
        return f"{number(min(times))} to {number(max(times))}"


def _median(outcomes: Iterable[Outcome]) -> float:
    return median(outcome["seconds"] for outcome in outcomes)


def first_calls(
    solve: Callable[[Contestant, Instance], Outcome], job: str, draws: list[Instance]
) -> FirstCalls:
    columns: dict[Instance, Outcome] = {}
    rows: dict[Instance, Outcome] = {}
    for instance in draws:
        columns[instance] = rows[instance] = first = solve(runner(job), instance)
        if first.converged and job not in _ONE_ORDER:
            rows[instance] = solve(runner(job, by_rows=True), instance)
        if not (first.converged and first["seconds"] < SLOW):
            break
    ratio = _median(rows.values()) / _median(columns.values())
    return FirstCalls(rows if ratio > 1 else columns, ratio)
