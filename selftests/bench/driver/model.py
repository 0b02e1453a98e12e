# SPDX-License-Identifier: GPL-2.0
"""From the meter's counts to modelled time."""

from dataclasses import dataclass
from typing import NamedTuple

from .errors import BenchError
from .results import Run, labelled_numbers

INSTRUCTION_NS = 0.33
FAST_MISS_NS = 90
SLOW_MISS_NS = 300
# The kernel's misses are mostly copies and scans, which overlap in hardware.
KERNEL_MISS_WEIGHT = 0.25


class Counts(NamedTuple):
    """A line of the meter, then the workload's line for the same moment."""

    user_instructions: int
    kernel_instructions: int
    user_fast: int
    user_slow: int
    kernel_fast: int
    kernel_slow: int
    fast_write_backs: int
    slow_write_backs: int
    guest_ns: int
    ops: int
    writes: int

    def since(self, earlier: "Counts") -> "Counts":
        return Counts(*(now - then for now, then in zip(self, earlier)))

    @property
    def ns(self) -> float:
        """Modelled time for one operation."""
        return (
            INSTRUCTION_NS * (self.user_instructions + self.kernel_instructions)
            + FAST_MISS_NS * (self.user_fast + KERNEL_MISS_WEIGHT * self.kernel_fast)
            + SLOW_MISS_NS * (self.user_slow + KERNEL_MISS_WEIGHT * self.kernel_slow)
        ) / self.ops

    @property
    def share(self) -> float:
        return self.user_fast / max(1, self.user_fast + self.user_slow)

    @property
    def slow_writes(self) -> float:
        return self.slow_write_backs / self.ops

    @property
    def kernel(self) -> float:
        return self.kernel_instructions / self.ops


@dataclass(frozen=True)
class Measurement:
    marks: list[Counts]
    best_fast_misses: int
    huge_mib: float

    @property
    def whole(self) -> Counts:
        return self.marks[-1].since(self.marks[0])

    @property
    def late(self) -> Counts:
        """The last quarter of the windows."""
        return self.marks[-1].since(self.marks[-1 - max(1, len(self.marks) // 4)])

    @property
    def best(self) -> Counts:
        """The run with its busiest pages on the fast node for free.

        Only a run that moved nothing can tell, since the meter counts by frame.
        """
        whole = self.whole
        fast = min(self.best_fast_misses, whole.user_fast + whole.user_slow)
        return whole._replace(user_fast=fast, user_slow=whole.user_fast + whole.user_slow - fast)

    def share_over_time(self) -> list[tuple[float, float]]:
        """Guest seconds at the middle of each window, and its share."""
        return [
            ((start.guest_ns + end.guest_ns) / 2e9, end.since(start).share)
            for start, end in zip(self.marks, self.marks[1:])
        ]


def measure(run: Run) -> Measurement:
    metered = labelled_numbers(run.meter, "window")
    reported = labelled_numbers(run.output, "window")
    if len(metered) != len(reported) or len(metered) < 2:
        raise BenchError(f"the meter saw {len(metered)} marks, the workload made {len(reported)}")
    room_mib = round(run.number("room_kib") / 1024)
    return Measurement(
        [Counts(*meter, *workload) for meter, workload in zip(metered, reported)],
        sum(([0] + curve)[: room_mib + 1][-1] for curve in labelled_numbers(run.meter, "phase")),
        run.number("huge_kib") / 1024,
    )


def wall_ns(run: Run) -> float:
    """Elapsed time for one operation."""
    ns, ops, _ = labelled_numbers(run.output, "window")[-1]
    return ns / ops
