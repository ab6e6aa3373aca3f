import re
from xml.etree import ElementTree

import pytest

import hcp
from hcp.errors import InputError
from hcp.pictures.migration import migrated
from hcp.report.charts.drawing import save_plot

RELEASED = {
    "kind": "tour",
    "depot": 1,
    "names": ["<script>", "Depot", "B &\x07B"],
    "coordinates": [[0, 0], [4, 0], [4, 1]],
    "open": [480, 420, 540],
    "close": [600, None, None],
    "clock_times": True,
}
TOUR = migrated(RELEASED, [2, 0])


def drawn(picture, solution, path, **more):
    """The texts, and the shapes by the kind of mark."""
    save_plot(picture, solution, path, **more)
    elements = list(ElementTree.parse(path).iter())
    marks = {}
    for element in elements:
        marks.setdefault(element.get("aria-roledescription"), []).append(element)
    return [element.text for element in elements if element.tag.endswith("text")], marks


def test_a_tour_is_a_map_to_scale_and_its_windows_in_order(tmp_path):
    texts, marks = drawn(TOUR, [2, 0], tmp_path / "a.svg", title="a<b")
    assert {"a<b: Tour", "Depot", "09:00"} <= set(texts)
    assert [text for text in texts if text and text[1:2] == "."] == ["1. B & B", "2. <script>"]
    assert len(marks["bar"]) == 2
    corners = marks["line mark"][0].get("d").removeprefix("M").split("L")
    depot, first, second, last = (complex(*map(float, xy.split(","))) for xy in corners)
    assert last == depot
    assert first.real > second.real + 300
    assert first.imag < depot.imag
    assert abs(second - depot) / abs(first - depot) == pytest.approx(4, rel=0.01)


def test_a_selection_marks_what_is_bought(tmp_path):
    picture = {"kind": "selection", "price": [1, 2, 3], "mean": [3, 1, 2], "budget": 4}
    texts, marks = drawn(migrated(picture, [0, 2]), [0, 2], tmp_path / "a.svg")
    first, second, left = (mark.get("fill") for mark in marks["circle"])
    assert first == second != left
    assert {"bought", "left", "Price"} <= set(texts)


def test_bars_are_stacked_in_their_rows(tmp_path):
    bins = (
        hcp.Panel("Bins").bar(2, 30).bar(1, 10, label="' + x + '").bar(2, 10).rule(40, label="full")
    )
    texts, marks = drawn([bins], [], tmp_path / "a.svg")
    shapes = (re.match(r"M(.*?),(.*?)h(.*?)v", bar.get("d")).groups() for bar in marks["bar"])
    (x0, y0, w0), (x1, y1, w1), (x2, y2, w2) = (map(float, shape) for shape in shapes)
    assert (x1, x2, w0, w2) == pytest.approx((x0, x0 + w0, 3 * w1, w1))
    assert y1 < y0 == y2
    assert {"Bins", "' + x + '", "full"} <= set(texts)


def test_paths_stay_apart_and_open(tmp_path):
    routes = (
        hcp.Panel("Routes", to_scale=True).path([(0, 0), (1, 1)]).path([(0, 0), (2, 0), (2, 2)])
    )
    _, marks = drawn([routes, hcp.Panel("Nothing")], [], tmp_path / "a.svg")
    assert [line.get("d").count("L") for line in marks["line mark"]] == [1, 2]


def test_any_other_model_gets_its_sequence_drawn(tmp_path):
    _, marks = drawn([], [1, 0, 1, 1], tmp_path / "a.svg")
    assert len(marks["circle"]) == 4


def test_png_and_html(tmp_path):
    save_plot(TOUR, [2, 0], tmp_path / "a.PNG")
    save_plot(TOUR, [2, 0], tmp_path / "a.html", title="<script>")
    assert (tmp_path / "a.PNG").read_bytes().startswith(b"\x89PNG")
    page = (tmp_path / "a.html").read_text()
    assert "<svg" in page
    assert "<script>" not in page


@pytest.mark.parametrize(("name", "cause"), [("a.gif", ".svg, .png"), ("no/a.svg", "not exist")])
def test_a_bad_path_is_refused(tmp_path, name, cause):
    with pytest.raises(InputError, match=cause):
        save_plot(TOUR, [2, 0], tmp_path / name)
