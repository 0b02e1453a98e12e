#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-2.0
"""Host tests of the report's arithmetic, on made-up runs. Prints TAP."""

import json
import math
import sys
import tempfile
import traceback
from dataclasses import asdict, replace
from pathlib import Path
from xml.etree import ElementTree

sys.dont_write_bytecode = True

from driver import chart, race_tables, report, results, scale_model, schedule  # noqa: E402
from driver import task_boot, task_tables, training  # noqa: E402
from driver.catalog import FIRST_TOUCH, HOTLIFT, ROWS, SCALE_CASES  # noqa: E402
from driver.errors import BenchError  # noqa: E402
from driver.job import Setup  # noqa: E402
from driver.metered import MeteredJob  # noqa: E402
from driver.model import Counts, measure  # noqa: E402
from driver.results import Cell, Run  # noqa: E402
from driver.selection import Selection  # noqa: E402
from driver.spread import summary  # noqa: E402
from driver.task_catalog import TASK_ROWS  # noqa: E402

ROW = ROWS[0]


def metered_run(contender: str, fast_by_window: list[int], build: str = "") -> Run:
    """Windows of a second and 100 accesses that all miss, with 2 MiB of room."""
    meter, output = "", "release 6.12.0\nhuge_kib 4096\nroom_kib 2048\n"
    for done in range(len(fast_by_window) + 1):
        fast = sum(fast_by_window[:done])
        meter += f"window 0 0 {fast} {100 * done - fast} 0 0 0 {5 * done}\n"
        output += f"window {done * 10**9} {100 * done} {20 * done}\n"
    return Run(Cell("metered", "6.12", ROW.name, contender, build, asdict(ROW)), output, meter)


def select(*runs: Run, build: str = "") -> Selection:
    return Selection(runs, "metered", "6.12", build)


def test_model_prices_every_count() -> None:
    counts = Counts(700, 300, 10, 20, 40, 80, 1, 2, guest_ns=0, ops=10, writes=0)
    assert math.isclose(counts.ns, (330 + 900 + 6000 + 900 + 6000) / 10)
    assert (counts.share, counts.kernel, counts.slow_writes) == (10 / 30, 30, 0.2)


def test_late_is_the_last_seven_of_thirty_windows() -> None:
    found = measure(metered_run("none", [0] * 23 + [100] * 7))
    assert (found.late.ops, found.late.share, found.late.ns) == (700, 1, 90)
    assert found.whole.share == 7 / 30


def test_best_placement_fills_the_room_in_each_phase() -> None:
    run = metered_run("none", [10, 10])
    best = measure(replace(run, meter=run.meter + "phase 50 80 100\nphase 60 70 100\n")).best
    assert (best.share, best.ns) == (0.75, 0.75 * 90 + 0.25 * 300)


def test_lost_mark_is_refused() -> None:
    run = metered_run("none", [10, 10])
    try:
        measure(replace(run, meter=run.meter.split("\n", 1)[1]))
    except BenchError:
        return
    raise AssertionError("accepted")


def test_summary_gives_median_range_and_count() -> None:
    assert summary([9, 1, 2]) == "2 (1–9, n=3)"
    assert summary([1, 2], 1) == "1.5 (1.0–2.0, n=2)"
    assert summary([5.1, 5.2]) == "5 (n=2)"
    assert summary([math.inf, math.inf, 3]) == "never (3–never, n=3)"
    assert summary([]) == "–"


def test_builds_are_never_mixed() -> None:
    runs = [metered_run("hotlift", [fast], build) for fast, build in ((0, "old"), (100, "new"))]
    newest = race_tables.time_table(select(*runs))
    assert "| 90 (n=1) |" in newest and "`new`" in newest and "left out: 1" in newest
    assert "| 300 (n=1) |" in race_tables.time_table(select(*runs, build="ol"))


