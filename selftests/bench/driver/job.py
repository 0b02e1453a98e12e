# SPDX-License-Identifier: GPL-2.0
"""What the three modes share: a run's scratch folder, and the commands that use it."""

import hashlib
import shutil
import tempfile
import time
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from .catalog import Contender, Row
from .errors import BenchError
from .progress import run_command
from .results import Cell, Run, Settings

CELL_SCRIPTS = Path(__file__).resolve().parents[1] / "cell"
GUEST_RUNNER = Path(__file__).resolve().parents[3] / "scripts" / "guest"
GUEST_JOB = Path("/run/job")
GUEST_TIMEOUT_S = 3600
PROGRAMS = ("meter.so", "pattern_load", "redis_load", "postgres_load", "scale_load")


@dataclass(frozen=True)
class Setup:
    """The files under test. The module is read once, so a rebuild cannot slip in."""

    build_dir: Path
    kernel: str
    module: bytes
    module_args: str

    @staticmethod
    def find(build_dir: Path, kernel: str, module_args: str, needs_module: bool) -> "Setup":
        for name in PROGRAMS:
            if not (build_dir / "bench" / name).exists():
                raise BenchError(f"no {build_dir}/bench/{name}; run 'make bench-programs'")
        path = build_dir / kernel / "hotlift.ko"
        if needs_module and not path.exists():
            raise BenchError(f"no {path}; run 'make KERNEL={kernel}', or pick only peers")
        module = path.read_bytes() if needs_module else b""
        return Setup(build_dir.resolve(), kernel, module, " ".join(module_args.split()))

    @property
    def build(self) -> str:
        return f"{hashlib.sha256(self.module).hexdigest()[:12]} {self.module_args}".strip()


class Job(ABC):
    """One cell of a table, which can be run any number of times."""

    def __init__(
        self, mode: str, setup: Setup, row: str, contender: Contender, settings: Settings
    ) -> None:
        self.setup = setup
        build = setup.build if contender.uses_module else ""
        self.cell = Cell(mode, setup.kernel, row, contender.name, build, settings)

    @abstractmethod
    def prepare(self, folder: Path) -> list[str]:
        """Fills the scratch folder and returns the command to run."""

    @abstractmethod
    def describe(self, run: Run) -> str:
        """A successful run's figures, on one line."""

    def stage(self, folder: Path) -> str:
        return "running"

    def run(self) -> Run:
        began = time.monotonic()
        with tempfile.TemporaryDirectory(prefix="hotlift-bench.") as name:
            folder = Path(name)
            folder.chmod(0o711)  # PostgreSQL runs as another user
            self._copy_files(folder)
            status, output = run_command(self.prepare(folder), lambda: self.stage(folder))
            meter = read_meter(folder)
        error = ""
        if status:
            error = f"exit status {status}"
        elif "intact" not in output.splitlines():
            error = "the workload did not verify its data"
        return Run(self.cell, output, meter, error, time.monotonic() - began)

    def _copy_files(self, folder: Path) -> None:
        (folder / "hotlift.ko").write_bytes(self.setup.module)
        shutil.copytree(CELL_SCRIPTS, folder / "cell")
        for name in PROGRAMS:
            shutil.copy(self.setup.build_dir / "bench" / name, folder)

    def script(self, folder: Path, name: str, fast_node: int = 0, slow_node: int = 1) -> list[str]:
        """A script of cell/ with its environment, `folder` being as the script sees it."""
        return [
            "env",
            f"JOB={folder}",
            f"PROGRAMS={folder}",
            f"MODULE={folder}/hotlift.ko",
            f"MODULE_ARGS={self.setup.module_args}",
            f"HOTLIFT={self.setup.build_dir}/hotlift",
            f"FAST_NODE={fast_node}",
            f"SLOW_NODE={slow_node}",
            f"{folder}/cell/{name}",
        ]


def guest_command(
    setup: Setup, folder: Path, fast_mib: int, slow_mib: int, more: Sequence[str]
) -> list[str]:
    return [
        *(str(GUEST_RUNNER), "--kernel", setup.kernel, "--topology", "cxl"),
        *("--fast", str(fast_mib), "--slow", str(slow_mib), "--job", str(folder)),
        *("--timeout", str(GUEST_TIMEOUT_S), *more, "--"),
    ]


def meter_options(
    folder: Path, fast_mib: int, slow_mib: int, clock_shift: int, cpus: int
) -> list[str]:
    """For the guest's runner. The meter is in `folder`, and writes there."""
    escaped = str(folder).replace(",", ",,")
    qemu = (
        *("-plugin", f"{escaped}/meter.so,out={escaped}/meter,fast={fast_mib},slow={slow_mib}"),
        *("-icount", f"shift={clock_shift},sleep=off"),
    )
    options = ["--tcg", "--cpus", str(cpus)]
    for argument in qemu:
        options += ["--qemu-arg", argument]
    return options


def read_meter(folder: Path) -> str:
    path = folder / "meter"
    return path.read_text() if path.exists() else ""


def prepare_workload(folder: Path, row: Row) -> list[str]:
    """Makes the row's data. Returns the arguments of cell/run, from THP up to the run's length."""
    common = [f"windows={row.windows}", f"write_percent={row.write_percent}", f"rate={row.rate}"]
    if row.workload == "redis":
        return [row.thp, "redis", f"mib={row.mib}", *common]
    if row.workload == "postgres":
        command = [str(CELL_SCRIPTS / "postgres-data"), str(folder / "postgres"), str(row.mib)]
        status, output = run_command(command, lambda: "making the database")
        if status:
            raise BenchError(f"cannot make the PostgreSQL database:\n{output}")
        return [row.thp, "postgres", *common]
    shape = [f"pattern={row.workload}", f"mib={row.mib}", f"ask_huge={int(row.thp == 'madvise')}"]
    return [row.thp, "pattern", *shape, *common]
