# SPDX-License-Identifier: GPL-2.0
"""Rows for `hotlift calibrate`, from single tasks under the meter."""

from . import task_boot, task_model
from .errors import BenchError
from .job import Setup
from .model import FAST_MISS_NS, INSTRUCTION_NS, SLOW_MISS_NS, Counts
from .results import labelled_lines
from .task_catalog import TRAINING_COMMANDS

TASKS_OF_A_TYPE = 4
HEADER = f"""hotlift-rows 1
# Made by "make bench-rows". The figures are modelled, and from an emulated guest.
# A row is one task: workload, instructions, cycles all slow, cache misses, cycles all fast.
# Both times come from one run, with a miss priced at {SLOW_MISS_NS} ns and at {FAST_MISS_NS} ns,
# and an instruction at one cycle of {INSTRUCTION_NS} ns.
"""


def _row(workload: str, task: Counts) -> str:
    misses = task.user_fast + task.user_slow
    slow, fast = (
        task.user_instructions + round(misses * miss_ns / INSTRUCTION_NS)
        for miss_ns in (SLOW_MISS_NS, FAST_MISS_NS)
    )
    return f"{workload} {task.user_instructions} {slow} {misses} {fast}\n"


def rows_of(command: str, outcome: task_boot.Outcome) -> str:
    """A few tasks of each type, spread over the run."""
    tasks = task_model.stretches(outcome.meter)[1::2]
    by_type: dict[str, list[Counts]] = {}
    for code, task in zip(labelled_lines(outcome.output, "task"), tasks, strict=True):
        by_type.setdefault(code, []).append(task)
    text = f"# {command}\n"
    for alike in by_type.values():
        picks = {len(alike) * i // TASKS_OF_A_TYPE for i in range(TASKS_OF_A_TYPE)}
        text += "".join(_row(command.split()[0], alike[pick]) for pick in sorted(picks))
    return text


def measure_rows(setup: Setup) -> str:
    environment = ("EACH_TASK=1", "OMP_NUM_THREADS=1")
    launches = [
        task_boot.Launch("none", "fast", "none", command, environment)
        for command in TRAINING_COMMANDS
    ]
    outcomes = task_boot.boot(setup, {}, launches)
    if outcomes[0].error:
        raise BenchError(f"{outcomes[0].error}:\n{outcomes[0].output}")
    return HEADER + "".join(map(rows_of, TRAINING_COMMANDS, outcomes))
