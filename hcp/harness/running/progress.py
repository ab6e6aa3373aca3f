"""A bar on a terminal, and a line now and then in a log."""

import math
import time
from collections import Counter

from rich import progress
from rich.console import Console

from hcp.harness.results.rows import Row

LOG_SECONDS = 30.0


class RunProgress(progress.Progress):
    def __init__(self, planned: int, missing: int, quiet: bool) -> None:
        console = Console(stderr=True, quiet=quiet, markup=False, highlight=False, soft_wrap=True)
        super().__init__(
            progress.BarColumn(),
            progress.MofNCompleteColumn(),
            progress.TextColumn("runs{task.description}"),
            progress.TimeElapsedColumn(),
            progress.TimeRemainingColumn(),
            console=console,
            disable=quiet or not console.is_terminal,
            refresh_per_second=4,
            speed_estimate_period=600,
        )
        self._planned, self._stored, self._failed = planned, planned - missing, 0
        self._task = self.add_task("", total=planned, completed=self._stored)
        self._next_line = 0.0
        self._waiting_since: float | None = None

    def wait(self) -> None:
        """No worker has started yet. Say so once, if that lasts."""
        self._waiting_since = self._waiting_since or time.monotonic()
        if time.monotonic() > self._waiting_since + LOG_SECONDS:
            self.console.print("Waiting for a worker to start; a cluster may have no core free")
            self._waiting_since = math.inf

    def set_aside(self, outdated: Counter[str]) -> None:
        """Tell of each method's rows once."""
        while outdated:
            method, rows = outdated.popitem()
            self.console.print(
                f"The model or the instances have changed since {method} ran, so {rows:,} of its "
                "rows moved to superseded/. Run it again to compare it."
            )

    def count(self, rows: list[Row]) -> None:
        self._stored += len(rows)
        self._failed += sum(row["status"] == "error" for row in rows)
        failures = f", {self._failed:,} failed" if self._failed else ""
        self.update(self._task, completed=self._stored, description=failures)
        if self.disable and (time.monotonic() >= self._next_line or self._stored == self._planned):
            self.console.print(f"{self._stored:,}/{self._planned:,} runs{failures}")
            self._next_line = time.monotonic() + LOG_SECONDS
