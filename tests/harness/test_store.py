"""The store, given made-up rows."""

import tempfile
from concurrent.futures import ThreadPoolExecutor

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from hcp.errors import InputError
from hcp.harness.results.privacy import anonymous
from hcp.harness.results.rows import fault_columns, result_columns
from hcp.harness.results.store import RESULTS, Store
from hcp.harness.suite.file import read_suite
from hcp.harness.suite.instances import Spool
from hcp.harness.suite.plan import Plan
from hcp.search.result import Result
from hcp.storage.location import Location
from tests.harness.suites import generated, write_suite


@pytest.fixture
def make_plan(tmp_path):
    with tempfile.TemporaryFile() as file:
        yield lambda text, only=(): Plan(read_suite(write_suite(tmp_path, text)), Spool(file), only)


@pytest.fixture(params=["with locks", "without locks"])
def store(request, tmp_path):
    is_local = request.param == "with locks"
    folder = Location(tmp_path / "out" if is_local else f"fsspec+memory://{tmp_path.name}")
    folder.create()
    return Store(folder)


def row(plan, number, nodes=1):
    return result_columns(Result(status="optimal", nodes=nodes)) | plan.columns(plan.run(number))


def published(store, plan, column="nodes"):
    store.publish(plan, {})
    with (store.folder / RESULTS).open() as file:
        return pq.read_table(file)[column].to_pylist()


def test_rows_are_published_once_and_in_the_suites_order(store, make_plan):
    plan = make_plan(generated(3))
    store.append([row(plan, 2, nodes=30), row(plan, 0, nodes=10)])
    assert plan.missing(store.finished()).tolist() == [1]
    store.append([row(plan, 1, nodes=20), row(plan, 0, nodes=99)])
    assert published(store, plan) == published(store, plan) == [10, 20, 30]


def test_a_failed_run_is_listed_until_a_retry_replaces_it(store, make_plan):
    plan = make_plan(generated(1))
    failure = fault_columns("crash", "oh") | plan.columns(plan.run(0))
    store.append([failure])
    assert store.publish(plan, {}) == 1
    assert plan.missing(store.finished()).tolist() == [0]
    store.append([row(plan, 0), failure])
    assert published(store, plan, "status") == ["optimal"]


def test_undoing_an_edit_brings_the_earlier_runs_back(store, make_plan):
    plan, edited = make_plan(generated(2)), make_plan(generated(2, "nap = 1"))
    store.append([row(plan, 0, nodes=1), row(plan, 1, nodes=2)])
    assert published(store, edited) == []
    store.append([row(edited, 1, nodes=7)])
    assert published(store, edited) == [7]
    assert len(plan.missing(store.finished())) == 0
    assert published(store, plan) == [1, 2]


def test_only_keeps_the_rows_of_methods_that_cannot_even_be_loaded(store, make_plan):
    text = generated(1) + '[[methods]]\nname = "other"\n'
    plan = make_plan(text)
    store.append([row(plan, 1)])
    some = make_plan(text + 'guide = "not/trained/yet"', only=["BaB"])
    assert some.missing(store.finished()).tolist() == [0]
    store.append([row(some, 0)])
    assert published(store, some, "method") == ["BaB", "other"]


def test_writers_that_publish_at_the_same_time_lose_nothing(store, make_plan):
    plan = make_plan(generated(24))

    def write(first):
        for number in range(first, 24, 3):
            store.append([row(plan, number, nodes=number)])
            store.publish(plan, {})

    with ThreadPoolExecutor(3) as writers:
        list(writers.map(write, range(3)))
    assert published(store, plan) == list(range(24))


def test_rows_from_before_a_column_was_added_still_count(tmp_path, make_plan):
    plan, store = make_plan(generated(1)), Store(Location(tmp_path))
    store.append([row(plan, 0)])
    store.publish(plan, {})
    pq.write_table(pq.read_table(tmp_path / RESULTS).drop_columns("notes"), tmp_path / RESULTS)
    assert published(store, plan, "notes") == [None]


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        (None, "is damaged"),
        (pa.table({"price": [1]}), "was not written by hcp bench"),
        (pa.table({"set": ["a"]}, metadata={"hcp.format": "9"}), "has format 9"),
    ],
)
def test_a_file_that_is_not_ours_is_refused(tmp_path, table, cause):
    (tmp_path / RESULTS).write_text("some notes")
    if table is not None:
        pq.write_table(table, tmp_path / RESULTS)
    with pytest.raises(InputError, match=cause):
        Store(Location(tmp_path)).finished()


def test_messages_lose_their_paths_and_addresses_but_nothing_else():
    message = "'/home/ann/my runs/a.py', /srv/b.txt at 10.1.2.3:6379; see ../c/d, 3/4 and 1.2.3"
    assert anonymous(message) == "'…/a.py', …/b.txt at <node>; see ../c/d, 3/4 and 1.2.3"
