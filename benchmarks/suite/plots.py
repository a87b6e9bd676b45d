"""The suite's pictures."""

from pathlib import Path

from matplotlib.figure import Figure
from PIL import Image

from suite.models import Array


def _save(figure: Figure, path: Path) -> None:
    """As a PNG with a palette, which is a third of the size."""
    figure.savefig(path, dpi=100)
    with Image.open(path) as picture:
        small = picture.convert("RGB").quantize(128, Image.Quantize.FASTOCTREE)
    small.save(path, optimize=True)


def convergence(errors: dict[str, Array], path: Path) -> None:
    """Each array has the columns iteration, seconds and F − F*."""
    figure = Figure(figsize=(9, 3.6), layout="constrained")
    by_time, by_count = figure.subplots(1, 2, sharey=True)
    for label, rows in errors.items():
        by_time.loglog(rows[:, 1], rows[:, 2], nonpositive="mask")
        by_count.loglog(rows[:, 0] + 1, rows[:, 2], nonpositive="mask", label=label)
    by_time.set(xlabel="seconds", ylabel="F − F*")
    by_count.set(xlabel="iterations + 1")
    figure.legend(loc="outside upper center", ncols=6, frameon=False)
    _save(figure, path)


def images(pictures: dict[str, Array], path: Path) -> None:
    """Side by side, on one 8-bit scale."""
    figure = Figure(figsize=(1.8 * len(pictures), 2.1), layout="constrained")
    for axes, (title, pixels) in zip(
        figure.subplots(1, len(pictures)), pictures.items(), strict=True
    ):
        axes.imshow(pixels, cmap="gray", vmin=0, vmax=255)
        axes.set_title(title, fontsize=10)
        axes.set_axis_off()
    figure.savefig(path, dpi=100)
