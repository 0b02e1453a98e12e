# SPDX-License-Identifier: GPL-2.0
"""Tables of the task rows."""

import statistics
from collections.abc import Callable, Sequence

from . import task_model
from .results import Run
from .selection import Selection
from .spread import NO_RUNS, summary, table
from .task_catalog import (
    ABLATIONS,
    ALL_FAST,
    ALL_SLOW,
    HALF,
    HINTS,
    HINTS_FIT,
    SCANNER,
    TASK_ROWS,
    UNMANAGED,
    TaskContender,
    TaskRow,
)

Figure = Callable[[Run], float]
BUDGETED = (UNMANAGED, SCANNER, HINTS, *ABLATIONS)


def _rows(chosen: Selection, *needed: TaskContender) -> list[TaskRow]:
    ran = (row for row in TASK_ROWS if chosen.has(row.name))
    return [row for row in ran if all(chosen.runs(row.name, who.name) for who in needed)]


def _median(
    chosen: Selection, row: TaskRow, who: TaskContender, figure: Figure = task_model.modelled_ms
) -> float:
    return statistics.median(chosen.values(row.name, who.name, figure))


def _side_by_side(
    chosen: Selection, caption: str, who: Sequence[TaskContender], figure: Figure, decimals: int
) -> str:
    rows = []
    for row in _rows(chosen):
        cells = (chosen.values(row.name, one.name, figure) for one in who)
        rows.append([row.name, *(summary(cell, decimals, len(cell) > 1) for cell in cells)])
    return table(caption, ["Row", *(one.title for one in who)], rows)


def time_table(chosen: Selection) -> str:
    caption = f"Modelled ms; lower is better. {chosen.provenance()}"
    return _side_by_side(chosen, caption, (*BUDGETED, ALL_FAST), task_model.modelled_ms, 0)


def share_table(chosen: Selection) -> str:
    caption = "Share of the program's cache misses that the fast node served."
    return _side_by_side(chosen, caption, BUDGETED, task_model.fast_share, 2)


def _change(
    chosen: Selection, rows: Sequence[TaskRow], who: TaskContender, base: TaskContender
) -> str:
    """The mean over the rows, if every one of them has both contenders."""
    if not set(rows) <= set(_rows(chosen, who, base)):
        return NO_RUNS
    ratios = (_median(chosen, row, who) / _median(chosen, row, base) for row in rows)
    return f"{statistics.mean(ratios) - 1:+.1%}"


def gain_table(chosen: Selection) -> str:
    def line(name: str, rows: Sequence[TaskRow]) -> list[str]:
        pairs = ((HINTS, UNMANAGED), (HINTS, SCANNER), (HINTS_FIT, ALL_FAST))
        reuse = "yes" if rows[0].reuse else "no"
        return [name, reuse, *(_change(chosen, rows, *pair) for pair in pairs)]

    lines = [line(row.name, [row]) for row in _rows(chosen, HINTS)]
    if lines:
        lines.append(line("Mean with reuse", [row for row in TASK_ROWS if row.reuse]))
    header = ["Row", "Reuse", "Against first touch", "Against the scanner alone"]
    caption = "Change in modelled time with hints; lower is better."
    return table(caption, [*header, "When all fits, against all fast"], lines)


def equation_table(chosen: Selection) -> str:
    rows = []
    for row in _rows(chosen, ALL_SLOW, ALL_FAST, HALF):
        slow, fast, half = (_median(chosen, row, who) for who in (ALL_SLOW, ALL_FAST, HALF))
        slow_share = 1 - _median(chosen, row, HALF, task_model.fast_share)
        predicted = task_model.equation_4(slow, fast, slow_share)
        times = (f"{ms:,.0f}" for ms in (slow, fast, predicted, half))
        rows.append([row.name, f"{slow_share:.3f}", *times, f"{predicted / half - 1:+.1%}"])
    header = ["Row", "Slow share", "All slow", "All fast", "Predicted", "Metered", "Error"]
    return table("Equation 4 for every other page fast, in modelled ms.", header, rows)


def check_table(chosen: Selection) -> str:
    rows = []
    for row in _rows(chosen):
        runs = [run for run in chosen.good if run.cell.row == row.name]
        budgeted = (run for who in BUDGETED for run in chosen.runs(row.name, who.name))
        held = [task_model.fast_mib(run) for run in budgeted]
        results = len(set(map(task_model.result, runs)))
        rows.append(
            [
                *(row.name, f"{task_model.data_mib(runs[0]):.0f}", str(row.budget_mib)),
                f"{max(held):.1f}" if held else NO_RUNS,
                str(len(runs)),
                "identical" if results == 1 else f"**{results} different**",
            ]
        )
    header = ["Row", "Data, MiB", "Budget, MiB", "Most fast data at the end, MiB", "Runs"]
    return table("Sizes and results.", [*header, "Checksums"], rows)
