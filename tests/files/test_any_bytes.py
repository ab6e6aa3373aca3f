"""Whatever a file holds, a reader gives a sound instance or one line that names the file."""

from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hcp.errors import InputError
from hcp.files.solutions import parse_solution
from hcp.problems import portfolio, tsptw
from tests.thoroughness import IS_THOROUGH

STOPS = "name,open,close\nA,0,90\nB,5,\nC,0,40\n"
TOURS = [
    "2\n0 1.5\n2 0\n0 inf\n1 9\n",
    "name;x;y;window;service (h)\nA;0;0;8:00-9:00;0\nB;1,5;2;8:10 am - 2pm;0,1\n",
    "id,lat,lon,open,close,A,B\nA,50,4,2030-01-01 08:00Z,,0,3\nB,51,5,,2030-01-02 9:00Z,2,0\n",
    "!! n1w20.001\n1 0 0 0 0 90 0\n2 3 4 0 5 20 1\n999 0 0 0 0 0 0\n",
    "DIMENSION: 2\nEDGE_WEIGHT_FORMAT: UPPER_ROW\nEDGE_WEIGHT_SECTION\n4\n"
    "TIME_WINDOW_SECTION\n1 0 50\n2 0 9\nSERVICE_TIME_SECTION\n1 0\n2 1\nDEPOT_SECTION\n1\n-1\n",
    "DIMENSION: 2\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 3 4\n"
    "TIME_WINDOW_SECTION\n1 0 50\n2 0 9\nEOF\n",
]
MATRICES = [",A,B,C\nA,0,1,2\nC,3,4,0\nB,5,0,6\n", "3\n0 1 2\n3 0 4\n5 6 0\n"]
PORTFOLIOS = [
    "2\n5\n5 5\n40 1\n9 0\n-8 0\n81 0\n1 5 5 5\n",
    "budget,9\nweights,1,2,1,1\nname,price,mean,sd,skew\nA,2,5%,1,-1\nB,3,4,2,0\nTotal,5,,,\n",
]
SOLUTIONS = ["B, C", '{"solution": [1, "C"], "objective": 5}', "TOUR_SECTION\n1\n2\n-1\n"]
PIECES = [
    *',;\t |"#\n\r-.:e0%()[]{}\x00\xa0é²',
    *("", "-1", "999", "1e999", "1e-999", "1e17", "9" * 19, "9" * 5000, "nan", "inf", "1,250"),
    *("12:60", "pm", "EOF", "x", "close", "budget", "Total", "DEPOT_SECTION\n", "SCALE: 10\n"),
]
quick = settings(derandomize=True, deadline=None, max_examples=200 if IS_THOROUGH else 50)


@st.composite
def damaged(draw, samples):
    text = draw(st.sampled_from(samples))
    for _ in range(draw(st.integers(0, 3))):
        start = draw(st.integers(0, len(text)))
        end = start + draw(st.sampled_from([0, 0, 1, 1, 2, 8, 1000]))
        text = text[:start] + draw(st.sampled_from(PIECES)) + text[end:]
    return text.encode(draw(st.sampled_from(["utf-8", "cp1252", "utf-16"])))


def any_bytes(samples):
    return st.one_of(damaged(samples), damaged(samples), damaged(samples), st.binary())


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("bytes")


def read_or_none(problem, path, **settings):
    try:
        return problem.read(path, **settings)
    except InputError as error:
        assert str(error).startswith(str(path))
        assert len(str(error).splitlines()) == 1
        assert len(str(error)) < 1000
        return None


def assert_sound_tour(instance):
    count = len(instance.open)
    assert instance.cost.shape == instance.travel.shape == (count, count)
    assert min(instance.cost.min(), instance.travel.min(), instance.open.min()) >= 0
    assert (instance.open <= instance.close).all()
    assert sum(instance.travel.max(axis=1).tolist()) + int(instance.open.max()) < 2**60
    assert isinstance(tsptw.why_infeasible(instance) or "", str)


@quick
@given(any_bytes(TOURS))
def test_stops(folder, data):
    (folder / "stops").write_bytes(data)
    if instance := read_or_none(tsptw, folder / "stops"):
        assert_sound_tour(instance)


@quick
@given(any_bytes(MATRICES))
def test_a_separate_matrix(folder, data):
    (folder / "stops").write_text(STOPS)
    (folder / "matrix").write_bytes(data)
    if instance := read_or_none(tsptw, folder / "stops", matrix=str(folder / "matrix")):
        assert_sound_tour(instance)


@quick
@given(any_bytes(PORTFOLIOS))
def test_assets(folder, data):
    (folder / "assets").write_bytes(data)
    if instance := read_or_none(portfolio, folder / "assets"):
        for units, _ in (instance.price, instance.variance, instance.kurtosis):
            assert units.min() >= 0
            assert sum(units.tolist()) < 2**61
        assert portfolio.check(instance, []) == 0


@quick
@given(any_bytes(SOLUTIONS))
def test_solutions(data):
    with suppress(InputError):
        claim = parse_solution(data.decode("latin-1"), ("A", "B", "C"))
        assert all(type(row) is int for row in claim.rows)
