"""Legs as pairs, triangles and labelled frames, with their units."""

import random
from itertools import combinations, permutations

import numpy as np
import pandas as pd
import pytest

import hcp
from hcp.errors import InputError
from hcp.problems.tsptw import from_python, read

NAMES = ["Yard", "Old mill", "Inn", "Quay"]
EVEN = [[0, 11, 12, 13], [11, 0, 14, 15], [12, 14, 0, 16], [13, 15, 16, 0]]
UNEVEN = [[0, 11, 12, 13], [21, 0, 14, 15], [22, 24, 0, 16], [23, 25, 26, 0]]
STOPS = "id,name,close\n7,Yard,18:00\n3,Old mill,\n9,Inn,\n5,Quay,\n"
CLOSE = [900, 100, 200, 300]
TRAVEL = pd.DataFrame(UNEVEN, index=NAMES, columns=NAMES)
LONG = pd.DataFrame(
    [(NAMES[b], UNEVEN[a][b], NAMES[a]) for a, b in permutations(range(4), 2)],
    columns=["destination", "time", "origin"],
)


def costs(instance):
    return (instance.cost / 10**instance.places).tolist()


def with_legs(saved, text, **settings):
    return read(saved(STOPS), matrix=str(saved(text, "legs.csv")), **settings)


def pairs(layout, legs=None, names=NAMES):
    rows = [
        layout.format(a=names[a], b=names[b], t=UNEVEN[a][b], s=60 * UNEVEN[a][b])
        for a, b in legs or permutations(range(4), 2)
    ]
    random.Random(len(layout)).shuffle(rows)
    return "\n".join(rows) + "\n"


@pytest.mark.parametrize(
    "text",
    [
        "from,to,time\n" + pairs("{a},{b},{t}"),
        "Minutes;Destination;Origin\n" + pairs("{t},0;{b};{a}"),
        "Legs of Monday\n\ntarget_id\tsource_id\tduration_s\n"
        + pairs("{b}\t{a}\t{s}", names="7395"),
        "src dst secs\n" + pairs('"{a}" "{b}" {s}'),
        "from,to,distance (km),time (min),road\n" + pairs("{a},{b},3,{t},A1"),
        "from,to,time\n"
        + pairs("{a},{b},{t} min")
        + "Inn,Inn,0\nInn,Quay,16 min\nInn,Moor,4 min\n",
        "from,to,time\n" + pairs("{a},{b},0:{t}:00"),
        "# in seconds\n" + pairs("{a},{b},{s}"),
        "from,to,trip seconds\n" + pairs("{a},{b},{s}"),
        TRAVEL.iloc[:, ::-1].to_csv(index=False),
        "i,j,d\n" + pairs("{a},{b},{t}", names="0123"),
        pairs("{a} {b} {t}", names="1234"),
        (60 * TRAVEL).rename_axis("seconds").to_csv(),
        (60 * TRAVEL).rename_axis("from/to (s)").iloc[::-1].to_csv(sep=";"),
        "Travel times in seconds\n" + (60 * TRAVEL).to_csv(header=False, index=False),
        "Second round (day 1), peak hours\n" + TRAVEL.to_csv(),
        TRAVEL.T.rename_axis("to \\ from").to_csv(),
        TRAVEL.map("{} min".format).to_csv().replace("11 min", "660 s"),
    ],
)
def test_spellings_of_legs_that_differ_by_direction(saved, text):
    assert costs(with_legs(saved, text)) == UNEVEN


@pytest.mark.parametrize("labels", [True, False])
@pytest.mark.parametrize("padded", [True, False])
@pytest.mark.parametrize("diagonal", [True, False])
@pytest.mark.parametrize("lower", [True, False])
@pytest.mark.parametrize("separator", ",\t")
def test_one_triangle_is_the_same_both_ways(saved, separator, lower, diagonal, padded, labels):
    rows = [["", *NAMES]] if labels else []
    for a in range(4):
        cells = [
            str(EVEN[a][b]) if (diagonal if a == b else (b < a) == lower) else "" for b in range(4)
        ]
        rows.append([NAMES[a]] * labels + [cell for cell in cells if cell or padded])
    instance = with_legs(saved, "".join(separator.join(row) + "\n" for row in rows))
    assert costs(instance) == EVEN
    assert "same both ways" in instance.notes[-1]


@pytest.mark.parametrize(
    "text",
    [
        "from,to,time\n" + pairs("{a},{b},{t}", list(combinations(range(4), 2))),
        "a,b,t\nYard,Old mill,11\nInn,Yard,12\nYard,Quay,13\n"
        "Old mill,Inn,14\nQuay,Old mill,15\nInn,Quay,16",
        ",Yard,Old mill,Inn\nOld mill,11,,\nInn,12,14,\nQuay,13,15,16\n",
        ",Old mill,Inn,Quay\nYard,11,12,13\nOld mill,,14,15\nInn,,,16\n",
        ",Quay,Inn,Old mill,Yard\nYard,13,12,11,-\nOld mill,15,14,-,-\n"
        "Inn,16,-,-,-\nQuay,-,-,-,-\n",
        "11\n12 14\n13 15 16\n",
        "0 11 12 13\n  0 14 15\n    0 16\n      0\n",
    ],
)
def test_other_ways_to_give_each_leg_once(saved, text):
    assert costs(with_legs(saved, text)) == EVEN


