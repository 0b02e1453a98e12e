# SPDX-License-Identifier: GPL-2.0
"""Runs whatever a results folder still lacks."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Protocol, TypeVar

from . import results
from .errors import BenchError
from .job import Job

LOG_TAIL_LINES = 12


class Described(Protocol):
    cell: results.Cell

    def describe(self, run: results.Run) -> str:
        """A successful run's figures, on one line."""


AnyJob = TypeVar("AnyJob", bound=Described)


def missing(jobs: Sequence[AnyJob], stored: Sequence[results.Run], repeats: int) -> list[AnyJob]:
    """Every cell once before any twice, so that an early stop leaves a full table."""
    done = [sum(run.cell == job.cell and not run.error for run in stored) for job in jobs]
    return [job for lap in range(repeats) for job, count in zip(jobs, done) if count <= lap]


def record(job: Described, run: results.Run, folder: Path) -> bool:
    """Stores the run and prints its figures. Returns whether it succeeded."""
    try:
        figures = "" if run.error else job.describe(run)
    except (BenchError, LookupError, TypeError, ValueError) as error:
        run = replace(run, error=f"unreadable output: {error!r}")
    log = results.save(folder, run)
    if run.error:
        print(*run.output.splitlines()[-LOG_TAIL_LINES:], sep="\n")
        print(f"  FAILED: {run.error}; see {log}", flush=True)
    else:
        print(f"  {figures} host_s={run.host_seconds:.0f}", flush=True)
    return not run.error


def run_missing(jobs: Sequence[Job], folder: Path, repeats: int) -> int:
    """Returns the number of runs that failed."""
    folder.mkdir(parents=True, exist_ok=True)
    queue = missing(jobs, results.load(folder), repeats)
    print(f"{len(queue)} to run, {len(jobs) * repeats - len(queue)} already in {folder}")
    failures = 0
    for index, job in enumerate(queue, 1):
        cell = job.cell
        build = f", module {cell.build}" if cell.build else ""
        print(f"[{index}/{len(queue)}] {cell.row}, {cell.contender}{build}", flush=True)
        failures += not record(job, job.run(), folder)
    return failures
