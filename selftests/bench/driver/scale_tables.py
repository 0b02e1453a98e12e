# SPDX-License-Identifier: GPL-2.0
"""Tables of the module's cost on large footprints."""

from collections.abc import Callable

from . import scale_model
from .catalog import FIRST_TOUCH, HOTLIFT, SCALE_CASES
from .results import Run
from .selection import Selection
from .spread import summary, table

LARGE_HOST_BYTES = 2**41
COST_COLUMNS: dict[str, tuple[Callable[[Run], float], int]] = {
    "Hot set on the fast node, %": (scale_model.hot_percent, 0),
    "Found after, s": (scale_model.seconds_to_find, 0),
    "CPU per slot, ms": (scale_model.cpu_ms_per_slot, 1),
    "CPU in the first third, %": (scale_model.early_cpu_percent, 1),
    "CPU in the last third, %": (scale_model.late_cpu_percent, 1),
    "Metadata, %": (scale_model.metadata_percent, 3),
    "Kernel growth, %": (scale_model.kernel_growth_percent, 3),
}


def _clock(chosen: Selection) -> str:
    native = {run.lines("emulated") == ["0"] for run in chosen.good}
    if native == {True}:
        return "Times are from a KVM guest."
    return "Times are from an emulated guest." if native == {False} else "Guests differ in kind."


def cost_table(chosen: Selection) -> str:
    rows = []
    for case in (case.name for case in SCALE_CASES if chosen.runs(case.name, HOTLIFT.name)):
        before = chosen.values(case, FIRST_TOUCH.name, scale_model.hot_percent)
        cells = [
            summary(chosen.values(case, HOTLIFT.name, figure), decimals, count=not index)
            for index, (figure, decimals) in enumerate(COST_COLUMNS.values())
        ]
        rows.append([case, summary(before), *cells])
    caption = f"Hotlift at scale. {_clock(chosen)} {chosen.provenance()}"
    return table(caption, ["Case", "Hot set by first touch, %", *COST_COLUMNS], rows)


def large_host_table(chosen: Selection) -> str:
    case = "10g"
    metadata = chosen.values(case, HOTLIFT.name, scale_model.metadata_percent)
    entry_ns = chosen.values(case, HOTLIFT.name, scale_model.cpu_ns_per_entry)
    if not metadata:
        return ""
    rows = [["Metadata, GiB", summary([LARGE_HOST_BYTES / 2**30 * p / 100 for p in metadata], 1)]]
    for pages, page_bytes in (("4 KiB", 2**12), ("2 MiB", 2**21)):
        seconds = [LARGE_HOST_BYTES / page_bytes * ns / 1e9 for ns in entry_ns]
        rows.append([f"CPU seconds to read every entry once, {pages} pages", summary(seconds, 1)])
    caption = f"Computed from `{case}` in proportion. {_clock(chosen)} {chosen.provenance()}"
    return table(caption, ["For 2 TiB of managed memory", "Estimate"], rows)


def _latency_cells(runs: list[Run]) -> list[str]:
    cells: list[str] = []
    for call in ("mmap", "fault"):
        found = [scale_model.latency(run, call) for run in runs]
        cells.append(summary([latency.p99_ns / 1000 for latency in found], count=not cells))
        cells.append(summary([latency.p999_ns / 1000 for latency in found], count=False))
        cells.append(summary([latency.max_ns / 1000 for latency in found], count=False))
    return cells


def latency_table(chosen: Selection) -> str:
    rows = [
        [case.name, label, *_latency_cells(chosen.runs(case.name, who.name))]
        for case in SCALE_CASES
        for who, label in ((FIRST_TOUCH, "without"), (HOTLIFT, "with"))
        if chosen.runs(case.name, who.name)
    ]
    header = [f"{call} {tail}" for call in ("`mmap`", "Fault") for tail in ("p99", "p99.9", "max")]
    caption = f"Tail latency in µs. {_clock(chosen)} {chosen.provenance()}"
    return table(caption, ["Case", "Module", *header], rows)