@pytest.mark.parametrize("rows", ["0\n11 0\n12 14 0\n13 15 16 0\n", "11 12 13\n14 15\n16\n"])
def test_a_triangle_in_the_plain_format(saved, rows):
    assert costs(read(saved("4\n" + rows + "0 99\n" * 4))) == EVEN


def test_a_triangle_beside_the_stops(saved):
    instance = read(saved("name,close,A,B,C\nA,9,0,,\nB,9,1,0,\nC,9,2,3,0\n"))
    assert costs(instance) == [[0, 1, 2], [1, 0, 3], [2, 3, 0]]


def test_lengths_take_a_speed_and_a_cost_may_stand_beside_a_time(saved):
    instance = with_legs(saved, "from,to,metres\n" + pairs("{a},{b},{t}000"), speed=30)
    assert instance.travel[0].tolist() == [0, 22, 24, 26]
    instance = with_legs(saved, "from,to,seconds,cost\n" + pairs("{a},{b},120,{t}"))
    assert (costs(instance), instance.travel[0].tolist()) == (UNEVEN, [0, 2, 2, 2])


PAIRS = "from,to,time\n" + pairs("{a},{b},{t}")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (
            PAIRS + "Inn,Quay,17\n",
            "line 14: the leg from 'Inn' to 'Quay' is '17' here, but '16' in line",
        ),
        (PAIRS.replace("Inn,Quay", "Inn,Key"), "line .*: the label 'Key' is not"),
        ("from,to,time,unit\n" + pairs("{a},{b},{s},s"), "line 1: the column 'unit' holds units"),
        (PAIRS.replace("time", "km"), "legs in kilometres need a speed"),
        (PAIRS.replace("time", "m"), "line 1: the m in 'm' may be minutes or metres"),
        (PAIRS.replace("time", "time (ticks)"), "line 1: 'ticks' .* not a known unit"),
        (PAIRS.replace(",16", ",1 h"), "needs a unit, as other legs have one"),
        ("from,to,time,duration\n" + pairs("{a},{b},{t},{s}"), "line 1: .* one column of travel"),
        ("0\n11,0\n12,14,0\n", "the matrix has 3 rows, for 4 stops"),
    ],
)
def test_doubtful_legs_are_refused(saved, text, cause):
    with pytest.raises(InputError, match=cause):
        with_legs(saved, text)


@pytest.mark.parametrize(
    "legs",
    [
        {"travel": LONG},
        {"travel": LONG.set_index(["destination", "origin"])["time"]},
        {"travel": LONG.to_dict("records")},
        {"travel": TRAVEL.stack()},
        {"travel": TRAVEL.to_dict("index")},
        {"travel": TRAVEL.stack().to_dict()},
        {"travel": [(*ends, time) for ends, time in TRAVEL.stack().items()]},
        {"travel": TRAVEL.iloc[::-1].reset_index()},
        {"travel": LONG.pivot(index="destination", columns="origin", values="time")},
        {"travel": TRAVEL.reindex(index=["Moor", *NAMES], columns=[*NAMES, "Moor"])},
        {"travel": TRAVEL.astype("Int64")},
        {"travel": pd.DataFrame(UNEVEN)[[2, 0, 3, 1]]},
        {"travel": TRAVEL.iloc[:, ::-1].reset_index(drop=True)},
        {"travel": TRAVEL * pd.Timedelta(minutes=1)},
        {"travel": np.array(UNEVEN).astype("timedelta64[m]")},
        {"travel_s": 60 * np.array(UNEVEN)},
    ],
)
def test_legs_from_python(legs):
    assert costs(from_python({"name": NAMES, "close": CLOSE} | legs)) == UNEVEN


@pytest.mark.parametrize(
    "travel",
    [
        np.ma.array(UNEVEN, mask=np.tri(4, dtype=bool)),
        TRAVEL.where(~np.tri(4, dtype=bool)),
        TRAVEL.astype("Int64").where(~np.tri(4, dtype=bool)),
        [row[: at + 1] for at, row in enumerate(EVEN)],
    ],
)
def test_a_triangle_from_python(travel):
    assert costs(from_python({"name": NAMES, "close": CLOSE, "travel": travel})) == EVEN


