import json
from typing import NamedTuple

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.typing import NDArray

from hcp.errors import InputError
from hcp.model.loading.json_data import from_mapping, read_json, write_json
from tests.thoroughness import IS_THOROUGH


class Data(NamedTuple):
    cost: np.ndarray
    size: NDArray[np.int64]
    limit: int
    rate: float = 1.0


GOOD = {"cost": [[0, 1], [2, 3]], "size": [4, 5], "limit": 6}


@pytest.mark.parametrize(
    ("cost", "dtype"),
    [
        ([1, 2**62], np.int64),
        ([1, 2.5], np.float64),
        ([True, False], np.bool_),
        ([], np.int64),
        (np.arange(6, dtype=np.int8).reshape(2, 3).T, np.int64),
        (np.ones(4, dtype=np.float32)[::2], np.float64),
        (np.array([1, 2], dtype=np.uint64), np.int64),
        ([np.arange(2), np.arange(2)], np.int64),
    ],
)
def test_arrays_come_out_contiguous_and_in_64_bits(cost, dtype):
    array = from_mapping(GOOD | {"cost": cost}, Data).cost
    assert array.dtype == dtype
    assert array.flags.c_contiguous
    assert array.tolist() == np.asarray(cost).tolist()


def test_annotations_and_defaults_decide_the_types():
    data = from_mapping(GOOD | {"size": [4.0, 5], "limit": 6.0, "comment": "ignored"}, Data)
    assert (data.size.dtype, type(data.limit), data.rate) == (np.int64, int, 1.0)
    assert type(from_mapping(GOOD | {"rate": 2}, Data).rate) is float


def test_a_frame_gives_its_columns_and_attributes():
    frame = pd.DataFrame({"cost": [1.5, 2.0], "size": [1, 2], "name": ["a", "b"]})
    frame.attrs["limit"] = 3
    data = from_mapping(frame, Data)
    assert (data.cost.tolist(), data.size.tolist(), data.limit) == ([1.5, 2.0], [1, 2], 3)
    assert data.cost.flags.writeable


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"cost": [[0, 1], [2]]}, "cost[1] has length 1, but cost[0] has length 2"),
        ({"cost": [[0, 1], 2]}, "cost[1] is not a list"),
        ({"cost": [0, [1]]}, "cost[1] must be a number, not [1]"),
        ({"cost": [[0, 1], [2, float("nan")]]}, "cost[1][1] must be a finite number, not nan"),
        ({"cost": np.array([0, np.inf])}, "cost[1] must be a finite number, not inf"),
        ({"cost": [1, None]}, "cost[1] must be a number, not None"),
        ({"cost": [1, "2"]}, "cost[1] must be a number, not '2'"),
        ({"cost": [1, 2**63]}, "cost[1] does not fit in 64 bits"),
        ({"cost": 3}, "cost must be a list of numbers, not 3"),
        ({"size": [1, 2.5]}, "size[1] must be a whole number, not 2.5"),
        ({"limit": [6]}, "limit must be a number, not [6]"),
        ({"rate": 10**400}, "rate does not fit in 64 bits"),
        ({"Rates": 2}, "the key 'rate' is missing; is 'Rates' meant for it?"),
    ],
)
def test_a_bad_value_is_named_by_its_place(change, message):
    with pytest.raises(InputError) as error:
        from_mapping(GOOD | change, Data)
    assert message in str(error.value)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"cost": [1],\n "size": [1,]}', "line 2: this is not JSON"),
        ('{"cost": [1], "size": [1]}', "the key 'limit' is missing"),
        ('{"limit": 1, "limit": 2}', "the key 'limit' appears twice"),
        ("[1, 2]", "expected the keys cost, size, limit, rate, not a list"),
        ("[" * 100_000, "nested too deeply"),
    ],
    ids=["syntax", "missing", "repeated", "list", "deep"],
)
def test_a_bad_file_is_named_with_its_cause(tmp_path, text, message):
    path = tmp_path / "bad.json"
    path.write_text(text)
    with pytest.raises(InputError, match=r"bad\.json") as error:
        read_json(path, Data)
    assert message in str(error.value)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_what_is_written_reads_back_exactly(tmp_path, encoding):
    data = Data(np.array([[0.1, 1.0], [1e-300, 3.0]]), np.array([2**63 - 1]), -7, 1 / 3)
    path = tmp_path / "data.json"
    path.write_text(write_json(data), encoding=encoding)
    for written, read in zip(data, read_json(path, Data), strict=True):
        np.testing.assert_array_equal(written, read, strict=True)


JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=2),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.just("a"), inner),
    max_leaves=8,
)


@settings(max_examples=200 if IS_THOROUGH else 50, deadline=None, derandomize=True, database=None)
@given(st.sampled_from(Data._fields), JSON)
def test_any_json_value_is_kept_or_refused_in_one_line(field, value):
    try:
        data = from_mapping(GOOD | {field: value}, Data)
    except InputError as error:
        assert str(error).startswith(field)
        assert "\n" not in str(error)
    else:
        kept = json.loads(write_json(data))[field]
        np.testing.assert_array_equal(np.array(kept, float), np.array(value, float))
