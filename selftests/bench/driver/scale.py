# SPDX-License-Identifier: GPL-2.0
"""A scale case in a guest with no meter."""

from dataclasses import asdict
from pathlib import Path

from . import scale_model
from .catalog import Contender, ScaleCase
from .errors import BenchError
from .job import GUEST_JOB, Job, Setup, guest_command
from .results import Run


class ScaleJob(Job):
    def __init__(self, setup: Setup, case: ScaleCase, contender: Contender) -> None:
        super().__init__("scale", setup, case.name, contender, asdict(case))
        self.case = case
        if contender.uses_module and not (setup.build_dir / "hotlift").exists():
            raise BenchError(f"no {setup.build_dir}/hotlift; run 'make user'")

    def prepare(self, folder: Path) -> list[str]:
        case = self.case
        return [
            *guest_command(self.setup, folder, case.mib // 4 + 256, case.mib + 256, []),
            *self.script(GUEST_JOB, "run-scale"),
            *(self.cell.contender, str(case.seconds), f"mib={case.mib}"),
            *(f"processes={case.processes}", f"mappings={case.mappings}"),
            f"hot_one_in={case.hot_one_in}",
        ]

    def describe(self, run: Run) -> str:
        figures = {"hot_on_fast_percent": scale_model.hot_percent(run)}
        if self.cell.build:
            figures |= {
                "found_s": scale_model.seconds_to_find(run),
                "early_cpu_percent": scale_model.early_cpu_percent(run),
                "late_cpu_percent": scale_model.late_cpu_percent(run),
                "slot_ms": scale_model.cpu_ms_per_slot(run),
                "metadata_percent": scale_model.metadata_percent(run),
            }
        for call in ("mmap", "fault"):
            figures[f"{call}_p99.9_us"] = scale_model.latency(run, call).p999_ns / 1000
        return " ".join(f"{name}={value:.2f}" for name, value in figures.items())
