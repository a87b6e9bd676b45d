"""The certified optima of the test data, from the package and from the programs."""

import csv
import json
import subprocess
from fractions import Fraction
from typing import Any

import numpy as np
import pandas as pd
import pytest
from PIL import Image
from scipy import io
from support import DATA, PROGRAMS

import barrierfw as bfw

OPTIMA = DATA / "optima.csv"
ROWS = list(csv.DictReader(OPTIMA.read_text().splitlines())) if OPTIMA.exists() else []
JOBS = {
    "design": bfw.d_optimal_design,
    "ellipsoid": bfw.enclosing_ellipsoid,
    "portfolio": bfw.growth_optimal_portfolio,
    "mixture": bfw.mixture_proportions,
    "pet": bfw.pet_reconstruction,
    "deblur": bfw.poisson_deblur,
    "phase_retrieval": bfw.phase_retrieval,
}


def load(word: str) -> Any:
    """A file's content, as a user would read it, or a number."""
    path = DATA / word
    match path.suffix:
        case ".npy":
            return np.load(path, mmap_mode="r")
        case ".mtx":
            return io.mmread(path)
        case ".png" | ".tif":
            return np.asarray(Image.open(path))
        case ".csv":
            table = pd.read_csv(path, header=None, nrows=1, comment="#")
            headed = any(kind.kind not in "if" for kind in table.dtypes)
            return pd.read_csv(path, header=0 if headed else None, comment="#")
    return float(word)


def center_of(name: str) -> bfw.Result:
    """Reads a cdd file, in which the row `b a` means b + a·x ≥ 0."""
    text = (DATA / name).read_text()
    words = text.split("\nbegin")[1].split("end")[0].split()
    table = np.array([float(Fraction(word)) for word in words[3:]]).reshape(-1, int(words[1]))
    lines = [line.split() for line in text.splitlines()]
    equal = [int(k) - 1 for line in lines if line[:1] == ["linearity"] for k in line[2:]]
    return bfw.analytic_center(-table[:, 1:], table[:, 0], equalities=equal)


def call_like(command: str) -> bfw.Result:
    (job, *files), *flags = (part.split() for part in command.split(" --"))
    if job == "analytic_center":
        if not bfw.has_clp:
            pytest.skip("built without Clp")
        return center_of(files[0])
    if job == "tomography":
        table = load(files[0])
        return bfw.state_tomography(table.iloc[:, 0], table.iloc[:, -1])
    keywords = {name: load(value[0]) if value else True for name, *value in flags}
    function: Any = JOBS[job]
    result: bfw.Result = function(*map(load, files), **keywords)
    return result


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row["command"])
def test_agrees_with_the_optimum_and_the_program(row: dict[str, str]) -> None:
    result = call_like(row["command"])
    objective, gap = float(row["objective"]), float(row["gap"])
    slack = result.rounding + 1e-13 * abs(objective)
    assert result.converged
    assert result.theta == pytest.approx(float(row["theta"]))
    assert objective - gap - slack <= result.objective <= objective + result.gap + slack

    name, *arguments = row["command"].split()
    if not (PROGRAMS / name).exists():
        pytest.skip(f"the optimum is right, but the program {name} is not built")
    command = [str(PROGRAMS / name), *arguments, "--json"]
    theirs = json.loads(subprocess.run(command, cwd=DATA, capture_output=True, check=True).stdout)
    assert abs(result.objective - theirs["objective"]) <= max(result.gap, theirs["gap"]) + 2 * slack
