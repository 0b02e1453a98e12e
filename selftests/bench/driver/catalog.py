# SPDX-License-Identifier: GPL-2.0
"""What there is to run: rows, contenders and scale cases."""

from dataclasses import dataclass

FAST_MIB = 384
SLOW_MIB = 1536


@dataclass(frozen=True)
class Row:
    name: str
    workload: str  # a pattern of pattern_load, or a real program
    thp: str = "never"
    mib: int = 1024
    windows: int = 30
    ops: int = 4_000_000  # in each window
    write_percent: int = 20
    rate: int = 0  # operations a second; 0 is flat out
    cpus: int = 2
    clock_shift: int = 3  # a guest instruction takes 2**clock_shift ns

    @property
    def is_program(self) -> bool:
        return self.workload in ("redis", "postgres")


def _program(name: str, ops: int) -> Row:
    # Metered CPUs take turns, which starves a client that waits on its server.
    return Row(name, name, "always", mib=768, ops=ops, write_percent=5, cpus=1)


ROWS = (
    Row("scatter", "scatter"),
    Row("block", "block"),
    Row("shift", "shift"),
    Row("zipf", "zipf"),
    Row("uniform", "uniform"),
    Row("block-always", "block", "always"),
    Row("scatter-always", "scatter", "always"),
    Row("block-madvise", "block", "madvise"),
    Row("scatter-madvise", "scatter", "madvise"),
    _program("redis", 12_000),
    _program("postgres", 800),
    Row("scatter-slow", "scatter", ops=400_000, rate=20_000),
    Row("scatter-fast", "scatter", ops=6_000_000, clock_shift=0),
    Row("sweep", "sweep"),
    Row("sweep-scatter", "sweep-scatter"),
    Row("alternate", "alternate", windows=36, write_percent=0),
)


@dataclass(frozen=True)
class Contender:
    name: str  # as in cell/contenders.sh
    title: str  # contenders that share a title are settings of one system
    uses_module: bool = False
    only_row: str = ""

    def can_run(self, row: Row, kernel: str) -> bool:
        if self.title == "DAMON" and kernel == "6.1":
            return False
        return self.only_row in ("", row.name)


FIRST_TOUCH = Contender("none", "First touch")
HOTLIFT = Contender("hotlift", "Hotlift", uses_module=True)
NO_SHADOWS = Contender("no-shadows", "Hotlift, shadows=off", True, only_row="alternate")
CONTENDERS = (
    FIRST_TOUCH,
    Contender("numab", "NUMA balancing"),
    Contender("damon", "DAMON"),
    Contender("damon-young", "DAMON"),
    Contender("static", "HSCC-Static", uses_module=True),
    HOTLIFT,
    NO_SHADOWS,
)


@dataclass(frozen=True)
class ScaleCase:
    name: str
    mib: int
    processes: int
    mappings: int
    hot_one_in: int
    seconds: int = 120


# The hot set is 10 MiB throughout, so only the footprint's size and shape vary.
SCALE_CASES = (
    ScaleCase("1g", 1024, 1, 1, 100),
    ScaleCase("1g-500-processes", 1024, 500, 500, 100),
    ScaleCase("1g-10000-mappings", 1024, 1, 10_000, 100),
    ScaleCase("10g", 10240, 1, 1, 1000),
    ScaleCase("10g-500-processes", 10240, 500, 500, 1000),
)
SCALE_CONTENDERS = (FIRST_TOUCH, HOTLIFT)
