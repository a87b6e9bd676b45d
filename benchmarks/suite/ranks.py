"""A mixture on MPI's ranks: memory and time against one process, and messages against rows."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from statistics import median

import numpy as np

from suite import instances as data
from suite.bench import USUAL, Bench, Mode, say
from suite.contestants import ROOT
from suite.instance import Instance, data_bytes
from suite.report import Table, count, megabytes, number, seconds


def _repeated(instance: Instance, times: int) -> Instance:
    """More rows, but the same answer."""

    def make(folder: Path) -> None:
        instance.make(folder)
        np.save(folder / "a.npy", np.tile(np.load(folder / "a.npy"), (times, 1)))

    return Instance(f"{instance.name},copies={times}", make)


LAUNCHER = ROOT / "cmake/launch.sh"
_TINY = data.scale_mixture(300, 10)
LARGE = ((data.scale_mixture(2_500_000, 100), Mode.FULL), (_TINY, Mode.SMOKE))
TRAFFIC = (
    ("mixture", _TINY, Mode.SMOKE),
    ("mixture", data.scale_mixture(10**4, 100), USUAL),
    ("mixture", _repeated(data.scale_mixture(10**4, 100), 10), USUAL),
    ("mixture", _repeated(data.scale_mixture(10**4, 100), 100), Mode.FULL),
    ("mixture", data.scale_mixture(10**5, 100), USUAL),
    *(("mixture", data.scale_mixture(rows, 100), Mode.FULL) for rows in (10**6, 2_500_000)),
    *(("mixture", data.scale_mixture(25_000, n), Mode.FULL) for n in (1000, 10_000)),
    *(("design", data.gaussian_points(10**k, 20), USUAL) for k in (4, 5)),
    ("design", data.gaussian_points(10**6, 20), Mode.FULL),
)
_TURNS = 5

# Runs a program, and adds its peak of resident memory to a file.
_WEIGH = """
import os, sys
_, status, usage = os.wait4(os.spawnv(os.P_NOWAIT, sys.argv[2], sys.argv[2:]), 0)
print(usage.ru_maxrss * 1024, file=open(sys.argv[1], "a"))
sys.exit(os.waitstatus_to_exitcode(status))
"""


def _run(bench: Bench, job: str, instance: Instance, ranks: int, threads: int) -> dict[str, float]:
    """The program's JSON, with the support's size and the largest process's `peak`, or nothing."""
    program, table = bench.programs.parent / "examples" / job, bench.folder(instance) / "a.npy"
    with tempfile.NamedTemporaryFile("r") as peaks:
        command = [sys.executable, "-c", _WEIGH, peaks.name, str(program), str(table), "--json"]
        process = subprocess.run(
            [str(LAUNCHER), str(ranks), *command] if ranks > 1 else command,
            env=os.environ | {"OMP_NUM_THREADS": str(threads)},
            capture_output=True,
            text=True,
            check=False,
        )
        what = f"{instance.name}, {ranks} ranks of {threads} threads"
        if process.returncode != 0:
            bench.faults.append(f"{what}: {process.stderr.strip() or 'did not converge'}")
            return {}
        figures = json.loads(process.stdout)
        figures |= {"support": len(figures["support"]), "peak": max(map(int, peaks))}
    say(f"{what}, {figures['seconds']:.3g} s")
    return dict(figures)


def _wants(bench: Bench, name: str, instance: Instance, modes: Mode) -> bool:
    if not bench.wants(name, modes):
        return False
    if shutil.which("mpirun") is None:
        bench.skip(name, "MPI is not installed")
        return False
    return bench.has(instance)


def _against_threads(bench: Bench) -> Iterator[Table]:
    table = Table(
        "ranks",
        "Two ranks",
        "The program `mixture` on a .npy file, as one process of two threads and as two ranks of\n"
        f"one. They take turns, and each time is the median of {_TURNS}, without the reading.\n"
        "Memory is the peak of the larger rank.",
        ("Instance", "Measure", "One process", "Two ranks", "Ratio"),
    )
    for instance, modes in LARGE:
        if not _wants(bench, f"ranks/large/{instance.name}", instance, modes):
            continue
        turns = 1 if bench.mode == Mode.SMOKE else _TURNS
        runs = [_run(bench, "mixture", instance, n, 2 // n) for n in (1, 2) * turns]
        if not all(runs):
            continue
        alone, shared = runs[:2]
        proven = sum(run["gap"] + run["rounding"] for run in (alone, shared))
        if abs(alone["objective"] - shared["objective"]) > proven:
            bench.faults.append(f"{instance.name}: two ranks disagree with one process")
        for what, field, shown in ("memory", "peak", megabytes), ("time", "seconds", seconds):
            one, two = (median(run[field] for run in runs[k::2]) for k in (0, 1))
            table.add(instance.name, what, shown(one), shown(two), number(two / one, "×", 2))
        yield table


def _traffic(bench: Bench) -> Iterator[Table]:
    table = Table(
        "traffic",
        "Messages",
        "The collective operations of a whole program on two ranks, and the sum of their lengths.\n"
        "Copies of the same rows have the same answer, while new rows give it a larger support.",
        ("Job", "Instance", "Data", "Support", "Messages", "Bytes", "Time"),
    )
    for job, instance, modes in TRAFFIC:
        wanted = _wants(bench, f"ranks/traffic/{job}/{instance.name}", instance, modes)
        if wanted and (run := _run(bench, job, instance, 2, 1)):
            counts = (count(run[field]) for field in ("support", "messages", "bytes"))
            size = megabytes(data_bytes(bench.folder(instance)))
            table.add(job, instance.name, size, *counts, seconds(run["seconds"]))
            yield table


def measure(bench: Bench) -> Iterator[Table]:
    yield from _against_threads(bench)
    yield from _traffic(bench)
