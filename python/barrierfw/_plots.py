"""The pictures behind `plot()`. Only they need matplotlib."""

from typing import Any

import numpy as np

from barrierfw._arrays import Array, is_series
from barrierfw._labels import Labelled

_MOST_BARS = 30


def axes(given: Any) -> Any:
    if given is not None:
        return given
    try:
        from matplotlib import pyplot
    except ImportError as error:
        raise ImportError("plot() needs matplotlib: pip install matplotlib") from error
    return pyplot.subplots(layout="constrained")[1]


def entries(ax: Any, x: Labelled, meaning: str) -> None:
    """Bars for the largest entries if they have names, and otherwise stems along their axis."""
    values = np.asarray(x)
    used = np.flatnonzero(values)
    if is_series(x) and x.index.dtype.kind not in "iuf":
        shown = used[np.argsort(abs(values[used]))][-_MOST_BARS:]
        ax.barh(range(len(shown)), values[shown], tick_label=[str(x.index[i]) for i in shown])
        more = f" (the largest {len(shown)} of {len(used)})" if len(shown) < len(used) else ""
        ax.set_xlabel(meaning + more)
        return
    places = np.asarray(x.index) if is_series(x) else np.arange(len(values))
    ax.plot(places, np.zeros(len(places)), color="0.7", linewidth=1)
    ax.vlines(places[used], 0, values[used])
    ax.plot(places[used], values[used], "o", markersize=4)
    ax.set(xlabel=(is_series(x) and x.index.name) or "index", ylabel=meaning)


def image(ax: Any, x: Array, meaning: str) -> None:
    """An image, or the brightest value along the leading axes of a volume."""
    if x.ndim == 1:
        ax.plot(x)
        ax.set_ylabel(meaning)
        return
    if x.ndim > 2:
        ax.set_title("maximum projection")
    shown = ax.imshow(x.reshape(-1, *x.shape[-2:]).max(axis=0), cmap="gray")
    ax.figure.colorbar(shown, ax=ax, label=meaning)


def density_matrix(ax: Any, rho: Array, qubits: int) -> None:
    """The real part and the imaginary part, side by side."""
    size, peak = len(rho), abs(rho).max()
    shown = ax.imshow(np.hstack([rho.real, rho.imag]), cmap="RdBu_r", vmin=-peak, vmax=peak)
    ax.axvline(size - 0.5, color="black")
    ax.set_title("Re ρ and Im ρ")
    ticks = range(0, size, max(size // 8, 1))
    names = [f"{k:0{qubits}b}" for k in ticks]
    ax.set_yticks(ticks, names)
    ax.set_xticks([*ticks, *(size + k for k in ticks)], names * 2, rotation=90)
    ax.figure.colorbar(shown, ax=ax, orientation="horizontal")


def ellipse(ax: Any, center: Labelled, spread: Array, points: Array) -> None:
    """The shadow, on the first two coordinates, of the set center + spread @ (unit ball)."""
    middle = np.asarray(center)
    if len(middle) == 1:
        ax.plot(points[:, 0], np.zeros(len(points)), "o-")
        return
    turn, lengths, _ = np.linalg.svd(spread[:2])
    angles = np.linspace(0, 2 * np.pi, 200)
    ax.plot(*(middle[:2, None] + turn * lengths @ np.array([np.cos(angles), np.sin(angles)])))
    ax.plot(*points[:, :2].T, "o", label="the points that hold it")
    ax.plot(*middle[:2], "+", color="black")
    ax.legend()
    if is_series(center):
        ax.set(xlabel=center.index[0], ylabel=center.index[1])
