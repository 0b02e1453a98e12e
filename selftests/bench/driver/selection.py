# SPDX-License-Identifier: GPL-2.0
"""Which stored runs may stand side by side in a table."""

from collections.abc import Callable, Sequence
from dataclasses import asdict

from .catalog import ROWS, SCALE_CASES
from .results import Run, of_one_build
from .task_catalog import TASK_ROWS


def _is_current(run: Run, runs: Sequence[Run]) -> bool:
    cell = run.cell
    if cell.mode == "wall":
        # The user sizes these, so the latest run of the row sets the terms.
        same_row = [other for other in runs if other.cell.row == cell.row]
        return cell.settings == max(same_row, key=lambda other: other.ended_ns).cell.settings
    return cell.settings in [*map(asdict, ROWS), *map(asdict, TASK_ROWS), *map(asdict, SCALE_CASES)]


class Selection:
    """The runs of one mode on one kernel, with one build of the module."""

    def __init__(self, stored: Sequence[Run], mode: str, kernel: str, prefer_build: str) -> None:
        ours = [run for run in stored if (run.cell.mode, run.cell.kernel) == (mode, kernel)]
        current = [run for run in ours if _is_current(run, ours)]
        kept, self.build = of_one_build(current, prefer_build)
        self.kernel = kernel
        self.left_out = len(ours) - len(kept)
        self.good = [run for run in kept if not run.error]
        self.failed = [run for run in kept if run.error]

    def runs(self, row: str, contender: str) -> list[Run]:
        return [run for run in self.good if (run.cell.row, run.cell.contender) == (row, contender)]

    def values(self, row: str, contender: str, figure: Callable[[Run], float]) -> list[float]:
        return [figure(run) for run in self.runs(row, contender)]

    def has(self, row: str) -> bool:
        return any(run.cell.row == row for run in self.good)

    def provenance(self) -> str:
        releases = sorted({release for run in self.good for release in run.lines("release")})
        text = f"Linux {', '.join(releases) or self.kernel}"
        text += f", module `{self.build}`." if self.build else "."
        if self.left_out:
            text += f" Runs of other builds or settings left out: {self.left_out}."
        if self.failed:
            cells = sorted({f"{run.cell.row}/{run.cell.contender}" for run in self.failed})
            text += f" **Failed runs: {len(self.failed)}**, in {', '.join(cells)}."
        return text
