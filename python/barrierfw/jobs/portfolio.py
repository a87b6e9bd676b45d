"""The growth-optimal portfolio."""

from dataclasses import dataclass
from typing import Any, Literal, Unpack

from barrierfw import _plots
from barrierfw._arrays import Array, Data, matrix
from barrierfw._call import run
from barrierfw._labels import Labels, aligned, axes_of, labelled, rule_arguments
from barrierfw._ranks import among_ranks, collective
from barrierfw.errors import Error, warn
from barrierfw.options import Options
from barrierfw.result import Result

_INCREDIBLE_GROWTH = 1.0  # A factor of e in each period.


@dataclass(eq=False, repr=False, kw_only=True)
class PortfolioResult(Result):
    """`x` has a share for each asset, and then for any cash. The objective is −Σ pₜ ln (Rx)ₜ.

    Attributes:
        support: The positions of the assets held, or sold short.
        growth_rate: The mean logarithmic return of one period.
        wealth: What 1 grows to over all the periods, rebalanced to x after each.
        dropped_rows: The positions of the rows that `complete_rows` left out.
    """

    support: Array
    growth_rate: float
    wealth: float
    dropped_rows: Array

    def _draw(self, ax: Any) -> None:
        _plots.entries(ax, self.x, "share of wealth")


def _require_date_order(rows: Labels) -> None:
    """Prices that are read backwards give an answer that looks right and is not."""
    dated = rows is not None and (
        rows.dtype.kind == "M" or rows.inferred_type in ("date", "period")
    )
    if rows is not None and rows.inferred_type == "string":
        dated = rows.str.match(r"\d{4}-\d\d").all()
    if dated and not rows.is_monotonic_increasing:
        raise Error("prices must be in date order, oldest first; use sort_index()", "market")


@collective
def growth_optimal_portfolio(
    market: Data,
    *,
    prices: bool = False,
    probabilities: Data = None,
    returns: Literal["gross", "net", "percent"] = "gross",
    min_share: float = 0,
    max_share: float | None = None,
    cash_rate: float | None = None,
    borrowing: float | None = None,
    complete_rows: bool = False,
    rules: tuple[Data, Data] | None = None,
    **options: Unpack[Options],
) -> PortfolioResult:
    """Kelly's portfolio. On past periods it is the best in hindsight, which is no forecast.

    Args:
        market: A row for each period or scenario, and a column for each asset.
        prices: The rows are prices, oldest first. Otherwise they are returns.
        probabilities: The probability, or any weight, of each period or scenario.
        returns: Whether a gain of 2% is 1.02 ("gross"), 0.02 ("net") or 2 ("percent").
        min_share: The least share of each asset. Below 0 it allows short sales.
        max_share: The greatest share of each asset.
        cash_rate: Adds cash as a last asset, which grows by this fraction in each period.
        borrowing: The most that may be borrowed at that rate, as a share of wealth.
        complete_rows: Leaves out the rows in which a value is missing, instead of refusing them.
        rules: The pair (G, b), for the limits G @ x <= b. They need Clp.
        options: See `Options`.

    >>> bet = growth_optimal_portfolio([[2], [0]], probabilities=[0.6, 0.4], cash_rate=0)
    >>> bet.x.round(6)
    array([0.2, 0.8])
    """
    rows, columns = axes_of(market)
    periods, shares = rows, columns
    if rows is not None and prices:
        _require_date_order(rows)
        periods = None if among_ranks.get() else rows[1:]
    if cash_rate is not None and columns is not None:
        shares = columns.to_flat_index().insert(len(columns), "cash")
    arguments = {
        "market": matrix(market, "market"),
        "prices": prices,
        "probabilities": aligned(probabilities, periods, "probabilities"),
        "returns": returns,
        "min_share": min_share,
        "max_share": max_share,
        "cash_rate": cash_rate,
        "borrowing": borrowing,
        "complete_rows": complete_rows,
        "start": aligned(options.get("start"), shares, "start"),
        **rule_arguments(rules, shares),
    }
    places = {"market": (rows, columns), "probabilities": (periods, None)}
    places |= {"start": (shares, None), "rules": (None, shares)}
    fields = run("growth_optimal_portfolio", arguments, options, places)
    if not prices and returns == "gross" and fields["growth_rate"] > _INCREDIBLE_GROWTH:
        warn("wealth more than doubles in each period; if these are prices, pass prices=True")
    fields["x"] = labelled(fields["x"], shares, "share")
    return PortfolioResult(**fields)
