"""Putting stored rows into the suite's order, each run once, without holding them all in memory."""

import tempfile
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import ExitStack
from typing import IO

import pyarrow as pa

from hcp.harness.results.review import review
from hcp.harness.results.rows import IDENTITY, SCHEMA
from hcp.harness.suite.plan import Plan

RUNS_A_PILE = 8192
SUPERSEDED = -1  # the pile for finished runs that the suite no longer asks for
UNPLANNED = 2**62  # the position of kept rows that the plan does not know


class Merge(ExitStack):
    """Rows are dealt onto piles on disk by their position, and each pile is sorted by itself."""

    def __init__(self, plan: Plan) -> None:
        super().__init__()
        self._plan = plan
        self._piles: dict[int, tuple[IO[bytes], pa.ipc.RecordBatchStreamWriter]] = {}
        self.failed = 0
        self.outdated: Counter[str] = Counter()  # rows set aside, by method outside `--only`

    def add(self, rows: pa.Table, superseded: bool) -> None:
        """Add rows, oldest first. Superseded ones return only if the suite asks for them again."""
        dealt = defaultdict(list)
        rows, hashes = review(self._plan, rows)
        for index, (*identity, status) in enumerate(_fields(rows, "status")):
            position = self._plan.position(*identity)
            is_left_alone = self._plan.leaves_alone(identity[2])
            if hashes[index] is not None and not (superseded and is_left_alone):
                dealt[(UNPLANNED if position is None else position) // RUNS_A_PILE].append(index)
            elif not superseded and status != "error":
                dealt[SUPERSEDED].append(index)
                if is_left_alone:
                    self.outdated[identity[2]] += 1
        for pile, indices in dealt.items():
            if pile not in self._piles:
                file = self.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
                self._piles[pile] = file, pa.ipc.new_stream(file, SCHEMA)
            self._piles[pile][1].write_table(rows.take(indices))

    @property
    def has_superseded(self) -> bool:
        return SUPERSEDED in self._piles

    def superseded(self) -> Iterator[pa.Table]:
        return (pa.Table.from_batches([rows]) for rows in self._read(SUPERSEDED))

    def table(self) -> Iterator[pa.Table]:
        for pile in sorted(self._piles.keys() - {SUPERSEDED}):
            yield self._sorted(self._read(pile).read_all())

    def _read(self, pile: int) -> pa.ipc.RecordBatchStreamReader:
        file, writer = self._piles[pile]
        writer.close()
        file.seek(0)
        return pa.ipc.open_stream(file)

    def _sorted(self, rows: pa.Table) -> pa.Table:
        chosen: dict[tuple, tuple[int, str, str]] = {}
        for index, (*identity, run_hash, status) in enumerate(_fields(rows, "run_hash", "status")):
            earlier = chosen.get(tuple(identity))
            # A result, once stored, stands: a repeat of the same run never replaces it.
            is_other = earlier and self._plan.leaves_alone(identity[2]) and earlier[1] != run_hash
            if earlier is None or is_other or earlier[2] == "error":
                chosen[tuple(identity)] = index, run_hash, status
        order = sorted(chosen, key=lambda identity: self._plan.position(*identity) or 0)
        self.failed += sum(status == "error" for _, _, status in chosen.values())
        rows = rows.take([chosen[identity][0] for identity in order])
        # The table of best known values may have been corrected since.
        entries = (self._plan.entry_named(*identity[:2]) for identity in order)
        stored = rows["best_known"].to_pylist()
        known = [e.best_known if e else value for e, value in zip(entries, stored, strict=True)]
        column = SCHEMA.get_field_index("best_known")
        return rows.set_column(column, "best_known", pa.array(known, pa.float64()))


def _fields(rows: pa.Table, *more: str) -> Iterator[tuple]:
    return zip(*(rows[name].to_pylist() for name in (*IDENTITY, *more)), strict=True)
