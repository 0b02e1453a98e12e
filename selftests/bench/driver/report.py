# SPDX-License-Identifier: GPL-2.0
"""Puts the tables and the chart in the results folder, or into a page of the docs."""

import re
from collections.abc import Callable, Sequence
from pathlib import Path

from . import race_tables, scale_tables, task_tables
from .chart import share_chart
from .errors import BenchError
from .results import Run
from .selection import Selection

CHART_NAME = "fast-share.svg"
TABLES: dict[str, tuple[str, Callable[[Selection], str]]] = {
    "time": ("metered", race_tables.time_table),
    "share": ("metered", race_tables.share_table),
    "settled": ("metered", race_tables.settled_table),
    "writes": ("metered", race_tables.writes_table),
    "task_gain": ("tasks", task_tables.gain_table),
    "task_time": ("tasks", task_tables.time_table),
    "task_share": ("tasks", task_tables.share_table),
    "task_equation": ("tasks", task_tables.equation_table),
    "task_check": ("tasks", task_tables.check_table),
    "scale": ("scale", scale_tables.cost_table),
    "latency": ("scale", scale_tables.latency_table),
    "large_host": ("scale", scale_tables.large_host_table),
    "wall": ("wall", race_tables.wall_table),
}
KEY = (
    "A cell is the median, then the range where runs differ and their number. "
    "DAMON is its better setting, † marking `damon-young`.\n"
)
SLOT = re.compile(r"(<!-- bench:(\w+) -->\n).*?(<!-- /bench -->)", re.DOTALL)


def _kernels(runs: Sequence[Run]) -> list[str]:
    """Newest first."""
    kernels = {run.cell.kernel for run in runs}
    return sorted(kernels, key=lambda kernel: [*map(int, kernel.split("."))], reverse=True)


def _section(name: str, runs: Sequence[Run], build: str) -> str:
    mode, make_table = TABLES[name]
    tables = (make_table(Selection(runs, mode, kernel, build)) for kernel in _kernels(runs))
    return "\n".join(filter(None, tables))


def _write_chart(folder: Path, runs: Sequence[Run], build: str) -> bool:
    for kernel in _kernels(runs):
        if svg := share_chart(Selection(runs, "metered", kernel, build)):
            (folder / CHART_NAME).write_text(svg)
            return True
    return False


def write(folder: Path, runs: Sequence[Run], build: str) -> Path:
    parts = ["# Benchmark results\n", KEY, *(_section(name, runs, build) for name in TABLES)]
    if _write_chart(folder, runs, build):
        parts.append(f"![Fast-tier share over time]({CHART_NAME})\n")
    path = folder / "report.md"
    path.write_text("\n".join(filter(None, parts)))
    return path


def fill_slots(page: str, runs: Sequence[Run], build: str) -> str:
    """A table for which there are no runs keeps its text."""

    def fill(slot: re.Match[str]) -> str:
        if slot[2] not in TABLES:
            raise BenchError(f"no table '{slot[2]}'; there are: {', '.join(TABLES)}")
        section = _section(slot[2], runs, build)
        return f"{slot[1]}{section}\n{slot[3]}" if section else slot[0]

    if not SLOT.search(page):
        raise BenchError("the page has no '<!-- bench:TABLE -->' ... '<!-- /bench -->' to fill")
    return SLOT.sub(fill, page)


def update_page(page: Path, runs: Sequence[Run], build: str) -> None:
    page.write_text(fill_slots(page.read_text(), runs, build))
    _write_chart(page.parent, runs, build)
