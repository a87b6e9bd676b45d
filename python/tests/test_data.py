"""The user's data: its forms, its labels, and that it is not copied."""

import tracemalloc
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pytest
from numpy.random import Generator
from numpy.testing import assert_allclose
from scipy import sparse
from support import needs_clp

import barrierfw as bfw

WHOLE = np.random.default_rng(3).integers(1, 9, (12, 3))


def unaligned(a: Any) -> Any:
    return np.frombuffer(b"\0" + a.astype(float).tobytes(), offset=1).reshape(a.shape)


def shuffled_with_repeats(a: Any) -> Any:
    indices, starts = np.tile([2, 0, 1, 1, 0, 2], len(a)), 6 * np.arange(len(a) + 1)
    return sparse.csr_array((a[:, indices[:6]].ravel() / 2, indices, starts))


FORMS = {
    "list": lambda a: a.tolist(),
    "integers": lambda a: a,
    "float32": lambda a: a.astype(np.float32),
    "big-endian": lambda a: a.astype(">f8"),
    "objects": lambda a: a.astype(object),
    "unaligned": unaligned,
    "fortran": lambda a: np.asfortranarray(a, float),
    "some columns": lambda a: np.hstack([a, a], dtype=float)[:, :3],
    "some rows": lambda a: np.asfortranarray(np.vstack([a, a]), float)[:12],
    "every other": lambda a: np.repeat(a.astype(float), 2, axis=1)[:, ::2],
    "backwards": lambda a: a[::-1].astype(float)[::-1],
    "masked": np.ma.masked_array,
    "frame": pd.DataFrame,
    "nullable frame": lambda a: pd.DataFrame(a).convert_dtypes(),
    "csr": sparse.csr_array,
    "csc": sparse.csc_matrix,
    "lil": sparse.lil_array,
    "shuffled": shuffled_with_repeats,
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("job", [bfw.mixture_proportions, bfw.d_optimal_design])
def test_every_form_gives_the_same_answer(form: str, job: Any) -> None:
    convert: Any = FORMS[form]
    assert_allclose(job(convert(WHOLE)).x, job(WHOLE.astype(float)).x, atol=1e-6)


def test_one_row_or_column_with_any_strides() -> None:
    wide = np.arange(1.0, 13).reshape(3, 4)
    for part in wide[:, 1:2], wide[:, 1], wide[::-1, ::4], wide[1:2], wide.T[1:2], wide[:1, ::-1]:
        expected = -np.log(part.reshape(len(part), -1).max(axis=1)).sum()
        assert bfw.mixture_proportions(part).objective == pytest.approx(expected)
    repeated = np.broadcast_to(wide[0], (5, 4))
    assert bfw.mixture_proportions(repeated).objective == pytest.approx(-5 * np.log(4))


@pytest.mark.parametrize("form", ["C", "F", "mapped", "frame", "csr", "csc"])
def test_data_is_read_in_place(form: str, random: Generator, tmp_path: Path) -> None:
    """If there is no copy, a change in the middle of the run reaches the answer."""
    values = np.asarray(random.random((4000, 50)), order="F" if form == "F" else "C")
    data: Any = values
    if form == "mapped":
        np.save(tmp_path / "a.npy", values)
        data, values = (np.load(tmp_path / "a.npy", mmap_mode=mode) for mode in ("r", "r+"))
    elif form == "frame":
        data = pd.DataFrame(values, copy=False)
    elif form in ("csr", "csc"):
        data = sparse.csr_array(values).asformat(form)
        values = data.data
    before = bfw.mixture_proportions(data).objective

    def double(now: bfw.Progress) -> None:
        if now.iteration == 0 and not now.interim:
            values[:] *= 2

    tracemalloc.start()
    after = bfw.mixture_proportions(data, observer=double, method="exact", tolerance=1e-2)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < values.nbytes / 10
    assert after.objective < before - 1000


def test_labels_come_back_and_other_arguments_are_matched_to_them() -> None:
    table = pd.DataFrame([[1, 0], [0, 1]], index=["a", "b"], columns=["left", "right"])
    fit = bfw.mixture_proportions(table, weights=pd.Series({"b": 1, "a": 3}))
    assert fit.x.to_dict() == pytest.approx({"left": 0.75, "right": 0.25})
    assert "left: 0.75" in repr(fit)
    with pytest.raises(bfw.Error, match="weights, row 'a'"):
        bfw.mixture_proportions(table, weights=pd.Series({"b": 1, "c": 3}))


def test_errors_name_the_labels() -> None:
    days = pd.date_range("2024-01-01", periods=3)
    prices = pd.DataFrame({"AAA": [1, 2, 3], "BBB": [1, np.nan, 2]}, days)
    with pytest.raises(bfw.Error, match=r"^market, row 2024-01-02, column 'BBB': ") as caught:
        bfw.growth_optimal_portfolio(prices, prices=True)
    assert (caught.value.row, caught.value.column) == (days[1], "BBB")
    with pytest.raises(bfw.Error, match="date order"):
        bfw.growth_optimal_portfolio(prices[::-1], prices=True)
    with pytest.raises(bfw.Error, match="row 2024-01-01, column 'note': 'n/a' is not a number"):
        bfw.growth_optimal_portfolio(prices.assign(note="n/a"))
    with pytest.raises(bfw.Error, match="points, column 'twice'"):
        bfw.d_optimal_design(pd.DataFrame({"t": [1, 2, 3], "twice": [2, 4, 6]}))
    with pytest.warns(bfw.DataWarning, match="prices=True"):
        bfw.growth_optimal_portfolio(100 * prices.dropna())


def test_a_masked_entry_is_missing_not_its_hidden_value() -> None:
    with pytest.raises(bfw.Error, match="row 1, column 0"):
        bfw.mixture_proportions(np.ma.masked_equal([[1, 2], [99, 3]], 99))


@needs_clp
def test_rules_are_matched_by_name() -> None:
    market = pd.DataFrame([[1.0, 1.2, 1.1]], columns=["a", "b", "c"])
    rules = pd.DataFrame({"c": [1, 0], "b": [1, 1]}), [0.5, 0.2]
    held = bfw.growth_optimal_portfolio(market, rules=rules, cash_rate=0.01)
    assert held.x.to_dict() == pytest.approx({"a": 0, "b": 0.2, "c": 0.3, "cash": 0.5}, abs=1e-6)
    with pytest.raises(bfw.Error, match="column 'typo'"):
        bfw.growth_optimal_portfolio(market, rules=(pd.DataFrame({"typo": [1]}), [1]))


def test_a_run_sheet_lists_the_settings() -> None:
    grid = pd.DataFrame(bfw.full_factorial({"heat": [160, 180, 200], "pan": ["tin", "glass"]}))
    design = bfw.d_optimal_design(grid, terms="linear", runs=8)
    sheet = design.run_sheet()
    assert sheet.index.tolist() == list(range(1, 9))
    assert sheet.value_counts().to_dict() == {
        (t, p): 2 for t in (160, 200) for p in ("tin", "glass")
    }
    assert sheet.equals(design.run_sheet())
    assert not sheet.equals(design.run_sheet(seed=2))
    weights = bfw.d_optimal_design(grid, terms="interactions").run_sheet()
    assert weights["weight"].to_dict() == pytest.approx(dict.fromkeys([0, 1, 4, 5], 0.25))


@pytest.mark.parametrize("rows", [5, 2001])
def test_a_run_sheet_keeps_its_types_and_outlives_changes_to_the_table(rows: int) -> None:
    table = pd.DataFrame({"step": range(rows), "one": 1.0}, index=range(10, 10 + rows))
    design = bfw.d_optimal_design(table)
    table.loc[10, "step"] = 3
    sheet = design.run_sheet()
    assert sheet["step"].to_dict() == {10: 0, 9 + rows: rows - 1}
    assert sheet["step"].dtype.kind == "i"
