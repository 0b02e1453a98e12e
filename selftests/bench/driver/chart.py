# SPDX-License-Identifier: GPL-2.0
"""Fast share over time as SVG: a panel for each row, a line for each system."""

import math
from collections.abc import Iterator, Sequence

from .catalog import FIRST_TOUCH, ROWS
from .model import measure
from .race_tables import BEST, SYSTEMS, best_setting, modelled_ns
from .results import Run
from .selection import Selection

Line = Sequence[tuple[float, float]]

COLUMNS = 4
PANEL_WIDTH, PANEL_HEIGHT = 240, 176
PLOT_LEFT, PLOT_TOP, PLOT_WIDTH, PLOT_HEIGHT = 42, 26, 184, 120
HEADER_HEIGHT = 70
# Told apart with any kind of colour vision.
STROKES = {
    "First touch": 'stroke="#999999" stroke-width="1.5"',
    "NUMA balancing": 'stroke="#e69f00" stroke-width="1.5"',
    "DAMON": 'stroke="#cc79a7" stroke-width="1.5"',
    "HSCC-Static": 'stroke="#009e73" stroke-width="1.5"',
    "Hotlift": 'stroke="#0072b2" stroke-width="2.5"',
    BEST: 'stroke="#222222" stroke-dasharray="4 3"',
}
GRID = 'stroke="#e4e4e4"'


def _text(x: float, y: float, words: str, style: str = "") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}"{" " + style if style else ""}>{words}</text>'


def _polyline(points: Line, stroke: str) -> str:
    path = " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
    return f'<polyline points="{path}" fill="none" stroke-linejoin="round" {stroke}/>'


def _median_run(runs: Sequence[Run]) -> Run:
    return sorted(runs, key=modelled_ns)[len(runs) // 2]


def _lines(chosen: Selection, row: str) -> dict[str, Line]:
    lines: dict[str, Line] = {}
    for system in SYSTEMS:
        if runs := chosen.runs(row, best_setting(chosen, row, system, modelled_ns)):
            lines[system] = measure(_median_run(runs)).share_over_time()
    if runs := chosen.runs(row, FIRST_TOUCH.name):
        share = measure(_median_run(runs)).best.share
        lines[BEST] = [(0, share), (max(line[-1][0] for line in lines.values()), share)]
    return lines


def tick_step(span: float) -> float:
    """The smallest round step that crosses the span in at most five."""
    unit = 10.0 ** math.floor(math.log10(span / 5))
    return next(unit * factor for factor in (1, 2, 5, 10) if 5 * unit * factor >= span)


def _panel(row: str, lines: dict[str, Line]) -> Iterator[str]:
    span = max(line[-1][0] for line in lines.values())

    def place(seconds: float, share: float) -> tuple[float, float]:
        return PLOT_LEFT + PLOT_WIDTH * seconds / span, PLOT_TOP + PLOT_HEIGHT * (1 - share)

    yield _text(PLOT_LEFT, PLOT_TOP - 9, row, 'font-weight="bold" font-size="12"')
    for share in (0, 0.25, 0.5, 0.75, 1):
        yield _polyline([place(0, share), place(span, share)], GRID)
        yield _text(PLOT_LEFT - 5, place(0, share)[1] + 4, f"{share:.0%}", 'text-anchor="end"')
    step = tick_step(span)
    for seconds in (tick * step for tick in range(int(span / step) + 1)):
        x, y = place(seconds, 0)
        yield _text(x, y + 15, f"{seconds:g} s", 'text-anchor="middle"')
    for system, line in lines.items():
        yield _polyline([place(*point) for point in line], STROKES[system])


def _header(kernel: str, systems: Sequence[str]) -> Iterator[str]:
    title = f"Fast-tier share over guest time, modelled in an emulated guest (Linux {kernel})"
    yield _text(PLOT_LEFT, 26, title, 'font-weight="bold" font-size="15"')
    x = PLOT_LEFT
    for system in systems:
        yield _polyline([(x, 48), (x + 24, 48)], STROKES[system])
        yield _text(x + 30, 52, system, 'font-size="12"')
        x += 56 + 7 * len(system)


def share_chart(chosen: Selection) -> str:
    """Empty if there is nothing to draw."""
    panels = {row.name: lines for row in ROWS if (lines := _lines(chosen, row.name))}
    if not panels:
        return ""
    width = COLUMNS * PANEL_WIDTH
    height = HEADER_HEIGHT + math.ceil(len(panels) / COLUMNS) * PANEL_HEIGHT
    drawn = [system for system in STROKES if any(system in lines for lines in panels.values())]
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'viewBox="0 0 {width} {height}" font-family="sans-serif" font-size="10" fill="#333333">',
        f'<rect width="{width}" height="{height}" fill="#ffffff"/>',
        *_header(chosen.kernel, drawn),
    ]
    for index, (row, lines) in enumerate(panels.items()):
        x, y = index % COLUMNS * PANEL_WIDTH, HEADER_HEIGHT + index // COLUMNS * PANEL_HEIGHT
        parts += [f'<g transform="translate({x} {y})">', *_panel(row, lines), "</g>"]
    return "\n".join([*parts, "</svg>\n"])