@pytest.mark.parametrize(
    "travel",
    [
        np.ma.masked_equal(UNEVEN, 14),
        list(np.ma.masked_equal(UNEVEN, 14)),
        TRAVEL.replace(14, np.nan),
        TRAVEL.astype("Int64").replace(14, pd.NA),
        [[None if time == 14 else time for time in row] for row in UNEVEN],
    ],
)
def test_a_gap_among_the_legs_is_a_closed_leg(travel):
    closed = from_python({"close": CLOSE, "travel": travel}).closed
    assert np.argwhere(closed).tolist() == [[1, 2]]


SERIES = pd.Series(CLOSE, index=NAMES)
FRAME = pd.DataFrame({"zone": list("NNSS"), "name": NAMES, "close": CLOSE})
BY_ID = (
    pd.DataFrame(UNEVEN, index=[0, 3, 1, 2], columns=[0, 3, 1, 2])
    .sort_index()
    .sort_index(axis=1)
    .rename_axis("a")
)


@pytest.mark.parametrize(
    "source",
    [
        {"name": NAMES, "close": SERIES.sort_index(), "travel": UNEVEN},
        {"name": NAMES, "close": SERIES.sort_index().to_dict(), "travel": UNEVEN},
        {"stops": FRAME[["name"]], "close": SERIES[::-1], "travel": UNEVEN},
        {"stops": FRAME[["name"]], "close": FRAME["close"][::-1], "travel": UNEVEN},
        {"close": SERIES, "travel": TRAVEL.iloc[[0, 2, 3, 1], ::-1]},
        {"close": CLOSE, "travel": TRAVEL.iloc[:, ::-1]},
        {"stops": FRAME.set_index(["zone", "name"]), "travel": TRAVEL.iloc[::-1]},
        {"stops": FRAME.set_index("close"), "travel": UNEVEN},
        {"id": [0, 3, 1, 2], "close": CLOSE, "travel": BY_ID},
        {"stops": FRAME.set_axis([0, 3, 1, 2]), "travel": BY_ID},
        {
            "name": NAMES,
            "windows": pd.DataFrame({"due": SERIES, "ready": 0})[::-1],
            "travel": UNEVEN,
        },
        {"window": pd.IntervalIndex.from_arrays([0] * 4, CLOSE), "travel": UNEVEN},
    ],
)
def test_labels_decide_the_order(source):
    instance = from_python(source)
    assert (instance.close.tolist(), costs(instance)) == (CLOSE, UNEVEN)


def test_a_masked_end_of_a_window_is_blank():
    windows = np.ma.masked_equal([[0, 9], [7, 8]], 7)
    assert from_python({"windows": windows, "travel": [[0, 1], [1, 0]]}).open.tolist() == [0, 0]


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ({"name": NAMES, "close": SERIES.rename({"Inn": "Pub"})}, "'close' has the label 'Pub'"),
        ({"open": 0 * SERIES, "close": SERIES[::-1]}, "'close' is in another order than 'open'"),
        ({"close": SERIES[::-1], "travel": TRAVEL}, "'travel' starts with 'Yard'"),
        ({"id": [0, 3, 1, 2], "close": CLOSE, "travel": pd.DataFrame(UNEVEN)}, "default labels"),
        ({"close": CLOSE, "travel": TRAVEL.rename(columns={"Inn": "Pub"})}, "the label 'Pub'"),
        ({"close": CLOSE, "windows": [[0, 9]] * 4}, "'close' is given twice"),
        ({"close": CLOSE, "depot": 2}, "'depot' is a setting"),
    ],
)
def test_doubtful_labels_are_refused(source, cause):
    with pytest.raises(InputError, match=cause):
        from_python({"travel": UNEVEN} | source)


def test_a_start_and_a_solution_may_be_names():
    stops = {"name": NAMES, "close": CLOSE, "travel": UNEVEN}
    tour = ["Yard", "quay", "Inn", "Old mill", "Yard"]
    result = hcp.solve("tsptw", stops, start=tour)
    assert result.objective <= hcp.verify("tsptw", stops, tour) == 84
    with pytest.raises(InputError, match="start: 'Quai' is neither a row number nor a name"):
        hcp.solve("tsptw", stops, start=["Quai", "Inn", "Old mill"])
    assert hcp.verify("tsptw", stops | {"name": list("0312")}, list("213")) == 84
    with pytest.raises(InputError, match="not as a set"):
        hcp.verify("tsptw", stops, set(tour))


@pytest.mark.parametrize("text", [",4\n7,\n", ",A,B\nA,,4\nB,7,\n", "0,4\n7,\n"])
def test_a_blank_diagonal_between_two_stops_is_no_triangle(saved, text):
    instance = read(saved("name,close\nA,9\nB,9\n"), matrix=str(saved(text, "legs.csv")))
    assert costs(instance) == [[0, 4], [7, 0]]


def test_ids_on_one_edge_of_a_triangle(saved):
    assert costs(with_legs(saved, "7,0,,,\n3,11,0,,\n9,12,14,0,\n5,13,15,16,0\n")) == EVEN
