# SPDX-License-Identifier: GPL-2.0
"""The results folder: one file for each run, holding what it printed."""

import json
import time
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field
from pathlib import Path

from .errors import BenchError

Settings = dict[str, int | str]


@dataclass(frozen=True)
class Cell:
    """All that must be equal for two runs to be repeats of each other."""

    mode: str  # "metered", "tasks", "wall" or "scale"
    kernel: str
    row: str
    contender: str
    build: str  # the module's hash and arguments; empty for a peer
    settings: Settings


@dataclass(frozen=True)
class Run:
    cell: Cell
    output: str
    meter: str = ""
    error: str = ""
    host_seconds: float = 0
    ended_ns: int = field(default_factory=time.time_ns)

    def lines(self, label: str) -> list[str]:
        return labelled_lines(self.output, label)

    def number(self, label: str) -> int:
        return int(self.lines(label)[-1])


def labelled_lines(text: str, label: str) -> list[str]:
    """What follows the label on each line that starts with it."""
    parts = (line.partition(" ") for line in text.splitlines())
    return [rest for first, _, rest in parts if first == label]


def labelled_numbers(text: str, label: str) -> list[list[int]]:
    return [[int(word) for word in line.split()] for line in labelled_lines(text, label)]


def save(folder: Path, run: Run) -> Path:
    """Stores the run, and returns the path of a readable copy of its output."""
    cell = run.cell
    stem = folder / cell.mode / cell.kernel / cell.row / f"{cell.contender}-{run.ended_ns}"
    stem.parent.mkdir(parents=True, exist_ok=True)
    stem.with_suffix(".log").write_text(run.output)
    # Renamed into place, so that an interrupt leaves no half of a run.
    stem.with_suffix(".part").write_text(json.dumps(asdict(run)))
    stem.with_suffix(".part").rename(stem.with_suffix(".json"))
    return stem.with_suffix(".log")


def _read(path: Path) -> Run:
    try:
        fields = json.loads(path.read_text())
        return Run(Cell(**fields.pop("cell")), **fields)
    except (AttributeError, KeyError, TypeError, ValueError) as error:
        raise BenchError(f"{path} is not a benchmark run ({error}); remove it") from error


def load(folder: Path) -> list[Run]:
    """Every stored run, oldest first."""
    return sorted(map(_read, folder.glob("*/*/*/*.json")), key=lambda run: run.ended_ns)


def of_one_build(runs: Iterable[Run], prefer: str = "") -> tuple[list[Run], str]:
    """The runs of the peers and of the newest build that starts with `prefer`, and that build."""
    ordered = sorted(runs, key=lambda run: run.ended_ns)
    builds = [run.cell.build for run in ordered if run.cell.build]
    matching = [build for build in builds if build.startswith(prefer)]
    build = prefer if prefer in builds else matching[-1] if matching else ""
    return [run for run in ordered if run.cell.build in ("", build)], build
