"""When arriving rows are written: soon to the journal, and now and then to results.parquet."""

import time
from collections.abc import Callable, Mapping
from datetime import UTC, datetime

from hcp.harness.results.pictures import write_pictures
from hcp.harness.results.rows import Row
from hcp.harness.results.store import Store
from hcp.harness.suite.plan import Plan

JOURNAL_SECONDS = 0.2  # the least time between two journal files
# While the driver writes, as it does slowly to an object store, no worker is given a run.
JOURNAL_SHARE = 0.1
LONGEST_JOURNAL_PAUSE = 10.0
PUBLISH_SECONDS = 60.0
PUBLISH_SHARE = 0.05  # of the driver's time, at most


class Recorder:
    def __init__(
        self,
        store: Store,
        plan: Plan,
        description: Mapping[str, object],
        on_stored: Callable[[list[Row]], None],
    ) -> None:
        self.machines = store.machines()
        self._store, self._plan, self._description = store, plan, description
        self._on_stored = on_stored
        self._rows: list[Row] = []
        self._next_journal = 0.0
        self._next_publishing = time.monotonic() + PUBLISH_SECONDS

    def add(self, rows: list[Row]) -> None:
        self._rows += rows
        if self._rows and time.monotonic() >= self._next_journal:
            self.flush()
            if time.monotonic() >= self._next_publishing:
                self.publish()

    def flush(self) -> None:
        if self._rows:
            started = time.monotonic()
            self._store.append(self._rows)
            pause = min((time.monotonic() - started) / JOURNAL_SHARE, LONGEST_JOURNAL_PAUSE)
            rows, self._rows = self._rows, []
            self._on_stored(rows)
            self._next_journal = time.monotonic() + max(JOURNAL_SECONDS, pause)

    def publish(self) -> int:
        """Bring results.parquet and its pictures up to date, and count the failed runs."""
        started = time.monotonic()
        now = datetime.now(UTC).isoformat(timespec="seconds")
        description = {**self._description, "machine": self.machines, "date": now}
        failed = self._store.publish(self._plan, description)
        write_pictures(self._plan, self._store.folder)
        pause = max(PUBLISH_SECONDS, (time.monotonic() - started) / PUBLISH_SHARE)
        self._next_publishing = time.monotonic() + pause
        return failed
