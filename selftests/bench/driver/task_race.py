# SPDX-License-Identifier: GPL-2.0
"""Runs the cells of the task rows that a results folder still lacks, a row to a boot."""

import itertools
import time
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path

from . import results, schedule, task_boot, task_model
from .job import Setup
from .results import Cell, Run
from .task_catalog import TaskContender, TaskRow


class TaskJob:
    def __init__(self, kernel: str, build: str, row: TaskRow, who: TaskContender) -> None:
        build = build if who.uses_module else ""
        self.cell = Cell("tasks", kernel, row.name, who.name, build, asdict(row))
        self.launch = task_boot.Launch(
            who.policy,
            who.placement or str(row.budget_mib),
            "none" if who.placement else f"{row.budget_mib}M",
            row.command,
            [f"HOTLIFT_TASKS_OFF={who.turned_off}"],
        )

    def describe(self, run: Run) -> str:
        counts = task_model.counts(run)
        return (
            f"{self.cell.contender}: ms={task_model.modelled_ms(run):.1f} share={counts.share:.3f} "
            f"kernel_millions={counts.kernel / 1e6:.1f} fast_mib={task_model.fast_mib(run):.1f} "
            f"checksum={task_model.result(run)[-16:]}"
        )


def run_missing(
    setup: Setup, pairs: Sequence[tuple[TaskRow, TaskContender]], folder: Path, repeats: int
) -> int:
    """Returns the number of runs that failed."""
    product = task_boot.read_product(setup)
    build = task_boot.product_tag(setup, product)
    jobs = [TaskJob(setup.kernel, build, *pair) for pair in pairs]
    queue = schedule.missing(jobs, results.load(folder), repeats)
    print(f"{len(queue)} to run, {len(jobs) * repeats - len(queue)} already in {folder}")
    failures = 0
    for row, group in itertools.groupby(queue, lambda job: job.cell.row):
        batch = list(group)
        print(f"{row}: {', '.join(job.cell.contender for job in batch)}", flush=True)
        began = time.monotonic()
        outcomes = task_boot.boot(setup, product, [job.launch for job in batch])
        seconds = (time.monotonic() - began) / len(batch)
        for job, outcome in zip(batch, outcomes):
            run = Run(job.cell, outcome.output, outcome.meter, outcome.error, seconds)
            failures += not schedule.record(job, run, folder)
    return failures
