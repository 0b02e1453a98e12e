# SPDX-License-Identifier: GPL-2.0
"""The command line."""

import argparse
import signal
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TypeVar

from . import report, results, schedule
from .catalog import CONTENDERS, ROWS, SCALE_CASES, SCALE_CONTENDERS, Contender, Row, ScaleCase
from .errors import BenchError
from .job import Job, Setup
from .metered import MeteredJob
from .scale import ScaleJob
from .wall import Host, WallJob, running_series

Action = Callable[[argparse.Namespace], int]
Named = TypeVar("Named", Row, Contender, ScaleCase)
# These vary the guest's speed, which a clock on real hardware cannot judge.
WALL_ROWS = tuple(row for row in ROWS if not row.rate and row.clock_shift == ROWS[0].clock_shift)


def _at_least(minimum: int) -> Callable[[str], int]:
    def parse(text: str) -> int:
        if not text.isdecimal() or int(text) < minimum:
            raise argparse.ArgumentTypeError(f"'{text}' is not a whole number from {minimum} up")
        return int(text)

    return parse


def _add_choice(parser: argparse.ArgumentParser, flag: str, known: Sequence[Named]) -> None:
    by_name = {item.name: item for item in known}
    names = ", ".join(by_name)

    def parse(text: str) -> list[Named]:
        try:
            return [by_name[name] for name in dict.fromkeys(text.split(","))]
        except KeyError as name:
            raise argparse.ArgumentTypeError(f"{name} is not one of {names}") from None

    parser.add_argument(
        flag, type=parse, default=known, metavar="NAME,...", help=f"any of {names} (all)"
    )


def _add_results(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--results", type=Path, default="build/bench/results", help="where runs are (%(default)s)"
    )


def _add_run_options(parser: argparse.ArgumentParser, repeats: int) -> None:
    _add_results(parser)
    parser.add_argument("--build", type=Path, default="build", help="make's BUILD (%(default)s)")
    parser.add_argument(
        "--repeats", type=_at_least(1), default=repeats, help="runs a cell needs (%(default)s)"
    )
    parser.add_argument("--module-args", default="", metavar="'KEY=VALUE ...'", help="for insmod")


def _add_kernel(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--kernel", choices=("6.1", "6.12"), default="6.12")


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
    pairs = [(r, c) for r in options.row for c in options.contender if c.can_run(r, kernel)]
    if not pairs:
        raise BenchError("nothing to run: DAMON needs 6.12, and no-shadows the row 'alternate'")
    return pairs


def _run_jobs(options: argparse.Namespace, jobs: Sequence[Job]) -> int:
    failures = schedule.run_missing(jobs, options.results, options.repeats)
    build = next((job.cell.build for job in jobs if job.cell.build), "")
    path = report.write(options.results, results.load(options.results), build)
    print(f"The report is in {path}")
    if failures:
        raise BenchError(f"runs failed: {failures}")
    return 0


def _metered(options: argparse.Namespace) -> int:
    pairs = _pairs(options, options.kernel)
    setup = _setup(options, options.kernel)
    print("Figures are modelled from an emulated guest, per access or request.")
    return _run_jobs(options, [MeteredJob(setup, *pair) for pair in pairs])


def _scale(options: argparse.Namespace) -> int:
    setup = _setup(options, options.kernel)
    print("Times are a guest's, and emulated unless KVM works here.")
    jobs = [ScaleJob(setup, case, who) for case in options.case for who in options.contender]
    return _run_jobs(options, jobs)


def _wall(options: argparse.Namespace) -> int:
    if not options.change_this_host:
        raise BenchError(
            "this loads the module, changes NUMA-balancing, THP and DAMON settings and fills "
            "memory on this host; add --change-this-host to go ahead"
        )
    host = Host(options.fast_node, options.slow_node, options.data_mib, options.seconds)
    host.check()
    pairs = _pairs(options, running_series())
    setup = _setup(options, running_series())
    return _run_jobs(options, [WallJob(setup, host, *pair) for pair in pairs])


def _report(options: argparse.Namespace) -> int:
    runs = results.load(options.results)
    if not runs:
        raise BenchError(f"no runs in {options.results}; 'make bench' makes them")
    if options.module and not any(run.cell.build.startswith(options.module) for run in runs):
        builds = ", ".join(sorted({run.cell.build for run in runs} - {""})) or "none"
        raise BenchError(f"no runs of module '{options.module}'; there are: {builds}")
    print(report.write(options.results, runs, options.module).read_text())
    if options.update:
        report.update_page(options.update, runs, options.module)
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
    _add_choice(command, "--row", ROWS)
    _add_choice(command, "--contender", CONTENDERS)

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
    command.add_argument("--update", type=Path, metavar="PAGE", help="refresh this page's tables")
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
