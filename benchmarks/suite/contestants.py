"""Runs a contestant in a process of its own.

Each is a command that takes FOLDER OUTPUT LIMIT, writes its x to OUTPUT, and prints one JSON object
with `status` and `seconds`. A peer first prints a line when its solve begins, so that loading and
modelling count neither towards its time nor towards its limit.
"""

import json
import math
import os
import subprocess
import sys
import tempfile
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from suite.models import Array
from suite.report import Figure, seconds

ROOT = Path(__file__).resolve().parents[2]
_THREAD_VARIABLES = ("OMP", "OPENBLAS", "MKL", "RAYON")


@dataclass(frozen=True)
class Contestant:
    label: str
    command: tuple[str, ...]
    """A first word that begins with ./ is a program in the build folder."""
    is_peer: bool = False
    """Whether it is another project's program, which may be absent, fail or overrun."""
    takes_goal: bool = False

    def aiming_at(self, job: str, tolerance: float, objective: float) -> "Contestant":
        """Tells a method that the checker stops how accurate it has to be."""
        goal = (job, str(tolerance), str(objective)) if self.takes_goal else ()
        return replace(self, command=(*self.command, *goal))


def runner(case: str, label: str = "barrierfw", *, by_rows: bool = False) -> Contestant:
    if by_rows:
        return Contestant(f"{label} by rows", ("./runner", "--by-rows", case))
    return Contestant(label, ("./runner", case))


def python_module(name: str, label: str, *arguments: str) -> Contestant:
    return Contestant(label, (sys.executable, "-m", f"peers.{name}", *arguments))


def numpy_peer(method: str, label: str) -> Contestant:
    return replace(python_module("numpy_peer", label, method), takes_goal=True)


def r_package(name: str, rscript: str = "Rscript") -> Contestant:
    return Contestant(name, (rscript, str(ROOT / "benchmarks/peers/peer.R"), name), is_peer=True)


def cvxpy(job: str) -> tuple[Contestant, ...]:
    command = (sys.executable, "-m", "peers.cvxpy_peer", job)
    return tuple(
        Contestant(f"CVXPY, {solver}", (*command, solver.upper()), is_peer=True)
        for solver in ("Clarabel", "SCS")
    )


CGAL = Contestant("CGAL", ("./cgal_ellipsoid",), is_peer=True)


@dataclass(frozen=True)
class Outcome:
    status: str
    figures: dict[str, float] = field(default_factory=dict)
    x: Array | None = None
    history: Array | None = None
    """Rows of iteration, seconds, objective and gap."""

    def __getitem__(self, name: str) -> float:
        """A figure that the contestant printed. One that it did not is NaN."""
        return self.figures.get(name, math.nan)

    @property
    def converged(self) -> bool:
        return self.status == "converged"

    @property
    def timed_out(self) -> bool:
        return self.status in ("timed out", "time_limit")

    @property
    def time(self) -> Figure:
        return seconds(self["seconds"]).at_least(self.timed_out)

    def taking(self, time: float) -> "Outcome":
        return replace(self, figures=self.figures | {"seconds": time})


def run(contestant: Contestant, programs: Path, data: Path, threads: int, limit: float) -> Outcome:
    program, *arguments = contestant.command
    if program.startswith("./"):
        program = str(programs / program)
    environment = os.environ | {f"{name}_NUM_THREADS": str(threads) for name in _THREAD_VARIABLES}
    if threads > 1:
        environment["OMP_PROC_BIND"] = "true"
    with tempfile.TemporaryDirectory(dir=programs) as scratch:
        output = Path(scratch) / "x.npy"
        command = [program, *arguments, str(data), str(output), str(limit)]
        try:
            process = subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, text=True)
        except FileNotFoundError:
            return Outcome("not installed")
        with process:
            assert process.stdout is not None
            if contestant.is_peer:
                process.stdout.readline()
            try:
                # The others stop their own solves, and need time besides to read large data.
                process.wait(limit + (1 if contestant.is_peer else 300))
            except subprocess.TimeoutExpired:
                process.kill()
                return Outcome("timed out", {"seconds": limit})
            printed = process.stdout.read()
        if process.returncode != 0:
            return Outcome("failed")
        figures = json.loads(printed.splitlines()[-1])
        trace = output.with_suffix(".csv")
        return Outcome(
            figures.pop("status"),
            figures,
            np.load(output) if output.exists() else None,
            np.loadtxt(trace, delimiter=",", skiprows=1, ndmin=2) if trace.exists() else None,
        )
