# SPDX-License-Identifier: GPL-2.0
"""Runs several task programs, one after another, in one metered guest.

They can share a boot because each is a new process with a new placement, and
with the module, if it has one, loaded anew.
"""

import hashlib
import shlex
import shutil
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from .errors import BenchError
from .job import CELL_SCRIPTS, GUEST_JOB, Setup, guest_command, meter_options, read_meter
from .progress import run_command
from .results import labelled_lines

FAST_MIB = 384
SLOW_MIB = 256
CLOCK_SHIFT = 3
# The programs are built for x86-64-v3. Without AVX2 and FMA, arithmetic would hide memory.
CPU = (
    "qemu64,+ssse3,+sse4.1,+sse4.2,+popcnt,+movbe,+abm,+bmi1,+bmi2,"
    "+xsave,+xsaveopt,+avx,+avx2,+fma,+f16c"
)
# A copy in the guest's memory, so that no run waits on the host's files.
GUEST_COPY = Path("/tmp/bench")
PRODUCT = ("hotlift", "libhotlift.so.0", "adapters/libhotlift-adapters.so")
SEPARATOR = "--- next run ---\n"


@dataclass(frozen=True)
class Launch:
    """The arguments of cell/run-tasks, and more of its environment."""

    policy: str
    placement: str
    limit: str
    command: str
    environment: Sequence[str] = ()


@dataclass(frozen=True)
class Outcome:
    output: str
    meter: str
    error: str


def read_product(setup: Setup) -> dict[str, bytes]:
    """Read once, as the module is, so that a rebuild cannot slip in."""
    try:
        return {name: (setup.build_dir / name).read_bytes() for name in PRODUCT if setup.module}
    except FileNotFoundError as error:
        raise BenchError(f"no {error.filename}; run 'make user'") from error


def product_tag(setup: Setup, product: dict[str, bytes]) -> str:
    return f"{setup.build} + {hashlib.sha256(b''.join(product.values())).hexdigest()[:12]}"


def _script(setup: Setup, launches: Sequence[Launch]) -> str:
    lines = [f"cp -r {GUEST_JOB}/files {GUEST_COPY}"]
    for launch in launches:
        program, *arguments = launch.command.split()
        words = [
            *("env", f"PROGRAMS={GUEST_COPY}", f"HOTLIFT={GUEST_COPY}/hotlift"),
            *(f"MODULE={GUEST_COPY}/hotlift.ko", f"MODULE_ARGS={setup.module_args}"),
            *("FAST_NODE=0", "SLOW_NODE=1", *launch.environment, f"{GUEST_COPY}/cell/run-tasks"),
            *(launch.policy, launch.placement, launch.limit, str(GUEST_COPY / program), *arguments),
        ]
        lines += [shlex.join(words), 'echo "exit_status $?"', f"echo {SEPARATOR}"]
    return "\n".join(lines)


def _copy_files(setup: Setup, product: dict[str, bytes], files: Path) -> None:
    programs = setup.build_dir / "bench" / "tasks"
    if not (programs / "probe.so").exists():
        raise BenchError(f"no {programs}/probe.so; run 'make bench-programs'")
    shutil.copytree(programs, files)
    shutil.copytree(CELL_SCRIPTS, files / "cell")
    for name, content in {"hotlift.ko": setup.module, **product}.items():
        (files / name).parent.mkdir(exist_ok=True)
        (files / name).write_bytes(content)
        (files / name).chmod(0o755)


def _meter_by_run(meter: str) -> list[str]:
    """A "phase" line ends a run. Its figures are of no use here."""
    runs = [""]
    for line in meter.splitlines(keepends=True):
        if line.startswith("phase"):
            runs.append("")
        else:
            runs[-1] += line
    return runs[:-1]


def split_boot(output: str, meter: str, status: int, count: int) -> list[Outcome]:
    """One failure fails the whole boot: the meter's lines may no longer match their runs."""
    outputs, meters = output.split(SEPARATOR)[:-1], _meter_by_run(meter)
    status = status or max(map(int, labelled_lines(output, "exit_status")), default=0)
    if status:
        return [Outcome(output, "", f"exit status {status} in its boot")] * count
    if not len(outputs) == len(meters) == count:
        return [Outcome(output, "", f"the meter saw {len(meters)} of {count} runs")] * count
    return [Outcome(*texts, "") for texts in zip(outputs, meters)]


def boot(setup: Setup, product: dict[str, bytes], launches: Sequence[Launch]) -> list[Outcome]:
    with tempfile.TemporaryDirectory(prefix="hotlift-bench.") as name:
        folder = Path(name)
        _copy_files(setup, product, folder / "files")
        shutil.copy(setup.build_dir / "bench" / "meter.so", folder)
        (folder / "script").write_text(_script(setup, launches))
        # Metered CPUs take turns, which starves threads that wait on one another.
        options = meter_options(folder, FAST_MIB, SLOW_MIB, CLOCK_SHIFT, cpus=1)
        options += ["--qemu-arg", "-cpu", "--qemu-arg", CPU]
        # The clock leaps while the guest waits for a busy host's files, which would look hung.
        options += ["--append", "sysctl.kernel.hung_task_timeout_secs=0"]
        guest = guest_command(setup, folder, FAST_MIB, SLOW_MIB, options)
        status, output = run_command(
            [*guest, "bash", f"{GUEST_JOB}/script"],
            lambda: f"{len(_meter_by_run(read_meter(folder)))} of {len(launches)} done",
        )
        return split_boot(output, read_meter(folder), status, len(launches))
