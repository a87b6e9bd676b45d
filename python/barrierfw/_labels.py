"""Carries a DataFrame's labels to the other arguments, to the answer and to errors."""

import sys
from collections.abc import Hashable
from typing import Any, TypeAlias

import numpy as np

from barrierfw._arrays import Array, Data, is_frame, is_series, matrix, vector
from barrierfw.errors import Error, require_clp

Labels: TypeAlias = Any
"""A pandas Index, or None for an axis without labels."""

Labelled: TypeAlias = Any
"""A pandas object if the data had labels, and otherwise a NumPy array."""


def axes_of(table: Data) -> tuple[Labels, Labels]:
    """The labels of the rows and of the columns."""
    if type(table) is not np.ndarray:
        if is_frame(table):
            return table.index, table.columns
        if is_series(table):
            return table.index, None
    return None, None


def label_at(labels: Labels, position: int) -> Hashable:
    """What an error calls a position, where -1 is none."""
    if position < 0:
        return None
    if labels is None or position >= len(labels):
        return position
    label = labels[position]
    return label.item() if isinstance(label, np.generic) else label  # type: ignore[no-any-return]


def labelled(values: Array, labels: Labels, name: str) -> Labelled:
    """A Series, if there are labels."""
    if labels is None or len(labels) != len(values):
        return values
    return sys.modules["pandas"].Series(values, index=labels, name=name, copy=False)


def _is_counter(labels: Labels) -> bool:
    return bool(labels.equals(sys.modules["pandas"].RangeIndex(len(labels))))


def aligned(value: Data, labels: Labels, name: str) -> Array | None:
    """A vector with an entry for each label. A Series is matched to them by its own."""
    if value is None:
        return None
    if labels is not None and is_series(value) and not value.index.equals(labels):
        absent = labels[~labels.isin(value.index)]
        if len(absent) == 0 and value.index.is_unique:
            value = value.reindex(labels)
        elif not _is_counter(value.index) and not _is_counter(labels):
            if len(absent) > 0:
                raise Error("the data has this label, but it does not", name, label_at(absent, 0))
            raise Error("its labels repeat, and are not in the order of the data's", name)
    return vector(value, name)


def rule_arguments(rules: Data, labels: Labels) -> dict[str, Any]:
    """The g and b of the pair (G, b). A G with named columns may leave out those that are 0."""
    if rules is None:
        return {}
    require_clp("rules")
    if not isinstance(rules, tuple | list) or len(rules) != 2:
        raise Error("it must be a pair (G, b), for G @ x <= b", "rules")
    g, b = rules
    if is_series(g):
        g = g.to_frame().T
    rows, columns = axes_of(g)
    if labels is not None and columns is not None and not columns.equals(labels):
        unknown = columns[~columns.isin(labels)]
        if len(unknown) == 0 and columns.is_unique:
            g = g.reindex(columns=labels, fill_value=0)
        elif len(unknown) == 0:
            raise Error("the labels of G's columns repeat", "rules")
        elif not _is_counter(columns):
            raise Error("no share has this label", "rules", None, label_at(unknown, 0))
    values = matrix(g, "rules")
    return {"g": values.T if np.ndim(g) == 1 else values, "b": aligned(b, rows, "rules")}
