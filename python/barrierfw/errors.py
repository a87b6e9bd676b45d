"""The exception and the warnings."""

import sys
import warnings
from collections.abc import Hashable
from types import FrameType

from barrierfw import _native


class Error(ValueError):
    """Bad input. The message reads "place: cause", and the parts are attributes too.

    Attributes:
        cause: What is wrong.
        argument: The argument's name, or "" if no one argument is at fault.
        row, column: The label of the entry in a table, its position in an array, or None.
    """

    def __init__(
        self, cause: str, argument: str = "", row: Hashable = None, column: Hashable = None
    ) -> None:
        super().__init__(cause, argument, row, column)
        self.cause, self.argument, self.row, self.column = cause, argument, row, column

    def __str__(self) -> str:
        parts = [self.argument] if self.argument else []
        for axis, label in ("row", self.row), ("column", self.column):
            if label is not None:
                parts.append(f"{axis} {_shown(label)}")
        return f"{', '.join(parts)}: {self.cause}" if parts else self.cause


class ConvergenceWarning(UserWarning):
    """A run ended before its gap met the tolerance. The gap still bounds the answer's error."""


class DataWarning(UserWarning):
    """The answer is right for the data, but the data may not mean what was intended."""


def _shown(label: Hashable) -> str:
    return repr(str(label)) if isinstance(label, str) else str(label).removesuffix(" 00:00:00")


def warn(text: str, category: type[Warning] = DataWarning) -> None:
    """Warns at the line that called the package."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and frame.f_globals.get("__name__", "").startswith("barrierfw."):
        frame, level = frame.f_back, level + 1
    warnings.warn(text, category, stacklevel=level)


def require_clp(argument: str) -> None:
    """Raises unless the package was built with Clp."""
    if not _native.has_clp:
        raise Error(
            "this needs COIN-OR Clp, which was absent when barrierfw was built. Install it with "
            "pkg-config (apt install coinor-libclp-dev pkg-config, or conda install -c conda-forge "
            "coin-or-clp pkg-config), and install barrierfw again with "
            "pip install --force-reinstall --no-cache-dir",
            argument,
        )
