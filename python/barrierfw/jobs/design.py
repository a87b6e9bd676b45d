"""Optimal designs of experiments."""

import sys
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, Unpack

import numpy as np

from barrierfw import _plots
from barrierfw._arrays import Array, Data, is_frame, matrix, numbers, vector
from barrierfw._call import run
from barrierfw._labels import aligned, axes_of, labelled, rule_arguments
from barrierfw._ranks import among_ranks, collective
from barrierfw.errors import Error
from barrierfw.jobs.factors import Terms, expand_model, run_order
from barrierfw.options import Options
from barrierfw.result import Result, Status

_FEW_ROWS = 1000


class DesignOptions(Options, total=False):
    """What is asked of a design, beside the `Options`.

    Attributes:
        terms: The candidates are settings of factors, and the regressors are those of
            `expand_model` with these terms, and its intercept.
        intercept: Adds a constant regressor.
        runs: Asks for whole runs, this many in all.
        repeats: Whether a candidate may be run more than once. By default it may.
        costs: The cost of each candidate.
        budget: The most that the design may cost. Each weight is then at most 1.
        fixed: How often each candidate has been run already. These count towards `runs`.
        max_share: The largest share of the weight, or of the runs, for one candidate.
        effort: How long to search for whole runs, as a multiple of the usual.
        rules: The pair (G, b), for the limits G @ x <= b on the shares. They need Clp.
    """

    terms: Terms | None
    intercept: bool | None
    runs: int | None
    repeats: bool | None
    costs: Data
    budget: float | None
    fixed: Data
    max_share: float | None
    effort: float | None
    rules: tuple[Data, Data] | None


def _as_frame(table: Data) -> Any:
    import pandas

    return table if is_frame(table) else pandas.DataFrame(table)


def _rows_of(table: Data, positions: Array) -> Data:
    """Those rows, or all of a small DataFrame, from which picking takes longer than solving."""
    if is_frame(table):
        # From version 3, pandas copies on write, so later changes do not reach a shallow copy.
        lazy = len(table) <= _FEW_ROWS and int(sys.modules["pandas"].__version__.split(".")[0]) >= 3
        return table.copy(deep=False) if lazy else table.iloc[positions]
    if isinstance(table, Mapping):
        return {name: np.asarray(column)[positions] for name, column in table.items()}
    return matrix(table, "points")[positions]


@dataclass(eq=False, repr=False, kw_only=True)
class DesignResult(Result):
    """`x` has a weight for each candidate, or a whole count with `runs`.

    For whole runs the gap is against the continuous optimum.

    Attributes:
        support: The positions of the candidates in use.
        efficiency: A lower bound. The optimum would do as well with this fraction of the runs.
    """

    support: Array
    efficiency: float
    _chosen: Data = field(repr=False)  # The candidates in the support, or all of them.
    _to_do: Array | None = field(repr=False)  # Their runs beyond the fixed ones, if whole.

    def run_sheet(self, settings: Data = None, *, seed: int = 1) -> Any:
        """A DataFrame of the runs still to be made, in random order, or else of the weights.

        Args:
            settings: A table with a row for each candidate, to list in place of the candidates.
            seed: For the order, which is that of `run_order`.
        """
        chosen = _as_frame(self._chosen if settings is None else settings)
        if len(chosen) == len(self.x):
            chosen = chosen.iloc[self.support]
        elif settings is not None:
            raise Error(f"it has {len(chosen)} rows, for {len(self.x)} candidates", "settings")
        if self._to_do is None:
            sheet = chosen.copy()
            if settings is None and not is_frame(self._chosen):
                sheet.index = self.support
            weights = np.asarray(self.x)[self.support]
            sheet.insert(sheet.shape[1], "weight", weights, allow_duplicates=True)
            return sheet
        # A rank may have no runs.
        order = run_order(self._to_do, seed) if self._to_do.size else self.support
        sheet = chosen.iloc[order].reset_index(drop=True)
        sheet.index = (sheet.index + 1).rename("run")
        return sheet

    def _draw(self, ax: Any) -> None:
        _plots.entries(ax, self.x, "weight" if self._to_do is None else "runs")


@dataclass(frozen=True, kw_only=True)
class DesignEfficiencies:
    """Lower bounds on a design's efficiencies, against the continuous optimum of each criterion.

    Attributes:
        d, a, i: The D-, A- and I-efficiency. They are 0 if the parameters are not determined.
        rank: How many independent combinations of the parameters the design determines.
        status: If it is "converged", the bounds are sharp to the tolerance.
    """

    d: float
    a: float
    i: float
    rank: int
    status: Status


