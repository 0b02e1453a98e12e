# SPDX-License-Identifier: GPL-2.0
"""Runs a command to its end while showing how far it is."""

import os
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from contextlib import suppress

TERMINAL_PERIOD_S = 1
LOG_PERIOD_S = 60


def _show(text: str) -> None:
    if sys.stderr.isatty():
        print(f"\r\033[K{text}", end="", file=sys.stderr, flush=True)
    elif text:
        print(text, file=sys.stderr, flush=True)


def _watch(process: "subprocess.Popen[bytes]", stage: Callable[[], str]) -> None:
    began = time.monotonic()
    while True:
        try:
            process.wait(TERMINAL_PERIOD_S if sys.stderr.isatty() else LOG_PERIOD_S)
            return
        except subprocess.TimeoutExpired:
            _show(f"  {time.monotonic() - began:.0f} s: {stage()}")


def _end_group(process: "subprocess.Popen[bytes]") -> None:
    """Asks nicely and waits, because the cell's scripts have settings to put back."""
    with suppress(ProcessLookupError):
        os.killpg(process.pid, signal.SIGTERM)
    process.wait()


def run_command(command: Sequence[str], stage: Callable[[], str]) -> tuple[int, str]:
    """Returns the exit status, and standard output and error together."""
    with tempfile.TemporaryFile() as output:
        process = subprocess.Popen(
            command, stdin=subprocess.DEVNULL, stdout=output, stderr=output, process_group=0
        )
        try:
            _watch(process, stage)
        finally:
            _show("")
            if process.returncode is None:
                _end_group(process)
        output.seek(0)
        return process.wait(), output.read().decode(errors="replace")
