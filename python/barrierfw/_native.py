"""Loads the build of the solvers that suits this processor."""

import importlib
import importlib.util
import os
from typing import TYPE_CHECKING

__all__ = ["__version__", "has_clp", "has_openmp", "native", "variant"]


def _choose() -> str:
    processor = importlib.import_module("barrierfw._processor")
    suitable = ["avx2", "generic"] if processor.has_avx2 else ["generic"]
    usable = [name for name in suitable if importlib.util.find_spec(f"barrierfw._{name}")]
    if not usable:
        raise ImportError("barrierfw was built for AVX2 only, which this processor does not have")
    wanted = os.environ.get("BARRIERFW_VARIANT") or usable[0]
    if wanted not in usable:
        raise ImportError(f"BARRIERFW_VARIANT is {wanted!r}, but the choices here are {usable}")
    return wanted


variant = _choose()
if TYPE_CHECKING:
    from barrierfw import _generic as native
else:
    native = importlib.import_module(f"barrierfw._{variant}")
has_clp: bool = native.has_clp
has_openmp: bool = native.has_openmp
__version__: str = native.version
