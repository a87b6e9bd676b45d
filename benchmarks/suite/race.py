"""The library against its peers, on the same data and threads, before one checker."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from statistics import median

from suite import instances as data
from suite.bench import USUAL, Bench, Mode
from suite.checker import Verdict, check
from suite.contestants import CGAL, Contestant, Outcome, cvxpy, numpy_peer, r_package, runner
from suite.first_calls import SLOW
from suite.instance import Instance, with_settings
from suite.models import setting
from suite.report import Figure, Table, number

_ROUNDING = 1e-11  # The share of θ by which rounding may put an objective below a proven bound.


@dataclass(frozen=True)
class Race:
    job: str
    text: str
    instance: Instance
    rivals: tuple[Contestant, ...]
    modes: Mode = USUAL


MIXSQP, HULL = r_package("mixsqp"), r_package("ellipsoidhull")
AWAY, LIFTED = runner("away_steps", "away steps"), runner("lifted_away_steps", "away steps")
EM = runner("pet_em", "EM")
SLSQP, SQUAREM = numpy_peer("slsqp", "SLSQP"), numpy_peer("squarem", "SQUAREM")
ROOTS = numpy_peer("root_lbfgs", "L-BFGS-B on √x")
FACTOR = numpy_peer("factored_lbfgs", "L-BFGS-B on a factor")
PRIMAL_DUAL = numpy_peer("primal_dual", "Chambolle–Pock")
APG = numpy_peer("projected_gradient", "accelerated projected gradient")
NEWTON = numpy_peer("newton", "Newton, given an interior point")


def _scan(side: int, **prior: float) -> Instance:
    return with_settings(data.scanner(side), tolerance=1e-6, **prior)


_SMOOTH = {"lambda": 0.03, "epsilon": 0.1}
_PAPER = with_settings(data.PAPER_PET, tolerance=1e-6)
SCANNER = Race("pet", "64² scanner", _scan(64), (ROOTS,))
CENTER = Race(
    "analytic_center", "2,000 × 100", data.polytope(2000, 100), (NEWTON, *cvxpy("analytic_center"))
)
RACES = (
    Race("design", "10,000 × 50", data.gaussian_points(10_000, 50), (AWAY,)),
    Race("design", "degree 10 on a fine grid", data.POLYNOMIAL, (AWAY,), Mode.FULL),
    Race("ellipsoid", "50,000 × 10", data.gaussian_points(50_000, 10), (LIFTED, HULL, CGAL)),
    Race("ellipsoid", "100,000 × 20", data.gaussian_points(100_000, 20), (LIFTED, HULL), Mode.FULL),
    Race("mixture", "100,000 × 100", data.scale_mixture(100_000, 100), (SLSQP, MIXSQP)),
    Race("mixture", "20,000 × 800", data.scale_mixture(20_000, 800), (MIXSQP,), Mode.FULL),
    Race("sparse_mixture", "30,000 × 10,000", data.transcripts(30_000, 10_000), (SQUAREM,)),
    Race("portfolio", "5,651 days of the NYSE", data.NYSE, (SLSQP, *cvxpy("portfolio"))),
    Race(
        "limited_portfolio",
        "1,000 × 300, caps and sectors",
        data.sector_market(1000, 300),
        cvxpy("limited_portfolio"),
    ),
    Race("pet", "the paper's 1,000 × 1,000", _PAPER, (ROOTS, EM)),
    SCANNER,
    Race("pet", "64² scanner, prior `smooth`", _scan(64, **_SMOOTH), (ROOTS,)),
    Race("deblur", "100², prior `tv`", data.PHANTOM, (PRIMAL_DUAL, *cvxpy("deblur")), Mode.FULL),
    Race("phase_retrieval", "640 × 32", data.PHASE, (FACTOR, *cvxpy("phase_retrieval"))),
    Race("tomography", "5 photons", data.photon_counts(5), (APG,)),
    CENTER,
    Race("design", "300 × 6", data.gaussian_points(300, 6), (AWAY,), Mode.SMOKE),
    Race("sparse_mixture", "90 × 30", data.transcripts(90, 30), (SQUAREM,), Mode.SMOKE),
    Race("pet", "8² scanner, prior `smooth`", _scan(8, **_SMOOTH), (ROOTS,), Mode.SMOKE),
    Race("tomography", "2 photons", data.photon_counts(2), (APG,), Mode.SMOKE),
    Race("analytic_center", "40 × 3", data.polytope(40, 3), (NEWTON,), Mode.SMOKE),
)


def _verdict(bench: Bench, race: Race, instance: Instance, outcome: Outcome) -> Verdict:
    if outcome.x is None:
        return Verdict(math.nan, math.nan)
    return check(race.job, bench.folder(instance), outcome.x)


def run_rival(bench: Bench, race: Race, rival: Contestant, *, prove: bool = False) -> Outcome:
    """Its outcome on the first seed, with the median time of the seeds that it was run on.

    With `prove`, reaching our objective is not enough: its x must prove the tolerance.
    """
    outcomes: list[Outcome] = []
    for instance, ours in bench.first_calls(race.job, race.instance).outcomes.items():
        tolerance = 1e-6 if race.job == "deblur" else 1e-8
        tolerance = setting(bench.folder(instance), "tolerance", tolerance)
        goal = -math.inf if prove else _verdict(bench, race, instance, ours).objective
        outcomes.append(bench.once(rival.aiming_at(race.job, tolerance, goal), instance))
        if rival.is_peer or not outcomes[0]["seconds"] < SLOW:
            break
    return outcomes[0].taking(median(outcome["seconds"] for outcome in outcomes))


def _excesses(bench: Bench, race: Race, outcomes: dict[str, Outcome]) -> dict[str, Figure]:
    """How far each objective is above the best proven bound, over θ. Below it is a fault."""
    verdicts = {k: _verdict(bench, race, race.instance, o) for k, o in outcomes.items()}
    bounds = [
        outcomes[label]["lower_bound"] if verdict.lower_bound is None else verdict.lower_bound
        for label, verdict in verdicts.items()
    ]
    bound = max(filter(math.isfinite, bounds), default=math.nan)
    excesses = {}
    for label, verdict in verdicts.items():
        excess = (verdict.objective - bound) / verdict.theta
        if excess < -_ROUNDING:
            bench.faults.append(f"{race.instance.name}, {label}: below a proven lower bound")
        excesses[label] = Figure(excess, f"{excess:.0e}" if excess > 0 else "0")
    return excesses


def measure(bench: Bench) -> Iterator[Table]:
    summary = Table(
        "race",
        "Against the strongest peer",
        "barrierfw's time is that of a first call, in the slower storage order: the median of\n"
        "the seeds, and their range. The strongest peer is the fastest that did not fail, however\n"
        "accurate its answer. One that ran out of time gives a lower bound, marked >.",
        ("Job", "Instance", "barrierfw", "Range", "Strongest peer", "Its time", "Ratio"),
    )
    answers = Table(
        "peers",
        "Every peer",
        "The excess is the checker's objective less the best proven lower bound, over θ, on the\n"
        "first seed. It bounds the error.",
        ("Race", "Peer", "Its time", "Its excess", "barrierfw's"),
    )
    for race in RACES:
        name = f"race/{race.job}/{race.instance.name}"
        if not (bench.wants(name, race.modes) and bench.has(race.instance)):
            continue
        job, ours = race.job.replace("_", " "), bench.first_calls(race.job, race.instance)
        rivals = {r.label: run_rival(bench, race, r) for r in race.rivals if bench.with_peers}
        excess = _excesses(bench, race, {"barrierfw": ours.outcomes[race.instance]} | rivals)
        for label, outcome in rivals.items():
            remark = "" if outcome.converged or outcome.timed_out else f" ({outcome.status})"
            cells = (outcome.time, excess[label], excess["barrierfw"])
            answers.add(f"{job}, {race.text}", label + remark, *cells)

        timed = [label for label, outcome in rivals.items() if outcome["seconds"] > 0]
        label = min(timed, key=lambda label: rivals[label]["seconds"], default="–")
        best = rivals.get(label, Outcome("absent"))
        ratio = best["seconds"] / ours.seconds if ours.converged else math.nan
        gain = number(ratio, "×", 2).at_least(best.timed_out)
        summary.add(job, race.text, ours.time, ours.range, label, best.time, gain)
        yield summary
        if rivals:
            yield answers
