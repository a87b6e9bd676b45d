"""The library against its peers, on the same data and threads, before one checker."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from suite import instances as data
from suite import plots
from suite.bench import USUAL, Bench, Mode
from suite.checker import check
from suite.contestants import CGAL, Contestant, Outcome, cvxpy, r_package, runner
from suite.report import Figure, Table, met, number, seconds

# The share of θ by which rounding may put an objective below a proven bound.
_ROUNDING = 1e-11


@dataclass(frozen=True)
class Race:
    job: str
    instance: data.Instance
    rivals: tuple[Contestant, ...]
    target: float
    modes: Mode = USUAL


MIXSQP = (r_package("mixsqp"),)
HULL = (r_package("ellipsoidhull"),)
AWAY_STEPS = (runner("away_steps", "away steps"),)
RACES = (
    Race("design", data.gaussian_points(300, 6), AWAY_STEPS, math.nan, Mode.SMOKE),
    Race("mixture", data.scale_mixture(20_000, 100), MIXSQP, 40),
    Race("mixture", data.scale_mixture(100_000, 100), MIXSQP, 100),
    Race("mixture", data.scale_mixture(20_000, 800), MIXSQP, 100, Mode.FULL),
    Race("ellipsoid", data.gaussian_points(50_000, 10), HULL, 40),
    Race("ellipsoid", data.gaussian_points(100_000, 20), (*HULL, CGAL), 200, Mode.FULL),
    Race("design", data.gaussian_points(10_000, 50), AWAY_STEPS, 5),
    Race("design", data.POLYNOMIAL, AWAY_STEPS, 5),
    Race("portfolio", data.NYSE, cvxpy("portfolio"), 100),
    Race("limited_portfolio", data.sector_market(1000, 300), cvxpy("limited_portfolio"), 100),
    Race("pet", data.with_settings(data.PAPER_PET, tolerance=1e-6), (runner("pet_em", "EM"),), 100),
    Race("deblur", data.PHANTOM, cvxpy("deblur"), 100, Mode.FULL),
    Race("phase_retrieval", data.PHASE, cvxpy("phase_retrieval"), 100),
    Race("analytic_center", data.polytope(2000, 100), cvxpy("analytic_center"), 5),
)


def _judge(bench: Bench, race: Race, outcomes: dict[str, Outcome], table: Table) -> None:
    """Adds a row for each contestant, and a fault if any answer is below a proven bound."""
    verdicts = {
        label: check(race.job, bench.folder(race.instance), outcome.x)
        for label, outcome in outcomes.items()
        if outcome.x is not None
    }
    bounds = [
        outcomes[label]["lower_bound"] if verdict.lower_bound is None else verdict.lower_bound
        for label, verdict in verdicts.items()
    ]
    bound = max(filter(math.isfinite, bounds), default=math.nan)
    for label, outcome in outcomes.items():
        objective = excess = math.nan
        if verdict := verdicts.get(label):
            objective, excess = verdict.objective, (verdict.objective - bound) / verdict.theta
        if excess < -_ROUNDING:
            bench.faults.append(f"{race.instance.name}, {label}: below a proven lower bound")
        table.add(
            f"{race.job}, {race.instance.name}",
            label,
            "timed out" if outcome.timed_out else outcome.status,
            seconds(outcome["seconds"]),
            Figure(objective, f"{objective:.12g}"),
            Figure(excess, f"{max(excess, 0):.1e}"),
        )


def _rank(race: Race, ours: Outcome, rivals: dict[str, Outcome], table: Table) -> float:
    """Adds the ratio to the fastest rival. One that failed has no time to compare."""
    timed = [label for label, outcome in rivals.items() if outcome["seconds"] > 0]
    label = min(timed, key=lambda label: rivals[label]["seconds"], default="–")
    rival = rivals.get(label, Outcome("absent"))
    ratio = rival["seconds"] / ours["seconds"] if ours.converged else math.nan
    more = "> " if rival.timed_out else ""
    verdict = met(ratio >= race.target)
    if math.isnan(race.target) or not timed or (rival.timed_out and ratio < race.target):
        verdict = "–"
    table.add(
        race.job,
        race.instance.name,
        seconds(ours["seconds"]),
        label,
        Figure(rival["seconds"], more + seconds(rival["seconds"]).text),
        Figure(ratio, more + number(ratio, "×").text),
        number(race.target, "×"),
        verdict,
    )
    return ratio


def measure(bench: Bench) -> Iterator[Table]:
    summary = Table(
        "race",
        "Against the peers",
        "The ratio is to the fastest peer that did not fail, however accurate its answer.\n"
        "A peer that timed out gives only a lower bound, marked >.",
        ("Job", "Instance", "barrierfw", "Fastest peer", "Its time", "Ratio", "Target", "Met"),
    )
    answers = Table(
        "answers",
        "Every contestant's answer",
        "The excess is the checker's objective less the best proven lower bound, over θ.",
        ("Race", "Contestant", "Status", "Time", "Objective", "Excess"),
    )
    ratios = {}
    for race in RACES:
        name = f"{race.job}/{race.instance.name}"
        if not (bench.wants(f"race/{name}", race.modes) and bench.has(race.instance)):
            continue
        ours = bench.solve(runner(race.job), race.instance)
        rivals = {
            rival.label: bench.run(rival, race.instance)
            for rival in race.rivals
            if bench.with_peers or bench.mode == Mode.SMOKE
        }
        _judge(bench, race, {"barrierfw": ours} | rivals, answers)
        ratio = _rank(race, ours, rivals, summary)
        yield summary
        yield answers
        if ratio > 0:
            ratios[name] = (ratio, race.target)
    if ratios:
        plots.ratios(ratios, bench.results / "race.png")
