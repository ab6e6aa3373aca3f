from xml.etree import ElementTree

import pytest

from hcp.errors import InputError
from hcp.report.charts.drawing import save_plot

TOUR = {
    "kind": "tour",
    "depot": 1,
    "names": ["<script>", "Depot", "B &\x07B"],
    "coordinates": [[0, 0], [4, 0], [4, 1]],
    "open": [480, 420, 540],
    "close": [600, None, None],
    "clock_times": True,
}


def drawn(picture, solution, path, **more):
    """The texts, and the shapes by the kind of mark."""
    save_plot(picture, solution, path, **more)
    elements = list(ElementTree.parse(path).iter())
    marks = {}
    for element in elements:
        marks.setdefault(element.get("aria-roledescription"), []).append(element)
    return [element.text for element in elements if element.tag.endswith("text")], marks


def test_a_tour_is_a_map_to_scale_and_its_windows_in_order(tmp_path):
    texts, marks = drawn(TOUR, [2, 0], tmp_path / "a.svg", title="a<b", starts=[540, 560])
    assert {"a<b", "Depot", "09:00"} <= set(texts)
    assert [text for text in texts if text in ("<script>", "B & B")][-2:] == ["B & B", "<script>"]
    assert len(marks["bar"]) == 2
    corners = marks["line mark"][0].get("d").removeprefix("M").split("L")
    depot, first, second, last = (complex(*map(float, xy.split(","))) for xy in corners)
    assert last == depot
    assert first.real > second.real + 300
    assert first.imag < depot.imag
    assert abs(second - depot) / abs(first - depot) == pytest.approx(4, rel=0.01)


def test_a_selection_marks_what_is_bought(tmp_path):
    picture = {"kind": "selection", "price": [1, 2, 3], "mean": [3, 1, 2], "budget": 4}
    _, marks = drawn(picture, [0, 2], tmp_path / "a.svg")
    assert ["bought" in mark.get("aria-label") for mark in marks["point"]] == [True, False, True]


def test_any_other_model_gets_its_sequence_drawn(tmp_path):
    _, marks = drawn(None, [1, 0, 1, 1], tmp_path / "a.svg")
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
