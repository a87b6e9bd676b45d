"""The one way into the extension: options, observers, errors and warnings."""

from collections.abc import Callable, Mapping
from typing import Any, TypeAlias

import numpy as np

from barrierfw._arrays import Array, vector
from barrierfw._bar import Bar
from barrierfw._labels import Labels, label_at
from barrierfw._native import native
from barrierfw._ranks import among_ranks
from barrierfw.errors import ConvergenceWarning, Error, warn
from barrierfw.options import Options, Progress

Namer: TypeAlias = Callable[[str, str, int, int], Error]
"""Makes the error for a cause, an argument, and a row and a column that are -1 if unknown."""

Places: TypeAlias = Mapping[str, tuple[Labels, Labels] | Namer]
"""How errors name the entries of each argument: by the labels of its two axes, or by a function."""

_OPTIONS = Options.__optional_keys__
_ADVICE = {
    "iteration_limit": "max_iterations ran out",
    "time_limit": "time_limit ran out",
    "stalled": "rounding prevents further progress, or a proof of it",
}


def call(function: str, arguments: dict[str, Any], places: Places | None = None) -> Any:
    """Calls a function of the extension, and names the place of an error by its labels."""
    try:
        return getattr(native, function)(arguments)
    except native.Refusal as refusal:
        cause, argument, row, column = refusal.args
        place = (places or {}).get(argument, (None, None))
        if callable(place):
            raise place(cause, argument, row, column) from None
        rows, columns = place
        rows = None if among_ranks.get() else rows  # The row is counted in the whole data.
        raise Error(cause, argument, label_at(rows, row), label_at(columns, column)) from None


def _listener(observer: object, shaped: Callable[[Array], Array] | None) -> Callable[..., bool]:
    if not callable(observer):
        raise Error("it must be callable", "observer")

    def listen(*fields: Any) -> bool:
        iteration, seconds, objective, gap, theta, x, y, interim = fields
        x = shaped(x) if shaped and x.size > 0 else x
        verdict = observer(Progress(iteration, seconds, objective, gap, theta, x, y, interim))
        return not isinstance(verdict, bool | np.bool_) or bool(verdict)

    return listen


def run(
    function: str,
    arguments: dict[str, Any],
    options: Mapping[str, Any],
    places: Places | None = None,
    *,
    shaped: Callable[[Array], Array] | None = None,
    tolerance: float = 1e-8,
) -> dict[str, Any]:
    """Runs a job, and returns the fields of its result.

    `arguments` may have a `start` that the job has converted itself. `shaped` gives an observer's x
    the form of the result's, and `tolerance` is the job's default, for the progress bar.
    """
    for keyword in options:
        if keyword not in _OPTIONS:
            raise TypeError(f"{function}() got an unexpected keyword argument {keyword!r}")
    if options.get("ranks") is not None or options.get("comm") is not None:
        raise Error(f"{function} runs in one process", "ranks")
    arguments = {**options, **arguments}
    if arguments.get("start") is not None:
        arguments["start"] = vector(arguments["start"], "start")
    observer, callback = options.get("observer"), options.get("callback")
    if observer is not None and callback is not None:
        raise Error("it is another name for observer, so give only one of them", "callback")
    if observer is not None or callback is not None:
        arguments["observer"] = _listener(callback if observer is None else observer, shaped)

    progress, given = options.get("progress"), options.get("tolerance")
    bar = Bar(function, tolerance if given is None else given, asked=bool(progress))
    if progress is None or progress:
        arguments["bar"] = bar
    try:
        fields: dict[str, Any] = call(function, arguments, places)
    finally:
        bar.close()
    if advice := _ADVICE.get(fields["status"]):
        bound = (
            f"; the objective is within {fields['gap']:.3g} of the best" if "gap" in fields else ""
        )
        warn(f"{function} stopped short: {advice}{bound}", ConvergenceWarning)
    return fields
