import csv

import numpy as np
import pytest

from hcp.errors import InputError
from hcp.problems.tsptw import read, write
from hcp.problems.tsptw.instance import NO_DEADLINE

PLAIN = "3\n0 2.5 7\n3 0 2\n7.25 2 0\n0 50\n1.5 20\n0 40\n"


@pytest.mark.parametrize(
    "text",
    [
        PLAIN.replace(" ", "\t").replace("\n", " \r\n\r\n"),
        PLAIN.replace(" ", ","),
        PLAIN.replace(" ", ", "),
        PLAIN.replace(".", ","),
        PLAIN.replace(".", ",").replace(" ", ";"),
        PLAIN.replace("7.25", "725E-2").replace("50", "5.0e+01"),
        PLAIN.replace("\n", " "),
        PLAIN.replace(" ", "\n"),
        PLAIN.replace("3 0 2", "3 1e30 2").replace("2 0\n", "2 inf\n"),
        "Monday's round, north\n2030-01-05\n3 stops\n" + PLAIN,
        "# name, open, close\n" + PLAIN.replace("0 50", "# open, close\n0 50 # depot"),
        "Monday,,\n3,,\n0,2.5,7\n3,0,2\n7.25,2,0\n,,\n0,50,\n1.5,20,\n0,40,\n",
        PLAIN + "0 1 2\n5 5 6\n",
    ],
)
def test_layouts_of_one_instance(saved, text):
    assert write(read(saved(text))) == PLAIN


def test_decimals_are_scaled_to_integers(saved):
    instance = read(saved(PLAIN))
    assert (instance.places, instance.notes) == (2, ())
    assert instance.travel.tolist() == [[0, 250, 700], [300, 0, 200], [725, 200, 0]]
    assert instance.open.tolist() == [0, 150, 0]


def test_the_rows_of_coordinates_are_kept_and_the_return_can_be_waived(saved):
    instance = read(saved(PLAIN + "0 1 2\n5 5 6\n"), return_deadline=False)
    assert instance.coordinates.tolist() == [[0, 5], [1, 5], [2, 6]]
    assert instance.close.tolist() == [NO_DEADLINE, 2000, 4000]


@pytest.mark.parametrize("deadline", ["inf", "Infinity", str(2**63 - 1), "1e30", "1.79e308"])
def test_a_deadline_out_of_reach_is_none(saved, deadline):
    instance = read(saved(PLAIN.replace("40", deadline)))
    assert (instance.close[2], instance.places, instance.notes) == (NO_DEADLINE, 2, ())


def test_an_export_with_eighteen_digits_is_kept_whole(saved):
    instance = read(saved(f"2\n0 {0.1:.18e}\n{0.7:.18e} 0\n0 {0.8:.18e}\n0 1\n"))
    assert write(instance).split()[2:4] == ["0.1000000000000000056", "0.6999999999999999556"]
    assert (instance.places, instance.cost[0, 1]) == (9, 10**8)


def test_large_times_leave_room_for_fewer_places(saved):
    instance = read(saved("2\n0 1.123456789\n1 0\n1800000000000 inf\n0 inf\n"))
    assert (instance.places, instance.cost[0, 1]) == (5, 112346)
    assert "1.123456789" in write(instance)


def test_integers_past_a_floats_precision_are_exact(saved):
    instance = read(saved(f"2\n0 {2**53 + 1}\n1 0\n0 inf\n0 {2**55 + 1}\n"))
    assert (instance.cost[0, 1], instance.close[1]) == (2**53 + 1, 2**55 + 1)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "this file is empty"),
        ("Dear Sir,\nhello.\n", "neither a matrix nor a table"),
        (PLAIN.removesuffix("1.5 20\n0 40\n"), "line 5: .* 2 of 3 windows are missing"),
        ("3\n0 1 1\n", "line 2: .* 2 of 3 rows of the matrix are missing"),
        (PLAIN.replace("1.5 20", "30 20"), "line 6: the window closes at 20, before it opens"),
        (PLAIN.replace("3 0 2", "3 0 far"), "line 3: a travel time must be a number, not 'far'"),
        (PLAIN.replace("3 0 2", "3 0 -2"), "line 3: a travel time cannot be negative"),
        (PLAIN.replace("3 0 2", "3 0 1e100"), "line 3: the travel time 1e100 is past the limit"),
        (PLAIN.replace("3 0 2\n", "3 0\n2 "), "line 3: this row of the matrix has 2 of 3"),
        (PLAIN.replace("0 50", "1e100 inf"), "an opening time is past the limit"),
        (PLAIN.replace("0 40", "-1 40"), "line 7: the opening time cannot be negative"),
        (PLAIN + "0 9\n", "line 8: the file goes on after the 3 windows"),
        ("2\n0 1,250\n1 0\n0 9\n0 9\n", "line 2: .* may mean 1250 or 1.25"),
        ("1000000000\n0 1\n1 0\n", "line 1: 1,000,000,000 stops are more than the limit of 2,000"),
        ("1\n0\n0 9\n", "line 1: a tour needs the depot and at least one more stop"),
        ("2.5\n0 1\n", "line 1: the number of stops must be a whole number"),
    ],
)
def test_a_malformed_file_names_the_line_and_cause(saved, text, cause):
    with pytest.raises(InputError, match=rf"input\.txt.*{cause}"):
        read(saved(text))


def test_the_classic_files_read_as_numpy_reads_them(reference_data):
    with (reference_data("classic") / "best-known.csv").open() as table:
        paths = [reference_data("classic") / row["file"] for row in csv.DictReader(table)]
    assert paths
    for path in paths:
        lines = [line.partition("#")[0] for line in path.read_text().splitlines()]
        count, *numbers = " ".join(lines).split()
        instance, count = read(path), int(count)
        units = np.rint(np.array(numbers, float) * 10**instance.places)
        matrix = units[: count**2].reshape(count, count) * (1 - np.eye(count))
        assert np.array_equal(instance.cost, matrix), path
        assert np.array_equal([instance.open, instance.close], units[count**2 :].reshape(-1, 2).T)
        assert instance.notes == ()
