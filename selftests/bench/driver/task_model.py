# SPDX-License-Identifier: GPL-2.0
"""The figures of a task program's run."""

from .errors import BenchError
from .model import Counts
from .results import Run, labelled_numbers


def stretches(meter: str) -> list[Counts]:
    """What the meter counted from each mark to the next, as one operation."""
    marks = [
        Counts._make([*line, 0, index, 0])
        for index, line in enumerate(labelled_numbers(meter, "window"))
    ]
    return [end.since(start) for start, end in zip(marks, marks[1:])]


def counts(run: Run) -> Counts:
    found = stretches(run.meter)
    if len(found) != 1:
        raise BenchError(f"the meter saw {len(found) + 1} marks, and not 2")
    return found[0]


def modelled_ms(run: Run) -> float:
    return counts(run).ns / 1e6


def fast_share(run: Run) -> float:
    return counts(run).share


def data_mib(run: Run) -> float:
    return run.number("data_kib") / 1024


def fast_mib(run: Run) -> float:
    return run.number("fast_kib") / 1024


def result(run: Run) -> str:
    checksums = run.lines("checksum")
    if not checksums:
        raise BenchError("the program printed no checksum")
    return "".join(checksums)


def equation_4(all_slow: float, all_fast: float, slow_share: float) -> float:
    """Tahoe's time for a partial placement."""
    return (all_slow - all_fast) * slow_share + all_fast
