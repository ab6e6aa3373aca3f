import pyarrow as pa

from hcp.pictures import choice

RUNS = [
    ("a", "1", "min", 9.0, [1], True),
    ("a", "1", "min", 5.0, [2], True),
    ("a", "1", "min", 5.0, [2], True),
    ("a", "1", "min", 1.0, [3], False),
    ("a", "2", "min", 7.0, [4], None),
    ("a", "2", "min", None, None, None),
    ("b", "1", "max", 1.0, [5], True),
    ("b", "1", "max", 2.0, [6], True),
]


def chosen():
    runs = pa.table(list(map(list, zip(*RUNS, strict=True))), names=choice.COLUMNS)
    return [solution for (_, _, (solution,)), _ in choice.drawn(runs, lambda *_: {})]


def test_each_sound_solution_is_drawn_once_and_the_best_first():
    order = chosen()
    assert order[:3] == [2, 6, 4]
    assert sorted(order[3:]) == [1, 5]


def test_drawing_stops_at_the_limit_with_every_set_served(monkeypatch):
    monkeypatch.setattr(choice, "MOST_MARKS", 2)
    assert chosen() == [2, 6]