def test_module_arguments_make_another_build() -> None:
    runs = [metered_run("hotlift", [0], build) for build in ("abc", "abc shadows=off")]
    assert select(*runs, build="abc").good == runs[:1]


def test_runs_of_a_changed_row_are_left_out() -> None:
    run = metered_run("none", [0])
    changed = replace(run, cell=replace(run.cell, settings=asdict(replace(ROW, ops=1))))
    assert select(run, changed).good == [run]


def test_failures_are_named_and_not_averaged() -> None:
    run = metered_run("none", [0])
    text = race_tables.time_table(select(run, replace(run, error="exit status 1", output="")))
    assert "300 (n=1)" in text and "Failed runs: 1" in text


def test_damon_shows_its_better_setting() -> None:
    chosen = select(metered_run("damon", [0]), metered_run("damon-young", [100]))
    assert "| 90 (n=1) † |" in race_tables.time_table(chosen)
    assert "| 1.00 (n=1) † |" in race_tables.share_table(chosen)


def test_slow_writes_are_set_against_the_programs() -> None:
    assert "| 25.0 (n=1) |" in race_tables.writes_table(select(metered_run("none", [0] * 4)))


def test_resuming_runs_only_what_is_missing() -> None:
    setup = Setup(Path(), "6.12", b"module", "")
    peer, ours = (MeteredJob(setup, ROW, who) for who in (FIRST_TOUCH, HOTLIFT))
    stored = [Run(peer.cell, ""), Run(ours.cell, "", error="failed")]
    stored.append(Run(replace(ours.cell, build="another"), ""))
    with tempfile.TemporaryDirectory() as folder:
        for run in stored:
            results.save(Path(folder), run)
        assert schedule.missing([peer, ours], results.load(Path(folder)), 2) == [ours, peer, ours]


def test_page_keeps_its_prose_and_the_tables_without_runs() -> None:
    kept = "prose\n<!-- bench:scale -->\nearlier\n<!-- /bench -->\n"
    runs = [metered_run("none", [0])]
    page = report.fill_slots(f"<!-- bench:time -->\nstale\n<!-- /bench -->\n{kept}", runs, "")
    assert page.endswith(kept) and "stale" not in page and "300 (n=1)" in page
    assert report.fill_slots(page, runs, "") == page


def test_chart_is_well_formed() -> None:
    svg = chart.share_chart(select(metered_run("none", [0, 50, 100])))
    assert "modelled" in "".join(ElementTree.fromstring(svg).itertext())
    assert [chart.tick_step(span) for span in (7, 50, 60, 600)] == [2, 10, 20, 200]


def test_scale_figures() -> None:
    case = SCALE_CASES[0]
    status = {"scan": {"slots": 50, "entries": 10**6, "metadata_bytes": case.mib << 10}}
    run = Run(
        Cell("scale", "6.12", case.name, "hotlift", "abc", asdict(case)),
        "sample 10 0 0\nsample 20 800000000 2048\nsample 30 900000000 1024\n"
        f"sample 40 1000000000 1024\nstatus {json.dumps(status)}\n"
        "hot 0 20 100\nhot 1000 94 100\nhot 2000 95 100\nhot 3000 99 100\n"
        "latency mmap 9 1000 2000 3000 4000\nlatency fault 9 5000 6000 7000 8000\n",
    )
    assert (scale_model.seconds_to_find(run), scale_model.hot_percent(run)) == (2, 99)
    assert (scale_model.early_cpu_percent(run), scale_model.late_cpu_percent(run)) == (8, 1)
    assert (scale_model.cpu_ms_per_slot(run), scale_model.cpu_ns_per_entry(run)) == (20, 1000)
    assert scale_model.metadata_percent(run) == 100 / 1024
    assert scale_model.kernel_growth_percent(run) == 200 / case.mib
    page = report.fill_slots("<!-- bench:latency -->\n<!-- /bench -->", [run], "")
    assert "| with | 2 (n=1) | 3 | 4 | 6 | 7 | 8 |" in page


