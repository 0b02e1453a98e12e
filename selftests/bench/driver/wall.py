# SPDX-License-Identifier: GPL-2.0
"""A row on this host's own tiers, timed by the clock."""

import os
import re
from dataclasses import asdict, dataclass, replace
from pathlib import Path

from .catalog import FAST_MIB, Contender, Row
from .errors import BenchError
from .job import Job, Setup, prepare_workload
from .model import wall_ns
from .results import Run

NODES = Path("/sys/devices/system/node")
# What a workload needs beside its data: page tables, indexes and the server.
HEADROOM = 1.15


def running_series() -> str:
    return ".".join(os.uname().release.split(".")[:2])


def _mib(meminfo: Path, label: str) -> int:
    match = re.search(rf"{label}: +(\d+) kB", meminfo.read_text()) if meminfo.exists() else None
    return int(match[1]) // 1024 if match else 0


def _node_mib(node: int) -> int:
    mib = _mib(NODES / f"node{node}" / "meminfo", "MemTotal")
    if not mib:
        raise BenchError(f"node {node} is absent or has no memory; see 'numactl --hardware'")
    return mib


@dataclass(frozen=True)
class Host:
    fast_node: int
    slow_node: int
    data_mib: int  # 0 sizes the data to the fast node, in the metered rows' proportion
    seconds: int

    def check(self) -> None:
        if os.geteuid():
            raise BenchError("wall-clock runs change kernel settings, which needs root")
        if self.fast_node == self.slow_node:
            raise BenchError(f"node {self.fast_node} cannot be both fast and slow")
        _node_mib(self.fast_node)
        _node_mib(self.slow_node)

    def resize(self, row: Row) -> Row:
        mib = self.data_mib or row.mib * _node_mib(self.fast_node) // FAST_MIB
        available = _mib(Path("/proc/meminfo"), "MemAvailable")
        if mib * HEADROOM > available:
            raise BenchError(
                f"{row.name} has {mib} MiB of data, too much for the {available} MiB available; "
                "free some memory or give --data-mib"
            )
        return replace(row, mib=mib)


class WallJob(Job):
    def __init__(self, setup: Setup, host: Host, row: Row, contender: Contender) -> None:
        self.host = host
        self.row = host.resize(row)
        super().__init__("wall", setup, row.name, contender, asdict(self.row) | asdict(host))

    def prepare(self, folder: Path) -> list[str]:
        return [
            *self.script(folder, "run", self.host.fast_node, self.host.slow_node),
            self.cell.contender,
            *prepare_workload(folder, self.row),
            f"window_ms={self.host.seconds * 1000 // self.row.windows}",
        ]

    def describe(self, run: Run) -> str:
        return f"wall_ns={wall_ns(run):.1f}"
