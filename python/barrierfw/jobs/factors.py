"""From an experiment's factors to its candidates and regressors, and the order of its runs."""

import sys
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

import numpy as np

from barrierfw._arrays import Array, Data, as_list, is_frame, matrix, vector
from barrierfw._call import call
from barrierfw._labels import Labelled, aligned, axes_of
from barrierfw.errors import Error

Terms: TypeAlias = Literal["linear", "interactions", "quadratic"]


@dataclass(eq=False, kw_only=True)
class Regressors:
    """The candidates of a model, as a design takes them.

    Attributes:
        points: A row for each run, and a column for each term.
        intercept: The design's `intercept`. It is False for a mixture.
        terms: The names of the columns.
        parts: The names of the factors that form a mixture, if any do.
        left_out: The terms that these candidates cannot tell from the others.
    """

    points: Labelled
    intercept: bool
    terms: list[str]
    parts: list[Any]
    left_out: list[str]


def _columns(table: Data, name: str) -> dict[Any, Data]:
    if is_frame(table) and not table.columns.is_unique:
        raise Error("the labels of its columns repeat", name)
    if is_frame(table) or isinstance(table, Mapping):
        return dict(table.items())
    return {f"x{j + 1}": column for j, column in enumerate(matrix(table, name).T)}


def _labels(column: Data) -> list[Any]:
    """The levels of a categorical column, or nothing for one of numbers."""
    if str(getattr(column, "dtype", "")) == "category":
        return [level for level in column.dtype.categories if (column == level).any()]
    if np.ndim(column) != 1 or np.asarray(column).dtype.kind not in "OUT":
        return []
    return [level for level in dict.fromkeys(column) if isinstance(level, str)]


def _coded(columns: Mapping[Any, Data], labels: Mapping[Any, list[Any]], name: str) -> Array:
    """The settings, with a label's position among its factor's in place of the label."""
    coded = []
    for factor, levels in labels.items():
        if factor not in columns:
            raise Error("this factor is missing", name, None, factor)
        code = {level: k for k, level in enumerate(levels)}
        try:
            column = columns[factor]
            coded.append(vector([code[entry] for entry in column] if code else column, name))
        except KeyError as error:
            raise Error(f"{error} is none of the levels {levels}", name, None, factor) from None
        except Error as error:
            raise Error(error.cause, name, error.row, factor) from None
    if len({len(column) for column in coded}) != 1:
        raise Error("it needs some columns, all of one length", name)
    return np.array(coded).T


def full_factorial(
    factors: Mapping[str, Iterable[Any]], terms: Terms = "linear", *, parts: Collection[str] = ()
) -> dict[str, Array]:
    """Every combination of the factors' levels, as columns that `pandas.DataFrame` takes.

    Args:
        factors: The levels of each factor: numbers, or strings for a categorical one.
        terms: A grid too large for a model with these terms is refused before it is built.
        parts: The factors that form a mixture. Only their blends that sum to 1 or 100 are taken.

    >>> full_factorial({"heat": [180, 220], "pan": ["tin", "glass"]})["heat"]
    array([180., 180., 220., 220.])
    """
    if not isinstance(factors, Mapping):
        raise Error("it must be a dictionary of each factor's levels", "factors")
    for name in parts:
        if name not in factors:
            raise Error(f"{name!r} is not a factor", "parts")
    described: list[dict[str, Any]] = []
    for name, given in factors.items():
        levels = as_list(given, f"the levels of {name}")
        categorical = any(isinstance(level, str) for level in levels)
        own = {"labels": list(map(str, levels))} if categorical else {"levels": levels}
        described.append({"name": str(name), "part": name in parts, **own})
    values = call("full_factorial", {"factors": described, "terms": terms})
    return {
        name: np.array(factor["labels"])[column.astype(int)] if "labels" in factor else column
        for name, factor, column in zip(factors, described, values.T, strict=True)
    }


def expand_model(settings: Data, terms: Terms, *, at: Data = None) -> Regressors:
    """The regressors of a polynomial model in the factors, with the numbers as they are given.

    Args:
        settings: A DataFrame or a dictionary with a column for each factor. Text is categorical.
            Where some factors sum to 1 or 100 in every run, the model is Scheffé's for mixtures.
        terms: "linear", "interactions" or "quadratic".
        at: Other runs of the same factors. The result's `points` are then the same terms at those.

    >>> expand_model({"heat": [1, 2, 3]}, "quadratic").terms
    ['heat', 'heat^2']
    """
    columns = _columns(settings, "settings")
    labels = {factor: _labels(column) for factor, column in columns.items()}
    arguments = {
        "factors": [{"name": str(k), "labels": list(map(str, v))} for k, v in labels.items()],
        "settings": _coded(columns, labels, "settings"),
        "at": None if at is None else _coded(_columns(at, "at"), labels, "at"),
        "terms": terms,
    }
    fields = call("expand_model", arguments, {"settings": (axes_of(settings)[0], list(columns))})
    fields["parts"] = [list(columns)[j] for j in fields["parts"]]
    if is_frame(runs := settings if at is None else at):
        frame = sys.modules["pandas"].DataFrame
        fields["points"] = frame(fields["points"], runs.index, fields["terms"], copy=False)
    return Regressors(**fields)


def run_order(counts: Data, seed: int = 1) -> Array:
    """Each candidate's position as often as its count, shuffled alike on any machine.

    >>> sorted(run_order([2, 0, 1]).tolist())
    [0, 0, 2]
    """
    arguments = {"counts": aligned(counts, None, "counts"), "seed": seed}
    return np.asarray(call("run_order", arguments, {"counts": axes_of(counts)}))