def task_run(contender: str, fast: int, slow: int, row: int = 0, checksum: str = "1") -> Run:
    """Misses are in millions, so one costs as many modelled ms as it does ns."""
    cell = Cell("tasks", "6.12", TASK_ROWS[row].name, contender, "", asdict(TASK_ROWS[row]))
    meter = f"window 0 0 7 7 0 0 0 0\nwindow 0 0 {7 + fast * 10**6} {7 + slow * 10**6} 0 0 0 0\n"
    return Run(cell, f"data_kib 20480\nfast_kib {fast * 1024}\nchecksum {checksum}\n", meter)


def select_tasks(*runs: Run) -> Selection:
    return Selection(runs, "tasks", "6.12", "")


def test_mean_gain_waits_for_every_row_with_reuse() -> None:
    runs = [task_run("none", 0, 3, row) for row in range(4)]
    runs += [task_run("hints", fast, 0, row) for row, fast in enumerate((5, 6, 7, 12))]
    text = task_tables.gain_table(select_tasks(*runs))
    assert "| yes | -50.0% | – | – |" in text and "| Mean with reuse | yes | -25.0% |" in text
    assert "| Mean with reuse | yes | – |" in task_tables.gain_table(select_tasks(*runs[:-1]))


def test_equation_4_is_set_against_the_metered_time() -> None:
    runs = (task_run("all-slow", 0, 10), task_run("all-fast", 10, 0), task_run("half", 6, 2))
    text = task_tables.equation_table(select_tasks(*runs))
    assert "| 0.250 | 3,000 | 900 | 1,425 | 1,140 | +25.0% |" in text


def test_a_differing_result_is_shown() -> None:
    runs = [task_run("none", 3, 1), task_run("hints", 5, 1), task_run("all-fast", 20, 0)]
    assert "| 20 | 4 | 5.0 | 3 | identical |" in task_tables.check_table(select_tasks(*runs))
    runs.append(task_run("no-bypass", 1, 1, checksum="2"))
    assert "**2 different**" in task_tables.check_table(select_tasks(*runs))


def test_a_boot_is_split_into_its_runs_or_fails_whole() -> None:
    output = "".join(f"run {i}\nexit_status 0\n{task_boot.SEPARATOR}" for i in range(2))
    meter = "window 1\nphase 9\nwindow 2\nphase 9\n"
    second = task_boot.Outcome("run 1\nexit_status 0\n", "window 2\n", "")
    assert task_boot.split_boot(output, meter, 0, 2)[1] == second
    for broken in (
        task_boot.split_boot(output, meter, 125, 2),
        task_boot.split_boot(output.replace("status 0", "status 1", 1), meter, 0, 2),
        task_boot.split_boot(output, meter.partition("9\n")[2], 0, 2),
    ):
        assert len(broken) == 2 and all(outcome.error for outcome in broken)


def test_training_rows_hold_only_what_tasks_did() -> None:
    marks = ((0, 0), (50, 1), (150, 34), (999, 99))
    meter = "".join(f"window {steps} 0 {misses} 0 0 0 0 0\n" for steps, misses in marks)
    rows = training.rows_of("cg size=1", task_boot.Outcome("task 0x1\n", meter, ""))
    assert rows == "# cg size=1\ncg 100 30100 33 9100\n"


def main() -> int:
    tests = [(name, test) for name, test in globals().items() if name.startswith("test_")]
    print(f"TAP version 13\n1..{len(tests)}")
    failures = 0
    for number, (name, test) in enumerate(tests, 1):
        try:
            test()
            print(f"ok {number} {name.removeprefix('test_')}")
        except Exception:
            failures += 1
            print(*(f"# {line}" for line in traceback.format_exc().splitlines()), sep="\n")
            print(f"not ok {number} {name.removeprefix('test_')}")
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main())
