"""A folder's runs, with those that a killed or running bench has only put in its journal."""

import pandas as pd
import pyarrow as pa

from hcp.errors import InputError
from hcp.storage.location import Location, explaining
from hcp.storage.tables import read_table

RESULTS, JOURNAL = "results.parquet", "journal"
_RUN = ["set", "method", "instance", "seed"]
_HASHES = ["run_hash", "instance_hash", "model_hash"]


def read_runs(folder: Location) -> pa.Table | None:
    """Each run once, or None where no bench has written anything."""
    # A running bench removes a journal file only once results.parquet has its rows.
    with explaining("read", folder / JOURNAL):
        journal = [read_table(file) for file in (folder / JOURNAL).children(".parquet")]
    results = read_table(folder / RESULTS)
    tables = [table for table in (results, *journal) if table is not None]
    if not any(journal):
        return tables[0] if tables else None
    try:
        table = pa.concat_tables(tables, promote_options="permissive")
        runs = table.select([*_RUN, *_HASHES, "status"]).to_pandas()
    except (KeyError, pa.ArrowException):
        raise InputError(f"{folder / JOURNAL} holds a table that hcp bench did not write") from None
    runs[_HASHES] = runs[_HASHES].fillna("")
    kept, published = _each_once(_current(runs)), len(results or ())
    # The journal is in the order of arrival, which is random.
    arrived = kept[kept.index >= published].sort_values(_RUN)
    order = [*kept.index[kept.index < published].sort_values(), *arrived.index]
    return table.take(pa.array(order, pa.int64()))


def _current(runs: pd.DataFrame) -> pd.DataFrame:
    """Without the rows that later ones show to be from before an edit."""

    def is_latest(column: str, *group: str) -> pd.Series:
        return runs[column] == runs.groupby(list(group))[column].transform("last")

    model = runs["set"] + runs["model_hash"]
    # A run that had not failed is done again only after an edit.
    edited = model[~is_latest("model_hash", *_RUN) & (runs["status"] != "error")]
    is_old_model = model.isin(edited) & ~is_latest("model_hash", "set")
    is_asked = is_latest("run_hash", *_RUN) & is_latest("instance_hash", "set", "instance")
    return runs[is_asked & ~is_old_model]


def _each_once(runs: pd.DataFrame) -> pd.DataFrame:
    """As in the store: a run's first result, or else its last failure."""
    failed = runs["status"] == "error"
    return pd.concat([runs[~failed], runs[failed][::-1]]).drop_duplicates(_RUN)
