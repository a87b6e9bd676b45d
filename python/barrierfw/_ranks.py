"""Jobs on the ranks of an mpi4py communicator. mpi4py is never imported here: its user has."""

import functools
import pickle
import re
import sys
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from typing import Any, ParamSpec, TypeVar

from barrierfw._native import native
from barrierfw.errors import Error

Arguments = ParamSpec("Arguments")
Answer = TypeVar("Answer")

among_ranks = ContextVar("among_ranks", default=False)
"""Whether this call has only a share of the rows, which may then be empty."""


def _packed(error: BaseException, rank: int) -> str:
    try:
        packed = pickle.dumps(error)
        pickle.loads(packed)
    except Exception:
        packed = pickle.dumps(Error(f"rank {rank} raised {error!r}"))
    return packed.hex()


def _is_hearsay(error: BaseException) -> bool:
    """Whether it is only the library's word that another rank has an exception of its own."""
    return isinstance(error, Error) and re.match(r"rank \d+ failed: ", error.cause) is not None


def _together(communicator: Any, job: Callable[[], Answer]) -> Answer:
    """Whatever `job` raises, on whichever rank, all raise a copy of the lowest rank's."""
    answers: list[Answer] = []
    raised: dict[str, BaseException] = {}

    def steps() -> Iterator[str | None]:
        try:
            yield None  # A Ctrl-C that comes while waiting for the others is raised here.
            answers.append(job())
        except GeneratorExit:
            raise
        except BaseException as error:
            raised[packed := _packed(error, communicator.rank)] = error
            yield None if _is_hearsay(error) else packed
        else:
            yield None

    work = steps().__next__
    work()
    mpi, token = sys.modules["mpi4py.MPI"], among_ranks.set(communicator.size > 1)
    try:
        native.together({"communicator": communicator, "mpi": mpi, "work": work})
        if raised:
            raise raised.popitem()[1]
        return answers[0]
    except native.Refusal as refusal:
        cause, argument, _, _ = refusal.args
    finally:
        among_ranks.reset(token)
    if cause in raised:
        raise raised[cause]
    try:
        packed = bytes.fromhex(cause)
    except ValueError:
        raise Error(cause, argument) from None  # The library's own, such as ranks out of step.
    raise pickle.loads(packed)


def collective(job: Callable[Arguments, Answer]) -> Callable[Arguments, Answer]:
    """Lets a job take `ranks`. All of it runs together, so a failed conversion hangs no rank."""

    @functools.wraps(job)
    def call(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Answer:
        ranks, comm = keywords.pop("ranks", None), keywords.pop("comm", None)
        if ranks is not None and comm is not None:
            raise Error("it is another name for ranks, so give only one of them", "comm")
        communicator: Any = comm if ranks is None else ranks
        if communicator is None:
            return job(*arguments, **keywords)
        mpi = sys.modules.get("mpi4py.MPI")
        if mpi is None or not isinstance(communicator, mpi.Intracomm) or not communicator:
            raise Error("it must be an mpi4py communicator, such as MPI.COMM_WORLD", "ranks")
        if communicator.rank > 0:
            keywords["progress"] = False
        return _together(communicator, lambda: job(*arguments, **keywords))

    return call
