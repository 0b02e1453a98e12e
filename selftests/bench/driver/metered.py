# SPDX-License-Identifier: GPL-2.0
"""A row in an emulated guest, under the meter."""

from dataclasses import asdict
from pathlib import Path

from .catalog import FAST_MIB, SLOW_MIB, Contender, Row
from .job import GUEST_JOB, Job, Setup, guest_command, meter_options, prepare_workload, read_meter
from .model import Counts, measure
from .results import Run, labelled_lines


def _figures(prefix: str, counts: Counts) -> str:
    return (
        f"{prefix}ns={counts.ns:.1f} {prefix}share={counts.share:.3f} "
        f"{prefix}writes={counts.slow_writes:.3f} {prefix}kernel={counts.kernel:.1f}"
    )


class MeteredJob(Job):
    def __init__(self, setup: Setup, row: Row, contender: Contender) -> None:
        super().__init__("metered", setup, row.name, contender, asdict(row))
        self.row = row

    def prepare(self, folder: Path) -> list[str]:
        options = meter_options(folder, FAST_MIB, SLOW_MIB, self.row.clock_shift, self.row.cpus)
        prologue: list[str] = []
        # Under an instruction-count clock, 6.1 hangs if it starts a second CPU while booting.
        if self.setup.kernel == "6.1" and self.row.cpus > 1:
            options += ["--append", "maxcpus=1"]
            prologue = ["sh", "-c", f'chcpu -e 1-{self.row.cpus - 1} && exec "$@"', "sh"]
        return [
            *guest_command(self.setup, folder, FAST_MIB, SLOW_MIB, options),
            *prologue,
            *self.script(GUEST_JOB, "run"),
            self.cell.contender,
            *prepare_workload(folder, self.row),
            f"ops={self.row.ops}",
        ]

    def stage(self, folder: Path) -> str:
        marks = len(labelled_lines(read_meter(folder), "window"))
        if not marks:
            return "booting and filling memory"
        if marks > self.row.windows:
            return "verifying the data"
        return f"window {marks} of {self.row.windows}"

    def describe(self, run: Run) -> str:
        found = measure(run)
        return (
            f"{_figures('', found.whole)} {_figures('late_', found.late)} "
            f"huge_mib={found.huge_mib:.0f} guest_s={found.whole.guest_ns / 1e9:.0f}"
        )