def _arguments(points: Data, options: dict[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    """Takes the model's keywords out of the options."""
    if (terms := options.pop("terms", None)) is not None:
        if options.get("intercept") is not None:
            raise Error("the terms decide that, so leave it out", "intercept")
        if among_ranks.get():
            raise Error("they depend on all the candidates; give each rank its regressors", "terms")
        regressors = expand_model(points, terms)
        points, options["intercept"] = regressors.points, regressors.intercept
    rows, columns = axes_of(points)
    arguments: dict[str, Any] = {"points": matrix(points, "points")}
    arguments |= rule_arguments(options.pop("rules", None), rows)
    for name in "intercept", "runs", "repeats", "budget", "max_share", "effort":
        arguments[name] = options.pop(name, None)
    places = {"points": (rows, columns), "rules": (None, rows)}
    for name in "costs", "fixed", "start":
        if (given := aligned(options.pop(name, None), rows, name)) is not None:
            arguments[name], places[name] = given, (rows, None)
    return arguments, places


@collective
def optimal_design(
    points: Data, criterion: Literal["D", "A", "I"] = "D", **options: Unpack[DesignOptions]
) -> DesignResult:
    """The best weights, or whole runs, for the information matrix M = Σ xᵢaᵢaᵢᵀ.

    Args:
        points: A row aᵢ of regressors for each candidate, or with `terms` a row of settings.
        criterion: "D" minimises −ln det M, "A" the parameters' total variance, and "I" the mean
            variance of a prediction at the candidates.
        options: See `DesignOptions` and `Options`.

    >>> optimal_design({"t": [-1, -0.5, 0, 0.5, 1]}, "A", terms="quadratic").x.round(6)
    array([0.25, 0.  , 0.5 , 0.  , 0.25])
    """
    rest = dict(options)
    arguments, places = _arguments(points, rest)
    fields = run("optimal_design", arguments | {"criterion": criterion}, rest, places)
    x, support = fields["x"], fields["support"]
    whole = arguments["runs"] is not None
    fields["x"] = labelled(x, places["points"][0], "runs" if whole else "weight")
    to_do = np.maximum(x - arguments.get("fixed", 0), 0)[support] if whole else None
    return DesignResult(**fields, _chosen=_rows_of(points, support), _to_do=to_do)


def d_optimal_design(points: Data, **options: Unpack[DesignOptions]) -> DesignResult:
    """`optimal_design` by the D criterion: the least confidence ellipsoid for the parameters.

    >>> d_optimal_design([[-1], [0], [1]], intercept=True, runs=6).x
    array([3., 0., 3.])
    """
    return optimal_design(points, "D", **options)


def judge_design(
    points: Data, given: Data, *, counts: Data = None, **options: Unpack[DesignOptions]
) -> DesignEfficiencies:
    """How good a design is, against the best weights on the candidates within the limits.

    Args:
        points: The candidates, as for `optimal_design`.
        given: A count or weight for each candidate, or a table of runs with the columns of
            `points`, which need not be among the candidates.
        counts: With a table, how often each of its runs is made. By default once.
        options: See `DesignOptions` and `Options`.

    >>> round(judge_design([[-1], [0], [1]], [1, 2, 1], intercept=True).d ** 2, 6)
    0.5
    """
    rest = dict(options)
    arguments, places = _arguments(points, rest)
    rows, columns = places["points"]
    if isinstance(given, Mapping) or is_frame(given) or numbers(given, "given").ndim == 2:
        if (terms := options.get("terms")) is not None:
            given = expand_model(points, terms, at=given).points
        elif is_frame(given) and columns is not None and columns.isin(given.columns).all():
            given = given[columns]
        arguments["given_runs"] = matrix(given, "given")
        if arguments["given_runs"].size == 0:
            raise Error("it has no runs", "given")
        arguments["given_counts"] = None if counts is None else vector(counts, "counts")
        places = {**places, "given": axes_of(given)}
    elif counts is not None:
        raise Error("they go with a table of runs", "counts")
    else:
        arguments["given_counts"] = aligned(given, rows, "given")
        places = {**places, "given": (rows, None)}
    return DesignEfficiencies(**run("judge_design", arguments, rest, places))
