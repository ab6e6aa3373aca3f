import pytest

from hcp.errors import InputError
from hcp.files.stream import NumberStream, numbers_in


@pytest.mark.parametrize(
    "text",
    [
        "2\n1200 7\n30 4\n",
        "  2 1200\t7 30\n\n4",
        "Two rows, from 2024\n2 # rows\n1200.0 7\n30 4.00\n",
        "2,\n1200,7\n30,4\n",
        '2,\n"1,200",7\n30,4\n',
        "2;\n1200,00;7\n30;4\n",
        "2\n1,200\n7\n30\n4\n",
        "2\n1.2e3\xa07\n+30 4\n",
    ],
)
def test_numbers_are_read_however_they_were_saved(text, saved):
    with numbers_in(saved(text, encoding="utf-16")) as numbers:
        assert numbers.rows(numbers.one("the count"), 2, "a size").tolist() == [[1200, 7], [30, 4]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "input.txt: this file holds no numbers"),
        ("3\n1 2\n\n3 x\n5 6", "line 4: a size must be a number, not 'x'"),
        ("3\n1 2\n3 4.5\n5 6", "line 3: a size must be a whole number"),
        ("3\n1 2\n3 -4\n5 6", "line 3: a size must be 0 to 1,000,000,000, not '-4'"),
        (f"3\n1 2\n3 4\n5 {2**64 + 1}", "line 4: a size must be 0 to 1,000,000,000, not '1844"),
        ("3\n1 2\n3\n5 6", "line 3: this row has 1 number, not 2"),
        ("3\n1 2 3 4\n5", "line 3: the file ends 1 number short: a size is missing"),
        ("999999999\n1 2", "line 2: the file ends 1,999,999,996 numbers short"),
        ("1\n1 2\n3", "line 3: the instance is complete, but the file has 1 more number"),
    ],
)
def test_a_mistake_gets_its_line_and_cause(text, message, saved):
    with pytest.raises(InputError, match=message), numbers_in(saved(text)) as numbers:
        numbers.rows(numbers.one("the count"), 2, "a size")


def test_a_reader_can_ask_what_is_left():
    numbers = NumberStream("title\n1 2 3\n4 5")
    numbers.one("a size")
    assert (numbers.left, numbers.left_in_line) == (4, 2)
