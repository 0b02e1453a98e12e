# SPDX-License-Identifier: GPL-2.0
"""Medians, their spread, and Markdown tables of them."""

import math
import statistics
from collections.abc import Sequence

NO_RUNS = "–"


def _number(value: float, decimals: int) -> str:
    return "never" if math.isinf(value) else f"{value:,.{decimals}f}"


def summary(values: Sequence[float], decimals: int = 0, count: bool = True) -> str:
    """The median, then in brackets the range and the number of runs."""
    if not values:
        return NO_RUNS
    low, high = _number(min(values), decimals), _number(max(values), decimals)
    notes = [f"{low}–{high}"] if low != high else []
    if count:
        notes.append(f"n={len(values)}")
    median = _number(statistics.median(values), decimals)
    return f"{median} ({', '.join(notes)})" if notes else median


def table(caption: str, header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    """Empty if there are no rows."""
    if not rows:
        return ""
    lines = [header, ["---"] * len(header), *rows]
    return caption + "\n\n" + "".join(f"| {' | '.join(line)} |\n" for line in lines)
