# SPDX-License-Identifier: GPL-2.0
"""The command line."""

import argparse
import signal
import sys
from collections.abc import Callable, Sequence
from pathlib import Path

from . import report, results, schedule, task_race, training
from .catalog import CONTENDERS, ROWS, SCALE_CASES, SCALE_CONTENDERS, Contender, Row, ScaleCase
from .errors import BenchError
from .job import Job, Setup
from .metered import MeteredJob
from .scale import ScaleJob
from .task_catalog import TASK_CONTENDERS, TASK_ROWS, TaskContender, TaskRow
from .wall import Host, WallJob, running_series

Action = Callable[[argparse.Namespace], int]
Named = Row | Contender | ScaleCase | TaskRow | TaskContender
# These vary the guest's speed, which a clock on real hardware cannot judge.
WALL_ROWS = tuple(row for row in ROWS if not row.rate and row.clock_shift == ROWS[0].clock_shift)
NOTHING_TO_RUN = (
    "nothing to run: DAMON needs 6.12, no-shadows the row 'alternate', "
    "and the task rows have contenders of their own"
)


def _at_least(minimum: int) -> Callable[[str], int]:
    def parse(text: str) -> int:
        if not text.isdecimal() or int(text) < minimum:
            raise argparse.ArgumentTypeError(f"'{text}' is not a whole number from {minimum} up")
        return int(text)

    return parse


def _add_choice(parser: argparse.ArgumentParser, flag: str, known: Sequence[Named]) -> None:
    """A name stands for all that bear it: the task rows have contenders of their own."""
    names = dict.fromkeys(item.name for item in known)
    listed = ", ".join(names)

    def parse(text: str) -> list[Named]:
        wanted = dict.fromkeys(text.split(","))
        for name in wanted:
            if name not in names:
                raise argparse.ArgumentTypeError(f"'{name}' is not one of {listed}")
        return [item for name in wanted for item in known if item.name == name]

    parser.add_argument(
        flag, type=parse, default=known, metavar="NAME,...", help=f"any of {listed} (all)"
    )


def _add_results(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--results", type=Path, default="build/bench/results", help="where runs are (%(default)s)"
    )


