"""What the tests share. They run against the installed package, never against its sources."""

from collections.abc import Iterator
from typing import Any

import matplotlib
import numpy as np
import pytest

matplotlib.use("Agg")


@pytest.fixture
def random() -> np.random.Generator:
    return np.random.default_rng(1)


@pytest.fixture
def figures() -> Iterator[Any]:
    """pyplot, whose figures are closed afterwards."""
    from matplotlib import pyplot

    yield pyplot
    pyplot.close("all")
