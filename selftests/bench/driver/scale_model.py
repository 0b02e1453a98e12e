# SPDX-License-Identifier: GPL-2.0
"""From the output of cell/run-scale to figures."""

import json
import math
from typing import NamedTuple

from .results import Run, labelled_numbers

FOUND_SHARE = 0.95


class Sample(NamedTuple):
    seconds: float
    cpu_ns: float
    kernel_kib: float


class Latency(NamedTuple):
    samples: int
    p50_ns: int
    p99_ns: int
    p999_ns: int
    max_ns: int


def _samples(run: Run) -> list[Sample]:
    """One from before the contender starts, and one after each third."""
    return [Sample(*map(float, line.split())) for line in run.lines("sample")]


def _scan_counter(run: Run, name: str) -> int:
    return int(json.loads(run.lines("status")[-1])["scan"][name])


def _percent_of_footprint(run: Run, size_bytes: float) -> float:
    return 100 * size_bytes / (int(run.cell.settings["mib"]) << 20)


def hot_percent(run: Run) -> float:
    _, on_fast, hot = labelled_numbers(run.output, "hot")[-1]
    return 100 * on_fast / hot


def seconds_to_find(run: Run) -> float:
    """Infinite if the hot set was never found."""
    for ms, on_fast, hot in labelled_numbers(run.output, "hot"):
        if on_fast >= FOUND_SHARE * hot:
            return ms / 1000
    return math.inf


def _cpu_percent(start: Sample, end: Sample) -> float:
    return 100 * (end.cpu_ns - start.cpu_ns) / 1e9 / (end.seconds - start.seconds)


def early_cpu_percent(run: Run) -> float:
    return _cpu_percent(*_samples(run)[:2])


def late_cpu_percent(run: Run) -> float:
    return _cpu_percent(*_samples(run)[-2:])


def cpu_ms_per_slot(run: Run) -> float:
    slots = _scan_counter(run, "slots")
    return _samples(run)[-1].cpu_ns / 1e6 / slots if slots else math.inf


def cpu_ns_per_entry(run: Run) -> float:
    """All of the thread's CPU, moves included, over the page-table entries that it read."""
    entries = _scan_counter(run, "entries")
    return _samples(run)[-1].cpu_ns / entries if entries else math.inf


def metadata_percent(run: Run) -> float:
    return _percent_of_footprint(run, _scan_counter(run, "metadata_bytes"))


def kernel_growth_percent(run: Run) -> float:
    before, *after = (sample.kernel_kib for sample in _samples(run))
    return _percent_of_footprint(run, (max(after) - before) * 1024)


def latency(run: Run, call: str) -> Latency:
    lines = dict(line.split(" ", 1) for line in run.lines("latency"))
    return Latency(*map(int, lines[call].split()))
