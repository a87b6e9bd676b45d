"""Quantum state tomography."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Unpack

import numpy as np

from barrierfw import _plots
from barrierfw._arrays import Array, Data, as_list, as_matrix, matrix, numbers, vector
from barrierfw._call import call, run
from barrierfw._labels import aligned, axes_of
from barrierfw.errors import Error, warn
from barrierfw.jobs.phase import flat_start
from barrierfw.options import Options
from barrierfw.result import Result


@dataclass(eq=False, repr=False, kw_only=True)
class TomographyResult(Result):
    """`x` is the density matrix ρ, in the basis 0…0, 0…1, …, 1…1, where 0 is H and 1 is V.

    Attributes:
        eigenvalues: Of ρ, largest first.
        purity: tr ρ².
        intensity: The mean count, in a unit of exposure, of a setting that let everything pass.
        photons: Or qubits.
        determined: Whether the settings are known to tell every two states apart.
        missing_outcomes: How many outcomes of the measured bases are not listed.
        zeros_look_omitted: Whether those look like counts of 0 that were left out.
    """

    eigenvalues: Array
    purity: float
    intensity: float
    photons: int
    determined: bool
    missing_outcomes: int
    zeros_look_omitted: bool

    def _draw(self, ax: Any) -> None:
        _plots.density_matrix(ax, self.x, self.photons)


class TomographyOptions(Options, total=False):
    """How the counts were taken, beside the `Options`.

    Attributes:
        exposure: For each row, its time or number of shots, times its detectors' efficiency.
        accidentals: For each row, the mean number of its counts that do not come from the state.
        missing_as_zero: Each basis was measured whole, and an unlisted outcome had the count 0.
        qiskit_order: The last letter or digit of a word is the first qubit.
    """

    exposure: Data
    accidentals: Data
    missing_as_zero: bool | None
    qiskit_order: bool | None


def _words(given: Iterable[str], name: str) -> list[str]:
    words = as_list(given, name)
    if not all(isinstance(word, str) for word in words):
        raise Error("it must be a list of strings", name)
    return [str(word) for word in words]


def _tomography(
    function: str, arguments: dict[str, Any], counts: Data, options: dict[str, Any]
) -> TomographyResult:
    rows, columns = axes_of(counts)
    for name in "exposure", "accidentals":
        given = aligned(options.pop(name, None), rows, name)
        alike = given is not None and given.size == 1
        arguments[name] = np.full(len(arguments["counts"]), given) if alike else given
    for name in "missing_as_zero", "qiskit_order":
        arguments[name] = options.pop(name, None)
    arguments["start"] = flat_start(options.get("start"), is_complex=True)
    places = dict.fromkeys(arguments, (rows, None)) | {"counts": (rows, columns)}
    del places["start"]
    fields = run(
        function, arguments, options, places, shaped=lambda x: as_matrix(x, math.isqrt(x.size // 2))
    )
    if not fields["determined"] and fields["status"] not in ("time_limit", "stopped"):
        warn("the settings do not determine the state; others may fit equally well")
    if fields["zeros_look_omitted"] and not arguments["missing_as_zero"]:
        warn("some outcomes are not listed; if their counts were 0, pass missing_as_zero=True")
    return TomographyResult(**fields)


def state_tomography(
    settings: Iterable[str], counts: Data, **options: Unpack[TomographyOptions]
) -> TomographyResult:
    """The maximum-likelihood polarisation state of one to eight photons.

    Args:
        settings: Words with one letter a photon: H, V, D, A = (H ± V)/√2 or R, L = (H ± iV)/√2.
        counts: One for each setting.
        options: See `TomographyOptions` and `Options`.

    >>> state = state_tomography(list("HVDARL"), [90, 10, 50, 50, 50, 50])
    >>> state.x.diagonal().real.round(3)
    array([0.9, 0.1])
    """
    arguments = {"settings": _words(settings, "settings"), "counts": vector(counts, "counts")}
    return _tomography("state_tomography", arguments, counts, dict(options))


def pauli_tomography(
    bases: Iterable[str],
    outcomes: Data = None,
    counts: Data = None,
    **options: Unpack[TomographyOptions],
) -> TomographyResult:
    """The maximum-likelihood state of one to eight qubits, from counts by Pauli basis.

    Call it as `pauli_tomography(bases, outcomes, counts)` or as `pauli_tomography(bases, counts)`.

    Args:
        bases: Words such as "XZ".
        outcomes: For each of them a word such as "01", in which 0 is the eigenvalue +1.
        counts: One for each outcome. Without outcomes, a row for each basis, with a column for each
            outcome from 0…0 to 1…1.
        options: See `TomographyOptions` and `Options`.

    >>> state = pauli_tomography(["X", "Y", "Z"], [[100, 0], [50, 50], [50, 50]])
    >>> round(fidelity(state.x, [1, 1]), 4)
    1.0
    """
    if counts is None:
        outcomes, counts = None, outcomes
    arguments: dict[str, Any] = {"bases": _words(bases, "bases")}
    if outcomes is None:
        arguments["counts"] = matrix(counts, "counts")
    else:
        arguments |= {"outcomes": _words(outcomes, "outcomes"), "counts": vector(counts, "counts")}
    return _tomography("pauli_tomography", arguments, counts, dict(options))


def fidelity(state: Data, target: Data) -> float:
    """(tr √(√ρ σ √ρ))², from 0 to 1. Each state is a vector or a density matrix, of any norm.

    >>> round(fidelity([1, 0], [1, 1j]), 6)
    0.5
    """
    arguments = {
        name: matrix(numbers(value, name, allow_complex=True) + 0j, name, allow_complex=True)
        for name, value in (("state", state), ("target", target))
    }
    return float(call("fidelity", arguments))
