# SPDX-License-Identifier: GPL-2.0
"""The task programs, and who races on them."""

from dataclasses import dataclass

STARPU_EXAMPLES = "/usr/lib/x86_64-linux-gnu/starpu/examples"


@dataclass(frozen=True)
class TaskRow:
    name: str
    command: str  # a program of tasks/ or an absolute path, with its arguments
    budget_mib: int  # at most a quarter of its data
    reuse: bool  # is any data used again before the rest has gone by?


TASK_ROWS = (
    TaskRow("cholesky", "cholesky size=2048 tile=128", 4, reuse=True),
    TaskRow("cg", "cg size=524288 block=16384 iterations=10", 16, reuse=True),
    TaskRow("random-access", "random_access size=8388608 section=262144 rounds=4", 16, reuse=True),
    # Debian's build divides -iter by ten.
    TaskRow(
        "starpu-dgemm",
        f"{STARPU_EXAMPLES}/dgemm -x 32 -y 8192 -z 256 -nblocksx 4 -nblocksy 8 -iter 10",
        4,
        reuse=True,
    ),
    TaskRow("jacobi", "jacobi height=2048 width=2048 band=64 sweeps=20", 16, reuse=False),
    TaskRow("triad", "triad size=2097152 block=131072 sweeps=20", 12, reuse=False),
)


@dataclass(frozen=True)
class TaskContender:
    name: str
    title: str
    policy: str = "none"  # as in cell/run-tasks
    placement: str = ""  # as in probe/placement.h; empty for the row's budget
    turned_off: str = ""  # HOTLIFT_TASKS_OFF

    @property
    def uses_module(self) -> bool:
        return self.policy != "none"


UNMANAGED = TaskContender("none", "First touch")
SCANNER = TaskContender("hotlift", "Scanner alone", "scanner")
HINTS = TaskContender("hints", "Hints", "hints")
ABLATIONS = (
    TaskContender("no-bypass", "No bypass", "hints", turned_off="bypass"),
    TaskContender("no-parallel", "No parallel copies", "hints", turned_off="parallel"),
    TaskContender("no-prefetch", "No prefetch", "hints", turned_off="prefetch"),
)
ALL_FAST = TaskContender("all-fast", "All fast", placement="fast")
ALL_SLOW = TaskContender("all-slow", "All slow", placement="slow")
HALF = TaskContender("half", "Half and half", placement="half")
HINTS_FIT = TaskContender("hints-fit", "Hints, all fits", "hints", placement="fast")
TASK_CONTENDERS = (UNMANAGED, SCANNER, HINTS, *ABLATIONS, ALL_FAST, HINTS_FIT, ALL_SLOW, HALF)

# For the trainer: each program with tasks from far smaller than the cache to larger.
TRAINING_COMMANDS = (
    *(f"cholesky size={size} tile={tile}" for size, tile in ((640, 32), (768, 64), (768, 192))),
    *(f"cg size={1 << bits} block={1 << bits - 3} iterations=2" for bits in (13, 15, 17, 18)),
    *(f"random_access size={1 << 20} section={1 << bits} rounds=2" for bits in (14, 17, 18, 19)),
    *(f"jacobi height={rows} width=512 band=32 sweeps=3" for rows in (96, 128, 192, 1024)),
    *(f"triad size={blocks << 13} block=8192 sweeps=3" for blocks in (4, 6, 8, 64)),
)
