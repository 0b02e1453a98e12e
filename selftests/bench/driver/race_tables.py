# SPDX-License-Identifier: GPL-2.0
"""Tables that set the contenders side by side."""

import statistics
from collections.abc import Callable

from .catalog import CONTENDERS, FIRST_TOUCH, HOTLIFT, NO_SHADOWS, ROWS
from .model import Counts, Measurement, measure, wall_ns
from .results import Run
from .selection import Selection
from .spread import NO_RUNS, summary, table

SYSTEMS = tuple(dict.fromkeys(who.title for who in CONTENDERS if not who.only_row))
BEST = "Best placement"


def modelled_ns(run: Run) -> float:
    return measure(run).whole.ns


def best_setting(chosen: Selection, row: str, system: str, cost: Callable[[Run], float]) -> str:
    """The system's contender with the lowest median cost, or "" if none has run."""
    ran = [who.name for who in CONTENDERS if who.title == system and chosen.runs(row, who.name)]
    return min(ran, key=lambda name: statistics.median(chosen.values(row, name, cost)), default="")


def _system_cells(
    chosen: Selection, row: str, figure: Callable[[Run], float], decimals: int, sign: int = 1
) -> list[str]:
    cells = []
    for system in SYSTEMS:
        name = best_setting(chosen, row, system, lambda run: sign * figure(run))
        mark = " †" if name == "damon-young" else ""
        cells.append(summary(chosen.values(row, name, figure), decimals) + mark)
    return cells


def _race(
    chosen: Selection, caption: str, figure: Callable[[Counts], float], decimals: int, sign: int
) -> str:
    rows = []
    for row in (row.name for row in ROWS if chosen.has(row.name)):
        cells = _system_cells(chosen, row, lambda run: figure(measure(run).whole), decimals, sign)
        best = chosen.values(row, FIRST_TOUCH.name, lambda run: figure(measure(run).best))
        rows.append([row, *cells, summary(best, decimals, count=False)])
    return table(caption, ["Row", *SYSTEMS, BEST], rows)


def time_table(chosen: Selection) -> str:
    caption = f"Modelled ns per access or request; lower is better. {chosen.provenance()}"
    return _race(chosen, caption, lambda counts: counts.ns, 0, 1)


def share_table(chosen: Selection) -> str:
    caption = f"Fast share under the model's cache; higher is better. {chosen.provenance()}"
    return _race(chosen, caption, lambda counts: counts.share, 2, -1)


def _measured(
    chosen: Selection, row: str, contender: str, figure: Callable[[Measurement], float]
) -> list[float]:
    return chosen.values(row, contender, lambda run: figure(measure(run)))


def settled_table(chosen: Selection) -> str:
    columns: dict[str, tuple[Callable[[Measurement], float], int]] = {
        "Modelled ns": (lambda found: found.late.ns, 0),
        "Fast share": (lambda found: found.late.share, 2),
        "Kernel instructions": (lambda found: found.late.kernel, 1),
        "Huge pages at the end, MiB": (lambda found: found.huge_mib, 0),
        "Guest seconds, whole run": (lambda found: found.whole.guest_ns / 1e9, 0),
    }
    rows = []
    for row in (row for row in ROWS if chosen.runs(row.name, HOTLIFT.name)):
        cells = [
            summary(_measured(chosen, row.name, HOTLIFT.name, figure), decimals, count=not index)
            for index, (figure, decimals) in enumerate(columns.values())
        ]
        if row.is_program:
            cells[3] = NO_RUNS  # only the client's huge pages are known
        rows.append([row.name, *cells])
    caption = f"Hotlift in the last quarter of a run, per access or request. {chosen.provenance()}"
    return table(caption, ["Row", *columns], rows)


def writes_table(chosen: Selection) -> str:
    def per_access(found: Measurement) -> float:
        return 1000 * found.whole.slow_writes

    def per_write(found: Measurement) -> float:
        return 100 * found.late.slow_write_backs / found.late.writes

    measures = (
        ("alternate", "per 1,000 accesses, whole run", per_access),
        ("uniform", "per 1,000 accesses, whole run", per_access),
        ("sweep", "per 1,000 accesses, whole run", per_access),
        ("scatter", "per 100 of the program's writes, last quarter", per_write),
    )
    contenders = (FIRST_TOUCH, HOTLIFT, NO_SHADOWS)
    rows = [
        [row, unit, *(summary(_measured(chosen, row, who.name, figure), 1) for who in contenders)]
        for row, unit, figure in measures
        if chosen.has(row)
    ]
    caption = f"Lines that the model's cache wrote to the slow tier. {chosen.provenance()}"
    return table(caption, ["Row", "Lines", *(who.title for who in contenders)], rows)


def wall_table(chosen: Selection) -> str:
    sizes = {run.cell.row: run.cell.settings["mib"] for run in chosen.good}
    rows = [
        [row.name, str(sizes[row.name]), *_system_cells(chosen, row.name, wall_ns, 1)]
        for row in ROWS
        if row.name in sizes
    ]
    caption = f"Wall-clock ns per access or request; lower is better. {chosen.provenance()}"
    return table(caption, ["Row", "MiB", *SYSTEMS], rows)
