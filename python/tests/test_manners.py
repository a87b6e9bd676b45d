"""Threads, Ctrl-C, observers, warnings, the bar, and what can be done with a result."""

import os
import pickle
import signal
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

import barrierfw as bfw

TASKS = Path("/proc/self/task")
TABLE = np.random.default_rng(4).random((300, 20))
ENDLESS: Any = {"method": "adaptive", "tolerance": 0, "max_iterations": 1e15, "time_limit": 60}

RESULTS: dict[str, Callable[[], bfw.Result]] = {
    "mixture": lambda: bfw.mixture_proportions(TABLE),
    "portfolio": lambda: bfw.growth_optimal_portfolio(pd.DataFrame(TABLE).add_prefix("asset ")),
    "design": lambda: bfw.d_optimal_design(pd.DataFrame(TABLE[:, :2]), runs=5),
    "ellipsoid": lambda: bfw.enclosing_ellipsoid(TABLE[:, :3]),
    "deblur": lambda: bfw.poisson_deblur(50 * TABLE[:9], [[0.5, 0.5]], lambda_=0.1),
    "pet": lambda: bfw.pet_reconstruction(TABLE, np.ones(300), shape=(2, 2, 5)),
    "phase": lambda: bfw.phase_retrieval(TABLE[:, :3] + 1j * TABLE[:, 3:6], np.ones(300)),
    "tomography": lambda: bfw.state_tomography(list("HVDARL"), [9, 1, 5, 5, 4, 6]),
    "solve": lambda: bfw.solve(bfw.Problem(bfw.LogSum(300), TABLE, bfw.Simplex(20))),
}


class OwnError(Exception):
    pass


@pytest.mark.parametrize("job", RESULTS)
def test_results_can_be_shown_pickled_and_plotted(job: str, figures: Any) -> None:
    result = RESULTS[job]()
    copy = pickle.loads(pickle.dumps(result))
    assert_array_equal(copy.x, result.x)
    assert repr(copy) == repr(result)
    assert repr(result).startswith(f"{type(result).__name__}: converged after ")
    assert len(repr(result)) < 1000
    ax = copy.plot()
    assert ax.has_data()
    ax.figure.canvas.draw()
    given = figures.subplots()[1]
    assert result.plot(given) is given


def test_ctrl_c_from_another_thread_stops_a_run() -> None:
    """The timer needs the GIL. Without it, or without Ctrl-C, the run ends at its time limit."""
    timer = threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT))
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        timer.start()
        with pytest.raises(KeyboardInterrupt) as caught:
            bfw.mixture_proportions(TABLE, **ENDLESS)
        assert "call" in [entry.name for entry in caught.traceback]
    finally:
        timer.join()
        signal.signal(signal.SIGINT, before)


@pytest.mark.parametrize(
    "raised", [OwnError(1, 2), bfw.Error("mine", "start", 0), KeyboardInterrupt()]
)
@pytest.mark.parametrize("where", ["observer", "apply", "adjoint", "minimize", "value"])
def test_an_exception_in_a_callable_comes_through(where: str, raised: BaseException) -> None:
    def watched(name: str, function: Any) -> Any:
        calls = iter(range(3))

        def mishandle(argument: Any) -> Any:
            if name == where and next(calls, None) is None:
                raise raised
            return function(argument)

        return mishandle

    op = bfw.FunctionOperator(300, 20, watched("apply", TABLE.dot), watched("adjoint", TABLE.T.dot))
    corner = watched("minimize", lambda cost: np.eye(20)[np.argmin(cost)])
    oracle = bfw.FunctionOracle(np.full(20, 0.05), corner, watched("value", lambda x: 0))
    with pytest.raises(type(raised)) as caught:
        bfw.solve(bfw.Problem(bfw.LogSum(300), op, oracle), observer=watched("observer", id))
    assert caught.value is raised
    assert caught.traceback[-1].name == "mishandle"


def test_an_observer_stops_a_run_by_false() -> None:
    stopped = bfw.mixture_proportions(
        TABLE, **ENDLESS, callback=lambda at: np.less(at.iteration, 5)
    )
    assert (stopped.status, stopped.iterations, stopped.converged) == ("stopped", 5, False)


@pytest.mark.parametrize("limit", [{"max_iterations": 2}, {"time_limit": 0.01}])
def test_a_run_that_stops_short_warns_at_the_callers_line(limit: Any) -> None:
    with pytest.warns(bfw.ConvergenceWarning, match=f"{next(iter(limit))} ran out") as caught:
        short = bfw.mixture_proportions(TABLE, **ENDLESS | limit)
    assert caught[0].filename == __file__
    assert 0 < short.objective - bfw.mixture_proportions(TABLE).objective <= short.gap


def test_the_bar_is_drawn_when_asked_for_and_erased(capsys: pytest.CaptureFixture[str]) -> None:
    def briefly(now: bfw.Progress) -> bool:
        return now.seconds < 0.35

    bfw.mixture_proportions(TABLE, **ENDLESS, observer=briefly)
    assert capsys.readouterr().err == ""
    bfw.mixture_proportions(TABLE, **ENDLESS, observer=briefly, progress=True)
    *_, last, blank, end = capsys.readouterr().err.split("\r")
    assert last.startswith("mixture_proportions [") and "iteration" in last
    assert (blank.strip(), end) == ("", "")


@pytest.mark.skipif(not bfw.has_openmp or not TASKS.is_dir(), reason="no threads")
def test_threads_sets_the_size_of_the_team() -> None:
    """A new thread gets a team of its own, whose members Linux lists."""
    large, extra = np.random.default_rng(5).random((100_000, 20)), {}

    def count_team(threads: int) -> None:
        before = set(TASKS.iterdir())
        bfw.mixture_proportions(large, threads=threads, tolerance=1e-2)
        extra[threads] = len(set(TASKS.iterdir()) - before)

    for threads in 1, 3:
        caller = threading.Thread(target=count_team, args=(threads,))
        caller.start()
        caller.join()
    assert extra[1] == 0 < extra[3]