def _add_build(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--build", type=Path, default="build", help="make's BUILD (%(default)s)")


def _add_run_options(parser: argparse.ArgumentParser, repeats: int) -> None:
    _add_results(parser)
    _add_build(parser)
    parser.add_argument(
        "--repeats", type=_at_least(1), default=repeats, help="runs a cell needs (%(default)s)"
    )
    parser.add_argument("--module-args", default="", metavar="'KEY=VALUE ...'", help="for insmod")


def _add_kernel(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--kernel", default="6.12", metavar="SERIES")


def _add_wall_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--fast-node", type=_at_least(0), required=True)
    parser.add_argument("--slow-node", type=_at_least(0), required=True)
    parser.add_argument("--data-mib", type=_at_least(1), default=0, help="(scaled to the node)")
    parser.add_argument("--seconds", type=_at_least(1), default=300, help="a run (%(default)s)")
    parser.add_argument(
        "--change-this-host",
        action="store_true",
        help="consent to load the module, change memory settings and fill memory here",
    )


def _setup(options: argparse.Namespace, kernel: str) -> Setup:
    needs_module = any(contender.uses_module for contender in options.contender)
    return Setup.find(options.build, kernel, options.module_args, needs_module)


def _pairs(options: argparse.Namespace, kernel: str) -> list[tuple[Row, Contender]]:
    rows = [row for row in options.row if isinstance(row, Row)]
    contenders = [who for who in options.contender if isinstance(who, Contender)]
    return [(row, who) for row in rows for who in contenders if who.can_run(row, kernel)]


def _task_pairs(options: argparse.Namespace) -> list[tuple[TaskRow, TaskContender]]:
    rows = [row for row in options.row if isinstance(row, TaskRow)]
    contenders = [who for who in options.contender if isinstance(who, TaskContender)]
    return [(row, who) for row in rows for who in contenders]


def _conclude(options: argparse.Namespace, setup: Setup, failures: int) -> int:
    build = setup.build if setup.module else ""
    path = report.write(options.results, results.load(options.results), build)
    print(f"The report is in {path}")
    if failures:
        raise BenchError(f"runs failed: {failures}")
    return 0


def _run_jobs(options: argparse.Namespace, jobs: Sequence[Job]) -> int:
    return schedule.run_missing(jobs, options.results, options.repeats)


def _metered(options: argparse.Namespace) -> int:
    pairs, task_pairs = _pairs(options, options.kernel), _task_pairs(options)
    if not pairs and not task_pairs:
        raise BenchError(NOTHING_TO_RUN)
    setup = _setup(options, options.kernel)
    failures = 0
    if pairs:
        print("Figures are modelled from an emulated guest, per access or request.")
        failures += _run_jobs(options, [MeteredJob(setup, *pair) for pair in pairs])
    if task_pairs:
        print("Figures are modelled from an emulated guest, for a whole parallel part.")
        failures += task_race.run_missing(setup, task_pairs, options.results, options.repeats)
    return _conclude(options, setup, failures)


def _rows(options: argparse.Namespace) -> int:
    setup = Setup.find(options.build, options.kernel, "", needs_module=False)
    options.file.write_text(training.measure_rows(setup))
    return 0


def _scale(options: argparse.Namespace) -> int:
    setup = _setup(options, options.kernel)
    print("Times are a guest's, and emulated unless KVM works here.")
    jobs = [ScaleJob(setup, case, who) for case in options.case for who in options.contender]
    return _conclude(options, setup, _run_jobs(options, jobs))


def _wall(options: argparse.Namespace) -> int:
    if not options.change_this_host:
        raise BenchError(
            "this loads the module, changes NUMA-balancing, THP and DAMON settings and fills "
            "memory on this host; add --change-this-host to go ahead"
        )
    host = Host(options.fast_node, options.slow_node, options.data_mib, options.seconds)
    host.check()
    pairs = _pairs(options, running_series())
    if not pairs:
        raise BenchError(NOTHING_TO_RUN)
    setup = _setup(options, running_series())
    jobs = [WallJob(setup, host, *pair) for pair in pairs]
    return _conclude(options, setup, _run_jobs(options, jobs))


def _report(options: argparse.Namespace) -> int:
    runs = results.load(options.results)
    if not runs:
        raise BenchError(f"no runs in {options.results}; 'make bench' makes them")
    if options.module and not any(run.cell.build.startswith(options.module) for run in runs):
        builds = ", ".join(sorted({run.cell.build for run in runs} - {""})) or "none"
        raise BenchError(f"no runs of module '{options.module}'; there are: {builds}")
    print(report.write(options.results, runs, options.module).read_text())
    for page in options.update:
        report.update_page(page, runs, options.module)
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description="Hotlift's benchmark; see docs/benchmark.md.")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def add(name: str, act: Action, text: str) -> argparse.ArgumentParser:
        command = commands.add_parser(name, help=text, description=text)
        command.set_defaults(act=act)
        return command

    command = add("run", _metered, "race the contenders in a metered guest")
    _add_run_options(command, repeats=3)
    _add_kernel(command)
    _add_choice(command, "--row", (*ROWS, *TASK_ROWS))
    _add_choice(command, "--contender", (*CONTENDERS, *TASK_CONTENDERS))

    command = add("tasks", _metered, "the same, for the task rows alone")
    _add_run_options(command, repeats=1)
    _add_kernel(command)
    _add_choice(command, "--row", TASK_ROWS)
    _add_choice(command, "--contender", TASK_CONTENDERS)

    command = add("rows", _rows, "meter single tasks, as rows for 'hotlift calibrate'")
    _add_build(command)
    _add_kernel(command)
    command.add_argument("file", type=Path, help="where to write them")

    command = add("scale", _scale, "measure the module's cost on large footprints, in a guest")
    _add_run_options(command, repeats=1)
    _add_kernel(command)
    _add_choice(command, "--case", SCALE_CASES)
    _add_choice(command, "--contender", SCALE_CONTENDERS)

    command = add("wall", _wall, "race the contenders on this host's own tiers, by the clock")
    _add_run_options(command, repeats=3)
    _add_wall_options(command)
    _add_choice(command, "--row", WALL_ROWS)
    _add_choice(command, "--contender", CONTENDERS)

    command = add("report", _report, "make tables and a chart from the stored runs")
    _add_results(command)
    command.add_argument("--module", default="", metavar="HASH", help="the build (the newest)")
    command.add_argument(
        "--update", type=Path, nargs="+", default=[], metavar="PAGE", help="refresh their tables"
    )
    return parser


def main() -> int:
    options = _parser().parse_args()
    for ending in (signal.SIGTERM, signal.SIGHUP):
        signal.signal(ending, signal.default_int_handler)
    try:
        return int(options.act(options))
    except (BenchError, OSError) as error:
        print(f"bench: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("bench: interrupted; the same command resumes", file=sys.stderr)
        return 130
